local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails
local steel = { E = 210e9, nu = 0, rho = 7850 }
local friction = abut.law.td3 { kn = 1e13, kt = 6e12, mu = 0.3 }

-- A block that 1 MPa presses on a base, which is held.
local function blocks(cells, element)
  local function block(z, across)
    local box = { size = { 0.04, 0.02, 0.01 }, cells = across, origin = { 0, 0, z }, element = element }
    return { mesh = abut.mesh.box(box), material = steel }
  end
  local m = abut.assemble { top = block(0, { 4, 2, 1 }), base = block(-0.01, cells or { 4, 2, 1 }) }:fix "base.zmin"
  return m:pressure { name = "press", faces = "top.zmax", value = 1e6 }
end

local faces = { first = "top.zmin", second = "base.zmax" }
local function pressed(m)
  return abut.preload(m, { loads = { "press" } })
end
local function joined(options)
  local m = blocks()
  options.name, options.pairs, options.law = "joint", m:pairs(faces), options.law or friction
  return m:join(options), m:points():sub(options.pairs.first, nil)
end
local function gaps_of(m)
  return abut.vector(abut.interface_state(m, { link = "joint" }).gap)
end

local function scan_of(height, options)
  options = options or {}
  options.spacing = 2.5e-4
  options.heights = abut.zeros(81, 161):map(function(_, i, j)
    return height((j - 1) * 2.5e-4, (i - 1) * 2.5e-4)
  end)
  return abut.topography(options)
end

describe("a topography", function()
  it("gives each link its depth below the highest, without the tilt or the roughness of the scan", function()
    local function crown(x)
      return -0.05 * (x - 0.02) ^ 2
    end
    local scan = scan_of(function(x, y)
      return crown(x) + 0.01 * x - 0.02 * y + 1e-6 * math.sin(7e3 * x + 5e3 * y)
    end)
    local m, points = joined { topography = scan, gap = 1e-6 }
    local want = points:col(1):map(function(x)
      return 1e-6 - crown(x)
    end)
    near(gaps_of(m), want, 0.03)
  end)

  it("adds two faces, each in its own frame and units", function()
    local upper = scan_of(function(x)
      return 1e-3 * x
    end, { level = false })
    local points = {}
    for u = 0, 20, 4 do
      for v = 0, 40, 5 do
        points[#points + 1] = { u, v, u == 8 and v == 20 and -9999 or 2 * u }
      end
    end
    local lower = abut.topography {
      points = points,
      missing = -9999,
      scale = { 1e-3, 1e-6 },
      level = false,
      origin = { 0.04, 0, 0 },
      axes = { { 0, 1, 0 }, { -1, 0, 0 } },
    }
    local m, at = joined { topography = { upper, lower } }
    near(
      gaps_of(m),
      (at * abut.vector { 1e-3, 2e-3, 0 }):map(function(height)
        return 8e-5 - height
      end),
      1e-9
    )
  end)

  it("opens the gaps of m:contact too, as a function does", function()
    for _, options in ipairs {
      { topography = scan_of(function(x)
        return -1e-4 * x
      end, { level = false }) },
      {
        gap = function(x)
          return 1e-4 * x
        end,
      },
    } do
      options.name, options.first, options.second = "joint", faces.first, faces.second
      local links = blocks { 3, 3, 1 }:contact(options)
      near(abut.vector(links:column "gap"), 1e-4 * abut.vector(links:column "x"), 1e-9)
    end
  end)

  it("must cover the links", function()
    local flat = function()
      return 0
    end
    fails("a scan is missing at (0, 0, 0)", joined, { topography = scan_of(flat, { origin = { 0.01, 0, 0 } }) })
    fails("a scan is missing", joined, { topography = { scan_of(flat), scan_of(flat, { scale = 0.5 }) } })
    fails("what abut.topography returns", joined, { topography = { 1 } })
    fails("do not cover an area", abut.topography, { points = { { 0, 0, 1 }, { 1, 1, 2 }, { 2, 2, 0 } } })
    fails("the gap at (0, 0, 0)", joined, {
      gap = function()
        return 0 / 0
      end,
    })
  end)
end)

describe("a map", function()
  it("shows the pressure of m:contact, by either method and on any mesh", function()
    for _, case in ipairs { {}, { element = "tet10" }, { method = "node" }, { spacing = 0.015 } } do
      local m = blocks({ 3, 3, 1 }, case.element)
      m:contact {
        name = "joint",
        first = faces.first,
        second = faces.second,
        law = friction,
        method = case.method,
        spacing = case.spacing,
      }
      local rest = pressed(abut.craig_bampton(m, { modes = 2 }))
      local found = abut.interface_state(rest, { link = "joint" })
      near(abut.vector(found.pressure):dot(found.area), 800, 1e-9)
      abut.plot_interface(rest, { link = "joint", out = support.file "map.svg" })
      assert.truthy(support.read(support.file "map.svg"):find "pressure")
    end
  end)

  it("gives each link's loss, which for a block that slides is friction times the distance", function()
    local m = pressed(joined {})
    local ramp = abut.signal.piecewise { times = { 0, 0.01 }, values = { 0, 1e-5 } }
    local function drag(sample)
      local enforce = { drag = { dofs = m:dofs("top", "x"), displacement = ramp } }
      return abut.transient(
        m,
        { enforce = enforce, duration = 0.01, sample = sample, states = true, method = "hht", dt = 5e-5 }
      )
    end
    local r = drag(5e-5)
    local found = abut.interface_state(m, { link = "joint", result = r, loss = true })
    near(abut.vector(found.loss):dot(found.area), r:history "joint.dissipation"[#r.time], 1e-6)
    for i, state in ipairs(found.state) do
      assert.equal("slip", state)
      near(found.shear[i], 0.3 * found.pressure[i], 1e-6)
      near(found.loss[i], found.shear[i] * found.slip[i], 0.02)
    end
    below(abut.vector(abut.interface_state(m, { link = "joint", result = r, sample = 1, loss = true }).loss):peak(), 0)
  end)

  it("refuses a loss that the samples miss", function()
    local m = abut.model { M = abut.eye(2), K = 100 * abut.eye(2) }
    m:link {
      name = "joint",
      first = { 1, 2 },
      law = { abut.law.jenkins { k = 300, fs = 1 }, abut.law.jenkins { k = 300, fs = 1e3 } },
    }
    local function state(sample)
      local r = abut.transient(m, { velocity = { 3, 3 }, duration = 2, sample = sample, states = true })
      return abut.interface_state(m, { link = "joint", result = r, loss = true }), r
    end
    local found, r = state(0.005)
    near(found.loss[1], r:peak "joint.dissipation", 0.01)
    assert.same({ 0, "stick" }, { found.loss[2], found.state[2] })
    fails("shorten `sample`", state, 0.5)
    fails("give its `points`", abut.plot_interface, m, { link = "joint" })
    abut.plot_interface(
      m,
      { link = "joint", show = "loss", result = r, points = { { 0, 0, 0 }, { 1, 0, 0 } }, out = support.file "two.svg" }
    )
  end)

  it("finds the nodes of a set that m:link made", function()
    local m = blocks()
    local pairs = m:pairs(faces)
    m:link {
      name = "joint",
      first = m:dofs(pairs.first, "z"),
      second = m:dofs(pairs.second, "z"),
      area = pairs.areas,
      law = abut.law.penalty { k = 1e13 },
    }
    local rest = pressed(abut.guyan(m, { keep = m:dofs "top" }))
    near(abut.vector(abut.interface_state(rest, { link = "joint" }).pressure):peak(), 1e6, 1e-6)
    local set = rest:links()[1]
    local placed = require "abut.fe.sites".of("test", rest, set)
    for i, node in ipairs(pairs.first) do
      assert.same(m:points():totable()[node], placed[i].point)
    end
  end)
end)

describe("a field of stress", function()
  it("goes into pictures and VTU files", function()
    local m = pressed(joined {})
    abut.plot_shapes(m, { stress = "zz", out = support.file "stress.svg" })
    assert.truthy(support.read(support.file "stress.svg"):find "stress, zz")
    abut.write_vtu(support.file "stress.vtu", m, { stress = true, strain = "zz", shapes = abut.zeros(m:size()) })
    local text = support.read(support.file "stress.vtu")
    local function first_values(name)
      local values = {}
      for word in text:match('Name="' .. name .. '".->(.-)<'):gmatch "%S+" do
        values[#values + 1] = tonumber(word)
      end
      return abut.vector(values)
    end
    near(first_values "stress":sub(abut.range(1, 6), nil), { 0, 0, -1e6, 0, 0, 0 }, 1e-8)
    near(first_values "stress_von_mises"[7], 1e6, 1e-8)
    near(first_values "strain_zz"[7], -1e6 / steel.E, 1e-8)
    assert.equal(0, first_values "shape_1_stress":peak())
  end)
end)
