-- The sketches of the manual's models.
local sketch = require "sketch"
local blue, red, green, grey = sketch.blue, sketch.red, sketch.green, sketch.grey

local function moat_wall()
  local s = sketch.new(18, 8.4)
  s:ground(0.6, 1.2, 17.4, 1.2)
  s:box(6.8, 2, 11.2, 3.2, blue, "base")
  for storey = 1, 3 do
    local floor = 3.2 + 1.6 * storey
    s:box(7.2, floor - 0.5, 10.8, floor, blue, storey == 3 and "roof" or "floor " .. storey)
    s:line { 7.4, floor - 1.6, 7.4, floor - 0.5 }
    s:line { 10.6, floor - 1.6, 10.6, floor - 0.5 }
  end
  s:text(10.9, 5.35, "storey: k, c, fy", "left")
  for _, x in ipairs { 7.4, 10.6 } do
    s:line({ x - 0.6, 1.55, x - 0.3, 1.35, x, 1.3, x + 0.3, 1.35, x + 0.6, 1.55 }, green)
    s:dot(x, 1.65, green, 0.33)
  end
  s:text(9, 1.6, "isolator", "center", green)

  for _, side in ipairs { -1, 1 } do
    local function x(distance)
      return 9 + side * distance
    end
    s:line({ x(3.4), 2.2, x(3.4), 3 }, red)
    s:spring(x(3.4), x(5), 2.6, red)
    s:box(x(5), 1.6, x(6.4), 3.6, grey, "wall")
    s:spring(x(6.4), x(8.4), 3.1)
    s:dashpot(x(6.4), x(8.4), 2.1)
    s:arrow(x(2.2), 2.6, x(3.4), 2.6, "heads")
    s:text(x(2.8), 2.95, "gap")
    s:text(x(4.1), 3.4, "contact", "center", red)
    s:text(x(5.7), 3.9, "mass")
    s:text(x(7.4), 3.55, "k")
    s:text(x(7.4), 1.65, "damping")
  end
  s:ground(17.4, 1.2, 17.4, 3.8)
  s:ground(0.6, 3.8, 0.6, 1.2)
  s:arrow(5, 0.45, 7, 0.45, "heads")
  s:text(7.2, 0.45, "the ground's acceleration", "left")
  s:write "out/moat_wall.png"
end

local function link()
  local s = sketch.new(16, 4.6)
  s:box(0.5, 1.4, 2.7, 3, blue, "second")
  s:box(7, 1.4, 9.2, 3, blue, "first")
  s:box(3.4, 1.8, 4.8, 2.6, red, "law")
  s:line({ 2.7, 2.2, 3.4, 2.2 }, red)
  s:line({ 4.8, 2.2, 5.5, 2.2 }, red)
  s:line({ 5.5, 1.7, 5.5, 2.7 }, red)
  s:arrow(5.5, 2.2, 7, 2.2, "heads")
  s:text(6.25, 2.55, "gap")
  for i, name in ipairs { "u[second]", "u[first]" } do
    local x = 1.6 + 6.5 * (i - 1)
    s:line { x, 3, x, 3.5 }
    s:arrow(x, 3.5, x + 1.2, 3.5)
    s:text(x + 0.6, 3.95, name)
  end
  s:text(4.85, 0.7, "d = u[first] − u[second] + gap")

  s:arrow(10.6, 3, 15.2, 3)
  s:arrow(12.9, 0.4, 12.9, 4.2)
  s:text(15.5, 3, "d")
  s:text(13.1, 4.1, "force", "left")
  s:line({ 11.3, 0.6, 12.9, 3.02, 14.8, 3.02 }, red)
  s:text(11.2, 2.2, "closed", "center", red)
  s:text(14, 2.6, "open", "center", red)
  s:write "out/link.png"
end

local function superelement()
  local s = sketch.new(18, 6.4)
  local function part(left, bottom, face)
    s:box(left, bottom, left + 6, bottom + 1, grey)
    for x = left, left + 6, 0.5 do
      for y = bottom, bottom + 1, 0.5 do
        local touches = y == face and x >= 4.5 and x <= 6.5
        s:dot(x, y, touches and red or grey, touches and 0.12 or 0.06)
      end
    end
  end
  part(0.5, 1.6, 2.6)
  part(4.5, 3.2, 3.2)
  s:ground(0.4, 3, 0.4, 1.2)
  for x = 4.5, 6.5, 0.5 do
    s:line({ x, 2.6, x, 3.2 }, red)
  end
  for _, node in ipairs { { 5.5, 1.6 }, { 5.5, 4.2 }, { 10.5, 4.2 } } do
    s:dot(node[1], node[2], blue, 0.14)
  end
  s:arrow(5.5, 5.2, 5.5, 4.4)
  s:arrow(5.5, 0.6, 5.5, 1.4)
  s:arrow(10.5, 5.2, 10.5, 4.4)
  s:text(5.5, 5.55, "bolt load", "center", blue)
  s:text(10.5, 5.55, "load or output", "center", blue)
  s:text(6.9, 2.8, "links", "left", red)
  s:text(2.3, 3.1, "interior DOFs")

  s:text(15.3, 5.9, "the superelement")
  s:box(13, 4.3, 17.6, 5.4, grey, "modal: the interior's modes")
  s:box(13, 1.7, 17.6, 4.2, red, "interface: DOFs in links")
  s:box(13, 0.6, 17.6, 1.6, blue, "active: other kept DOFs")
  s:arrow(11.3, 3, 12.6, 3)
  s:write "out/superelement.png"
end

local function lap_joint()
  local s = sketch.new(16, 4.8)
  s:box(1, 1.7, 9.2, 2.2, blue, "lower")
  s:box(6.8, 2.3, 15, 2.8, blue, "upper")
  s:box(6.8, 2.2, 9.2, 2.3, red)
  s:box(7.5, 2.8, 8.5, 3.05, grey)
  s:box(7.5, 1.45, 8.5, 1.7, grey)
  s:line { 8, 1.45, 8, 3.05 }
  s:text(8, 3.45, "bolt, 4 kN")
  s:line({ 9.25, 2.2, 9.9, 1.7 }, red)
  s:text(10, 1.6, "joint: 21 pairs of nodes", "left", red)
  s:dot(10.3, 2.8, green, 0.12)
  s:text(10.3, 3.25, "gauge", "center", green)
  s:arrow(15, 3.9, 15, 2.85)
  s:text(15.5, 4.25, "shaker and tip", "right")
  s:arrow(1, 0.8, 15, 0.8, "heads")
  s:text(8, 0.4, "240 mm; the thickness is not to scale")
  s:write "out/lap_joint.png"
end

local function s4_beam()
  local s = sketch.new(16, 4.8)
  s:box(1, 1.6, 15, 2.2, blue, "lower")
  s:box(1, 2.5, 15, 3.1, blue, "upper")
  for _, x in ipairs { 1.7, 14.3 } do
    s:box(x - 0.7, 2.2, x + 0.7, 2.5, red)
    s:box(x - 0.3, 3.1, x + 0.3, 3.3, grey)
    s:box(x - 0.3, 1.4, x + 0.3, 1.6, grey)
    s:line { x, 1.4, x, 3.3 }
    s:text(x, 3.7, "bolt")
  end
  s:line({ 2.4, 2.4, 3.6, 3.5 }, red)
  s:text(3.7, 3.7, "pads, which touch and slip", "left", red)
  s:arrow(1, 0.8, 15, 0.8, "heads")
  s:text(8, 0.4, "508 mm; the thickness is not to scale")
  s:write "out/s4_beam.png"
end

moat_wall()
link()
superelement()
lap_joint()
s4_beam()
