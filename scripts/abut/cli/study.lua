--- Loads a study for the commands that run one. Private.

--- Puts the user's file and line before a message that has no position of theirs.
---@param script string
---@return fun(message: any): string
local function locate_in(script)
  return function(message)
    message = tostring(message)
    if message:find(script, 1, true) == 1 then
      return message
    end
    for level = 2, math.huge do
      local frame = debug.getinfo(level, "Sl")
      if not frame then
        return message
      end
      if frame.source == "@" .. script then
        return ("%s:%d: %s"):format(script, frame.currentline, message)
      end
    end
  end
end

---@param command string
---@param script? string
---@param ... string its arguments
---@return function study runs it
return function(command, script, ...)
  if not script then
    error(("abut %s: which study? As in: abut %s study.lua"):format(command, command), 0)
  end
  local words = { [0] = script, ... }
  _G.arg = words
  package.path = package.path .. ";" .. script:gsub("[^/]*$", "") .. "?.lua"
  local chunk, mistake = loadfile(script, "t")
  if not chunk then
    error(mistake, 0)
  end
  return function()
    local finished, cause = xpcall(chunk, locate_in(script), table.unpack(words))
    if not finished then
      error(cause, 0)
    end
  end
end
