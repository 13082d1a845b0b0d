--- Coloured faces in panels, over one colour bar. Private.
local abut = require "abut"
local gnuplot = require "abut.report.gnuplot"
local space = require "abut.fe.space"
local quote = gnuplot.quote
local at_most = require "abut.util.at_most"

local panel_figure = {}

local figure_kinds = { title = "string?", columns = "count?", width = "count?", out = "string|string[]?" }
panel_figure.viridis = "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')\n"
panel_figure.reds = "set palette defined (0 '#e8e8e8', 1 '#fed976', 2 '#fd8d3c', 3 '#e31a1c', 4 '#67001f')\n"

--- Checks a function's own options, and those of every figure.
---@param where string
---@param given table?
---@param kinds table<string, string>
---@return table
function panel_figure.options(where, given, kinds)
  for key, kind in pairs(figure_kinds) do
    kinds[key] = kind
  end
  local d = abut.options(where, given, kinds)
  at_most(where, "columns", d.columns, 20)
  at_most(where, "width", d.width, 10000)
  return d
end

--- A panel is a list of quadrilaterals, each four corners {x, y, value}, with a title and labels.
local function data_of(panel, name)
  local lines = { name .. " << END" }
  local function corner(c)
    return ("%.7g %.7g 0 %.7g\n"):format(c[1], c[2], c[3])
  end
  for i, q in ipairs(panel) do
    lines[i + 1] = corner(q[1]) .. corner(q[2]) .. "\n" .. corner(q[4]) .. corner(q[3]) .. "\n"
  end
  return table.concat(lines, "\n") .. "\nEND"
end

--- Each panel's middle, and the one width and height that hold any of them.
local function extents(panels)
  local middles = {}
  local across = 1e-300
  local up = 1e-300
  for p, panel in ipairs(panels) do
    local corners = {}
    for _, quad in ipairs(panel) do
      table.move(quad, 1, 4, #corners + 1, corners)
    end
    local low, high = space.bounds(corners)
    middles[p] = { (low[1] + high[1]) / 2, (low[2] + high[2]) / 2 }
    across = math.max(across, high[1] - low[1])
    up = math.max(up, high[2] - low[2])
  end
  return middles, math.max(across, up / 1.5), math.max(up, across / 20)
end

--- Lays the panels out at one scale, over one colour bar. Lengths are in pixels; `margin` is the room for axes.
---@param panels table[]
---@param settings string for gnuplot
---@param margin number
---@param d table the options
---@return abut.figure
function panel_figure.draw(panels, settings, margin, d)
  local middles, across, up = extents(panels)
  local columns = d.columns or math.min(#panels, 2)
  local width = d.width or 480 * columns
  local head = d.title and 30 or 0
  local foot = 84
  local wide = math.max(width / columns - margin - 30, 10)
  local tall = wide * up / across
  local height = math.ceil(head + math.ceil(#panels / columns) * (tall + 40 + margin * 0.6) + foot)
  local plots = {}
  for p, panel in ipairs(panels) do
    local left = (p - 1) % columns * width / columns + margin + 10
    local top = height - head - 34 - (p - 1) // columns * (tall + 40 + margin * 0.6)
    local x, y = table.unpack(middles[p])
    plots[p] = table.concat({
      data_of(panel, "$faces"),
      ("set lmargin at screen %.5f; set rmargin at screen %.5f"):format(left / width, (left + wide) / width),
      ("set tmargin at screen %.5f; set bmargin at screen %.5f"):format(top / height, (top - tall) / height),
      ("set label 2 %s at graph 0.5, 1 center offset 0, 1"):format(quote(panel.title)),
      ("set xlabel %s; set ylabel %s"):format(quote(panel.xlabel), quote(panel.ylabel)),
      ("splot [%.9g:%.9g] [%.9g:%.9g] [-1:1] $faces using 1:2:3:4 with pm3d"):format(
        x - 0.501 * across,
        x + 0.501 * across,
        y - 0.501 * up,
        y + 0.501 * up
      ),
      "unset colorbox; unset label 1",
    }, "\n")
  end
  local fields = { SETTINGS = settings, PANELS = table.concat(plots, "\n") }
  local script = gnuplot.template "faces.gp":gsub("<(%u+)>", fields)
  local bar = math.min(0.8, 380 / width)
  local sizes = ("heading = %s; legend = %.5f; bar = %.5f\n"):format(quote(d.title), 56 / height, bar)
  return gnuplot.figure(sizes .. script, width, height, d.out)
end

--- A colour bar that takes in zero, with at most six short numbers: their power of a thousand goes in the label.
---@param label string
---@param low number
---@param high number
---@param palette? string by default, viridis
---@return string settings
function panel_figure.colour_bar(label, low, high, palette)
  low = math.min(low, 0)
  high = (high > 0 or low < 0) and math.max(high, 0) or 1
  local largest = math.max(high, -low)
  local power = (largest >= 0.1 and largest < 1) and 0 or 3 * math.floor(math.log(largest, 10) / 3)
  local step = 10 ^ math.floor(math.log((high - low) / 5, 10))
  for _, growth in ipairs { 2, 2.5, 2 } do
    step = (high - low) / step >= 6 and step * growth or step
  end
  local ticks = {}
  for i = math.ceil(low / step), math.floor(high / step) do
    table.insert(ticks, ("'%g' %.9g"):format(i * step / 10 ^ power, i * step))
  end
  label = power == 0 and label or ("%s (× %s)"):format(label, gnuplot.power_of_ten(power))
  local bar = "set cbrange [%.9g:%.9g]; set cbtics (%s); set cblabel %s"
  return (palette or panel_figure.viridis) .. bar:format(low, high, table.concat(ticks, ", "), quote(label))
end

return panel_figure
