--- Fingerprints of Lua values, with all that they can reach. Private.
local core = require "abut.core"
local literal = require "abut.util.literal"
local bytecode = require "abut.sweep.bytecode"
local fingerprint = require "abut.sweep.fingerprint"

--- A walk numbers what it meets, so that a cycle ends and what is shared is read once.
---@class abut.walk
---@field seen table<any, integer>
---@field count integer
---@field parts string[]
---@field meet fun(holder: table|function, key: any, f: function) told where each function is held
---@field beyond? fun(walk: abut.walk, value: any, is_opaque: boolean) told of each object, to add what it hides
local Walk = {}
Walk.__index = Walk

---@param passed_over any[]
---@param meet fun(holder: table|function, key: any, f: function)
---@return abut.walk
function Walk.new(passed_over, meet)
  local seen = {}
  for i, value in ipairs(passed_over) do
    seen[value] = -i
  end
  return setmetatable({ seen = seen, count = 0, parts = {}, meet = meet }, Walk)
end

--- A walk that goes on from here, and leaves this one as it is.
---@return abut.walk
function Walk:branch()
  local seen = setmetatable({}, { __index = self.seen })
  return setmetatable({ seen = seen, count = self.count, parts = {}, meet = self.meet, beyond = self.beyond }, Walk)
end

---@param text string
function Walk:add(text)
  local parts = self.parts
  parts[#parts + 1] = text
  if #parts > 4096 then
    self.parts = { core.digest(table.concat(parts, ",")) }
  end
end

--- The fingerprint of all that has been visited since the last one was taken.
---@return string
function Walk:take()
  local print = core.digest(table.concat(self.parts, ","))
  self.parts = {}
  return print
end

--- The fingerprint of a value, as if it were the only one to come.
---@param value any
---@return string
function Walk:print_of(value)
  local branch = self:branch()
  branch:visit(value)
  return branch:take()
end

--- Visits values that have no order of their own.
---@param values any[]
function Walk:visit_unordered(values)
  local prints = {}
  for i, value in ipairs(values) do
    prints[i] = self:print_of(value)
  end
  table.sort(prints)
  self:add(table.concat(prints))
end

--- The types that are their own fingerprints.
Walk.PLAIN = { ["nil"] = true, boolean = true, number = true, string = true }

---@param t table
---@param key any
---@param public? boolean
function Walk:visit_field(t, key, public)
  local value = rawget(t, key)
  if type(value) == "function" then
    self.meet(t, key, value)
  end
  self:add(("%q"):format(key))
  self:visit(value, public)
end

---@param t table
---@param public? boolean
function Walk:visit_table(t, public)
  local class = debug.getmetatable(t)
  local by_object = {}
  public = public or tostring(rawget(t, "__name")):find "^abut%." ~= nil
  for _, key in ipairs(literal.sorted_keys(t)) do
    if Walk.PLAIN[type(key)] then
      self:visit_field(t, key, public)
    elseif not (class and rawget(class, "__mode")) then -- what a cache holds depends on the collector
      by_object[#by_object + 1] = { key, rawget(t, key) }
    end
  end
  if by_object[1] then
    self:visit_unordered(by_object)
  end
  self:visit(class)
end

--- Visits a function's code and what it reads: of a table that it only indexes by name, such as that of the
--- globals, just those fields. `after` is called with the name of each variable.
---@param f function written in Lua
---@param after? fun(name: string)
function Walk:visit_closure(f, after)
  local print, uses = bytecode(f)
  after = after or tostring
  for _, i in ipairs(literal.sorted_keys(uses)) do
    local name, value = debug.getupvalue(f, i)
    if uses[i] ~= true and type(value) == "table" and not debug.getmetatable(value) then
      for _, key in ipairs(literal.sorted_keys(uses[i])) do
        self:visit_field(value, key)
        after(name == "_ENV" and key or name)
      end
    else
      if type(value) == "function" then
        self.meet(f, i, value)
      end
      self:visit(value)
      after(name)
    end
  end
  self:add(print)
end

---@param value any
---@param public? boolean
---@return boolean is_opaque whether it holds what cannot be read
function Walk:enter(value, public)
  local kind = type(value)
  self:add(kind)
  if kind == "table" then
    self:visit_table(value, public)
    return false
  end
  if kind == "function" then
    local info = debug.getinfo(value, "S")
    -- abut's public functions are not entered: its files have a fingerprint, so the walk does not grow with it.
    if info.what ~= "C" and not (public and info.source:find(fingerprint.library, 1, true) == 2) then
      self:visit_closure(value)
    end
    return info.what == "C" and not public
  end
  if kind == "userdata" then
    local print = core.digest(value)
    local attached = debug.getuservalue(value, 1)
    self:visit(print)
    self:visit(attached)
    self:visit(core.custom_kinds(value))
    return not (print or attached)
  end
  return true
end

---@param value any
---@param public? boolean it is part of abut's interface
function Walk:visit(value, public)
  if Walk.PLAIN[type(value)] then
    return self:add(("%q"):format(value))
  end
  value = fingerprint.stands_for[value] or value
  local is_opaque = false
  if self.seen[value] then
    self:add("@" .. self.seen[value])
  else
    self.count = self.count + 1
    self.seen[value] = self.count
    is_opaque = self:enter(value, public)
  end
  if self.beyond then
    self:beyond(value, is_opaque)
  end
end

return Walk
