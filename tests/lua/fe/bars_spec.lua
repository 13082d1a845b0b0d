local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local concrete = { E = 30e9, nu = 0, rho = 2400 }
local steel = { E = 200e9, rho = 7850 }

local function prism(bars, element, options, shape)
  local mesh = abut.mesh.box { size = { 1, 0.2, 0.3 }, cells = { 4, 2, 3 }, element = element }
  return abut.assemble(
    { p = { mesh = shape and mesh:mapped(shape) or mesh, material = concrete, bars = bars } },
    options
  )
end

local function bar(from, to, material)
  return { from = from, to = to, area = 1e-3, material = material or steel }
end

-- The DOFs under a field of displacements.
describe("embedded bars", function()
  local function warped(x, y, z)
    return x + 2 * x * (1 - x) * y * (0.3 - z), y, z
  end

  it("store E A L strain² and weigh rho A L, in any element and direction, also along faces and edges", function()
    local lines = {
      { { 0.03, 0.01, 0.29 }, { 0.9, 0.2, 0.02 } },
      { { 0, 0.1, 0.1 }, { 1, 0.1, 0.1 } },
      { { 1, 0, 0 }, { 0, 0, 0.3 } },
    }
    for _, mesh in ipairs { { "hex8" }, { "hex8", warped }, { "tet4" }, { "tet10" }, { "hex20" }, { "wedge6" } } do
      for _, mass in ipairs { "consistent", "lumped" } do
        local plain = prism(nil, mesh[1], { mass = mass }, mesh[2])
        local u = support.field(plain, function(x, y, z)
          return x + 2 * y, 3 * z - y, x
        end)
        local lift = support.field(plain, function()
          return 0, 0, 1
        end)
        for _, ends in ipairs(lines) do
          local m = prism({ bar(ends[1], ends[2]) }, mesh[1], { mass = mass }, mesh[2])
          local span = abut.vector(ends[2]) - abut.vector(ends[1])
          local x, y, z = table.unpack((span / span:norm()):totable())
          local strain = x * (x + 2 * y) + y * (3 * z - y) + z * x
          near(u:dot((m:stiffness() - plain:stiffness()) * u), 2e8 * span:norm() * strain ^ 2, 1e-8)
          near(lift:dot(m:load_vector "p.z" - plain:load_vector "p.z"), 7.85 * span:norm(), 1e-8)
          assert.equal(plain:size(), m:size())
        end
      end
    end
  end)

  it("stiffen a beam as its transformed section says", function()
    local m = prism { bar({ 0, 0.1, 0.04 }, { 1, 0.1, 0.04 }), bar({ 0, 0.1, 0.26 }, { 1, 0.1, 0.26 }) }
    local u = support.field(m, function(x, _, z)
      return -x * (z - 0.15), 0, x ^ 2 / 2
    end)
    near(u:dot(m:stiffness() * u), 30e9 * 0.2 * 0.3 ^ 3 / 12 + 2 * 2e8 * 0.11 ^ 2, 1e-9)
  end)

  it("yield and harden", function()
    local m =
      prism { bar({ 0, 0.07, 0.13 }, { 1, 0.07, 0.13 }, { E = 200e9, rho = 7850, fy = 400e6, kinematic = 4e9 }) }
    local u = support.field(m, function(x)
      return 0.01 * x, 0, 0
    end)
    local set = m:links()[1]
    assert.equal("p.bars", set.name)
    local stress = abut.law.trace(set.law, (set.B * u):sub(1, nil))
    near(stress[1], 400e6 + 200e9 * 4 / 204 * 0.008, 1e-12)
    near(u:dot(m:link_tangents() * u), 2e8 * 0.01 ^ 2, 1e-12)
  end)

  it("are refused by number where they make no sense", function()
    local good = bar({ 0, 0, 0 }, { 1, 0, 0 })
    fails("part 'p': bars[2]: it is outside the part", prism, { good, bar({ 0, 0.1, 0.1 }, { 1.01, 0.1, 0.1 }) })
    fails("bars[1]: its length is 0", prism, { bar({ 0, 0, 0 }, { 0, 0, 0 }) })
    fails("kinematic needs fy", prism, { bar({ 0, 0, 0 }, { 1, 0, 0 }, { E = 1, rho = 1, kinematic = 1 }) })
    local plate = abut.mesh.plate { size = { 1, 1 }, cells = { 1, 1 } }
    fails("solids", abut.assemble, { p = { mesh = plate, material = concrete, thickness = 0.1, bars = { good } } })
  end)
end)

describe("soil", function()
  local function pushed(element, soil, distances)
    local m = prism(nil, element)
    m:fix("p", { "y", "z" })
    soil.name, soil.faces = "soil", "p.xmax"
    m:soil(soil)
    local path = abut.signal.piecewise { times = abut.range(0, #distances - 1), values = distances }
    m = abut.reduce(m, abut.ones(m:size()))
    local drive = { dofs = 1, displacement = path }
    return abut.transient(m, { enforce = { drive = drive }, duration = #distances - 1, sample = 0.5 })
  end

  it("gives way at Rankine's thrust, and leaves a gap", function()
    for _, element in ipairs { "hex8", "tet10", "hex20" } do
      local function passive(_, _, z)
        return 3 * 18e3 * (0.3 - z)
      end
      local force = pushed(element, { k = 1e7, fy = passive }, { 0, 1e-5, 0.01, 0.005, -0.01 }):history "drive.reaction"
      near(force[2], 1e7 * 0.06 * 0.5e-5, 1e-4)
      near(force[5], 3 * 18e3 * 0.3 ^ 2 / 2 * 0.2, 1e-4)
      below(math.abs(force[7]) + math.abs(force[9]), 1e-3)
    end
  end)

  it("radiates, and refuses a strength that is not positive", function()
    near(pushed("hex8", { k = 1, fy = 1, c = 1e5 }, { 0, -1 }):history "drive.reaction"[2], -6e3, 1e-6)
    fails("fy at (1,", pushed, "hex8", {
      k = 1,
      fy = function()
        return 0
      end,
    }, { 0, 1 })
  end)
end)
