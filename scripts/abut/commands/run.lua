--- Puts the user's file and line before a message that has no position of theirs.
---@param script string
---@return fun(message: any): string
local function locate_in(script)
  return function(message)
    message = tostring(message)
    if message:find(script, 1, true) == 1 then return message end
    for level = 2, math.huge do
      local frame = debug.getinfo(level, "Sl")
      if not frame then return message end
      if frame.source == "@" .. script then
        return ("%s:%d: %s"):format(script, frame.currentline, message)
      end
    end
  end
end

---@param script? string
---@param ... string
local function run(script, ...)
  if not script then error("abut run: which study? As in: abut run study.lua", 0) end
  _G.arg = { [0] = script, ... }
  package.path = package.path .. ";" .. script:gsub("[^/]*$", "") .. "?.lua"
  local study, mistake = loadfile(script, "t")
  if not study then error(mistake, 0) end
  local finished, cause = xpcall(study, locate_in(script), ...)
  if not finished then error(cause, 0) end
end

return { usage = "STUDY.lua [ARG...]", summary = "runs a study; its arguments are in `arg`", run = run }
