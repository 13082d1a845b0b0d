local abut, support = require "abut", require "support"
local near, below = support.near, support.below

local material = { E = 1000, nu = 0.3, rho = 1 }

local function block(element, cells, z)
  local mesh = abut.mesh.box { size = { 1, 1, 0.5 }, cells = cells, origin = { 0, 0, z }, element = element }
  return { mesh = mesh, material = material }
end

local function stack(upper, lower)
  local m = abut.assemble { upper = upper, lower = lower }
  for _, part in ipairs { "upper", "lower" } do
    m:fix(part .. ".xmin", "x"):fix(part .. ".ymin", "y")
  end
  return m:fix("lower.zmin", "z"):pressure { name = "press", faces = "upper.zmax", value = 1 }
end

local function unevenness(m, top, wanted)
  local _, sunk = abut.preload(m, { loads = { "press" } }):motion(top, "z")
  return sunk
    :map(function(w)
      return w / -wanted - 1
    end)
    :peak()
end

describe("a uniform pressure", function()
  local law = abut.law.penalty { k = 1e4 }

  it("is passed by contact between quadratic bricks and wedges", function()
    local elements = { { "hex20", "hex20r" }, { "wedge15", "hex20" }, { "wedge6", "tet10" } }
    for _, pair in ipairs(elements) do
      for _, sliding in ipairs { "small", "finite" } do
        local m = stack(block(pair[1], { 3, 2, 1 }, 0.5), block(pair[2], { 2, 3, 2 }, 0))
        m:contact { name = "seam", first = "upper.zmin", second = "lower.zmax", law = law, sliding = sliding }
        below(unevenness(m, "upper.zmax", 1 / 1000 + 1 / 1e4), 1e-6)
      end
    end
  end)

  it("is passed from an eight-node shell to bricks", function()
    local plate = abut.mesh.plate { size = { 1, 1 }, cells = { 3, 2 }, origin = { 0, 0, 0.55 }, element = "quad8" }
    local m = stack(
      { mesh = plate:named("zmax", abut.range(1, (plate:counts()))), material = material, thickness = 0.1 },
      block("hex20", { 2, 3, 1 }, 0)
    )
    m:contact { name = "seam", first = "upper", second = "lower.zmax", law = law }
    below(unevenness(m, "upper", 0.5 / 1000 + 1 / 1e4), 1e-6)
  end)

  it("is passed nearly by pairs of nodes on eight-node faces", function()
    local m = stack(block("hex20", { 4, 4, 2 }, 0.5), block("hex20", { 4, 4, 2 }, 0))
    local found = m:pairs { first = "upper.zmin", second = "lower.zmax" }
    near(abut.vector(found.areas):sum(), 1, 1e-12)
    m:join { name = "seam", pairs = found, law = law }
    below(unevenness(m, "upper.zmax", 1 / 1000 + 1 / 1e4), 0.05)
  end)
end)
