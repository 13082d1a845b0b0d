-- Solids that yield and crack, and their static paths.
local abut, support = require "abut", require "support"
local near, below = support.near, support.below

local STEEL = { E = 200e9, nu = 0.3, rho = 7850, fy = 250e6 }
local CONCRETE = { E = 30e9, nu = 0.2, rho = 2400, fc = 30e6, ft = 3e6, fracture_energy = 120 }

local function with(base, changes)
  local new = {}
  for key, value in pairs(base) do
    new[key] = value
  end
  for key, value in pairs(changes) do
    new[key] = value
  end
  return new
end

local function ramp(...)
  return abut.signal.piecewise { times = abut.range(0, select("#", ...)), values = { 0, ... } }
end

local function refuses(text, f, ...)
  local ran, why = pcall(f, ...)
  assert(not ran and why:find(text, 1, true), tostring(why))
end

-- A bar of square section along x, which is free to contract.
local function bar(material, side, cells, element)
  local mesh =
    abut.mesh.box { size = { side * (cells or 1), side, side }, cells = { cells or 1, 1, 1 }, element = element }
  return abut
    .assemble { bar = { mesh = mesh, material = material } }
    :fix("bar.xmin", "x")
    :fix("bar.ymin", "y")
    :fix("bar.zmin", "z")
end

local function pull(m, signal, options)
  local enforce = { grip = { dofs = m:dofs("bar.xmax", "x"), displacement = signal } }
  return abut.static(m, with({ enforce = enforce, duration = 1 }, options or {}))
end

local function last(r, name)
  return r:history(name)[#r.time]
end

-- The moment of a strip whose end is turned by a rigid cap, to 20 times the rotation at first yield.
local function plastic_moment(element, layers)
  local mesh = abut.mesh.box { size = { 1, 0.01, 0.1 }, cells = { 6, 1, layers }, element = element }
  local m = abut
    .assemble(
      { strip = { mesh = mesh, material = STEEL } },
      { spiders = { { name = "cap", nodes = "strip.xmax", kind = "rigid" } } }
    )
    :fix "strip.xmin"
  m:fix("cap", { "y", "rx", "rz" })
  local turn = { dofs = m:dofs("cap", "ry"), displacement = ramp(20 * STEEL.fy / STEEL.E / 0.05) }
  return last(abut.static(m, { enforce = { turn = turn }, duration = 1, sample = 0.1, dt = 0.1 }), "turn.reaction")
end

describe("a steel solid", function()
  local hardening = with(STEEL, { kinematic = 4e9 })
  local slope = 200e9 * 4e9 / 204e9
  local stress = 250e6 + slope * (0.01 - 0.00125)

  for _, element in ipairs { "hex8", "hex20", "tet10", "wedge6", "wedge15" } do
    it("follows the bilinear curve, and reports its state, in " .. element, function()
      local m = bar(hardening, 0.1, 1, element)
      m:output { name = "stress", nodes = "bar.xmax", stress = "von_mises" }
      m:output { name = "strain", nodes = "bar.xmax", strain = "xx" }
      local r = pull(m, ramp(0.001), { sample = 0.1, states = true })
      near(last(r, "grip.reaction"), stress * 0.01, 1e-3)
      near(last(r, "stress"), stress, 1e-3)
      near(last(r, "strain"), 0.01, 1e-3)
      near(last(r, "bar.plastic_strain"), 0.01 - stress / 200e9, 1e-3)
      near(m:field { result = r, stress = "xx" }:min(), stress, 1e-3)
      local plastic = m:field { result = r, samples = { 6, 11 }, strain = "plastic" }
      near(plastic:get(1, 1), r:history "bar.plastic_strain"[6], 1e-3)
      near(plastic:get(1, 2), last(r, "bar.plastic_strain"), 1e-3)
      below(r.energy.error, 0.01, "the energy error")
    end)
  end

  it("reaches the plastic moment, and neither locks nor hourglasses", function()
    near(plastic_moment("hex8", 4), 250e6 * 0.01 * 0.1 ^ 2 / 4, 0.03)
    near(plastic_moment("hex20", 2), 250e6 * 0.01 * 0.1 ^ 2 / 4, 0.03)
  end)

  it("has the modes of an elastic one", function()
    local elastic = bar({ E = 200e9, nu = 0.3, rho = 7850 }, 0.1, 12):modes { count = 2 }.hz
    near(bar(STEEL, 0.1, 12):modes { count = 2 }.hz, elastic, 2e-3)
  end)

  it("keeps the same set by an explicit and an implicit method", function()
    local m = bar(hardening, 0.1, 3)
    m:pressure { name = "blow", faces = "bar.xmax", value = 400e6 }
    local sets = {}
    for i, method in ipairs { "chung_lee", "hht" } do
      local blow = abut.signal.haversine { amplitude = 1, duration = 1e-3 }
      local r =
        abut.transient(m, { loads = { blow = blow }, duration = 1e-3, sample = 1e-5, dt = 2e-6, method = method })
      sets[i] = last(r, "bar.dissipation")
    end
    near(sets[1], sets[2], 0.01)
  end)

  it("is stepped implicitly, and at the pace of its low modes, when no method is named", function()
    local mesh = abut.mesh.box { size = { 0.6, 0.06, 0.04 }, cells = { 8, 1, 2 } }
    local m = abut.assemble { bar = { mesh = mesh, material = hardening } }:fix "bar.xmin"
    m:pressure { name = "blow", faces = "bar.zmax", value = 3e6 }
    m:output { name = "tip", dof = m:dofs("bar.xmax", "z")[1] }
    local options = { loads = { blow = abut.signal.haversine { amplitude = 1, duration = 0.002 } } }
    options = with(options, { duration = 0.02, sample = 2e-4 })
    local r = abut.transient(m, options)
    local fine = abut.transient(m, with(options, { method = "central_difference", dt = m:stable_step() / 2 }))
    assert.equal("generalized_alpha", r.stats.method)
    below(r.stats.steps, fine.stats.steps / 10, "the steps")
    below((r:history "tip" - fine:history "tip"):peak(), 0.015 * fine:peak "tip", "the error")
  end)

  it("yields beside an elastic part that is condensed", function()
    local function block(x, material)
      return {
        mesh = abut.mesh.box { size = { 0.4, 0.1, 0.1 }, cells = { 4, 1, 1 }, origin = { x, 0, 0 } },
        material = material,
      }
    end
    local parts = { soft = block(0, hardening), hard = block(0.4, { E = 200e9, nu = 0.3, rho = 7850 }) }
    local m = abut.assemble(parts, { ties = { { first = "hard.xmin", second = "soft.xmax" } } }):fix "soft.xmin"
    m:load { name = "tip", dofs = m:dofs("hard.xmax", "z"), values = 3e4 }
    local small = abut.guyan(m, {})
    local options = { loads = { tip = ramp(1) }, duration = 1, sample = 0.25 }
    assert(small:size() < m:size())
    near(last(abut.static(small, options), "soft.dissipation"), last(abut.static(m, options), "soft.dissipation"), 1e-3)
  end)

  it("is reduced, and its points are sampled, as any link set is", function()
    local mesh = abut.mesh.box { size = { 0.6, 0.06, 0.04 }, cells = { 8, 1, 2 } }
    local m = abut.assemble { bar = { mesh = mesh, material = hardening } }:fix "bar.xmin"
    m:pressure { name = "blow", faces = "bar.zmax", value = 3e6 }
    m:output { name = "tip", dof = m:dofs("bar.xmax", "z")[1] }
    local run = { loads = { blow = abut.signal.haversine { amplitude = 1, duration = 0.002 } }, duration = 0.005 }
    run.sample = 1e-4
    local full = abut.transient(m, with(run, { states = true }))
    local reduced = abut.reduce(m, full:states "displacement":svd():sub(nil, abut.range(1, 8)))
    local small = abut.sample_links(reduced, { train = run, count = 32 })
    local r = abut.transient(small, run)
    near(r:peak "tip", full:peak "tip", 0.005)
    near(r:peak "bar.dissipation", full:peak "bar.dissipation", 0.02)
    refuses("lost points to sampling", small.field, small, { result = r, strain = "plastic" })
    refuses("lost points to sampling", small.output, small, { name = "s", nodes = "bar.xmin", stress = "xx" })
  end)

  it("is refused where it cannot be right", function()
    refuses("tet4 elements lock", bar, CONCRETE, 0.1, 1, "tet4")
    refuses("tet4 elements lock", bar, STEEL, 0.1, 1, "tet4")
    refuses("hex20r elements hourglass", bar, STEEL, 0.1, 1, "hex20r")
    refuses("either fy, or fc", bar, with(CONCRETE, { fy = 1 }), 0.1)
    refuses("fracture_energy", bar, { E = 1, nu = 0, rho = 1, fc = 10, ft = 1 }, 0.1)
    local m = bar(STEEL, 0.1)
    refuses("give a result", m.field, m, { stress = "xx", shapes = abut.zeros(m:size()) })
  end)
end)

describe("a concrete solid", function()
  it("takes its fracture energy to pull apart, in any size and any units", function()
    local in_mm = { E = 30e3, nu = 0.2, rho = 2.4e-9, fc = 30, ft = 3, fracture_energy = 0.12 }
    for _, case in ipairs { { CONCRETE, 0.05 }, { CONCRETE, 0.2 }, { in_mm, 100 } } do
      local material, side = table.unpack(case)
      local m = bar(material, side)
      local r = pull(m, ramp(10 * material.fracture_energy / material.ft), { sample = 0.002 })
      near(r.energy.input / side ^ 2, material.fracture_energy, 0.01)
      below(0.99, m:field { result = r, damage = "cracking" }:min(), "the damage")
      near(m:field { result = r, damage = "crack_width" }:max(), 10 * material.fracture_energy / material.ft, 1e-3)
      assert(m:field { result = r, damage = "crushing" }:max() == 0)
    end
  end)

  it("crushes at fc, and keeps a plastic strain", function()
    local r = pull(bar(CONCRETE, 0.1), ramp(-0.0003, 0), { duration = 2, sample = 0.01 })
    near(r:peak "grip.reaction", 30e6 * 0.01, 1e-3)
    below(0, r:history "grip.reaction"[180], "the reaction before the bar is back at its length")
  end)

  it("damps an element's highest mode by about a tenth, in any units, and no rigid motion", function()
    for _, side in ipairs { 0.002, 0.2 } do
      local mesh = abut.mesh.box { size = { side, side, side }, cells = { 1, 1, 1 } }
      local m = abut.assemble({ cube = { mesh = mesh, material = CONCRETE } }, { mass = "lumped" })
      local modes = m:modes { count = m:size() }
      local function rate(j)
        return modes.shapes:col(j):dot(m:damping() * modes.shapes:col(j))
      end
      local highest = m:size()
      near(rate(highest) / (4 * math.pi * modes.hz[highest]), 0.1, 0.3)
      below(math.abs(rate(6)), 1e-9 * rate(highest), "the damping of a rigid motion")
    end
    assert.equal(0, bar(with(CONCRETE, { mesh_damping = 0 }), 0.1):damping():nonzeros())
  end)

  it("names an element that is too large", function()
    refuses("element 1 (hex8): a length of 1 is too large", bar, CONCRETE, 1)
  end)
end)

describe("abut.static", function()
  local function slider()
    local m = abut.model { K = abut.diag { 0 }, M = abut.diag { 1 }, C = abut.diag { 50 } }
    m:link { name = "joint", first = 1, law = abut.law.jenkins { k = 10, fs = 1 } }
    return m:load { name = "push", dofs = 1, values = 1 }:output { name = "u", dof = 1 }
  end

  it("traces a loop, without inertia or damping", function()
    local enforce = { grip = { dofs = 1, displacement = ramp(0.5, -0.5) } }
    local r = abut.static(slider(), { enforce = enforce, duration = 2, sample = 0.1 })
    near(r:history "grip.reaction":sub({ 2, 11, 12, 21 }, nil), abut.vector { 0.5, 1, 0, -1 }, 1e-9)
    near(last(r, "joint.dissipation"), 0.4 + 0.8, 1e-9)
  end)

  it("goes on through a time in which the loads are held", function()
    local r = abut.static(slider(), { loads = { push = ramp(0.5, 0.5, 0) }, duration = 3, sample = 0.5 })
    near(r:history "u", abut.vector { 0, 0.025, 0.05, 0.05, 0.05, 0.025, 0 }, 1e-9)
    assert.same({}, r.warnings)
  end)

  it("returns the path up to the limit load, and says why it ends", function()
    local r, failure = abut.static(slider(), { loads = { push = ramp(1.6) }, duration = 1 })
    near(r.time[#r.time], 1 / 1.6, 2e-3)
    assert(failure:find "at t = 0.62" and failure:find "DOF 1" and r.warnings[1] == failure, failure)
  end)

  it("finds a steel bar's limit load", function()
    local m = bar(STEEL, 0.1, 2)
    m:pressure { name = "squeeze", faces = "bar.xmax", value = 400e6 }
    local r, failure = abut.static(m, { loads = { squeeze = ramp(1) }, duration = 1 })
    assert(failure)
    near(r.time[#r.time], 250 / 400, 2e-3)
  end)

  it("says where a solid fails: a cantilever, at its root", function()
    local mesh = abut.mesh.box { size = { 1, 0.1, 0.1 }, cells = { 10, 1, 2 }, origin = { 5, 0, 0 } }
    for _, material in ipairs { CONCRETE, with(STEEL, { fy = 3e6 }) } do
      local m = abut.assemble { beam = { mesh = mesh, material = material } }:fix "beam.xmin"
      m:pressure { name = "bend", faces = "beam.zmax", value = 1e5 }
      local _, failure = abut.static(m, { loads = { bend = ramp(1) }, duration = 1, sample = 0.1 })
      local x = tonumber(failure:match "'beam' was straining fastest near %((%S+),")
      assert(x and x >= 5 and x <= 5.2, failure)
    end
  end)

  it("stops at a limit", function()
    local r = abut.static(slider(), { loads = { push = ramp(0.9) }, duration = 1, stop = { u = 0.05 } })
    assert(r.stopped == "u")
    near(r.time[#r.time], 0.5 / 0.9, 1e-6)
  end)

  it("finds a strength that lies between its samples", function()
    near(pull(bar(CONCRETE, 0.07), ramp(0.003)):peak "grip.reaction", 3e6 * 0.07 ^ 2, 0.01)
  end)

  it("shortens its steps where plastic flow turns", function()
    local m =
      abut.assemble { bar = { mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, material = STEEL } }
    m:fix "bar.xmin"
    local enforce = {
      grip = { dofs = m:dofs("bar.xmax", "x"), displacement = ramp(0.003, 0.003, -0.003, -0.003) },
      shear = { dofs = m:dofs("bar.xmax", "y"), displacement = ramp(0, 0.006, 0.006, -0.006) },
    }
    local function error_of(options)
      local fine = abut.static(m, { enforce = enforce, duration = 4, sample = 1, dt = 0.002 }):history "grip.reaction"
      local r = abut.static(m, with({ enforce = enforce, duration = 4, sample = 1 }, options))
      return (r:history "grip.reaction" - fine):peak() / fine:peak()
    end
    below(error_of {}, 0.01, "the error")
    below(0.015, error_of { tolerance = 1 }, "the error without control")
  end)

  it("goes on from an earlier path", function()
    local m, cycle = bar(with(STEEL, { isotropic = 4e9 }), 0.1), ramp(0.001, -0.001)
    local whole = pull(m, cycle, { duration = 2 })
    near(last(pull(m, cycle, { from = pull(m, cycle) }), "grip.reaction"), last(whole, "grip.reaction"), 1e-3)
  end)
end)
