--- Plots of lines, points and error bars, alone or in panels.
local abut = require "abut"
local gnuplot = require "abut.report.gnuplot"
local literal = require "abut.util.literal"
local where, quote = "abut.plot", gnuplot.quote

---@class abut.series
---@field x? number[]|abut.matrix 1, 2, ... by default
---@field y number[]|abut.matrix
---@field error? number[]|abut.matrix half the height of each bar
---@field label? any
---@field style? "lines"|"dashed"|"points"|"linespoints"|"stems"
---@field colour? integer from the palette, or 0 for grey; by default the next

---@class abut.panel
---@field [integer] abut.series
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field xrange? number[]
---@field yrange? number[]
---@field xlog? boolean
---@field ylog? boolean

local GNUPLOT_STYLES = { dashed = "lines", stems = "impulses" } -- where its name differs

local panel_kinds = {
  title = "string?",
  xlabel = "string?",
  ylabel = "string?",
  xrange = "number[]?",
  yrange = "number[]?",
  xlog = "boolean?",
  ylog = "boolean?",
}
local figure_kinds = {
  out = "string|string[]?",
  panels = "table[]?",
  columns = "count?",
  width = "count?",
  height = "count?",
}
for key, kind in pairs(panel_kinds) do
  figure_kinds[key] = kind
end

--- Checks a table that is also a list of series. One after a hole would not be drawn.
---@param t table
---@param kinds table<string, string>
local function check_panel(t, kinds)
  local named = {}
  for key, value in pairs(abut.expect(where, "the description", t, "table")) do
    if math.type(key) ~= "integer" then
      named[key] = value
    elseif key ~= 1 and t[key - 1] == nil then
      abut.fail(where, ("there is a series %d, but no series %d"):format(key, key - 1))
    end
  end
  if named.y then
    abut.fail(where, "a series has braces of its own, as in abut.plot { { x = x, y = y } }")
  end
  abut.options(where, named, kinds)
end

---@param series abut.series
---@param name string
---@return string
local function data_block(series, name)
  local numbers = "matrix|number[]"
  abut.options(where .. ": series", series, {
    x = numbers .. "?",
    y = numbers,
    error = numbers .. "?",
    label = "any?",
    colour = "whole?",
    style = "'lines'|'dashed'|'points'|'linespoints'|'stems'?",
  })
  local x = series.x
  local y = series.y
  local bars = series.error
  local lines = { name .. " << END" }
  for key, other in pairs { x = x, error = bars } do
    if #other ~= #y then
      abut.fail(where, ("a series has %d of y, but %d of %s"):format(#y, #other, key))
    end
  end
  for i = 1, #y do
    lines[i + 1] = ("%.12g %.12g %.12g"):format(x and x[i] or i, y[i], bars and bars[i] or 0)
  end
  return table.concat(lines, "\n") .. "\nEND"
end

--- Series of one label share a colour, whichever panel they are in.
---@class abut.legend
---@field [integer] string the plot clause of each entry
---@field colours table<string, integer>
---@field widest integer

---@param series abut.series
---@param index integer its place in its panel
---@param name string
---@param legend abut.legend
---@return string
local function clause(series, index, name, legend)
  local label = series.label ~= nil and literal.label(series.label, "%.12g")
  local colour = series.colour or label and (legend.colours[label] or #legend + 1) or index
  local style = series.style or (series.error and "linespoints" or "lines")
  local look = ("with %s linestyle %d%s"):format(
    series.error and (style == "points" and "yerrorbars" or "yerrorlines") or GNUPLOT_STYLES[style] or style,
    colour == 0 and 9 or (colour - 1) % 8 + 1,
    style == "dashed" and " dashtype 2" or ""
  )
  if label and not legend.colours[label] then
    legend.colours[label] = colour
    legend.widest = math.max(legend.widest, utf8.len(label) or #label)
    legend[#legend + 1] = ("keyentry %s title %s"):format(look, quote(label))
  end
  return ("%s using 1:2%s %s notitle"):format(name, series.error and ":3" or "", look)
end

--- A panel's axes are the figure's, unless it has its own.
---@param panel abut.panel
---@param figure abut.panel
---@return string
local function axes(panel, figure)
  local lines = { "unset logscale", "set title " .. quote(panel.title) }
  for _, axis in ipairs { "x", "y" } do
    local function setting(key)
      return panel[axis .. key] or figure[axis .. key]
    end
    local range = setting "range" or { "*", "*" }
    if #range ~= 2 or (setting "range" and range[1] == range[2]) then
      abut.fail(where, axis .. "range is {low, high}")
    end
    lines[#lines + 1] = ("set %slabel %s"):format(axis, quote(setting "label"))
    lines[#lines + 1] = ("set %srange [%s:%s]"):format(axis, range[1], range[2])
    lines[#lines + 1] = ("set format %s '%s'"):format(axis, setting "log" and "%g" or "% h")
    if setting "log" then
      lines[#lines + 1] = "set logscale " .. axis
    end
  end
  return table.concat(lines, "\n")
end

--- The commands that define a panel's data, and those that draw it.
---@param panel abut.panel
---@param place integer
---@param figure abut.panel
---@param legend abut.legend
---@return string
local function drawing_of(panel, place, figure, legend)
  local lines, clauses = {}, {}
  for i, series in ipairs(panel) do
    local name = ("$data%d_%d"):format(place, i)
    lines[i] = data_block(series, name)
    if #series.y > 0 then
      clauses[#clauses + 1] = clause(series, i, name, legend)
    end
  end
  lines[#lines + 1] = ("set origin left(%d), bottom(%d)\n%s"):format(place - 1, place - 1, axes(panel, figure))
  lines[#lines + 1] = "plot " .. (#clauses > 0 and table.concat(clauses, ", ") or "[1:2] [1:2] NaN notitle")
  return table.concat(lines, "\n")
end

local MOST_COLUMNS = 20

---@param figure table
---@param count integer of panels
---@param legend abut.legend
---@return string settings the variables that panels.gp reads
---@return integer width
---@return integer height
local function layout(figure, count, legend)
  local columns = figure.columns or math.min(count, 2)
  if columns > MOST_COLUMNS then
    abut.fail(where, ("columns is at most %d, not %d"):format(MOST_COLUMNS, columns))
  end
  local rows = math.ceil(count / columns)
  local width = figure.width or (columns == 1 and 720 or 440 * columns)
  local across = math.max(1, math.min(#legend, width // (70 + 8 * legend.widest)))
  local legend_height = #legend > 0 and 10 + 20 * math.ceil(#legend / across) or 0
  local height = figure.height or (rows == 1 and 380 or 290 * rows) + legend_height
  local settings = ("rows = %d; columns = %d; across = %d; foot = %.4f; heading = %s\n"):format(
    rows,
    columns,
    across,
    math.min(0.5, legend_height / height),
    quote(figure.panels and figure.title)
  )
  return settings, width, height
end

--- Draws series, given as the list part of the description, or `panels` of them in `columns`. The one
--- legend goes below, where it hides nothing. `out` names the files to write: .svg, .png or .pdf.
---@param description abut.panel|{panels: abut.panel[]?, columns: integer?, out: string|string[]|nil,
---  width: integer?, height: integer?}
---@return abut.figure
function abut.plot(description)
  check_panel(description, figure_kinds)
  local d = description
  local drawings = {}
  local legend = { colours = {}, widest = 0 }
  if d.panels and d[1] then
    abut.fail(where, "give either series or panels of them")
  end
  for place, panel in ipairs(d.panels or { d }) do
    if d.panels then
      check_panel(panel, panel_kinds)
    end
    drawings[place] = drawing_of(panel, place, d, legend)
  end
  if #drawings == 0 then
    abut.fail(where, "there are no panels")
  end
  local settings, width, height = layout(d, #drawings, legend)
  local script = gnuplot.template "panels.gp":gsub("<(%u+)>", {
    PANELS = table.concat(drawings, "\n"),
    LEGEND = #legend > 0 and table.concat(legend, ", ") .. ", " or "",
  })
  return gnuplot.figure(settings .. script, width, height, d.out)
end
