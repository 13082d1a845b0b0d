--- Tables of results: a list of rows, each a table of fields, with a line's worth of each analysis.
local abut = require "abut"
local arity = require "abut.util.arity"
local captions = require "abut.report.captions"
local cells = require "abut.report.cells"
local core = require "abut.core"
local literal = require "abut.util.literal"
local statistics = require "abut.report.statistics"
local units = require "abut.report.units"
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

--- The rows for which a function is true, or whose fields are those given: `{law = "linear"}`.
--- An object matches its name.
---@param test table|fun(row: table): any
---@return abut.rows
function Rows:filter(test)
  if type(abut.expect("rows:filter", "the test", test, "table|function")) == "table" then
    local rows = derived(self, table.move(self, 1, #self, 1, {}))
    for key, wanted in pairs(test) do
      local read = reader(self, key)
      rows = rows:filter(function(row)
        return read(row) == wanted or type(read(row)) == "table" and cells.name(read(row)) == wanted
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
      local joined = {}
      for key, value in pairs(row) do
        joined[key] = value
      end
      joined[field] = nil
      for key, value in pairs(entry) do
        joined[key] = value
        outer[key] = nil
      end
      flat[#flat + 1] = joined
    end
  end
  return derived(self, flat, captions.merged(outer, inner))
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

--- Has one analysis print as a table of one row.
---@param analysis table
---@param columns string[]
---@return table analysis
local function printable(analysis, columns)
  return setmetatable(analysis, {
    __tostring = function(self)
      return tostring(abut.rows({ self }, columns))
    end,
  })
end

--- Applies an analysis to all the rows; or to each group, which gives rows.
---@param rows abut.rows
---@param by? string|string[]
---@param columns string[]
---@param set abut.captions of the columns
---@param analyse fun(rows: abut.rows): table
---@return table|abut.rows
local function per_group(rows, by, columns, set, analyse)
  if not by then
    return captions.attach(printable(analyse(rows), columns), set)
  end
  local keys = type(by) == "table" and table.move(by, 1, #by, 1, {}) or { by }
  local groups = rows:group(table.unpack(keys))
  for _, key in ipairs(keys) do
    set[key] = (captions.own(groups) or {})[key]
  end
  for _, group in ipairs(groups) do
    for key, value in pairs(analyse(group.rows)) do
      if group[key] ~= nil then
        abut.fail("rows", ("by names '%s', and so does a result; rename it"):format(key))
      end
      group[key] = value
    end
    group.rows = nil
  end
  return captions.attach(abut.rows(groups, table.move(columns, 1, #columns, #keys + 1, keys)), set)
end

--- The captions of a field's statistics: each has its unit.
---@param field abut.field
---@param caption? abut.caption
---@param columns string[] the count first
---@return abut.captions
local function captions_of_statistics(field, caption, columns)
  local set = {}
  for i = 2, caption and #columns or 0 do
    local word = columns[i] == "deviation" and "deviation of" or columns[i]
    local unit = caption.unit or field:find "_ratio$" and "1" or nil
    set[columns[i]] = { unit = unit, label = captions.qualified(word, captions.label(field, caption)), family = field }
  end
  return set
end

--- `count`, `mean`, sample `deviation`, `min` and `max` of a field. `percentiles = {5, 50}` adds `p5` and `p50`, which
--- are linear between the sorted values.
---@param field abut.field
---@param options? {by: string|string[]|nil, percentiles: number[]?}
---@return table|abut.rows
function Rows:summarise(field, options)
  local where = "rows:summarise"
  local o = abut.options(where, options, { by = "string|string[]?", percentiles = "number[]?" })
  local read = reader(self, field)
  local percents = o.percentiles or {}
  local columns = { "count", "mean", "deviation", "min", "max" }
  local moments = #columns
  statistics.check_percents(where, percents)
  for i, percent in ipairs(percents) do
    columns[moments + i] = ("p%.10g"):format(percent)
  end
  local set = captions_of_statistics(field, captions.of(self)[field], columns)
  return per_group(self, o.by, columns, set, function(rows)
    local values = abut.expect(where, "the field", rows:column(read), "number[]")
    local summary = statistics.moments(values)
    for i, value in ipairs(percents[1] and statistics.percentiles(values, percents) or {}) do
      summary[columns[moments + i]] = value
    end
    return summary
  end)
end

--- The least-squares line y = slope x + intercept, through the origin if `origin`. `r2` is
--- 1 - (residual sum of squares) / (sum of squares about the mean), either way. What the points do
--- not determine is nil.
---@param x abut.field
---@param y abut.field
---@param options? {origin: boolean?, by: string|string[]|nil}
---@return table|abut.rows
function Rows:fit(x, y, options)
  local o = abut.options("rows:fit", options, { origin = "boolean?", by = "string|string[]?" })
  local read_x = reader(self, x)
  local read_y = reader(self, y)
  local known = captions.of(self)
  local unit = (known[y] or {}).unit
  local set = {
    slope = { unit = units.per(unit, (known[x] or {}).unit) },
    intercept = { unit = unit },
    r2 = { label = "R²" },
  }
  return per_group(self, o.by, { "count", "slope", "intercept", "r2" }, set, function(rows)
    rows = rows:filter(function(row)
      return read_x(row) and read_y(row)
    end)
    if #rows < (o.origin and 1 or 2) then
      return { count = #rows }
    end
    local xs = abut.vector(abut.expect("rows:fit", "x", rows:column(read_x), "number[]"))
    local ys = abut.vector(abut.expect("rows:fit", "y", rows:column(read_y), "number[]"))
    local ones = xs:map(function()
      return 1
    end)
    local A = o.origin and xs or abut.hcat(xs, ones)
    local solved, line = pcall(A.solve, A, ys)
    if not solved then
      return { count = #rows }
    end
    local rise = ys - ys[1] * ones -- so that equal values have no spread, whatever their mean rounds to
    local spread = (rise - rise:dot(ones) / #rows * ones):norm()
    local r2 = spread > 0 and 1 - ((ys - A * line):norm() / spread) ^ 2 or nil
    return { count = #rows, slope = line[1], intercept = line[2], r2 = r2 }
  end)
end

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
  if #self == 0 then
    lines[#lines + 1] = "no rows"
  elseif shown < #self then
    lines[#lines + 1] = ("... %d rows in all"):format(#self)
  end
  return (table.concat(lines, "\n"):gsub(" +\n", "\n"):gsub(" +$", ""))
end
