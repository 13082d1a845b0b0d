local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails
local frame, isolated = abut.models.moment_frame, abut.models.isolated_building

local E, fy, height, span, mass = 200e9, 345e6, 3, 6, 2e4
local column, beam = { area = 1e4, I = 2e-4, Z = 1e-3 }, { area = 1, I = 3e-4, Z = 2e-3 } -- columns that do not stretch

local function portal(more)
  local d = { span = span, panel_zones = false, p_delta = false, rho = 1e-9 }
  d.storeys = { { mass = mass, height = height, column = more.column or column, beam = more.beam or beam } }
  for key, value in pairs(more) do d[key] = value end
  d.column, d.beam = nil, nil
  return frame(d)
end

local function flexibility(m, floors)
  local ids = abut.range(1, floors)
  return m:tangent():solve(abut.eye(m:size()):sub(nil, ids):dense()):sub(ids, nil)
end

local function sway_stiffness(m) return 1 / flexibility(m, 1)[1] end

local pendulum = abut.law.friction_pendulum { weight = 22800 * 9.81, radius = 0.81, mu = 0.08, yield = 5e-4 }
local function moat(more)
  local wall = { gap = 0.1, mass = 180, k = 1.8e7, damping = 0.4 }
  wall.contact = abut.law.hertzdamp { kh = 1.2e10, e = 0.7 }
  for key, value in pairs(more or {}) do wall[key] = value end
  return wall
end
local pulse = abut.pulse_motion { velocity = 0.55, period = 1.5, gamma = 1.5, duration = 5 }
local peaks = {
  "impact_force", "base_displacement", "wall_displacement", "drift_1", "drift_3", "drift_ratio",
  "base_acceleration", "roof_acceleration",
}

local function compare(m, reference, tolerance)
  local got, want = abut.transient(m, { ground = pulse }), abut.transient(reference, { ground = pulse })
  assert.is_true(#want.impacts > 0)
  for _, name in ipairs(peaks) do near(got:peak(name), want:peak(name), tolerance, name) end
  return got
end

describe("a moment frame", function()
  local kc, kb = E * column.I / height, E * beam.I / span
  local one_bay = 24 * kc / height ^ 2 * (6 * kb + kc) / (6 * kb + 4 * kc)

  it("has the stiffness that slope-deflection gives", function()
    near(sway_stiffness(portal {}), one_bay, 1e-7, "one bay")
    local joints = abut.matrix { { 4 * kc + 4 * kb, 2 * kb }, { 4 * kb, 4 * kc + 8 * kb } }
    local turns = joints:solve(abut.vector { 1, 1 } * (6 * kc / height))
    local shear = 6 * kc / height * (6 / height - 2 * turns[1] - turns[2])
    near(sway_stiffness(portal { bays = 2 }), shear, 1e-7, "two bays")
  end)

  it("has it over two storeys", function()
    local storey, a, b = { mass = mass, height = height, column = column, beam = beam }, 12 / height ^ 2, 6 / height
    local half = kc * abut.matrix {
      { 2 * a, -a, 0, b }, { -a, a, -b, -b }, { 0, -b, 8 + 6 * kb / kc, 2 }, { b, -b, 2, 4 + 6 * kb / kc },
    }
    local want = (2 * half):solve(abut.eye(4):dense()):sub({ 1, 2 }, { 1, 2 })
    near(flexibility(portal { storeys = { storey, storey } }, 2), want, 1e-7)
  end)

  it("loses its weight over its height to P-delta", function()
    near(sway_stiffness(portal { p_delta = true }), one_bay - mass * abut.g / height, 1e-7)
    fails("buckles", portal, { p_delta = true, E = 1e8, fy = 1e5 })
  end)

  local stiff = { area = 1e4, I = 1e3, Z = 1e3, depth = 0.4, web = 0.01, width = 0.3, flange = 0.03 }
  local function pushed(m, force)
    m:load { name = "push", dofs = { 1 }, values = force }
    local bent = abut.preload(m, { loads = { "push" }, steps = 20 })
    return abut.transient(bent, { duration = 1e-6, method = "generalized_alpha" }):peak "drift_1"
  end

  it("is softened by its panels, and stiffened by their depth", function()
    local flexible = { area = 1e4, I = 2e-4, Z = 1e-3, depth = 0.4, web = 0.01, width = 0.3, flange = 0.03 }
    local rigid = { area = 1, I = 1e5, Z = 1, depth = 0.5 }
    local G, EI, arm, clear = E / 2.6, E * flexible.I, 0.25, height - 0.25
    local panel = 0.95 * G * 0.4 * 0.5 * 0.01 / (1 - 0.4 / span - 0.5 / height) ^ 2
    local sway = (height ^ 3 - arm ^ 3) / (3 * EI) + clear / (G * 0.4 * 0.01) -- of a cantilever, under a unit shear
    local turn = (height ^ 2 - arm ^ 2) / (2 * EI)
    local m = portal { panel_zones = true, column = flexible, beam = rigid }
    near(sway_stiffness(m), 2 / (sway - turn ^ 2 / (clear / EI + 1 / panel)), 1e-7)
  end)

  it("collapses at the load of plastic theory", function()
    local function weak() return portal { hinge = { cap = 1.0001, theta_p = 1, theta_u = 0 } } end
    local collapse = 4 * fy * column.Z / height
    below(pushed(weak(), 0.999 * collapse), 0.03 * height)
    near(pushed(weak(), 1.00005 * collapse), 0.5 * height, 0.03)
  end)

  it("yields its panels at 0.55 fy dc db tw", function()
    local m = portal { panel_zones = true, column = stiff, beam = stiff }
    local share = 1 - 0.4 / span - 0.4 / height
    local panels = m:links()[2]
    local web, flanges = 0.95 * E / 2.6 * 0.4 * 0.4 * 0.01, 0.95 * E / 2.6 * 0.3 * 0.03 ^ 2
    near(panels.law.fy / panels.law.k / share, fy / math.sqrt(3) / (E / 2.6), 1e-12, "strain")
    near(panels.law.k * share ^ 2, web - flanges + 0.03 * web, 1e-12, "stiffness")
    near(web * panels.law.fy / panels.law.k / share, 0.55 * fy * 0.4 * 0.4 * 0.01, 0.003, "moment")
  end)

  it("has by default the damping that was measured at Buffalo, and frequencies as near as documented", function()
    local m = frame()
    local modes = m:modes { count = 3 }
    local ratios = modes.shapes:inner(m:damping() * modes.shapes):diagonal()
    for i, measured in ipairs { { 1.5, 0.056, 0.08 }, { 5.5, 0.022, 0.11 }, { 11, 0.038, 0.25 } } do
      near(modes.hz[i], measured[1], measured[3], "frequency")
      near(ratios[i] / (2 * modes.omega[i]), measured[2], 0.01, "damping")
    end
  end)

  it("pounds when reduced as it does unreduced", function()
    local reduced = frame { isolator = pendulum, moat = moat() }
    local whole = frame { isolator = pendulum, moat = moat(), reduced = false, hinge_hz = false }
    assert.is_true(reduced:size() < whole:size())
    local result = compare(reduced, whole, 0.02)
    assert.is_true(result:peak "panels.dissipation" > 0 and result:peak "hinges.dissipation" > 0)
    below(result.energy.error, 1e-5)
  end)

  it("falls over, and no further, under shaking that it cannot stand", function()
    local m = frame { isolator = pendulum, moat = moat() }
    local result = abut.transient(m, { ground = pulse:scaled(6), duration = 7 })
    near(result:peak "drift_ratio", 1.25, 0.2)
  end)

  it("names what is wrong", function()
    fails("a base needs an isolator", frame, { moat = moat() })
    fails("storey 1: column", portal, { panel_zones = true })
    fails("follow from its section", frame, { hinge = { my = 1 } })
    fails("no length", frame, { span = 0.1 })
  end)
end)

describe("the isolation layer", function()
  local storey = { mass = 4800, k = 6e6, c = 1.5e4, fy = 9e4, hardening = 0.02, height = 1.2 }
  local function shear(wall)
    return isolated { base_mass = 8400, storeys = { storey, storey, storey }, isolator = pendulum, moat = wall }
  end
  local function standing(model, floors)
    return isolated {
      base_mass = 8400, superstructure = model, floors = floors, heights = { 1.2, 1.2, 1.2 },
      isolator = pendulum, moat = moat(),
    }
  end

  it("carries matrices and their links as it does storeys", function()
    local C, M = support.chain(3, storey.c, storey.mass)
    local m = abut.model { M = M, C = C }
    local yielding = abut.law.bilinear { k = 6e6, fy = 9e4, hardening = 0.02 }
    m:link { name = "storeys", first = { 1, 2, 3 }, second = { 0, 1, 2 }, law = yielding }
    compare(standing(m, { 1, 2, 3 }), shear(moat()), 1e-6)
  end)

  it("can be reduced with its bearing and walls kept", function()
    local K, M = support.chain(30, 6e7, 480)
    local whole = standing(abut.model { M = M, K = K, C = 2e-3 * K }, { 10, 20, 30 })
    local reduced = abut.craig_bampton(whole, { modes = 12 })
    assert.equal(18, reduced:size())
    compare(reduced, whole, 0.02)
    fails("generalised coordinates", standing, reduced, { 14, 15, 16 })
  end)

  it("carries a mesh, which leans as a cantilever does under a steady acceleration", function()
    local mesh = abut.mesh.box { size = { 0.3, 0.3, 3.6 }, cells = { 1, 1, 12 } }
    local tower = abut.assemble { tower = { mesh = mesh, material = { E = 3e10, nu = 0, rho = 2400 } } }
    tower = tower:fix "tower.zmin"
    local whole = isolated {
      base_mass = 100, superstructure = tower, floors = { tower:dofs("tower.zmax", "y")[1] }, direction = 2,
      isolator = abut.law.spring { k = 1e7 },
    }
    local m = abut.craig_bampton(whole, { modes = 6 }):damped(abut.damping.modal(0.7))
    local result = abut.transient(m, { ground = abut.motion { dt = 0.1, values = { 0, 1, 1, 1, 1, 1 } } })
    local base, drift, load = result:history "base_displacement", result:history "drift_1", 2400 * 0.3 ^ 2
    local fixed = 0.3 * 2 / 3 -- the length whose consistent mass went with the fixed DOFs
    near(base[#base], -(100 + load * (3.6 - fixed)) / 1e7, 1e-3, "base")
    near(drift[#drift], -load * 3.6 ^ 4 / (8 * 3e10 * 0.3 ^ 4 / 12), 0.02, "tip")
  end)

  it("has a gap for each side", function()
    local result = abut.transient(shear(moat { gap = { 0.03, 0.06 } }), { ground = pulse, sample = 1e-4 })
    local base, seen = result:history "base_displacement", {}
    for _, hit in ipairs(result.impacts) do
      local at = base[math.floor(hit.time / 1e-4) + 1]
      if not seen[hit.index] then near(at, hit.index == 1 and 0.03 or -0.06, 0.02) end
      seen[hit.index] = true
    end
    assert.equal(2, #seen)
  end)

  it("leaves a yielded wall, and its backfill, as far back as the lost energy says", function()
    local wall = moat { gap = { 0.01, 1 }, fy = 3e4, backfill = { k = 1e7, fy = 2e4, mass = 50, c = 1e4 } }
    local m = isolated { base_mass = 8400, storeys = {}, isolator = abut.law.spring { k = 0 }, moat = wall }
    local result = abut.transient(m, { velocity = { 0.5, 0, 0 }, duration = 0.3 })
    local wall_at = result:history "wall_displacement"
    local still_pressed = 1e7 * (2e4 / 1e7 - 3e4 / 1.8e7) / (1e7 + 1.8e7) -- the soil springs back further
    near(wall_at[#wall_at], result:peak "walls.dissipation" / 3e4 - still_pressed, 1e-4, "the gap's growth")
    near(result:peak "backfill.dissipation" / 2e4, result:peak "wall_displacement" - 2e4 / 1e7, 1e-6, "the soil's")
    assert.is_true(wall_at[#wall_at] > 0.005)
    below(result.energy.error, 1e-5)
  end)

  it("names what is wrong", function()
    fails("either storeys or superstructure", isolated, { base_mass = 1, isolator = pendulum })
    fails("floors holds DOF 99", standing, frame(), { 1, 2, 99 })
    fails("not along the shaking", standing, frame(), { 1, 2, 4 })
    fails("3 heights", standing, frame(), { 1 })
  end)
end)

describe("a frame whose hinges ring many times in a sample", function()
  it("takes whole samples at once while it is quiet, and misses nothing", function()
    local m = frame()
    local ground = abut.pulse_motion { velocity = 1.2, period = 0.6, gamma = 1.5, duration = 8 }
    local exact = abut.transient(m, { ground = ground, tolerance = 1e-8 })
    local plain = abut.transient(m, { ground = ground, tolerance = 1e-8, dt = ground.dt })
    near(exact.stats.longest, ground.dt, 1e-9)
    assert.is_true(plain.stats.events > 10)
    assert.equal(plain.stats.events, exact.stats.events)
    for _, name in ipairs { "drift_1", "roof_acceleration" } do
      near(exact:peak(name), plain:peak(name), 1e-5, name)
      near(exact:history(name), plain:history(name), 1e-5, name)
    end
    near(exact.energy.damping, plain.energy.damping, 1e-5)
    near(exact.energy.links, plain.energy.links, 1e-5)
    near(exact.energy.input, plain.energy.input, 1e-5)
  end)
end)
