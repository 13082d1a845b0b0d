--- The abut command. Each file in commands/ is a subcommand, and returns {usage, summary, run};
--- `run` takes the remaining words, and raises an error to fail. Private.
local abut = require "abut"
local lfs = require "lfs"

local folder = debug.getinfo(1, "S").source:match "^@(.*)%.lua$" .. "s"

---@return string
local function usage()
  local lines = {}
  for file in lfs.dir(folder) do
    local name = file:match "^(%a+)%.lua$"
    local command = name and require("abut.cli.commands." .. name)
    lines[#lines + 1] = name and ("  abut %s %s\n      %s\n"):format(name, command.usage, command.summary)
  end
  table.sort(lines)
  return "usage:\n"
    .. table.concat(lines)
    .. "  abut\n      a Lua prompt, with `abut` loaded\n  abut --help | --version\n"
end

---@param words string[] the command line, from 0
local function dispatch(words)
  local name = words[1]
  if name == "--help" or name == "-h" then
    return io.write(usage())
  end
  if name == "--version" then
    return print("abut " .. abut.version)
  end
  if not (name:find "^%a+$" and lfs.attributes(("%s/%s.lua"):format(folder, name))) then
    error(("abut: unknown command '%s'\n%s"):format(name, usage()), 0)
  end
  require("abut.cli.commands." .. name).run(table.unpack(words, 2))
end

---@param words string[]
---@param open_editor? function given at a terminal
---@return integer status
return function(words, open_editor)
  if not words[1] then
    return require "abut.cli.prompt"(open_editor)
  end
  local finished, cause = pcall(dispatch, words)
  if not finished then
    io.stderr:write(tostring(cause), "\n")
  end
  return finished and 0 or 1
end
