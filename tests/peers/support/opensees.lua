-- Runs Tcl in the OpenSees that is on the PATH.
local abut, lfs = require "abut", require "lfs"
local opensees = {}

-- `peak NAME Node|Element ...` is an envelope recorder, and `report` gives a number to Lua.
local PRELUDE = [[
proc peak {name kind args} { recorder Envelope$kind -file $name.peak -precision 12 {*}$args }
proc report {name value} { set file [open $name.peak w]; chan puts $file $value; close $file }
proc advance {args} { if {[analyze {*}$args] != 0} { error "no convergence at [getTime] s" } }
proc processor_time {} {
  after 1 ;# the kernel brings its count up to date as a process sleeps
  set file [open /proc/self/schedstat]; set nanoseconds [lindex [read $file] 0]; close $file
  return [expr {$nanoseconds / 1e9}]
}
]]

-- A Lua list becomes a Tcl list, and a table with keys a dictionary.
local function literal(value)
  if type(value) ~= "table" then
    return type(value) == "number" and ("%.15g"):format(value) or tostring(value)
  end
  local words = {}
  for key, entry in pairs(value) do
    words[#words + 1] = (#value == 0 and key .. " " or "") .. literal(entry)
  end
  return "{" .. table.concat(words, " ") .. "}"
end

-- Tcl that sets a variable for each key. The fields of a table with keys become an array, such as $wall(mass).
function opensees.variables(values)
  local lines = {}
  for name, value in pairs(values) do
    local keyed = type(value) == "table" and #value == 0
    lines[#lines + 1] = ("%s %s %s\n"):format(keyed and "array set" or "set", name, literal(value))
  end
  return table.concat(lines)
end

-- Tcl for time series `tag`, from values that are `dt` apart.
function opensees.series(tag, dt, values)
  return ("timeSeries Path %d -dt %.15g -values %s\n"):format(tag, dt, literal(values))
end

local function read(path)
  local file <close> = assert(io.open(path))
  return file:read "a"
end

-- Starts a script. The function that is returned waits for it, and gives the text of each file that it wrote; or nil
-- and the end of its messages.
function opensees.start(script)
  local folder = os.tmpname()
  os.remove(folder)
  abut.write_file(folder .. "/job.tcl", PRELUDE .. script .. "\nwipe\nclose [open finished w]\n")
  -- Some of its elements iterate without a bound, hence the limit on processor time.
  local process =
    assert(io.popen(("cd '%s' && ulimit -t 600 && OpenSees job.tcl < /dev/null 2>&1 | tail"):format(folder)))
  return function()
    local messages, files = process:read "a", {}
    process:close()
    for name in lfs.dir(folder) do
      if name ~= "." and name ~= ".." then
        files[name] = read(folder .. "/" .. name)
        os.remove(folder .. "/" .. name)
      end
    end
    lfs.rmdir(folder)
    return files.finished and files or nil, "OpenSees failed:\n" .. messages
  end
end

function opensees.numbers(text)
  local numbers = {}
  for word in text:gmatch "%S+" do
    numbers[#numbers + 1] = tonumber(word) or math.huge -- nan or inf
  end
  return numbers
end

-- From those files, the greatest magnitude of each `peak` and `report`, by name.
function opensees.peaks(files)
  local peaks = {}
  for file, text in pairs(files) do
    local name = file:match "^(.*)%.peak$"
    for _, number in ipairs(name and opensees.numbers(text) or {}) do
      peaks[name] = math.max(peaks[name] or 0, math.abs(number))
    end
  end
  return peaks
end

return opensees
