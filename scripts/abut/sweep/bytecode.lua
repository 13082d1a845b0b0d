--- What a Lua function does, apart from where it stands in its file. It reads Lua 5.4's `string.dump`. Private.
local core = require "abut.core"

local HEADER_SIZE = 32
local GETUPVAL = 9
local GETTABUP = 11
local SETTABUP = 15
local CONSTANT_SIZES = { [3] = string.packsize "j", [19] = string.packsize "n" } -- by tag; other constants have none
local IS_STRING = { [4] = true, [20] = true }

---@class abut.dump
---@field text string
---@field at integer
local Dump = {}
Dump.__index = Dump

---@param size integer
---@return string
function Dump:bytes(size)
  self.at = self.at + size
  return self.text:sub(self.at - size, self.at - 1)
end

--- Seven bits a byte, with the eighth set in the last.
---@return integer
function Dump:number()
  local value = 0
  repeat
    local byte = self:bytes(1):byte()
    value = value << 7 | byte & 0x7f
  until byte >= 0x80
  return value
end

---@return string
function Dump:string()
  return self:bytes(math.max(self:number() - 1, 0))
end

---@return string[] constants the bytes of each
function Dump:constants()
  local constants = {}
  for i = 1, self:number() do
    local tag = self:bytes(1):byte()
    constants[i] = IS_STRING[tag] and self:string() or self:bytes(CONSTANT_SIZES[tag] or 0)
  end
  return constants
end

--- For each upvalue: the names of the fields that are read from it, or true if it is used whole.
---@alias abut.upvalue_uses table<integer, true|table<string, true>>

---@param uses abut.upvalue_uses
---@param upvalue integer
---@param use true|table<string, true>
local function add_use(uses, upvalue, use)
  if use == true or uses[upvalue] == true then
    uses[upvalue] = true
    return
  end
  uses[upvalue] = uses[upvalue] or {}
  for name in pairs(use) do
    uses[upvalue][name] = true
  end
end

---@param code string
---@param constants string[]
---@return abut.upvalue_uses
local function uses_in(code, constants)
  local uses = {}
  for at = 1, #code, 4 do
    local instruction = string.unpack("I4", code, at)
    local operation = instruction & 0x7f
    local upvalue = (instruction >> 16 & 0xff) + 1
    if operation == GETUPVAL then
      add_use(uses, upvalue, true)
    elseif operation == GETTABUP then
      add_use(uses, upvalue, { [constants[(instruction >> 24) + 1]] = true })
    elseif operation == SETTABUP then -- a metatable may act on it
      add_use(uses, (instruction >> 7 & 0xff) + 1, {})
    end
  end
  return uses
end

--- Reads a function, and those within it.
---@return string print
---@return abut.upvalue_uses uses
---@return string captures three bytes an upvalue: whether it is a local of the enclosing function, and which
function Dump:prototype()
  self:string() -- the source
  self:number() -- the first line
  self:number() -- the last
  local start = self.at
  self:bytes(3)
  local code = self:bytes(4 * self:number())
  local uses = uses_in(code, self:constants())
  local parts = { self.text:sub(start, self.at - 1) }
  local captures = self:bytes(3 * self:number())
  for _ = 1, self:number() do
    local print, inner_uses, inner_captures = self:prototype()
    parts[#parts + 1] = print .. inner_captures
    for upvalue, use in pairs(inner_uses) do
      local is_local, index = inner_captures:byte(3 * upvalue - 2, 3 * upvalue - 1)
      if is_local == 0 then
        add_use(uses, index + 1, use)
      end
    end
  end
  self:bytes(4) -- the counts of the debugging information, which is stripped
  return core.digest(table.concat(parts)), uses, captures
end

local known = {} -- by dump, as the closures of one function are many

---@param f function written in Lua
---@return string print
---@return abut.upvalue_uses uses
return function(f)
  local text = string.dump(f, true)
  known[text] = known[text] or { setmetatable({ text = text, at = HEADER_SIZE + 1 }, Dump):prototype() }
  return known[text][1], known[text][2]
end
