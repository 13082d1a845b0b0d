-- What the specs of sweeps share: a folder of its own for each study, and commands run in it.
local lfs, support = require "lfs", require "support"

local Folder = {}
Folder.__index = Folder

-- Each case calls note(number). The one whose number is in $KILL_AT waits until the journals hold
-- $KILL_AFTER cases, sends $SIGNAL to the process that forked its worker, and waits to be ended.
local PREAMBLE = [[
local abut = require "abut"
local function note(number)
  local log <close> = io.open("log", "a")
  log:write(number, "\n"):flush()
  if os.getenv "KILL_AT" ~= tostring(number) then return end
  os.execute [=[until [ $(cat $(find . -name '*.journal*') | grep -c row=) -ge $KILL_AFTER ]; do sleep 0.02; done
    kill -$SIGNAL $(cut -d' ' -f4 /proc/$PPID/stat)
    while grep -qs '^State:.[^Z]' /proc/$PPID/status; do sleep 0.02; done]=]
end
]]

function Folder:path(name) return support.file(self.name .. "/" .. name) end
function Folder:write(name, text) support.file(self.name .. "/" .. name, text) end
function Folder:read(name) return support.read(self:path(name)) end
function Folder:has(name) return lfs.attributes(self:path(name)) ~= nil end
function Folder:study(text) self:write("study.lua", PREAMBLE .. text) end

-- Runs a command, in which `abut` is the program under test; returns its output and status.
function Folder:shell(command)
  local programs = support.abut:match "(.*)/"
  local setting = ("cd %s && export XDG_CACHE_HOME=$PWD/cache PATH=%s:$PATH"):format(self.name, programs)
  self:write("command", command)
  return support.shell(setting .. " && timeout 100 env --default-signal=INT bash command")
end

-- The same, for one that must succeed; returns its output.
function Folder:run(command)
  local output, status = self:shell(command or "abut run study.lua")
  assert(status == 0, output)
  return output
end

-- The cases that have begun since this was last called, in ascending order.
function Folder:cases_run()
  local numbers = {}
  for number in (self:has "log" and self:read "log" or ""):gmatch "%d+" do numbers[#numbers + 1] = tonumber(number) end
  os.remove(self:path "log")
  table.sort(numbers)
  return numbers
end

local made = 0

return function(study)
  made = made + 1
  local folder = setmetatable({ name = "sweep" .. made }, Folder)
  folder:study(study)
  return folder
end
