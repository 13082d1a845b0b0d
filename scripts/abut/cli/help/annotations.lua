--- Reads the LuaCATS annotations of the library, and of the kernel's stubs in meta/. Private.
local installed = require "abut.installed"

---@class help.item a parameter, a returned value or a field
---@field name? string
---@field type string
---@field optional boolean
---@field text string
---@field fields? help.item[] of a parameter that is a table written out

---@class help.block one run of `---` lines
---@field text string
---@field params help.item[]
---@field returns help.item[]
---@field fields help.item[]
---@field name? string of the type that it declares
---@field type? string what that type is an alias of, or extends

--- Splits off a type: it ends at the first space that is outside brackets and follows no `:` or `|`.
---@param text string
---@return string type
---@return string rest
local function split_type(text)
  local depth = 0
  for at, char in text:gmatch "()(.)" do
    depth = depth + (char:find "[({<[]" and 1 or char:find "[)}>%]]" and -1 or 0)
    if char == " " and depth == 0 and not text:find("^[:|,]", at - 1) and not text:find("^|", at + 1) then
      return text:sub(1, at - 1), text:sub(at + 1)
    end
  end
  return text, ""
end

---@param text string "name? type description"
---@return help.item
local function named_item(text)
  local name, mark, rest = text:match "^([^%s?]*)(%??)%s*(.*)"
  local type, description = split_type(rest)
  local required = type:find "^fun%(" and type or type:gsub("%?$", ""):gsub("|nil$", "")
  return { name = name, type = required, optional = mark == "?" or required ~= type, text = description }
end

--- The fields of a type that is written out, such as `{dt: number?, band: number[]}`.
---@param type string
---@return help.item[]
local function inline_fields(type)
  local fields = {}
  local rest = type:find "^%b{}$" and type:sub(2, -2) .. ", " or ""
  local function hide_commas(inner)
    return (inner:gsub(",", "\0"))
  end
  for _, brackets in ipairs { "%b{}", "%b()", "%b<>" } do
    rest = rest:gsub(brackets, hide_commas)
  end
  for name, kind in rest:gmatch "%s*(.-): (.-)," do
    fields[#fields + 1] = named_item(name .. " " .. kind:gsub("\0", ","):gsub("^%((fun%(.*)%)$", "%1"))
  end
  return fields
end

---@type table<string, fun(block: help.block, text: string)>
local tags = {}

function tags.param(block, text)
  local param = named_item(text)
  param.fields = inline_fields(param.type)
  if #param.fields > 0 then
    param.type = "table"
  end
  table.insert(block.params, param)
end

function tags.field(block, text)
  table.insert(block.fields, named_item(text))
end

tags["return"] = function(block, text)
  local type, description = split_type(text)
  table.insert(block.returns, { type = type, text = description:gsub("^#%s*", "") })
end

function tags.class(block, text)
  local name, rest = text:match "^([%w_.]*)(.*)"
  block.name = name
  block.type = rest:match "^%s*:%s*([%w_.]+)"
  block.text = block.text .. rest:gsub("^%s*:%s*[%w_.]+", "")
end

function tags.alias(block, text)
  local item = named_item(text)
  block.name = item.name
  block.type = item.type
  block.text = block.text .. item.text
end

--- A line without a tag continues the tag before it or, at the start, the description.
---@param lines string[] without their `---`
---@return help.block
local function parse(lines)
  local block = { params = {}, returns = {}, fields = {} }
  local parts = { "" }
  for _, line in ipairs(lines) do
    local last = #parts
    if line:find "^@" then
      parts[last + 1] = line
    else
      parts[last] = last == 1 and parts[1] .. line:gsub("^ ", "") .. "\n" or parts[last] .. line:gsub("^%s*", " ")
    end
  end
  block.text = parts[1]
  for i = 2, #parts do
    local tag, text = parts[i]:match "^@(%a*)%s*(.*)"
    if tags[tag] then
      tags[tag](block, text)
    end
  end
  block.text = block.text:match "^%s*(.-)%s*$"
  return block
end

---@class help.annotations
---@field at table<string, help.block> by the "path:line" that each comes before
---@field named table<string, help.block> by names such as "abut.eigs" and "model:link"
---@field types table<string, help.block> classes and aliases
local found = { at = {}, named = {}, types = {} }

--- A class may be declared again, by a file that adds methods to it.
---@param block help.block
local function add_type(block)
  local known = found.types[block.name]
  if not known then
    found.types[block.name] = block
    return
  end
  known.text = known.text ~= "" and known.text or block.text
  table.move(block.fields, 1, #block.fields, #known.fields + 1, known.fields)
end

--- Files a block under the name that a line defines.
---@param block help.block
---@param line string
---@param locals table<string, string> what each of the file's local tables stands for
local function add_definition(block, line, locals)
  local owner, separator, key = line:match "^function ([%w_.]+)([.:])([%w_]+)"
  if not owner then
    owner, separator, key = line:match "^([%w_.]+)(%.)([%w_]+) ="
  end
  if not owner then
    return
  end
  local name = (separator == ":" and (locals[owner] or owner):gsub("^abut%.", "") or locals[owner] or owner)
    .. separator
    .. key
  found.named[name] = block
end

---@param path string
local function read_file(path)
  local pending, locals, number = {}, {}, 0
  for line in installed.read(path):gmatch "([^\n]*)\n?" do
    number = number + 1
    local comment = line:match "^%s*%-%-%-(.*)"
    local block = not comment and #pending > 0 and parse(pending)
    local variable, value = line:match "^local ([%w_]+) = (.*)"
    if variable then
      locals[variable] = block and block.name or value:gsub("^core%.methods", "abut"):match "^abut%.[%w_.]+$"
    end
    if block then
      found.at[path .. ":" .. number], pending = block, {}
      if block.name then
        add_type(block)
      else
        add_definition(block, line, locals)
      end
    end
    pending[#pending + 1] = comment
  end
end

for _, file in ipairs(installed.scripts(installed.library)) do
  local is_data = file:find "^studies/" or file:find "^plots/"
  if not is_data then
    read_file(installed.library .. "/" .. file)
  end
end

return found
