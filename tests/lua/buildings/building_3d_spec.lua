local abut, support = require "abut", require "support"
local law, near, below, fails = abut.law, support.near, support.below, support.fails
local build = abut.models.isolated_building_3d

local total = 22800
local weight, corners = total * abut.g, { { -2, -1.5 }, { 2, -1.5 }, { 2, 1.5 }, { -2, 1.5 } }
local pulse = abut.pulse_motion { velocity = 0.6, period = 1.5, gamma = 1.5, duration = 4.5 }
local other = abut.pulse_motion { velocity = 0.4, period = 1.1, gamma = 1.5, duration = 4.5, seed = 2 }
local lead = law.rubber_bearing { kv = 1e8, k = 7e4, cv = 2e4, strength = 4e3, yield = 1e-3 }

local function turned(point, degrees)
  local c, s = math.cos(math.rad(degrees)), math.sin(math.rad(degrees))
  return { c * point[1] - s * point[2], s * point[1] + c * point[2] }
end

local function building(bearing, more)
  local d = { plan = { 4, 3 }, base_mass = 8400, bearings = {}, storeys = { { mass = 14400, k = 4e6, c = 2e4 } } }
  for i, at in ipairs(corners) do d.bearings[i] = { at = at, law = bearing } end
  for key, value in pairs(more or {}) do d[key] = value or nil end
  return build(d)
end

-- A wall of this length that has in all what `wall(1)` has.
local function wall(length)
  return {
    gap = 0.08, mass = 180 / length, k = 1.8e7 / length, damping = 0.4, fy = 1.5e5 / length, hardening = 0.05,
    backfill = { k = 5e6 / length, fy = 2e4 / length, mass = 60 / length, c = 1e4 / length },
    contact = law.hertzdamp { kh = 1.2e10 / length, e = 0.7 },
  }
end

describe("a building in three dimensions", function()
  local peaks = { "base_displacement", "wall_displacement", "drift_1", "roof_acceleration", "moat.force" }
  local function repeats_the_line(bearing, isolator)
    local storey = { mass = 4800, k = 6e6, c = 1.5e4, fy = 7e4, hardening = 0.02 }
    local storeys = { storey, storey, storey }
    local line = abut.models.isolated_building {
      base_mass = 8400, storeys = storeys, isolator = isolator, moat = wall(1),
    }
    local want = abut.transient(line, { ground = pulse })
    assert.is_true(#want.impacts > 0 and want:peak "walls.dissipation" > 0)
    for axis, length in ipairs { 3, 4 } do
      local m = building(bearing, { storeys = storeys, moat = wall(length) })
      local got = abut.transient(m, { ground = { axis == 1 and pulse, axis == 2 and pulse } })
      for _, name in ipairs(peaks) do near(got:peak(name), want:peak(name), 0.005, name) end
      below(got:peak "base_twist", 1e-9)
    end
  end

  it("repeats the one in a line, on rubber", function()
    repeats_the_line(lead, law.bilinear { k = 4 * (7e4 + 4e6), fy = 4 * (4e3 + 70), hardening = 7e4 / (7e4 + 4e6) })
  end)

  it("repeats it on friction pendulums that are shallow enough not to lift it", function()
    local pendulum = law.sliding_bearing { kv = 1e8, cv = 2e5, k = 0.05 * weight / 4 / 1e-3, mu = 0.05, radius = 20 }
    repeats_the_line(pendulum, law.friction_pendulum { weight = weight, radius = 20, mu = 0.05, yield = 1e-3 })
  end)

  it("rests on its bearings by the lever rule, and has the modes of a rigid plate", function()
    local rubber = law.rubber_bearing { kv = 1e8, k = 7e4 }
    local m = building(rubber, { storeys = { { mass = 14400, k = 1e13 } } })
    local settled = abut.transient(m, { duration = 1e-6, method = "generalized_alpha" })
    near(settled:peak "base_z", weight / 4e8, 1e-9)
    local sway, bounce = 4 * 7e4 / total, 4e8 / total
    local squares = m:modes { count = 6 }.omega:map(function(omega) return omega ^ 2 end)
    for i, want in ipairs { sway, sway, 3 * sway, bounce, 3 * bounce, 3 * bounce } do near(squares[i], want, 1e-5) end
  end)

  local function lopsided(degrees, method, dt)
    local side = wall(3)
    side.contact = law.rough { normal = side.contact, mu = 0.4, kt = 1e8 }
    local d = { plan = {}, bearings = {}, moat = { side, side, false, side } }
    local pendulum = law.sliding_bearing { kv = 1e8, cv = 1e5, k = 4e6, mu = 0.06, radius = 1 }
    for i, corner in ipairs(corners) do
      d.plan[i] = turned({ corner[1] + 0.3, corner[2] }, degrees)
      d.bearings[i] = { at = turned(corner, degrees), law = i == 1 and lead or pendulum }
    end
    d.dampers = { { at = turned({ 0, 1.5 }, degrees), degrees = 10 + degrees, law = law.oil_damper { c = 5e3 } } }
    d.storeys = { { mass = 14400, k = 4e6, c = 2e4, height = 2, centre = turned({ 0.5, 0.2 }, degrees) } }
    local ground = abut.rotate_motion({ pulse, other, other:scaled(0.3) }, degrees)
    return abut.transient(building(lead, d), { ground = ground, method = method, dt = dt })
  end

  it("does not change when it is turned together with the motion, and balances its energy", function()
    local plain, askew = lopsided(0), lopsided(37)
    assert.is_true(#plain.impacts > 0 and plain:peak "base_twist" > 1e-3 and plain:peak "moat.slip_area" > 0)
    for _, name in ipairs { "base_twist", "base_z", "wall_displacement", "moat.force", "moat.dissipation" } do
      near(askew:peak(name), plain:peak(name), 1e-3, name)
    end
    local c, s = table.unpack(turned({ 1, 0 }, 37))
    near(c * askew:history "base_x" + s * askew:history "base_y", plain:history "base_x", 1e-3)
    below(plain.energy.error, 1e-4, "energy")
  end)

  it("has at its own steps the peaks of far shorter ones", function()
    local got, want = lopsided(0), lopsided(0, "central_difference", 5e-5)
    for _, name in ipairs { "base_twist", "moat.force", "drift_1" } do near(got:peak(name), want:peak(name), 1e-3) end
  end)

  it("lifts off when the overturning moment says that it will", function()
    local slider = law.sliding_bearing { kv = 1e9, cv = 1e6, k = 1e8, mu = 5 }
    local m = building(slider, { storeys = { { mass = 14400, k = 1e9, c = 1e6, height = 6 } } })
    local tipping = weight * 2 / (14400 * 6)
    local ramp = abut.signal.piecewise { times = { 0, 5 }, values = { 0, 1.02 * tipping } }
    local result = abut.transient(m, { ground = ramp, duration = 5, sample = 0.005 })
    local seated, i = result:history "sliding_bearing.contact_area", 1
    while seated[i] == 1 do i = i + 1 end
    near(ramp:at(result.time[i]), tipping, 0.005)
    assert.equal(0.5, seated[i])
  end)

  it("carries any model, and can be reduced", function()
    local polar, k = (4 ^ 2 + 3 ^ 2) / 12, 4e6
    local K = abut.diag { k, k, k * polar }
    local above = abut.model { M = 14400 * abut.diag { 1, 1, polar }, K = K, C = 0.005 * K }
    local rigid = abut.eye(6):sub({ 1, 2, 6 }, nil)
    local given = building(lead, { storeys = false, superstructure = above, rigid = rigid, floors = { { 1, 2 } } })
    -- One step for all: a lead core that turns has an error of the order of the step.
    local shaking = { ground = { pulse, other }, dt = 1e-3 }
    local want = abut.transient(building(lead), shaking)
    for _, m in ipairs { given, abut.craig_bampton(given, { modes = 1 }) } do
      local got = abut.transient(m, shaking)
      for _, name in ipairs { "base_displacement", "drift_1", "roof_acceleration" } do
        near(got:peak(name), want:peak(name), 1e-9, name)
      end
    end
  end)

  it("is at E-Defense as heavy and as stiff as its source says", function()
    local m = abut.models.e_defense()
    local gravity = m:load_vector "gravity"
    near(gravity[3], -676.6e3 * abut.g, 1e-12)
    local stuck = (830e3 + 714e3 + 787e3 + 746e3) / 2 + 2 * 1570e3
    near(m:modes { count = 1 }.omega[1], math.sqrt(stuck / 676.6e3), 0.02)
  end)

  it("takes at E-Defense one gap for all round, or one for each side", function()
    local function gaps(gap)
      local sets = abut.models.e_defense { gap = gap, elements = 1 }:links()
      return abut.rows(sets):filter { name = "moat" }[1].gap:sub { 1, 4, 7, 10 }
    end
    near(gaps(0.2), { 0.2, 0.2, 0.2, 0.2 }, 1e-9)
    near(gaps { 0.1, 0.2, 0.3, 0.4 }, { 0.1, 0.2, 0.3, 0.4 }, 1e-9)
    fails("one number or four, not 2", gaps, { 1, 2 })
  end)

  it("names what is wrong", function()
    fails("anticlockwise", building, lead, { plan = { corners[3], corners[2], corners[1] } })
    fails("bearing 1", building, law.spring { k = 1 })
    fails("4 sides, but moat lists 1", building, lead, { moat = { wall(1) } })
    fails("moat, side 1", building, lead, { moat = { gap = 1 } })
    fails("goes with superstructure", building, lead, { heights = { 1 } })
  end)
end)
