--- The reference manual, as Markdown. Private.
local catalogue = require "abut.cli.help.catalogue"

local INTRODUCTION = [[
# Lua reference

`make reference` writes this page from the annotations in `scripts/abut`; edit those. At the prompt,
`help(abut.transient)` shows one entry. A `?` marks what may be left out.
]]

---@param heading string
---@return string
local function anchor(heading)
  return "#" .. heading:lower():gsub("[^%w_ -]", ""):gsub(" ", "-")
end

---@param text string
---@return string
local function cell(text)
  return (text:gsub("|", "\\|"))
end

---@param page string[]
---@param items help.item[]
local function add_items(page, items)
  if #items == 0 then
    return
  end
  page[#page + 1] = "| name | type | meaning |\n|---|---|---|"
  for _, item in ipairs(items) do
    local name = item.name and ("`%s%s`"):format(item.name, item.optional and "?" or "") or "returns"
    local type = ("`%s`"):format(cell(item.type))
    if catalogue.types[item.type] then
      type = ("[%s](%s)"):format(type, anchor("Type " .. item.type))
    end
    page[#page + 1] = ("| %s | %s | %s |"):format(name, type, cell(item.text))
  end
  page[#page + 1] = ""
end

---@param page string[]
---@param heading string
---@param text string
---@param items help.item[]
local function add_section(page, heading, text, items)
  page[#page + 1] = ("### %s\n"):format(heading)
  if text ~= "" then
    page[#page + 1] = text .. "\n"
  end
  add_items(page, items)
end

---@param group string
---@return string
local function title(group)
  return (group:find "^abut" and "Functions in " or "Methods of ") .. group
end

---@param page string[]
local function add_contents(page)
  page[#page + 1] = "| section | names |\n|---|---|"
  for _, group in ipairs(catalogue.groups) do
    local links = {}
    for i, entry in ipairs(catalogue.members(group)) do
      links[i] = ("[%s](%s)"):format(entry.name:match "[%w_]+$", anchor(catalogue.signature(entry)))
    end
    page[#page + 1] = ("| [%s](%s) | %s |"):format(title(group), anchor(title(group)), table.concat(links, ", "))
  end
  page[#page + 1] = "| [Types](#types) | objects, and tables of options and results |\n"
end

---@param page string[]
local function add_types(page)
  page[#page + 1] = "## Types\n"
  for _, name in ipairs(require "abut.util.literal".sorted_keys(catalogue.types)) do
    local class = catalogue.types[name]
    local kind = class.type and ("A `%s`. "):format(class.type) or ""
    add_section(page, "Type " .. name, (kind .. class.text):gsub(" $", ""), class.fields)
  end
end

---@return string
return function()
  local page = { INTRODUCTION }
  add_contents(page)
  for _, group in ipairs(catalogue.groups) do
    page[#page + 1] = ("## %s\n"):format(title(group))
    for _, entry in ipairs(catalogue.members(group)) do
      add_section(page, ("`%s`"):format(catalogue.signature(entry)), entry.doc.text, catalogue.items(entry.doc))
    end
  end
  add_types(page)
  return table.concat(page, "\n")
end
