-- What the benchmarks share.
local abut, lfs = require "abut", require "lfs"
local measure = {}

-- The start of a shell command that runs a script in a new process of this abut.
measure.abut_run = ("'%s' run "):format(lfs.symlinkattributes("/proc/self/exe", "target"))

local function shortest(clock, f, repeats)
  local best, result = math.huge, nil
  for _ = 1, repeats do
    local began = clock()
    result = f()
    best = math.min(best, clock() - began)
  end
  return best, result
end

-- The shortest of a few timings, in seconds, and what the last call returned.
function measure.seconds(f, repeats)
  return shortest(abut.clock, f, repeats or 3)
end

-- The same in the processor's seconds, which other programs disturb less.
function measure.processor_seconds(f, repeats)
  return shortest(os.clock, f, repeats or 1)
end

-- The most memory that this process has held, in MB.
function measure.peak_memory()
  local status <close> = assert(io.open "/proc/self/status")
  return tonumber(status:read "a":match "VmHWM:%s*(%d+)") / 1024
end

-- The numbers that a command prints.
function measure.command(command)
  local pipe, numbers = assert(io.popen(command)), {}
  for word in pipe:read "a":gmatch "%S+" do numbers[#numbers + 1] = tonumber(word) end
  assert(pipe:close(), "failed: " .. command)
  return table.unpack(numbers)
end

function measure.report(what, ours, baseline, theirs, target)
  print(("%-44s %9.3g s   %-22s %9.3g s   %7.2f times%s"):format(
    what, ours, baseline, theirs, theirs / ours, target and ("  (target %g)"):format(target) or ""))
end

return measure
