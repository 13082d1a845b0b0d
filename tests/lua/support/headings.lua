-- Four samples under any heading, for the specs of records in tables.
local abut, support = require "abut", require "support"
local headings = {}

headings.values = abut.vector { 0.5, -1.25, 0.75, 0.125 }
headings.TIMED = "\n0,0.5\n0.02,-1.25\n0.04,0.75\n0.06,0.125\n"
headings.ALONE = "\n0.5\n-1.25\n0.75\n0.125\n"
headings.COUNTED = "\n0,0.5\n20,-1.25\n40,0.75\n60,0.125\n"

function headings.read(text, options)
  local path = support.file "heading.txt"
  assert(io.open(path, "wb")):write(text):close()
  return abut.read_motion(path, options)
end

--- Runs every case, and reports all that fail.
function headings.each(cases, check)
  local failures = {}
  for key, value in pairs(cases) do
    local holds, cause = pcall(check, key, value)
    if not holds then
      local name = type(key) == "string" and key or value
      failures[#failures + 1] = ("%q: %s"):format(name, type(cause) == "table" and cause.message or cause)
    end
  end
  assert(#failures == 0, table.concat(failures, "\n"))
end

return headings
