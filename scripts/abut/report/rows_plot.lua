--- A plot of rows in one line: means with their spread, points, fits and heat maps.
local abut = require "abut"
local captions = require "abut.report.captions"
local cells = require "abut.report.cells"
local chart = require "abut.report.chart"
local series = require "abut.report.series"
local statistics = require "abut.report.statistics"
local where = "rows:plot"

---@class abut.rows
local Rows = require "abut.report.rows".class
local merged = require "abut.util.merged"

---@class abut.rows_plot_options: abut.chart_options
---@field x string numbers, or names of any kind
---@field y string|(string|string[])[] a panel for each field; those in braces of their own share one
---@field z? string draws a heat map of this field's mean at each x and y
---@field by? string|string[] a curve for each value of these fields
---@field panels? string a panel for each value of this field
---@field figures? string a figure for each value of this field, which replaces its name in braces in `out`
---@field band? "deviation"|"range"|"none"|number[] about the centre: bars of one deviation, which is the default, or
---  a band over the whole range, or between two percentiles
---@field centre? "mean"|"median" of the rows at one x
---@field fit? "origin"|"line" draws each row as a point, with the line of `rows:fit`
---@field style? string|string[] that of a series, or "path"; a list gives each curve's in turn. "points" and "stems"
---  show every row, and "path" joins every row in order

local STYLES = series.STYLES .. "|'path'"
local EVERY_ROW = { points = true, stems = true, path = true }
local MOST_MARKED = 25 -- points of a curve
local MOST_PANELS = 60

---@param value any
---@return any[]
local function as_list(value)
  return type(value) == "table" and value or { value }
end

--- Where each row lies along an axis. Names take the places 1, 2, ... in order of appearance.
---@param rows abut.rows
---@param field string
---@param quantity abut.quantity is given their ticks
---@return fun(row: table): number?
local function placer(rows, field, quantity)
  local values = rows:column(field)
  local has_names = false
  for _, value in ipairs(values) do
    has_names = has_names or type(value) ~= "number"
  end
  if not has_names then
    abut.expect(where, field, values, "number[]")
    return function(row)
      return row[field]
    end
  end
  local places = {}
  quantity.ticks = {}
  for _, value in ipairs(values) do
    local name = cells.text(value, "%.6g")
    if not places[name] then
      table.insert(quantity.ticks, name)
      places[name] = #quantity.ticks
    end
  end
  return function(row)
    return places[cells.text(row[field], "%.6g")]
  end
end

--- The points of the rows that have both x and y. True counts as 1, so that its mean is a share.
---@param rows abut.rows
---@param place fun(row: table): number?
---@param field string
---@return abut.series
local function points_of(rows, place, field)
  local points = { x = {}, y = {} }
  for _, row in ipairs(rows) do
    local x, y = place(row), row[field]
    if x and y ~= nil then
      points.x[#points.x + 1] = x
      points.y[#points.y + 1] = y == true and 1 or y or 0
    end
  end
  abut.expect(where, field, points.y, "number[]")
  return points
end

--- The distinct x in order, and the list of y at each.
---@param points abut.series
---@return number[]
---@return table<number, number[]>
local function gathered(points)
  local xs, at = {}, {}
  for i, x in ipairs(points.x) do
    if not at[x] then
      at[x] = {}
      xs[#xs + 1] = x
    end
    table.insert(at[x], points.y[i])
  end
  table.sort(xs)
  return xs, at
end

---@param values number[]
---@param d abut.rows_plot_options
---@return number
local function centre_of(values, d)
  return d.centre == "median" and statistics.percentiles(values, { 50 })[1] or statistics.moments(values).mean
end

--- The centre at each x, with bars or a band if any x has several rows.
---@param points abut.series
---@param d abut.rows_plot_options
---@return abut.series
local function averaged(points, d)
  local xs, at = gathered(points)
  local curve = { x = xs, y = {} }
  local band = #xs < #points.x and (d.band or "deviation")
  local percents = band == "range" and { 0, 100 } or type(band) == "table" and band
  curve.error = band == "deviation" and {} or nil
  curve.low = percents and {} or nil
  curve.high = percents and {} or nil
  for i, x in ipairs(xs) do
    curve.y[i] = centre_of(at[x], d)
    if curve.error then
      curve.error[i] = statistics.moments(at[x]).deviation
    elseif percents then
      curve.low[i], curve.high[i] = table.unpack(statistics.percentiles(at[x], percents))
    end
  end
  return curve
end

--- The fitted line over the points' range; in pieces, so that it bends on logarithmic axes.
---@param points abut.series
---@param d abut.rows_plot_options
---@return abut.series?
local function fitted(points, d)
  local pairs_of_values = {}
  for i, x in ipairs(points.x) do
    pairs_of_values[i] = { x = x, y = points.y[i] }
  end
  local fit = abut.rows(pairs_of_values):fit("x", "y", { origin = d.fit == "origin" })
  if not fit.slope then
    return nil
  end
  local extent = statistics.moments(points.x)
  local from_origin = d.fit == "origin" and not d.xlog and not d.ylog
  local low = from_origin and math.min(extent.min, 0) or extent.min
  local high = from_origin and math.max(extent.max, 0) or extent.max
  local line = { x = {}, y = {}, label = points.label }
  for i = 0, 40 do
    local x = d.xlog and low > 0 and low * (high / low) ^ (i / 40) or low + (high - low) * i / 40
    line.x[i + 1] = x
    line.y[i + 1] = fit.slope * x + (fit.intercept or 0)
  end
  return line
end

--- Moves the curves of a panel a little apart, so that no bar hides another, and keeps the bars off its edges.
---@param panel table
local function separate_bars(panel)
  local barred = {}
  local all = {}
  for _, curve in ipairs(panel) do
    barred[#barred + 1] = (curve.error or panel.x.ticks) and curve or nil
    table.move(curve.x, 1, #curve.x, #all + 1, all)
  end
  local xs = gathered { x = all, y = all }
  if #barred == 0 or #xs < 2 then
    return
  end
  local nearest = math.huge
  for i = 2, #xs do
    nearest = math.min(nearest, xs[i] - xs[i - 1])
  end
  local span = xs[#xs] - xs[1]
  local step = math.min(0.5 * nearest / #barred, panel.x.ticks and 0.1 or 0.015 * span)
  for i, curve in ipairs(barred) do
    for k, x in ipairs(curve.x) do
      curve.x[k] = x + step * (i - (#barred + 1) / 2)
    end
  end
  local known = panel.x.range or { math.huge, -math.huge }
  local margin = 0.04 * span + step * #barred / 2
  panel.x.range = { math.min(known[1], xs[1] - margin), math.max(known[2], xs[#xs] + margin) }
end

--- Rows in groups, each with a `label`; or all in one, without.
---@param c abut.chart
---@param rows abut.rows
---@param fields string[]
---@param all abut.rows whose largest values choose the labels' units
---@return {label: string?, rows: abut.rows}[]
local function labelled_groups(c, rows, fields, all)
  local peaks = {}
  for i, field in ipairs(fields) do
    peaks[i] = cells.peak(all, field)
  end
  local groups = {}
  for g, group in ipairs(#fields > 0 and #rows > 0 and rows:group(table.unpack(fields)) or { { rows = rows } }) do
    local words = {}
    for i, field in ipairs(fields) do
      words[i] = cells.text(c:value_label(field, group[field], peaks[i]))
    end
    groups[g] = { label = words[1] and table.concat(words, ", "), rows = group.rows }
  end
  return groups
end

--- Adds the curve of some points to a panel, and their fit.
---@param panel table
---@param points abut.series
---@param style? string
---@param d abut.rows_plot_options
local function add_curve(panel, points, style, d)
  style = style or d.fit and "points"
  local curve = EVERY_ROW[style] and points or averaged(points, d)
  local by_count = #curve.x > MOST_MARKED and "lines" or "linespoints"
  curve.label = points.label
  curve.style = style == "path" and "lines" or style or panel.x.ticks and "points" or by_count
  panel[#panel + 1] = curve
  panel[#panel + 1] = d.fit and fitted(points, d) or nil
end

---@param c abut.chart
---@param groups table[] of the rows of one panel
---@param fields string[]
---@param place fun(row: table): number?
---@return table
local function curves_panel(c, groups, fields, place)
  local d = c.options
  local panel = { x = c:quantity(d.x), y = c:quantity(fields) }
  local styles = as_list(d.style)
  local count = 0
  for _, field in ipairs(fields) do
    for _, group in ipairs(groups) do
      local points = points_of(group.rows, place, field)
      local words = { group.label }
      words[#words + 1] = #fields > 1 and c:label(field) or nil
      points.label = words[1] and table.concat(words, ", ")
      count = count + 1
      add_curve(panel, points, styles[math.min(count, #styles)], d)
    end
  end
  if not d.xlog then
    separate_bars(panel)
  end
  return panel
end

---@param c abut.chart
---@param rows abut.rows of one panel
---@param place fun(row: table): number?
---@param place_y fun(row: table): number?
---@return table
local function map_panel(c, rows, place, place_y)
  local d = c.options
  local map = { x = {}, y = {}, z = {} }
  for _, group in ipairs(#rows > 0 and rows:group(d.y) or {}) do
    local y = place_y(group)
    local xs, at = gathered(points_of(group.rows, place, d.z))
    for _, x in ipairs(y and xs or {}) do
      table.insert(map.x, x)
      table.insert(map.y, y)
      table.insert(map.z, centre_of(at[x], d))
    end
  end
  return { map, x = c:quantity(d.x), y = c:quantity(d.y), z = c:quantity(d.z) }
end

---@param rows abut.rows
---@param options table
---@return abut.rows_plot_options
local function checked(rows, options)
  local d = chart.options(where, options, {
    x = "string",
    y = "string|any[]",
    z = "string?",
    by = "string|string[]?",
    panels = "string?",
    figures = "string?",
    band = "'deviation'|'range'|'none'|number[]?",
    centre = "'mean'|'median'?",
    fit = "'origin'|'line'?",
    style = "string|string[]?",
  }, #rows:column "error" < #rows and rows:columns() or {})
  for _, style in ipairs(as_list(d.style)) do
    abut.expect(where, "style", style, STYLES)
  end
  if type(d.band) == "table" then
    statistics.check_percents(where, #d.band == 2 and d.band or abut.fail(where, "band is two percentiles"))
  end
  if d.z and (type(d.y) ~= "string" or d.by or d.fit) then
    abut.fail(where, "a heat map has one y, and neither by nor fit")
  end
  for _, fields in ipairs(as_list(d.y)[1] and as_list(d.y) or { {} }) do
    if not as_list(abut.expect(where, "each of y", fields, "string|string[]"))[1] then
      abut.fail(where, "y names no field")
    end
    for _, field in ipairs(as_list(fields)) do
      rows:column(field)
    end
  end
  rows:column(d.z or d.x)
  return d
end

--- What a figure shows, for a report that is given no caption.
---@param c abut.chart
---@return string
local function caption_of(c)
  local d = c.options
  local spread
  for _, panel in ipairs(c) do
    for _, curve in ipairs(panel) do
      spread = spread or curve.error and "one standard deviation"
      if curve.low then
        spread = d.band == "range" and "the range" or ("percentiles %g to %g"):format(table.unpack(d.band))
      end
    end
  end
  local labels = {}
  for i, fields in ipairs(as_list(d.y)) do
    labels[i] = c:quantity(fields).label
  end
  local text = ("%s against %s"):format(table.concat(labels, ", "), c:label(d.x))
  text = d.z and ("%s, by %s"):format(c:label(d.z), text) or text
  text = spread and ("%s: the %s, with %s"):format(text, d.centre or "mean", spread) or text
  if d.fit then
    text = text .. (d.fit == "origin" and ", with lines fitted through the origin" or ", with fitted lines")
  end
  text = text:gsub("^%l", string.upper)
  return d.title and ("%s. %s."):format(d.title:gsub("^%l", string.upper), text) or text .. "."
end

---@param rows abut.rows
---@param d abut.rows_plot_options
---@return abut.figure
local function figure_of(rows, d)
  local c = chart.new(where, d, captions.of(rows))
  local place = placer(rows, d.x, c:quantity(d.x))
  local place_y = d.z and placer(rows, d.y, c:quantity(d.y))
  local facets = labelled_groups(c, rows, { d.panels }, rows)
  if #facets * #as_list(d.y) > MOST_PANELS then
    abut.fail(where, ("%d panels are over the limit of %d"):format(#facets * #as_list(d.y), MOST_PANELS))
  end
  for _, fields in ipairs(as_list(d.y)) do
    for _, facet in ipairs(facets) do
      local groups = labelled_groups(c, facet.rows, as_list(d.by), rows)
      c[#c + 1] = d.z and map_panel(c, facet.rows, place, place_y) or curves_panel(c, groups, as_list(fields), place)
      c[#c].title = facet.label
    end
  end
  return c:draw { columns = #facets > 1 and #facets <= 4 and #facets or nil, caption = caption_of(c) }
end

--- The options of the figure for one value of `figures`.
---@param d abut.rows_plot_options
---@param value any
---@param heading string
---@return abut.rows_plot_options
local function options_for(d, value, heading)
  local own = merged(d)
  local word = cells.text(value, "%.6g"):gsub("[%c/ ]", "_"):gsub("^%.", "_")
  own.title = d.title and ("%s; %s"):format(d.title, heading) or heading
  own.out = {}
  for i, path in ipairs(as_list(d.out)) do
    own.out[i] = path:gsub("%b{}", { ["{" .. d.figures .. "}"] = word })
    if own.out[i] == path then
      abut.fail(where, ("'%s' needs {%s} in it, or each figure would overwrite the last"):format(path, d.figures))
    end
  end
  return own
end

--- Plots one field against another, with the units and labels that the rows know. Where several rows have one x, it
--- draws their mean and deviation. Rows that lack a field, as failed ones do, are left out.
---@param options abut.rows_plot_options
---@return abut.figure|abut.figure[] figure a list of them, with `figures`
function Rows:plot(options)
  local d = checked(self, options)
  if not d.figures then
    return figure_of(self, d)
  end
  local c = chart.new(where, d, captions.of(self))
  local figures = {}
  for i, group in ipairs(#self > 0 and labelled_groups(c, self, { d.figures }, self) or {}) do
    local value = group.rows[1][d.figures]
    local is_name = type(value) == "string" or type(value) == "table"
    local heading = is_name and ("%s: %s"):format(c:label(d.figures), group.label) or group.label
    figures[i] = figure_of(group.rows, options_for(d, value, heading))
  end
  return figures
end
