-- Eight storeys on twenty bearings, by the default method: each law against friction pendulums of constant mu.
local abut, measure = require "abut", require "measure"
local law = abut.law

local function seconds(bearing, damper)
  local bearings, dampers, storeys = {}, {}, {}
  for n = 0, 19 do bearings[n + 1] = { at = { 7 * (n % 5) - 12.5, 7 * (n // 5) - 11.5 }, law = bearing } end
  for i = 1, 8 do
    storeys[i] = { mass = 6e5, height = 3.2, k = 1.2e9, c = 6e6 }
    dampers[i] = damper and { at = bearings[2 * i].at, degrees = 90 * i, law = damper }
  end
  local m = abut.models.isolated_building_3d {
    plan = { 32, 24 }, base_mass = 9e5, bearings = bearings, dampers = dampers, storeys = storeys,
  }
  local ground = {
    abut.pulse_motion { velocity = 0.6, period = 2.5, duration = 20, dt = 0.005 },
    abut.pulse_motion { velocity = 0.4, period = 1.5, duration = 20, dt = 0.005 },
    false,
  }
  return (measure.seconds(function() return abut.transient(m, { ground = ground }) end))
end

local function slider(mu) return law.sliding_bearing { kv = 5e9, cv = 4e6, k = 8e7, mu = mu, radius = 4 } end
local triple = law.triple_pendulum {
  radii = { 0.35, 2.1, 2.1 }, mu = { 0.02, 0.06, 0.1 }, travel = { 0.08, 0.25, 0.25 }, yield = 1e-3, kv = 5e9, cv = 4e6,
}
local lead = law.rubber_bearing {
  kv = 2.5e9, cv = 2.5e6, k = 1.25e6, strength = 1.7e5, yield = 0.015, smooth = true,
  heating = { diameter = 0.15, height = 0.3, shims = 0.09 },
}
local rubber = law.rubber_bearing { kv = 2.5e9, cv = 2.5e6, k = 1.25e6 }

local baseline = seconds(slider(0.06))
for _, case in ipairs {
  { "friction that depends on speed", slider { slow = 0.03, fast = 0.07, rate = 25 } },
  { "triple pendulums", triple },
  { "lead cores that heat", lead },
  { "rubber and eight dampers on braces", rubber, law.viscous_damper { c = 8e5, exponent = 0.3, k = 2e8 } },
} do
  measure.report("building on " .. case[1], seconds(case[2], case[3]), "plain pendulums", baseline)
end
