--- The values of rows as text for a reader: each column in a unit that suits it. Private.
local captions = require "abut.report.captions"
local literal = require "abut.util.literal"

local cells = {}

--- An object's name. A list of abut's objects, such as the records of two directions, has those of its members, with
--- "-" for one that is `false`.
---@param value table
---@return any name nil if it has none
function cells.name(value)
  if value.name ~= nil then
    return value.name
  end
  local names = {}
  local any_named = false
  for i, member in ipairs(value) do
    local name = type(member) == "table" and member.name
    if member and (type(name) ~= "string" or not getmetatable(member)) then
      return nil
    end
    names[i] = name or "-"
    any_named = any_named or name
  end
  return any_named and table.concat(names, " + ") or nil
end

--- One value: an object by its name, and a number exactly, unless there is a format for floats.
---@param value any
---@param format? string
---@return string
function cells.text(value, format)
  local name = type(value) == "table" and cells.name(value)
  return type(name) == "string" and name or literal.label(value, format)
end

--- Text as HTML or XML shows it.
---@param text string
---@return string
function cells.escape(text)
  return (text:gsub("[<>&\"']", function(char)
    return ("&#%d;"):format(char:byte())
  end))
end

--- The largest magnitude among a field's numbers.
---@param rows table[]
---@param field any
---@return number
function cells.peak(rows, field)
  local peak = 0
  for _, row in ipairs(rows) do
    local value = row[field]
    if type(value) == "number" and math.abs(value) < math.huge then
      peak = math.max(peak, math.abs(value))
    end
  end
  return peak
end

--- Each field of the rows, in the unit to show. The statistics of one field share theirs.
---@param where string
---@param rows abut.rows
---@param wanted? table<string, string> units
---@return {field: any, label: string, unit: string?, values: table<integer, any>}[]
function cells.columns(where, rows, wanted)
  local set = captions.of(rows)
  local fields = rows:columns()
  local peaks = {}
  for _, field in ipairs(fields) do
    local family = (set[field] or {}).family or field
    peaks[family] = set[field] and math.max(peaks[family] or 0, cells.peak(rows, field))
  end
  local columns = {}
  for j, field in ipairs(fields) do
    local caption = set[field]
    local is_statistic = caption and caption.family and set[captions.TITLE] -- the title says of what
    local column = { field = field, label = captions.label(field, not is_statistic and caption or nil), values = {} }
    local factor = 1
    if caption or wanted and wanted[field] then
      local peak = peaks[caption and caption.family or field]
      factor, column.unit = captions.scale(where, field, caption and caption.unit, peak, wanted and wanted[field])
    end
    for i, row in ipairs(rows) do
      local value = row[field]
      column.values[i] = type(value) == "number" and factor ~= 1 and value * factor or value
    end
    columns[j] = column
  end
  return columns
end

--- One format for a column's floats, so that their points line up: `digits` of the largest, and two of the smallest;
--- but no more than any has. Values too far apart for that each take their own exponent.
---@param values table<integer, any>
---@param digits integer
---@return string
function cells.format(values, digits)
  local least, most = math.huge, 0
  for _, value in pairs(values) do
    if type(value) == "number" and value ~= 0 then
      least = math.min(least, math.abs(value))
      most = math.max(most, math.abs(value))
    end
  end
  if most == 0 or most >= 1e6 or least < 1e-4 or most > 1e3 * least then
    return ("%%.%dg"):format(digits)
  end
  local most_decimals = math.max(digits - 1 - math.floor(math.log(most, 10)), 1 - math.floor(math.log(least, 10)))
  local decimals = 0
  for _, value in pairs(values) do
    local function is_exact()
      return math.abs(tonumber(("%%.%df"):format(decimals):format(value)) - value) <= 1e-12 * math.abs(value)
    end
    while type(value) == "number" and value == value and decimals < most_decimals and not is_exact() do
      decimals = decimals + 1
    end
  end
  return ("%%.%df"):format(decimals)
end

return cells
