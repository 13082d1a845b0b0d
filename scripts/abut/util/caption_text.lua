--- The units and labels of rows as `abut.save` stores them: text that is read without being run. Private.
---
--- Each field has a line, with tabs between its name, unit, label, family and inner captions. Percent signs and
--- control characters within these are written as %25, %09 and so on.
local sorted_keys = require "abut.util.literal".sorted_keys

local caption_text = {}

local LINE = ("([^\t\n]*)"):rep(5, "\t") .. "\n"

local function escaped(text)
  return (text:gsub("[%c%%]", function(character)
    return ("%%%02X"):format(character:byte())
  end))
end

--- An empty cell gives nil.
local function unescaped(cell)
  local text = cell:gsub("%%(%x%x)", function(code)
    return string.char(tonumber(code, 16))
  end)
  return text ~= "" and text or nil
end

---@param set abut.captions?
---@return string text empty if there is no set
function caption_text.write(set)
  local lines = {}
  for i, field in ipairs(sorted_keys(set or {})) do
    local caption = set[field]
    local cells = { field, caption.unit or "", caption.label or "", caption.family or "" }
    cells[#cells + 1] = caption_text.write(caption.inner)
    for k, cell in ipairs(cells) do
      cells[k] = escaped(tostring(cell))
    end
    lines[i] = table.concat(cells, "\t") .. "\n"
  end
  return table.concat(lines)
end

---@param text string
---@return abut.captions
function caption_text.read(text)
  local set = {}
  for line in text:gmatch "[^\n]*\n?" do
    local field, unit, label, family, inner = line:match("^" .. LINE)
    if field then
      local caption = { unit = unescaped(unit), label = unescaped(label), family = unescaped(family) }
      caption.inner = inner ~= "" and caption_text.read(unescaped(inner)) or nil
      set[unescaped(field) or ""] = caption
    elseif line ~= "" then
      error("its captions are damaged", 0)
    end
  end
  return set
end

return caption_text
