-- Each isolator and damper under a lopsided building of two storeys, shaken in three directions. The figures are from
-- OpenSees 3.8.0, by Newmark's average acceleration at dt = 2e-4.
-- docs/theory/validation_buildings.md has the model.
local abut, support = require "abut", require "support"
local law = abut.law

local FREQUENCIES = { { 2.4, 7.1, 17 }, { 3.1, 5.3, 13 }, { 19, 31, 47 } }

local function shaking(direction, size)
  local w, times, values = FREQUENCIES[direction], {}, {}
  for n = 0, 600 do
    local t = n / 100
    local waves = math.sin(w[1] * t) / 2 + math.sin(w[2] * t + 1) + math.sin(w[3] * t + 2) / 2
    times[n + 1], values[n + 1] = t, size * math.sin(math.pi * t / 6) ^ 2 * waves
  end
  return abut.signal.piecewise { times = times, values = values }
end

local function building(case)
  local bearings, dampers, height = {}, {}, case.height or 3.2
  for i, at in ipairs { { -4.5, -4 }, { 6, -4 }, { 6, 3 }, { -4.5, 3 } } do
    bearings[i] = { at = at, law = case.bearing }
    dampers[i] = case.damper and { at = at, degrees = 70 * i - 40, law = case.damper }
  end
  local storey = { mass = 1.5e5, height = height, k = 2e8, c = 1e6 }
  local m = abut.models.isolated_building_3d {
    plan = { 12, 8 }, base_mass = 2e5, bearings = bearings, dampers = dampers, storeys = { storey, storey },
  }
  local rocking = law.dashpot { c = 2e8 }
  m:link { name = "soil", first = { 3, 4, 5 }, law = { law.dashpot { c = 1e7 }, rocking, rocking } }
  local drift = abut.sparse { rows = 1, cols = m:size(), { 1, 7, 1 }, { 1, 1, -1 }, { 1, 5, -height } }
  return m:output { name = "first_drift", weights = drift }
end

local triple = law.triple_pendulum {
  radii = { 0.35, 2.1, 2.1 }, mu = { 0.02, 0.06, 0.1 }, travel = { 0.08, 0.25, 0.25 }, yield = 1e-3, kv = 1e9,
}
local pressed = law.sliding_bearing {
  kv = 1e9, k = 5e7, mu = { slow = 0.05, fast = 0.14, rate = 20, drop = 0.05, drop_load = 1.5e6 },
}
local power = law.sliding_bearing {
  kv = 1e9, k = 5e7, mu = { slow = 0.05, fast = 0.12, rate = 20, exponent = 0.7, load = 1.2e6 },
}
local lead = law.rubber_bearing {
  kv = 4.0836e8, k = 6e5, strength = 1e5, yield = 0.01, smooth = true,
  heating = { diameter = 0.12, height = 0.27, shims = 0.06 },
}
local rubber = law.rubber_bearing { kv = 1e9, k = 6e5 }

-- The peaks are the base's x, y and twist, the first drift in x, and the total load on the bearings.
local CASES = {
  {
    "triple pendulums under vertical shaking", bearing = triple, across = 2, up = 1.5,
    peaks = { 0.35898, 0.2248, 1.1629e-4, 3.2226e-3, 6.6351e6 },
  },
  {
    "triple pendulums that lift off", bearing = triple, across = 2.5, up = 3.5, height = 9, lifts = true,
    peaks = { 0.45023, 0.25541, 7.1818e-4, 5.4506e-3, 8.9733e6 },
  },
  {
    "triple pendulums that reach their last stop", bearing = triple, across = 3.5, up = 0, stops = true,
    dt = 2.5e-4, -- for the second-order methods, whose own steps leave the twist 4% off after this blow
    peaks = { 0.67205, 0.33152, 1.8179e-4, 7.5691e-3, 4.9216e6 },
  },
  {
    "friction that falls with pressure", bearing = pressed, across = 2, up = 1.5,
    peaks = { 0.16053, 0.19831, 7.0408e-4, 2.2053e-3, 6.6303e6 },
  },
  {
    "such sliders that lift off", bearing = pressed, across = 2.5, up = 3.8, height = 12, lifts = true,
    peaks = { 0.24448, 0.24102, 9.7861e-4, 3.1049e-3, 9.2562e6 },
  },
  {
    "friction that is a power of the load", bearing = power, across = 2, up = 1.5,
    peaks = { 0.14136, 0.18795, 1.1951e-3, 2.4402e-3, 6.6296e6 },
  },
  {
    "lead cores that heat", bearing = lead, across = 2, up = 1.5,
    peaks = { 0.27058, 0.22251, 7.5531e-3, 3.1982e-3, 7.1069e6 },
  },
  {
    "dampers on braces", bearing = rubber, across = 2, up = 0,
    damper = law.viscous_damper { c = 2e5, exponent = 0.3, k = 4e7 },
    peaks = { 0.28465, 0.21132, 0.014805, 2.9242e-3, 4.9072e6 },
  },
  {
    "dampers alone", bearing = rubber, across = 2, up = 0, damper = law.viscous_damper { c = 2e5, exponent = 0.5 },
    peaks = { 0.30962, 0.20621, 0.015371, 2.8381e-3, 4.9059e6 },
  },
}

describe("a building moves as in OpenSees on", function()
  for _, case in ipairs(CASES) do
    it(case[1], function()
      local m, set = building(case), case.bearing.name
      local ground = { shaking(1, case.across), shaking(2, 0.7 * case.across), shaking(3, case.up) }
      for _, method in ipairs { "adaptive", "chung_lee", "generalized_alpha" } do
        local dt = method ~= "adaptive" and case.dt or nil
        local r = abut.transient(m, { ground = ground, duration = 6, method = method, dt = dt })
        for i, name in ipairs { "base_x", "base_y", "base_twist", "first_drift", set .. ".force" } do
          -- The twist is a small difference between the bearings.
          local tolerance = method == "adaptive" and 0.003 or 0.01
          support.near(r:peak(name), case.peaks[i], (i == 3 and 2 or 1) * tolerance, name .. " by " .. method)
        end
        local seated = math.min(table.unpack(r:history(set .. ".contact_fraction"):totable()))
        assert.equal(case.lifts or false, seated < 1)
        assert.equal(case.stops or false, table.concat(r.warnings):find "last stop" ~= nil)
        support.below(r.energy.error, 1e-3, "the energy error")
      end
    end)
  end
end)
