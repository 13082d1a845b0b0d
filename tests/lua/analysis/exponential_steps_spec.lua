-- Exponential steps against the general method at a tight tolerance, which other specs hold to closed forms.
local abut, support = require "abut", require "support"
local law, near, below = abut.law, support.near, support.below

-- A building on nine bearings, in a unit of length of which a metre has `metre`.
local function random_building(seed, metre)
  local draw = abut.random(seed)
  local function between(low, high)
    return low * (high / low) ^ draw()
  end
  local mass, count = between(2e4, 8e5), math.floor(between(1.5, 7))
  local share = mass * (count + 1) / 9
  local k, kv = share * between(3, 15), share * between(3e3, 3e4)
  local bearing = { kv = kv, cv = between(0.02, 0.2) * 2 * math.sqrt(kv * share) }
  local strength, yield = between(0.03, 0.12), between(1e-3, 2e-2) * metre
  if seed % 2 == 0 then
    bearing.k, bearing.strength, bearing.yield = k, strength * share * abut.g * metre, yield
  else
    bearing.k, bearing.mu, bearing.radius = share * between(300, 3000), strength, between(2, 6) * metre
  end
  local d =
    { plan = { 12 * metre, 10 * metre }, base_mass = mass, gravity = abut.g * metre, bearings = {}, storeys = {} }
  local shared = (seed % 2 == 0 and law.rubber_bearing or law.sliding_bearing)(bearing)
  for i = 0, 8 do
    d.bearings[i + 1] = { at = { (5 * (i % 3) - 5.3) * metre, (4 * (i // 3) - 3.6) * metre }, law = shared }
  end
  local stiffness, dashpot = mass * between(300, 5000), between(2e-4, 5e-3)
  for i = 1, count do
    d.storeys[i] = { mass = mass, height = 3 * metre, k = stiffness, c = dashpot * stiffness, centre = { metre, 0 } }
  end
  if seed % 3 == 0 then
    local wall = mass / 500 / metre
    local contact = law.hertzdamp { kh = 1e7 * wall / math.sqrt(metre), e = 0.6 }
    d.moat = { gap = 0.15 * metre, mass = wall, k = 1e4 * wall, damping = 0.3, contact = contact, elements = 2 }
  end
  return abut.models.isolated_building_3d(d)
end

local function shaking(seed, metre)
  local ground = {}
  for axis = 1, seed % 4 < 2 and 2 or 3 do
    local pulse = { velocity = 0.9 / axis, period = 2.4 / axis, gamma = 1.5, duration = 6, seed = seed + axis }
    local motion = abut.pulse_motion(pulse)
    ground[axis] = abut.signal.sampled { dt = motion.dt, values = metre * motion.values }
  end
  return ground
end

local function both(m, options)
  local quick = abut.transient(m, options)
  options.tolerance = 1e-7
  return quick, abut.transient(m, options)
end

-- The shares of links that are closed or slip are counts, which have no small error.
local function each_peak(got, want, check)
  for name, peak in pairs(want:peaks()) do
    if not name:find "%.contact_" and not name:find "%.slip_area" then
      check(name, got:peak(name), peak)
    end
  end
end

describe("exponential steps", function()
  for seed = 1, 5 do
    it("keep the peaks of random building " .. seed, function()
      local metre = seed % 5 == 0 and 1000 or 1
      local got, want = both(random_building(seed, metre), { ground = shaking(seed, metre) })
      assert.equal("used", got.stats.fast_paths.exponential_steps)
      assert.not_equal("used", want.stats.fast_paths.exponential_steps)
      each_peak(got, want, function(name, peak, converged)
        near(peak, converged, 0.01, name)
      end)
      assert.equal(#want.impacts, #got.impacts)
      below(got.energy.error, 0.005)
    end)
  end

  local m, ground = random_building(2, 1), shaking(2, 1)

  it("take about one evaluation a sample", function()
    local r = abut.transient(m, { ground = ground })
    below(r.stats.evaluations, 2 * r.time:size())
  end)

  it("stop where the general method does", function()
    local got, want = both(m, { ground = ground, stop = { base_displacement = 0.08 } })
    assert.equal("base_displacement", got.stopped)
    near(got.time[got.time:size()], want.time[want.time:size()], 1e-4)
    near(got:peak "base_displacement", 0.08, 1e-6)
  end)

  it("go on from a result as if it had not been cut", function()
    local whole = abut.transient(m, { ground = ground })
    local rest = abut.transient(m, { ground = ground, from = abut.transient(m, { ground = ground, duration = 1.234 }) })
    near(rest:peak "base_displacement", whole:peak "base_displacement", 1e-3)
    near(rest.energy.links, whole.energy.links, 1e-3)
  end)

  it("have errors that verify tells", function()
    local want = abut.transient(m, { ground = ground, tolerance = 1e-7 })
    local got = abut.transient(m, { ground = ground, verify = true })
    each_peak(got, want, function(name, peak, converged)
      near(peak, converged, 2 * got.errors[name] + 1e-4, name)
    end)
  end)
end)
