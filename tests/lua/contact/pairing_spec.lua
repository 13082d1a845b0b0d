-- The geometric search, on bare nodes and faces.
local abut, core, support = require "abut", require "abut.core", require "support"
local near, below, fails = support.near, support.below, support.fails

-- Adds an n by n grid over the unit square to `points`; its faces look up, or down.
local function grid(points, n, up, place, faces)
  local before = #points
  faces = faces or {}
  for j = 0, n do
    for i = 0, n do points[#points + 1] = { place(i / n, j / n) } end
  end
  for cell = 0, n * n - 1 do
    local a = before + cell + cell // n + 1
    faces[#faces + 1] = up and { a, a + 1, a + n + 2, a + n + 1 } or { a, a + n + 1, a + n + 2, a + 1 }
  end
  return faces
end

local function level(z) return function(x, y) return x, y, z end end

local function total_area(found)
  local area = 0
  for _, pair in ipairs(found) do area = area + pair.area end
  return area
end

describe("the pairing of two surfaces", function()
  it("integrates over their overlap exactly: a square turned by 45 degrees leaves an octagon", function()
    local points = {}
    local function turned(x, y) return 0.5 + (x - y) / 2 ^ 0.5, 0.5 + (x + y - 1) / 2 ^ 0.5, 0.1 end
    local first = grid(points, 5, false, turned)
    local found = core.pair_surfaces(points, first, grid(points, 3, true, level(0)))
    near(total_area(found), 2 * (2 ^ 0.5 - 1), 1e-12)
    for _, pair in ipairs(found) do near(pair.gap, 0.1, 1e-12) end
  end)

  it("finds each node's height above a slope, and leaves out those beyond its rim", function()
    local points = {}
    local first = grid(points, 8, false, function(x, y) return 2 * x + 0.11, 0.1 + 0.8 * y, 0.11 end)
    local found = core.pair_surfaces(points, first, grid(points, 7, true, function(x, y) return x, y, x / 10 end), true)
    assert.are.equal(4 * 9, #found)
    for _, pair in ipairs(found) do near(pair.gap, (0.11 - points[pair.node][1] / 10) / 1.01 ^ 0.5, 1e-12) end
  end)

  it("sees only the nearest of several layers", function()
    local points = {}
    local first, second = grid(points, 2, false, level(0.01)), grid(points, 3, true, level(-0.02))
    local found = core.pair_surfaces(points, first, grid(points, 4, true, level(0), second))
    near(total_area(found), 1, 1e-12)
    near(found[1].gap, 0.01, 1e-12)
  end)

  it("is blind to a rigid translation, on curved surfaces too", function()
    for _, by_node in ipairs { false, true } do
      local points = {}
      local first = grid(points, 6, false, function(x, y) return x, y, 0.01 + (x - 0.5) ^ 2 / 4 end)
      local second = grid(points, 5, true, function(x, y) return x, y, -(y - 0.5) ^ 2 / 4 end)
      local _, columns = core.pair_surfaces(points, first, second, by_node)
      below(columns:inner(abut.zeros(3 * #points, 1):map(function(_, i) return i % 3 + 1 end)):peak(), 1e-10)
    end
  end)

  it("pairs 14,400 faces with 10,000, none twice and none missed", function()
    local points = {}
    local first, second = grid(points, 120, false, level(0.5)), grid(points, 100, true, level(0))
    near(total_area(core.pair_surfaces(points, first, second, true)), 1, 1e-10)
  end)

  it("refuses surfaces that have passed each other, and faces without area", function()
    local points = {}
    local first, second = grid(points, 4, false, level(-1)), grid(points, 4, true, level(0))
    fails("overlap by 1", core.pair_surfaces, points, first, second)
    fails("has no area", core.pair_surfaces, points, first, { { 1, 2, 3 } })
    fails("no node 99", core.pair_surfaces, points, first, { { 1, 2, 99 } })
  end)
end)
