--- Statistics and fitted lines, of all the rows or of each group.
local abut = require "abut"
local captions = require "abut.report.captions"
local reader = require "abut.report.rows".reader
local statistics = require "abut.report.statistics"
local units = require "abut.report.units"

---@class abut.rows
local Rows = require "abut.report.rows".class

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
  set[captions.TITLE] = caption and { label = captions.qualified("Statistics of", captions.label(field, caption)) }
  return set
end

--- `count`, `mean`, sample `deviation`, `min` and `max` of a field. `percentiles = {5, 50}` adds `p5` and `p50`, which
--- are linear between the sorted values. `spread = true` adds half the range, as a share of its middle.
---@param field abut.field
---@param options? {by: string|string[]|nil, percentiles: number[]?, spread: boolean?}
---@return table|abut.rows
function Rows:summarise(field, options)
  local where = "rows:summarise"
  local o = abut.options(where, options, { by = "string|string[]?", percentiles = "number[]?", spread = "boolean?" })
  local read = reader(self, field)
  local percents = o.percentiles or {}
  local columns = { "count", "mean", "deviation", "min", "max" }
  local moments = #columns
  statistics.check_percents(where, percents)
  for i, percent in ipairs(percents) do
    columns[moments + i] = ("p%.10g"):format(percent)
  end
  local set = captions_of_statistics(field, captions.of(self)[field], columns)
  if o.spread then
    columns[#columns + 1] = "spread"
    set.spread = { unit = "1", label = "spread, ±" }
  end
  return per_group(self, o.by, columns, set, function(rows)
    local values = abut.expect(where, "the field", rows:column(read), "number[]")
    local summary = statistics.moments(values)
    for i, value in ipairs(percents[1] and statistics.percentiles(values, percents) or {}) do
      summary[columns[moments + i]] = value
    end
    if o.spread and values[1] and summary.max + summary.min ~= 0 then
      summary.spread = (summary.max - summary.min) / math.abs(summary.max + summary.min)
    end
    return summary
  end)
end

---@param known abut.captions
---@param x abut.field
---@param y abut.field
---@param origin? boolean
---@return abut.captions
local function captions_of_fit(known, x, y, origin)
  if not (known[x] and known[y]) then
    return {}
  end
  local lines = origin and "Lines through the origin" or "Lines"
  local title = ("%s fitted to %s against %s"):format(lines, captions.label(y, known[y]), captions.label(x, known[x]))
  return {
    slope = { unit = units.per(known[y].unit, known[x].unit) },
    intercept = { unit = known[y].unit },
    r2 = { label = "R²" },
    [captions.TITLE] = { label = title },
  }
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
  local set = captions_of_fit(captions.of(self), x, y, o.origin)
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
