--- Help as plain text. Private.
local abut = require "abut"
local core = require "abut.core"
local catalogue = require "abut.cli.help.catalogue"

local WIDTH = 100

--- Appends the words after `first`, on as many lines as they need.
---@param lines string[]
---@param first string
---@param text string
local function wrap(lines, first, text)
  local line = first
  local indent = (" "):rep(math.min(#first, 40))
  for word in text:gmatch "%S+" do
    if #line + #word >= WIDTH and #line > #indent then
      lines[#lines + 1] = line
      line = indent
    end
    line = line .. " " .. word
  end
  lines[#lines + 1] = line
end

---@param lines string[]
---@param items help.item[]
local function add_items(lines, items)
  local widest = #"returns"
  for _, item in ipairs(items) do
    widest = math.max(widest, #(item.name or "") + 1)
  end
  for _, item in ipairs(items) do
    local name = (item.name or "returns") .. (item.optional and "?" or "")
    local meaning = item.text ~= "" and " -- " .. item.text or ""
    wrap(lines, "  " .. name .. (" "):rep(widest + 1 - #name), item.type .. meaning)
  end
end

---@param lines string[]
---@param group string
local function add_members(lines, group)
  local names = {}
  for i, entry in ipairs(catalogue.members(group)) do
    names[i] = entry.name:match "[%w_]+$"
  end
  if #names > 0 then
    wrap(lines, group .. (group:find "^abut" and "." or ":"), table.concat(names, "  "))
  end
end

---@param entry help.entry
---@return string[]
local function describe_entry(entry)
  local lines = { catalogue.signature(entry) }
  wrap(lines, " ", entry.doc.text)
  add_items(lines, catalogue.items(entry.doc))
  return lines
end

--- A type, a table of functions, or both.
---@param name string without "abut."
---@return string[]
local function describe_group(name)
  local lines = {}
  local class = catalogue.types["abut." .. name]
  if class then
    wrap(lines, "abut." .. name .. ":", (class.type and class.type .. " -- " or "") .. class.text)
    add_items(lines, catalogue.fields("abut." .. name))
  end
  add_members(lines, name)
  add_members(lines, "abut." .. name)
  return lines
end

---@return string[]
local function overview()
  local lines = {}
  for _, group in ipairs(catalogue.groups) do
    add_members(lines, group)
  end
  lines[#lines + 1] = '\nFor one of them: help(abut.transient), or help "model:link".'
  return lines
end

--- The name of a public function or table, or of an object's type.
---@param value any
---@return string?
local function name_of(value)
  local doc = catalogue.above_definition(value)
  for _, entry in ipairs(catalogue.entries) do
    if entry.value == value or entry.value == nil and entry.doc == doc then
      return entry.name
    end
  end
  for key, group in pairs(abut) do
    if group == value then
      return key
    end
  end
  if type(value) == "userdata" then
    tostring(value)
  end -- which refuses a freed object
  return (getmetatable(value) or {}).__name
end

--- All that has this name, with or without its beginning: "link" finds "model:link".
---@param name string
---@return string[]
local function describe(name)
  local pages, known = {}, {}
  for i, entry in ipairs(catalogue.entries) do
    known[i] = name:find "[.:]" and entry.name or entry.name:match "[%w_]+$"
    if known[i] == name or entry.name == "abut." .. name then
      pages[#pages + 1] = table.concat(describe_entry(entry), "\n")
    end
  end
  local group = describe_group((name:gsub("^abut%.", "")))
  if #group > 0 then
    pages[#pages + 1] = table.concat(group, "\n")
  end
  if #pages == 0 then
    core.unknown("abut.help", "name", name, known)
  end
  return pages
end

---@param topic any
---@return string
return function(topic)
  if topic == nil or topic == abut or topic == "abut" then
    return table.concat(overview(), "\n")
  end
  local name = type(topic) == "string" and topic or name_of(topic)
  if not name then
    abut.fail("abut.help", ("this %s is no part of abut"):format(type(topic)))
  end
  return table.concat(describe(name), "\n\n")
end
