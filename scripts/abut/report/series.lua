--- The gnuplot data and plot clauses of one series, and its entry in the legend. Private.
local abut = require "abut"
local cells = require "abut.report.cells"
local gnuplot = require "abut.report.gnuplot"
local where, quote = "abut.plot", gnuplot.quote

local series = {}

---@class abut.series
---@field x? number[]|abut.matrix 1, 2, ... by default
---@field y number[]|abut.matrix
---@field error? number[]|abut.matrix half the height of each bar
---@field low? number[]|abut.matrix with `high`, the edges of a shaded band
---@field high? number[]|abut.matrix
---@field z? number[]|abut.matrix makes a heat map, with a cell about each point
---@field label? any
---@field style? "lines"|"dashed"|"points"|"linespoints"|"stems"
---@field colour? integer from the palette, or 0 for grey; by default the next

series.STYLES = "'lines'|'dashed'|'points'|'linespoints'|'stems'"

local GNUPLOT_STYLES = { dashed = "lines", stems = "impulses" } -- where its name differs
local NUMBERS = "matrix|number[]"

---@param s abut.series
function series.check(s)
  abut.options(where .. ": series", s, {
    x = NUMBERS .. "?",
    y = NUMBERS,
    error = NUMBERS .. "?",
    low = NUMBERS .. "?",
    high = NUMBERS .. "?",
    z = NUMBERS .. "?",
    label = "any?",
    colour = "whole?",
    style = series.STYLES .. "?",
  })
  for _, key in ipairs { "x", "error", "low", "high", "z" } do
    if s[key] and #s[key] ~= #s.y then
      abut.fail(where, ("a series has %d of y, but %d of %s"):format(#s.y, #s[key], key))
    end
  end
  if (s.low == nil) ~= (s.high == nil) then
    abut.fail(where, "a band needs both low and high")
  end
  if s.z and (not s.x or s.error or s.low) then
    abut.fail(where, "a heat map needs x, y and z, and has no bars or band")
  end
end

--- For each distinct value, the edges of its cell: half way to its neighbours.
---@param values number[]|abut.matrix
---@param is_log? boolean
---@return table<number, number[]>
local function cell_edges(values, is_log)
  local edges = {}
  local centres = {}
  for i = 1, #values do
    if is_log and values[i] <= 0 then
      abut.fail(where, ("a heat map has a cell at %g on a logarithmic axis"):format(values[i]))
    end
    centres[#centres + 1] = not edges[values[i]] and values[i] or nil
    edges[values[i]] = true
  end
  table.sort(centres)
  for i, centre in ipairs(centres) do
    local function edge(near, far)
      if is_log then
        return centre * math.sqrt(near and near / centre or far and centre / far or 1)
      end
      return centre + (near and near - centre or far and centre - far or 0) / 2
    end
    edges[centre] = { edge(centres[i - 1], centres[i + 1]), edge(centres[i + 1], centres[i - 1]) }
    if #centres == 1 then
      edges[centre] = is_log and { centre / 2, centre * 2 } or { centre - 0.5, centre + 0.5 }
    end
  end
  edges.range = centres[1] and { edges[centres[1]][1], edges[centres[#centres]][2] }
  return edges
end

--- The ranges that a heat map fills.
---@param s abut.series
---@param panel abut.panel
---@return number[]? xrange
---@return number[]? yrange
function series.map_ranges(s, panel)
  return cell_edges(s.x, panel.xlog).range, cell_edges(s.y, panel.ylog).range
end

--- Its columns are x, y, error, low and high; or, of a heat map, x, y, the cell's four edges and z.
---@param s abut.series
---@param block string
---@param panel abut.panel
---@return string
function series.data(s, block, panel)
  local lines = { block .. " << END" }
  local across = s.z and cell_edges(s.x, panel.xlog)
  local up = s.z and cell_edges(s.y, panel.ylog)
  for i = 1, #s.y do
    local x = s.x and s.x[i] or i
    local y = s.y[i]
    local rest = ""
    if s.z then
      rest = (" %.12g"):rep(5):format(across[x][1], across[x][2], up[y][1], up[y][2], s.z[i])
    elseif s.error or s.low then
      rest = (" %.12g"):rep(3):format(s.error and s.error[i] or 0, s.low and s.low[i] or 0, s.high and s.high[i] or 0)
    end
    lines[i + 1] = ("%.12g %.12g%s"):format(x, y, rest)
  end
  return table.concat(lines, "\n") .. "\nEND"
end

--- Series of one label share a colour, whichever panel they are in.
---@class abut.legend
---@field [integer] string the plot clause of each entry
---@field colours table<string, integer>
---@field widest integer

---@param s abut.series
---@param index integer its place in its panel
---@param block string
---@param legend abut.legend
---@return string clause
---@return string? band the clause to draw beneath all curves
function series.clauses(s, index, block, legend)
  if s.z then
    return block .. " using 1:2:3:4:5:6:7 with boxxyerror fillstyle solid noborder linecolor palette notitle"
  end
  local label = s.label ~= nil and cells.text(s.label, "%.12g")
  local colour = s.colour or label and (legend.colours[label] or #legend + 1) or index
  local line_style = colour == 0 and 9 or (colour - 1) % 8 + 1
  local style = s.style or (s.error and "linespoints" or "lines")
  local look = ("with %s linestyle %d%s"):format(
    s.error and (style == "points" and "yerrorbars" or "yerrorlines") or GNUPLOT_STYLES[style] or style,
    line_style,
    style == "dashed" and " dashtype 2" or colour > 8 and " dashtype 4" or ""
  )
  if label and not legend.colours[label] then
    legend.colours[label] = colour
    legend.widest = math.max(legend.widest, utf8.len(label) or #label)
    legend[#legend + 1] = ("keyentry %s title %s"):format(look, quote(label))
  end
  local shading = "%s using 1:4:5 with filledcurves linestyle %d fillstyle transparent solid 0.18 noborder notitle"
  return ("%s using 1:2%s %s notitle"):format(block, s.error and ":3" or "", look),
    s.low and shading:format(block, line_style)
end

return series
