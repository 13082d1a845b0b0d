--- All that is public: what the `abut` table holds, and the types that those names lead to, with their
--- methods. It is found by looking, so a name without annotations is listed too. Private.
local abut = require "abut"
local core = require "abut.core"
local arity = require "abut.util.arity"
local annotations = require "abut.cli.help.annotations"

---@class help.entry
---@field name string such as "abut.law.impact" or "model:link"
---@field group string "abut.law" or "model"
---@field value any nil for a method of a class that is written in Lua
---@field doc help.block

local catalogue = {
  entries = {}, ---@type help.entry[] in order of name
  named = {}, ---@type table<string, help.entry>
  groups = {}, ---@type string[] the tables of functions, then the types that have methods
  types = {}, ---@type table<string, help.block>
}

local UNDESCRIBED = { text = "", params = {}, returns = {}, fields = {} }

---@param value any
---@return help.block?
function catalogue.above_definition(value)
  local place = type(value) == "function" and debug.getinfo(arity.original[value] or value, "S")
  local doc = place and annotations.at[place.source:sub(2) .. ":" .. place.linedefined]
  return doc and doc.text ~= "" and doc or nil
end

local add_type

--- Adds the types that a block, or an item of one, names.
---@param doc help.block|help.item
local function follow(doc)
  for name in (doc.type or ""):gmatch "abut%.[%w_.]+" do
    add_type(name)
  end
  for _, items in pairs { doc.params, doc.returns, doc.fields } do
    for _, item in ipairs(items) do
      follow(item)
    end
  end
end

---@param name string
---@param value any
local function add(name, value)
  if catalogue.named[name] or name:find "[.:]_" then
    return
  end
  local doc = catalogue.above_definition(value) or annotations.named[name] or UNDESCRIBED
  local entry = { name = name, group = name:match "^(.*)[.:]", value = value, doc = doc }
  catalogue.named[name] = entry
  table.insert(catalogue.entries, entry)
  follow(doc)
end

---@param name string
function add_type(name)
  if catalogue.types[name] or not annotations.types[name] then
    return
  end
  catalogue.types[name] = annotations.types[name]
  follow(catalogue.types[name])
  local class = name:match "^abut%.(.*)"
  for key, method in pairs(core.methods[class] or {}) do
    add(class .. ":" .. key, method)
  end
  for method in pairs(annotations.named) do
    if method:match "^(.*):" == class then
      add(method)
    end
  end
end

--- A table that holds any function; it may hold lists too, as `abut.law` does.
---@param value any
---@return boolean
local function is_group(value)
  for _, member in pairs(type(value) == "table" and value or {}) do
    if type(member) == "function" then
      return true
    end
  end
  return false
end

---@param prefix string
---@param names table
local function walk(prefix, names)
  for key, value in pairs(names) do
    if is_group(value) then
      walk(prefix .. "." .. key, value)
    else
      add(prefix .. "." .. key, value)
    end
  end
end

walk("abut", abut)

---@param entry help.entry
---@return string
local function place(entry)
  return (entry.name:find ":" and "2" or "1") .. entry.group .. "\1" .. entry.name
end

table.sort(catalogue.entries, function(a, b)
  return place(a) < place(b)
end)
for _, entry in ipairs(catalogue.entries) do
  if catalogue.groups[#catalogue.groups] ~= entry.group then
    table.insert(catalogue.groups, entry.group)
  end
end

---@param group string
---@return help.entry[]
function catalogue.members(group)
  local members = {}
  for _, entry in ipairs(catalogue.entries) do
    if entry.group == group then
      members[#members + 1] = entry
    end
  end
  return members
end

--- As in "abut.eigs(K, M, options?)".
---@param entry help.entry
---@return string
function catalogue.signature(entry)
  if entry.value ~= nil and type(entry.value) ~= "function" then
    return entry.name
  end
  local names = {}
  for i, param in ipairs(entry.doc.params) do
    names[i] = param.name .. (param.optional and "?" or "")
  end
  return ("%s(%s)"):format(entry.name, table.concat(names, ", "))
end

--- The fields of a class, those that it inherits first.
---@param name string?
---@return help.item[]
function catalogue.fields(name)
  local class = catalogue.types[name]
  if not class then
    return {}
  end
  local fields = catalogue.fields(class.type)
  return table.move(class.fields, 1, #class.fields, #fields + 1, fields)
end

--- The fields of a parameter that is a plain table; none for an object.
---@param param help.item
---@return help.item[]
function catalogue.options(param)
  local class = param.type:match "^abut%.(.*)"
  if not class then
    return param.fields
  end
  return (core.methods[class] or #catalogue.members(class) > 0) and {} or catalogue.fields(param.type)
end

--- A function's parameters, each followed by its options, as "options.dt"; then what it returns.
---@param doc help.block
---@return help.item[]
function catalogue.items(doc)
  local items = {}
  for _, param in ipairs(doc.params) do
    items[#items + 1] = param
    for _, field in ipairs(catalogue.options(param)) do
      local name = param.name .. (field.name:find "^%[" and "" or ".") .. field.name
      items[#items + 1] = { name = name, type = field.type, optional = field.optional, text = field.text }
    end
  end
  return table.move(doc.returns, 1, #doc.returns, #items + 1, items)
end

return catalogue
