-- Each isolator and damper under a lopsided building of two storeys, shaken in three directions for six seconds.
-- `make peers ONLY=bearings` runs these cases in OpenSees.
local abut = require "abut"
local law = abut.law

local FREQUENCIES = { { 2.4, 7.1, 17 }, { 3.1, 5.3, 13 }, { 19, 31, 47 } }

local function shaking(direction, size)
  local w, values = FREQUENCIES[direction], {}
  for n = 0, 600 do
    local t = n / 100
    local waves = math.sin(w[1] * t) / 2 + math.sin(w[2] * t + 1) + math.sin(w[3] * t + 2) / 2
    values[n + 1] = size * math.sin(math.pi * t / 6) ^ 2 * waves
  end
  return abut.signal.sampled { dt = 0.01, values = values }
end

local function describe_building(case)
  local bearings, dampers = {}, {}
  for i, at in ipairs { { -4.5, -4 }, { 6, -4 }, { 6, 3 }, { -4.5, 3 } } do
    bearings[i] = { at = at, law = law[case.bearing.law](case.bearing.given) }
    dampers[i] = case.damper and { at = at, degrees = 70 * i - 40, law = law.viscous_damper(case.damper) }
  end
  local storey = { mass = 1.5e5, height = case.height or 3.2, k = 2e8, c = 1e6 }
  return { plan = { 12, 8 }, base_mass = 2e5, bearings = bearings, dampers = dampers, storeys = { storey, storey } }
end

-- Dashpots on the base's rise and rocking.
local SOIL = { 1e7, 2e8, 2e8 }

local function build(case)
  local description = describe_building(case)
  local m, soil = abut.models.isolated_building_3d(description), {}
  for i, c in ipairs(SOIL) do
    soil[i] = law.dashpot { c = c }
  end
  m:link { name = "soil", first = { 3, 4, 5 }, law = soil }
  local height = description.storeys[1].height
  local drift = abut.sparse { rows = 1, cols = m:size(), { 1, 7, 1 }, { 1, 1, -1 }, { 1, 5, -height } }
  return m:output { name = "first_drift", weights = drift }
end

local function ground(case)
  return { shaking(1, case.across), shaking(2, 0.7 * case.across), shaking(3, case.up) }
end

local function outputs(case)
  return { "base_x", "base_y", "base_twist", "first_drift", case.bearing.law .. ".force" }
end

local triple = {
  law = "triple_pendulum",
  given = {
    radii = { 0.35, 2.1, 2.1 },
    mu = { 0.02, 0.06, 0.1 },
    travel = { 0.08, 0.25, 0.25 },
    yield = 1e-3,
    kv = 1e9,
  },
}
local pressed = {
  law = "sliding_bearing",
  given = {
    kv = 1e9,
    k = 5e7,
    mu = { slow = 0.05, fast = 0.14, rate = 20, drop = 0.05, drop_load = 1.5e6 },
  },
}
local power = {
  law = "sliding_bearing",
  given = {
    kv = 1e9,
    k = 5e7,
    mu = { slow = 0.05, fast = 0.12, rate = 20, exponent = 0.7, load = 1.2e6 },
  },
}
local lead = {
  law = "rubber_bearing",
  given = {
    kv = 4.0836e8,
    k = 6e5,
    strength = 1e5,
    yield = 0.01,
    smooth = true,
    heating = { diameter = 0.12, height = 0.27, shims = 0.06 },
  },
}
local rubber = { law = "rubber_bearing", given = { kv = 1e9, k = 6e5 } }

-- The peaks are those of the outputs in OpenSees 3.8.0, by Newmark's average acceleration at dt = 2e-4.
local CASES = {
  {
    "triple pendulums under vertical shaking",
    bearing = triple,
    across = 2,
    up = 1.5,
    peaks = { 0.35898, 0.2248, 1.1629e-4, 3.2226e-3, 6.6351e6 },
  },
  {
    "triple pendulums that lift off",
    bearing = triple,
    across = 2.5,
    up = 3.5,
    height = 9,
    lifts = true,
    peaks = { 0.45023, 0.25541, 7.1818e-4, 5.4506e-3, 8.9733e6 },
  },
  {
    "triple pendulums that reach their last stop",
    bearing = triple,
    across = 3.5,
    up = 0,
    stops = true,
    dt = 2.5e-4, -- for the second-order methods, whose own steps leave the twist 4% off after this blow
    peaks = { 0.67205, 0.33152, 1.8179e-4, 7.5691e-3, 4.9216e6 },
  },
  {
    "friction that falls with pressure",
    bearing = pressed,
    across = 2,
    up = 1.5,
    peaks = { 0.16053, 0.19831, 7.0408e-4, 2.2053e-3, 6.6303e6 },
  },
  {
    "such sliders that lift off",
    bearing = pressed,
    across = 2.5,
    up = 3.8,
    height = 12,
    lifts = true,
    peaks = { 0.24448, 0.24102, 9.7861e-4, 3.1049e-3, 9.2562e6 },
  },
  {
    "friction that is a power of the load",
    bearing = power,
    across = 2,
    up = 1.5,
    peaks = { 0.14136, 0.18795, 1.1951e-3, 2.4402e-3, 6.6296e6 },
  },
  {
    "lead cores that heat",
    bearing = lead,
    across = 2,
    up = 1.5,
    peaks = { 0.27058, 0.22251, 7.5531e-3, 3.1982e-3, 7.1069e6 },
  },
  {
    "dampers on braces",
    bearing = rubber,
    across = 2,
    up = 0,
    damper = { c = 2e5, exponent = 0.3, k = 4e7 },
    peaks = { 0.28465, 0.21132, 0.014805, 2.9242e-3, 4.9072e6 },
  },
  {
    "dampers alone",
    bearing = rubber,
    across = 2,
    up = 0,
    damper = { c = 2e5, exponent = 0.5 },
    peaks = { 0.30962, 0.20621, 0.015371, 2.8381e-3, 4.9059e6 },
  },
}

return { cases = CASES, soil = SOIL, describe = describe_building, build = build, ground = ground, outputs = outputs }
