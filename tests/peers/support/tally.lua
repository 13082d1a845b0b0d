-- Prints differences between two programs, and fails at the end if any was over its limit.
local tally = {}
local failures = 0

function tally.heading(text)
  io.stdout:setvbuf "line"
  print(text)
end

function tally.report(what, off, limit)
  local passed = off <= limit
  print(("  %-50s %9.2g%%%s"):format(what, 100 * off, passed and "" or ("   over %g%%"):format(100 * limit)))
  failures = failures + (passed and 0 or 1)
end

function tally.finish()
  assert(failures == 0, ("the programs disagree in %d of these"):format(failures))
end

return tally
