--- Lua drops the arguments that a function has no names for. A public function says so instead, once.
--- It is no error, since a call such as `f(text:gsub(a, b))` passes one too many and means no harm. Private.
local core = require "abut.core"
local installed = require "abut.installed"

local arity = {}

--- The functions that were wrapped, by their wrappers.
---@type table<function, function>
arity.original = {}

---@type table<string, table> methods by the name of their class
local classes = {}

--- A metatable for the methods of a public class.
---@param name string
---@return table
function arity.class(name)
  local class = { __name = "abut." .. name }
  class.__index = class
  classes[name] = class
  return class
end

--- The number of parameters of each C function that has a fixed one, from its declaration in meta/.
---@return table<string, integer>
local function declared()
  local counts = {}
  for _, file in ipairs(installed.scripts(installed.library .. "/meta")) do
    for name, parameters in installed.read(installed.library .. "/meta/" .. file):gmatch "\nfunction ([^(]+)(%b())" do
      local named = select(2, parameters:gsub("[%w_]+", ""))
      local with_self = name:find ":" and named + 1 or named
      counts[name:lower()] = not parameters:find "%.%.%." and with_self or nil
    end
  end
  return counts
end

---@param name string
---@param f function written in Lua
---@return function
local function wrapped(name, f)
  local shape = debug.getinfo(f, "u")
  if shape.isvararg then
    return f
  end
  local count = shape.nparams
  local function checked(...)
    if select("#", ...) > count then
      core.surplus(name, count, ...)
    end
    return f(...)
  end
  arity.original[checked] = f
  return checked
end

---@param prefix string
---@param names table
---@param counts table<string, integer>
local function guard(prefix, names, counts)
  for key, value in pairs(names) do
    local name = prefix .. key
    if type(value) == "table" and prefix:find "^abut%." and not getmetatable(value) then
      guard(name .. ".", value, counts)
    elseif type(value) == "function" and not name:find "[.:]_" then
      if debug.getinfo(value, "S").what == "C" then
        core.set_arity(value, counts[name])
      else
        names[key] = wrapped(name, value)
      end
    end
  end
end

--- Makes every function of the library's table, and every method of its classes, count its arguments.
---@param abut table
function arity.guard_all(abut)
  local counts = declared()
  guard("abut.", abut, counts)
  for _, group in ipairs { core.methods, classes } do
    for class, methods in pairs(group) do
      guard(class .. ":", methods, counts)
    end
  end
end

return arity
