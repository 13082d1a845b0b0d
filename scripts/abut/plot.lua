--- Plots of lines, points and error bars, alone or in panels.
local abut, gnuplot = require "abut", require "abut.gnuplot"
local where, quote = "abut.plot", gnuplot.quote

---@class abut.series
---@field x? number[]|abut.matrix 1, 2, ... by default
---@field y number[]|abut.matrix
---@field error? number[]|abut.matrix half the height of each bar
---@field label? any
---@field style? "lines"|"dashed"|"points"|"linespoints"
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

local panel_kinds = {
  title = "string?", xlabel = "string?", ylabel = "string?",
  xrange = "number[]?", yrange = "number[]?", xlog = "boolean?", ylog = "boolean?",
}
local figure_kinds = {
  out = "string|string[]?", panels = "table[]?", columns = "count?", width = "count?", height = "count?",
}
for key, kind in pairs(panel_kinds) do figure_kinds[key] = kind end

--- Checks the named fields of a table that is also a list.
---@param t table
---@param kinds table<string, string>
local function check_named(t, kinds)
  local named = {}
  for key, value in pairs(abut.expect(where, "the description", t, "table")) do
    if math.type(key) ~= "integer" then named[key] = value end
  end
  abut.options(where, named, kinds)
end

---@param series abut.series
---@param name string
---@return string
local function data_block(series, name)
  local numbers = "matrix|number[]"
  abut.options(where .. ": series", series, {
    x = numbers .. "?", y = numbers, error = numbers .. "?", label = "any?", colour = "whole?",
    style = "'lines'|'dashed'|'points'|'linespoints'?",
  })
  local x, y, bars, lines = series.x, series.y, series.error, { name .. " << END" }
  for key, other in pairs { x = x, error = bars } do
    if #other ~= #y then abut.fail(where, ("a series has %d of y, but %d of %s"):format(#y, #other, key)) end
  end
  for i = 1, #y do lines[i + 1] = ("%.12g %.12g %.12g"):format(x and x[i] or i, y[i], bars and bars[i] or 0) end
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
  local label = series.label ~= nil and abut.label(series.label)
  local colour = series.colour or label and (legend.colours[label] or #legend + 1) or index
  local style = series.style or (series.error and "linespoints" or "lines")
  local look = ("with %s linestyle %d%s"):format(
    series.error and (style == "points" and "yerrorbars" or "yerrorlines") or style == "dashed" and "lines" or style,
    colour == 0 and 9 or (colour - 1) % 8 + 1, style == "dashed" and " dashtype 2" or "")
  if label and not legend.colours[label] then
    legend.colours[label], legend.widest = colour, math.max(legend.widest, utf8.len(label) or #label)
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
    local function setting(key) return panel[axis .. key] or figure[axis .. key] end
    local range = setting "range" or { "*", "*" }
    if #range ~= 2 or (setting "range" and range[1] == range[2]) then
      abut.fail(where, axis .. "range is {low, high}")
    end
    lines[#lines + 1] = ("set %slabel %s"):format(axis, quote(setting "label"))
    lines[#lines + 1] = ("set %srange [%s:%s]"):format(axis, range[1], range[2])
    lines[#lines + 1] = ("set format %s '%s'"):format(axis, setting "log" and "%g" or "% h")
    lines[#lines + 1] = setting "log" and "set logscale " .. axis or nil
  end
  return table.concat(lines, "\n")
end

--- Draws series, given as the list part of the description, or `panels` of them in `columns`. The one
--- legend goes below, where it hides nothing. `out` names the files to write: .svg, .png or .pdf.
---@param description abut.panel|{panels: abut.panel[]?, columns: integer?, out: string|string[]|nil,
---  width: integer?, height: integer?}
---@return abut.figure
function abut.plot(description)
  check_named(description, figure_kinds)
  local d, data, plots, legend = description, {}, {}, { colours = {}, widest = 0 }
  for p, panel in ipairs(d.panels or { d }) do
    if d.panels then check_named(panel, panel_kinds) end
    local clauses = {}
    for i, series in ipairs(panel) do
      local name = ("$data%d_%d"):format(p, i)
      data[#data + 1] = data_block(series, name)
      clauses[#clauses + 1] = #series.y > 0 and clause(series, i, name, legend) or nil
    end
    local drawing = #clauses > 0 and table.concat(clauses, ", ") or "[1:2] [1:2] NaN notitle"
    plots[p] = ("set origin left(%d), bottom(%d)\n%s\nplot %s"):format(p - 1, p - 1, axes(panel, d), drawing)
  end
  if #plots == 0 then abut.fail(where, "there are no panels") end
  local columns = d.columns or math.min(#plots, 2)
  local rows, width = math.ceil(#plots / columns), d.width or (columns == 1 and 720 or 440 * columns)
  local across = math.max(1, math.min(#legend, width // (70 + 8 * legend.widest)))
  local legend_height = #legend > 0 and 10 + 20 * math.ceil(#legend / across) or 0
  local height = d.height or (rows == 1 and 380 or 290 * rows) + legend_height
  local settings = ("rows = %d; columns = %d; across = %d; foot = %.4f; heading = %s"):format(
    rows, columns, across, math.min(0.5, legend_height / height), quote(d.panels and d.title))
  local fields = {
    PANELS = table.concat(plots, "\n"), LEGEND = #legend > 0 and table.concat(legend, ", ") .. ", " or "",
  }
  local drawing = gnuplot.template "panels.gp":gsub("<(%u+)>", fields)
  local script = table.concat(data, "\n") .. "\n" .. settings .. "\n" .. drawing
  return gnuplot.figure(script, width, height, d.out)
end
