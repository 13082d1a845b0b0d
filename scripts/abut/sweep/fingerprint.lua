--- Fingerprints of files, and of Lua values with all that they can reach. Private.
local core = require "abut.core"
local literal = require "abut.util.literal"
local lfs = require "lfs"

local fingerprint = {}

--- The folder of abut's Lua library, with a slash at its end.
fingerprint.library = debug.getinfo(1, "S").source:match "^@(.*/)sweep/[^/]*$" or "abut/"

--- Functions that stand in for others, and take their fingerprints.
---@type table<function, function>
fingerprint.stands_for = {}

---@param folder string
---@return string[]
function fingerprint.names_in(folder)
  local names = {}
  local readable, entries, state = pcall(lfs.dir, folder)
  if not readable then
    return names
  end
  for name in entries, state do
    if name ~= "." and name ~= ".." then
      names[#names + 1] = name
    end
  end
  table.sort(names)
  return names
end

local BLOCK = 1 << 16 -- so that a large file is never in memory whole

--- Of a file's contents, or of the names in a folder; "" for anything else.
---@param path string
---@return string
function fingerprint.file(path)
  local found = lfs.attributes(path) or {}
  if found.mode == "directory" then
    return core.digest(table.concat(fingerprint.names_in(path), "/"))
  end
  local file <close> = found.mode == "file" and io.open(path, "rb") or nil
  if not file then
    return ""
  end
  local prints = {}
  file:setvbuf "no"
  for offset = 0, found.size - 1, BLOCK do
    prints[#prints + 1] = core.digest(file:read(math.min(BLOCK, found.size - offset)) or "")
  end
  return core.digest(table.concat(prints))
end

--- A walk numbers what it meets, so that a cycle ends and what is shared is read once.
---@class abut.walk
---@field seen table<any, integer>
---@field count integer
---@field parts string[]
---@field meet fun(holder: table|function, key: any, f: function) told where each function is held
local Walk = {}
Walk.__index = Walk

---@param passed_over any[]
---@param meet fun(holder: table|function, key: any, f: function)
---@return abut.walk
function fingerprint.walk(passed_over, meet)
  local seen = {}
  for _, value in ipairs(passed_over) do
    seen[value] = 0
  end
  return setmetatable({ seen = seen, count = 0, parts = {}, meet = meet }, Walk)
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

--- Visits values that have no order of their own, each as if it were the only one.
---@param values any[]
function Walk:visit_unordered(values)
  local prints = {}
  for i, value in ipairs(values) do
    local seen = setmetatable({}, { __index = self.seen })
    local branch = setmetatable({ seen = seen, count = self.count, parts = {}, meet = self.meet }, Walk)
    branch:visit(value)
    prints[i] = branch:take()
  end
  table.sort(prints)
  self:add(table.concat(prints))
end

local PLAIN = { ["nil"] = true, boolean = true, number = true, string = true }

---@param t table
---@param public? boolean
function Walk:visit_table(t, public)
  local class = debug.getmetatable(t)
  local by_object = {}
  public = public or tostring(rawget(t, "__name")):find "^abut%." ~= nil
  for _, key in ipairs(literal.sorted_keys(t)) do
    local value = rawget(t, key)
    if type(value) == "function" then
      self.meet(t, key, value)
    end
    if PLAIN[type(key)] then
      self:add(("%q"):format(key))
      self:visit(value, public)
    elseif not (class and rawget(class, "__mode")) then -- what a cache holds depends on the collector
      by_object[#by_object + 1] = { key, value }
    end
  end
  if by_object[1] then
    self:visit_unordered(by_object)
  end
  self:visit(class)
end

--- abut's public functions are not entered: its files have a fingerprint, and so the walk does not
--- grow with the library.
---@param f function
---@param public? boolean
function Walk:visit_function(f, public)
  local info = debug.getinfo(f, "Su")
  if info.what == "C" or public and info.source:find(fingerprint.library, 1, true) == 2 then
    return
  end
  self:add(string.dump(f, true))
  for i = 1, info.nups do
    self:visit_upvalue(f, i)
  end
end

---@param f function
---@param i integer
function Walk:visit_upvalue(f, i)
  local _, value = debug.getupvalue(f, i)
  if type(value) == "function" then
    self.meet(f, i, value)
  end
  self:visit(value)
end

---@param value any
---@param public? boolean it is part of abut's interface
function Walk:visit(value, public)
  local kind = type(value)
  if PLAIN[kind] then
    return self:add(("%q"):format(value))
  end
  value = fingerprint.stands_for[value] or value
  if self.seen[value] then
    return self:add("@" .. self.seen[value])
  end
  self.count = self.count + 1
  self.seen[value] = self.count
  self:add(kind)
  if kind == "table" then
    self:visit_table(value, public)
  elseif kind == "function" then
    self:visit_function(value, public)
  elseif kind == "userdata" then
    self:visit(core.digest(value))
    self:visit((debug.getuservalue(value, 1)))
  end
end

return fingerprint
