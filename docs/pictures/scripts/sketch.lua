-- The symbols of a mechanical sketch, drawn by gnuplot.
local gnuplot = require "abut.report.gnuplot"

local sketch = { ink = "#333333", blue = "#0072b2", red = "#d55e00", green = "#009e73", grey = "#999999" }
sketch.__index = sketch

function sketch.new(width, height)
  return setmetatable({ width = width, height = height }, sketch)
end

function sketch:add(format, ...)
  table.insert(self, format:format(...))
end

-- Joins the points x1, y1, x2, y2 and so on.
function sketch:line(points, colour)
  for i = 1, #points - 2, 2 do
    local x1, y1, x2, y2 = table.unpack(points, i)
    self:add("set arrow from %g,%g to %g,%g nohead linecolor rgb '%s'", x1, y1, x2, y2, colour or self.ink)
  end
end

-- `heads` is "head" by default, or "heads" for a dimension.
function sketch:arrow(x1, y1, x2, y2, heads)
  local style = "filled size 0.16,20 fixed linecolor rgb '%s'"
  self:add("set arrow from %g,%g to %g,%g %s " .. style, x1, y1, x2, y2, heads or "head", self.ink)
end

function sketch:text(x, y, text, align, colour)
  local quoted = gnuplot.quote(text)
  self:add("set label %s at %g,%g %s front textcolor rgb '%s'", quoted, x, y, align or "center", colour or self.ink)
end

function sketch:box(x1, y1, x2, y2, colour, text)
  local style = "fillcolor rgb '%s' fillstyle solid 0.2 border rgb '%s'"
  self:add("set object rectangle from %g,%g to %g,%g " .. style, x1, y1, x2, y2, colour, colour)
  if text then
    self:text((x1 + x2) / 2, (y1 + y2) / 2, text)
  end
end

function sketch:dot(x, y, colour, radius)
  local style = "front fillcolor rgb '%s' fillstyle solid noborder"
  self:add("set object circle at %g,%g size %g " .. style, x, y, radius or 0.08, colour)
end

function sketch:spring(x1, x2, y, colour)
  local points = { x1, y }
  local swings = { 0, 1, -1, 1, -1, 1, -1, 0 }
  for i, swing in ipairs(swings) do
    table.insert(points, x1 + (x2 - x1) * i / (#swings + 1))
    table.insert(points, y + 0.14 * swing)
  end
  table.insert(points, x2)
  table.insert(points, y)
  self:line(points, colour)
end

function sketch:dashpot(x1, x2, y, colour)
  local middle = (x1 + x2) / 2
  self:line({ x1, y, middle - 0.2, y }, colour)
  self:line({ middle + 0.2, y + 0.15, middle - 0.2, y + 0.15, middle - 0.2, y - 0.15, middle + 0.2, y - 0.15 }, colour)
  self:line({ middle, y - 0.1, middle, y + 0.1 }, colour)
  self:line({ middle, y, x2, y }, colour)
end

-- A fixed edge, hatched on its right as one walks from the first point to the second.
function sketch:ground(x1, y1, x2, y2)
  local length = math.sqrt((x2 - x1) ^ 2 + (y2 - y1) ^ 2)
  local along_x, along_y = (x2 - x1) / length, (y2 - y1) / length
  self:line { x1, y1, x2, y2 }
  for distance = 0.2, length, 0.25 do
    local x, y = x1 + distance * along_x, y1 + distance * along_y
    self:line({ x, y, x + 0.18 * (along_y - along_x), y - 0.18 * (along_x + along_y) }, self.grey)
  end
end

function sketch:write(path)
  self:add "unset border; unset tics; unset grid; set margins 0, 0, 0, 0"
  self:add("plot [0:%g] [0:%g] NaN", self.width, self.height)
  gnuplot.figure(table.concat(self, "\n"), math.floor(40 * self.width), math.floor(40 * self.height), path)
end

return sketch
