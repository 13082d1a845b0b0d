--- Tables of results: a list of rows, each a table of fields, to filter, group and reshape.
local abut = require "abut"
local arity = require "abut.util.arity"
local captions = require "abut.report.captions"
local cells = require "abut.report.cells"
local core = require "abut.core"
local literal = require "abut.util.literal"
local merged = require "abut.util.merged"
local label = cells.text

---@class abut.rows
---@field [integer] table
local Rows = arity.class "rows"
debug.getregistry()[Rows.__name] = Rows -- where abut.load looks for a class

---@alias abut.field string|fun(row: table): any a field's name, or a function of the row

local leading = setmetatable({}, { __mode = "k" })

--- Makes a list of tables into rows, in place.
---@param list table[]
---@param first? any[] the columns to show first, in order; the rest follow by name
---@return abut.rows
function abut.rows(list, first)
  leading[abut.expect("abut.rows", "the rows", list, "table[]")] = abut.expect("abut.rows", "columns", first, "any[]?")
  captions.unpack(list)
  return setmetatable(list, Rows)
end

--- Rows from columns: lists or vectors of one length, by name. Text or a number stands in every row.
---@param columns table<string, any>
---@return abut.rows
function abut.tabulate(columns)
  local where = "abut.tabulate"
  local count, counted
  for _, name in ipairs(literal.sorted_keys(abut.expect(where, "the columns", columns, "table"))) do
    abut.expect(where, "a column's name", name, "string")
    local column = abut.expect(where, name, columns[name], "any[]|matrix|string|number|boolean")
    if type(column) == "table" or type(column) == "userdata" then
      if count and #column ~= count then
        abut.fail(where, ("there are %d of %s, but %d of %s"):format(count, counted, #column, name))
      end
      count, counted = #column, name
    end
  end
  local rows = {}
  for i = 1, count or abut.fail(where, "no column is a list") do
    rows[i] = {}
    for name, column in pairs(columns) do
      rows[i][name] = column
      if type(column) == "table" or type(column) == "userdata" then
        rows[i][name] = column[i]
      end
    end
  end
  return abut.rows(rows)
end

--- Rows with the leading columns and the captions of those that they came from.
---@param source abut.rows
---@param list table[]
---@param set? abut.captions instead of the source's
---@return abut.rows
local function derived(source, list, set)
  leading[list] = leading[source]
  return captions.attach(setmetatable(list, Rows), set or captions.own(source))
end

--- The names of all fields.
---@return string[]
function Rows:columns()
  local present, names = {}, {}
  for _, row in ipairs(self) do
    for key in pairs(row) do
      present[key] = true
    end
  end
  for _, list in ipairs { leading[self] or {}, literal.sorted_keys(present) } do
    for _, key in ipairs(list) do
      if present[key] and key ~= "error" then
        names[#names + 1] = key
        present[key] = nil
      end
    end
  end
  if present.error then
    names[#names + 1] = "error"
  end
  return names
end

--- A function that reads the field. A name that no row has is a mistake, unless all have failed.
---@param rows abut.rows
---@param field abut.field
---@return fun(row: table): any
local function reader(rows, field)
  if type(abut.expect("rows", "a field", field, "string|function")) == "function" then
    return field
  end
  local known = #rows == 0 or field == "error"
  local all_failed = true
  for _, row in ipairs(rows) do
    known = known or row[field] ~= nil
    all_failed = all_failed and row.error
    if known then
      break
    end
  end
  if not (known or all_failed) then
    core.unknown("rows", "field", field, rows:columns())
  end
  return function(row)
    return row[field]
  end
end

--- The same rows, with some of their captions changed.
---@param rows abut.rows
---@param part "unit"|"label"
---@param texts table<string, string>
---@return abut.rows
local function recaptioned(rows, part, texts)
  local where = ("rows:with_%ss"):format(part)
  local set = captions.of(rows)
  for field, text in pairs(abut.expect(where, "the " .. part .. "s", texts, "table")) do
    reader(rows, abut.expect(where, "a field", field, "string"))
    local old = set[field] or {}
    set[field] = { unit = old.unit, label = old.label, inner = old.inner }
    set[field][part] = abut.expect(where, field, text, "string")
  end
  return derived(rows, table.move(rows, 1, #rows, 1, {}), set)
end

--- The same rows, knowing the units that these fields are in: `{gap = "m"}`. A ratio's is "1". No number changes.
---@param given table<string, string>
---@return abut.rows
function Rows:with_units(given)
  return recaptioned(self, "unit", given)
end

--- The same rows, knowing what plots and reports are to call these fields.
---@param given table<string, string>
---@return abut.rows
function Rows:with_labels(given)
  return recaptioned(self, "label", given)
end

--- The unit of each field that has one.
---@return table<string, string>
function Rows:units()
  local set = captions.of(self)
  local found = {}
  for _, field in ipairs(self:columns()) do
    found[field] = (set[field] or {}).unit
  end
  return found
end

---@param value any
---@param wanted any
---@return boolean
local function matches(value, wanted)
  if math.type(value) == "float" and type(wanted) == "number" and value ~= wanted then
    return math.abs(value - wanted) < 1e-14 * math.abs(wanted)
  end
  return value == wanted or type(value) == "table" and cells.name(value) == wanted
end

--- The rows for which a function is true, or whose fields are those given: `{law = "linear"}`.
--- An object matches its name, and a number one that differs only by rounding.
---@param test table|fun(row: table): any
---@return abut.rows
function Rows:filter(test)
  if type(abut.expect("rows:filter", "the test", test, "table|function")) == "table" then
    local rows = derived(self, table.move(self, 1, #self, 1, {}))
    for key, wanted in pairs(test) do
      local read = reader(self, key)
      rows = rows:filter(function(row)
        return matches(read(row), wanted)
      end)
    end
    return rows
  end
  local kept = {}
  for _, row in ipairs(self) do
    if test(row) then
      kept[#kept + 1] = row
    end
  end
  return derived(self, kept)
end

--- The field of each row that has it.
---@param field abut.field
---@return any[]
function Rows:column(field)
  local read = reader(self, field)
  local values = {}
  for _, row in ipairs(self) do
    values[#values + 1] = read(row)
  end
  return values
end

--- New rows with only these fields, in this order.
---@param ... string
---@return abut.rows
function Rows:select(...)
  local fields = { ... }
  local chosen = {}
  for i = 1, #self do
    chosen[i] = {}
  end
  for _, field in ipairs(fields) do
    local read = reader(self, abut.expect("rows:select", "a field", field, "string"))
    for i, row in ipairs(self) do
      chosen[i][field] = read(row)
    end
  end
  return captions.attach(abut.rows(chosen, fields), captions.of(self))
end

--- New rows with further fields, each a function of the row. One that replaces a field does not take its unit.
---@param given table<string, fun(row: table): any>
---@return abut.rows
function Rows:with_fields(given)
  local extended = {}
  local set = captions.of(self)
  for field, compute in pairs(abut.expect("rows:with_fields", "the fields", given, "table")) do
    abut.expect("rows:with_fields", abut.expect("rows:with_fields", "a field", field, "string"), compute, "function")
    set[field] = nil
  end
  for i, row in ipairs(self) do
    extended[i] = merged(row)
    for field, compute in pairs(row.error and {} or given) do
      extended[i][field] = compute(row)
    end
  end
  return derived(self, extended, set)
end

--- A table of one field: a row for each value of the field `down`, and a column for each value of `across`.
---@param field string
---@param options {down: string|string[], across: string}
---@return abut.rows
function Rows:pivot(field, options)
  local where = "rows:pivot"
  local o = abut.options(where, options, { down = "string|string[]", across = "string" })
  local read = reader(self, abut.expect(where, "the field", field, "string"))
  local columns = type(o.down) == "table" and table.move(o.down, 1, #o.down, 1, {}) or { o.down }
  local lines = self:group(table.unpack(columns))
  local known = captions.of(self)
  local set = {}
  for _, key in ipairs(columns) do
    set[key] = known[key]
  end
  for _, group in ipairs(self:group(o.across)) do
    columns[#columns + 1] = label(group[o.across])
    set[columns[#columns]] = known[field] and { unit = known[field].unit, label = columns[#columns], family = field }
  end
  set[captions.TITLE] = known[field] and { label = captions.label(field, known[field]) }
  for _, line in ipairs(lines) do
    local members = line.rows
    line.rows = nil
    for _, row in ipairs(members) do
      local column = label(row[o.across])
      if line[column] ~= nil then
        abut.fail(where, ("two values fall in one cell, under '%s'; summarise them first"):format(column))
      end
      line[column] = read(row)
    end
  end
  return captions.attach(abut.rows(lines, columns), set)
end

--- A row for each entry of the list that each row holds in this field, with the fields of both.
---@param field string
---@return abut.rows
function Rows:flatten(field)
  local read = reader(self, field)
  local flat = {}
  local outer = captions.of(self)
  local inner = (outer[field] or {}).inner or {}
  for _, row in ipairs(self) do
    local entries = abut.expect("rows:flatten", field, read(row) or {}, "table[]")
    captions.unpack(entries)
    inner = next(inner) and inner or captions.of(entries)
    for _, entry in ipairs(entries) do
      local joined = merged(row)
      joined[field] = nil
      for key, value in pairs(entry) do
        joined[key] = value
        outer[key] = nil
      end
      flat[#flat + 1] = joined
    end
  end
  return derived(self, flat, merged(outer, inner))
end

--- A row for each combination of these fields, in order of appearance, with its members in `rows`.
---@param ... string
---@return abut.rows
function Rows:group(...)
  local keys = { ... }
  local groups = {}
  local found = {}
  for _, key in ipairs(keys) do
    reader(self, abut.expect("rows:group", "a field", key, "string"))
    if key == "rows" then
      abut.fail("rows:group", "the field 'rows' is kept for the members; use another name")
    end
  end
  for _, row in ipairs(self) do
    local group, labels = {}, {}
    for i, key in ipairs(keys) do
      group[key] = row[key]
      labels[i] = label(row[key])
    end
    local combination = table.concat(labels, "\0")
    if not found[combination] then
      group.rows = derived(self, {})
      found[combination] = group
      groups[#groups + 1] = group
    end
    table.insert(found[combination].rows, row)
  end
  return captions.attach(abut.rows(groups, keys), captions.of(self))
end

return { class = Rows, reader = reader }
