--- Rows as text: CSV for a program, and aligned columns for a terminal.
local abut = require "abut"
local captions = require "abut.report.captions"
local cells = require "abut.report.cells"
local label = cells.text

---@class abut.rows
local Rows = require "abut.report.rows".class

--- Text that a spreadsheet would run as a formula gets an apostrophe before it.
---@param value any
---@return string
local function csv_cell(value)
  local text = label(value)
  if type(value) ~= "number" and text:find "^[=+%-@\t\r]" then
    text = "'" .. text
  end
  return text:find '[,"\r\n]' and '"' .. text:gsub('"', '""') .. '"' or text
end

--- Writes CSV, with every digit, and each number in its own unit.
---@param path string
function Rows:write(path)
  local columns = self:columns()
  local lines = {}
  local line = {}
  for i = 0, #self do
    for j, key in ipairs(columns) do
      line[j] = csv_cell(i == 0 and key or self[i][key])
    end
    lines[i + 1] = table.concat(line, ",") .. "\n"
  end
  abut.write_file(path, table.concat(lines))
end

--- One line of at most 60 characters.
---@param text string
---@return string
local function shorten(text)
  text = text:gsub("%c+", " ")
  if (utf8.len(text) or #text) <= 60 then
    return text
  end
  return text:sub(1, utf8.len(text) and utf8.offset(text, 58) - 1 or 57) .. "..."
end

---@return string
function Rows:__tostring()
  local shown = math.min(#self, 60)
  local lines = {}
  for _, column in ipairs(cells.columns("rows", self)) do
    local texts = { [0] = shorten(captions.heading(label(column.field), column.unit)) }
    local width = 0
    for i = 0, shown do
      texts[i] = texts[i] or shorten(label(column.values[i], "%.4g"))
      width = math.max(width, utf8.len(texts[i]) or #texts[i])
    end
    for i = 0, shown do
      lines[i + 1] = (lines[i + 1] or "") .. texts[i] .. (" "):rep(width + 2 - (utf8.len(texts[i]) or #texts[i]))
    end
  end
  if #self > 0 and captions.title(self) then
    table.insert(lines, 1, captions.title(self))
  end
  if #self == 0 then
    lines[#lines + 1] = "no rows"
  elseif shown < #self then
    lines[#lines + 1] = ("... %d rows in all"):format(#self)
  end
  return (table.concat(lines, "\n"):gsub(" +\n", "\n"):gsub(" +$", ""))
end
