--- The bearings whose parameters come in groups. The kernel's constructors take them one by one.
local abut = require "abut"
local merged = require "abut.util.merged"
local law = abut.law
local kernel = {
  sliding_bearing = law.sliding_bearing,
  rubber_bearing = law.rubber_bearing,
  triple_pendulum = law.triple_pendulum,
  double_pendulum = law.double_pendulum,
}

---@param where string
---@param given table
---@param first string
---@param second string
local function require_both(where, given, first, second)
  if (given[first] == nil) ~= (given[second] == nil) then
    abut.fail(where, ("`%s` and `%s` go together"):format(first, second))
  end
end

--- μ = (fast − (fast − slow)·exp(−rate·speed))·(N/load)^(exponent − 1), where N is the load of the moment.
---@class abut.friction
---@field fast number μ at high speed
---@field slow? number μ at rest; `fast`
---@field rate? number in time over length; it goes with `slow`
---@field drop? number `fast` falls by drop·tanh(N/drop_load)
---@field drop_load? number the slider's area times the pressure that sets that fall
---@field exponent? number the friction force grows as N to this power, at most 1; 1
---@field load? number the load at which `slow` and `fast` hold; it goes with `exponent`

---@param where string
---@param friction abut.friction
---@param flat table to add to
local function add_friction(where, friction, flat)
  local mu = abut.options(where, friction, {
    fast = "nonnegative",
    slow = "nonnegative?",
    rate = "positive?",
    drop = "nonnegative?",
    drop_load = "positive?",
    exponent = "positive?",
    load = "positive?",
  })
  require_both(where, mu, "slow", "rate")
  require_both(where, mu, "drop", "drop_load")
  require_both(where, mu, "exponent", "load")
  for key, value in pairs(mu) do
    flat[key == "fast" and "mu" or key] = value
  end
end

---@class abut.sliding_bearing
---@field kv number vertical stiffness
---@field k number horizontal stiffness while it sticks
---@field mu number|abut.friction
---@field radius? number of the dish; without it, flat
---@field cv? number a vertical dashpot
---@field rim? {travel: number, k: number} a ring of that stiffness, met at that distance from the middle

--- A slider, or with a `radius` a friction pendulum, on {vertical, x, y}. It slides at μ times its load of
--- the moment, and can lift off. μ may depend on speed and on pressure.
---@param description abut.sliding_bearing
---@return abut.law
function abut.law.sliding_bearing(description)
  local where = "abut.law.sliding_bearing"
  local d = abut.options(where, description, {
    kv = "positive",
    k = "positive",
    mu = "nonnegative|table",
    radius = "nonnegative?",
    cv = "nonnegative?",
    rim = "table?",
  })
  local flat = merged(d)
  if type(d.mu) == "table" then
    add_friction(where .. ": mu", d.mu, flat)
  end
  if d.rim then
    abut.options(where .. ": rim", d.rim, { travel = "positive", k = "positive" })
    flat.rim = d.rim.travel
    flat.k_rim = d.rim.k
  end
  return kernel.sliding_bearing(flat)
end

--- The last four are in SI units unless they are given.
---@class abut.heating
---@field diameter number of the lead core
---@field height number of the core: all the rubber and all the shims
---@field shims number the total thickness of the steel shims
---@field capacity? number of lead, per volume and degree; 1.456e6
---@field conductivity? number of steel; 50
---@field diffusivity? number of steel; 1.41e-5
---@field softening? number the strength is multiplied by exp(−softening·T); 0.0069

--- Lead yields at about 10 MPa, so a stress far from that shows that the units are not SI.
---@param where string
---@param heating abut.heating
---@param strength number
local function check_thermal_units(where, heating, strength)
  if heating.capacity and heating.conductivity and heating.diffusivity then
    return
  end
  local stress = strength / (math.pi * heating.diameter ^ 2 / 4)
  if stress < 5e5 or stress > 2e8 then
    local problem = "the core yields at a stress of %.3g, but lead does at about 1e7 Pa. "
    local remedy = "In units other than SI, give `capacity`, `conductivity` and `diffusivity`"
    abut.fail(where, problem:format(stress) .. remedy)
  end
end

---@param where string
---@param heating abut.heating
---@param flat table to add to
local function add_heating(where, heating, flat)
  abut.options(where, heating, {
    diameter = "positive",
    height = "positive",
    shims = "nonnegative",
    capacity = "positive?",
    conductivity = "nonnegative?",
    diffusivity = "positive?",
    softening = "positive?",
  })
  if (flat.strength or 0) > 0 then
    check_thermal_units(where, heating, flat.strength)
  end
  for key, value in pairs(heating) do
    flat[key] = value
  end
end

---@class abut.rubber_bearing
---@field kv number vertical stiffness
---@field k number horizontal stiffness of the rubber
---@field ky? number that in y; `k`
---@field cv? number a vertical dashpot
---@field strength? number of a lead core
---@field yield? number the displacement at which the core reaches it
---@field smooth? boolean the core yields gradually, and not on a circle
---@field heating? abut.heating a smooth core weakens as it heats; gives the output `NAME.temperature`

--- A rubber bearing on {vertical, x, y}, with a lead core if it has a `strength`.
---@param description abut.rubber_bearing
---@return abut.law
function abut.law.rubber_bearing(description)
  local where = "abut.law.rubber_bearing"
  local d = abut.options(where, description, {
    kv = "positive",
    k = "positive",
    ky = "nonnegative?",
    cv = "nonnegative?",
    strength = "nonnegative?",
    yield = "nonnegative?",
    smooth = "boolean?",
    heating = "table?",
  })
  local flat = merged(d)
  flat.heating = nil
  if d.heating then
    add_heating(where .. ": heating", d.heating, flat)
  end
  return kernel.rubber_bearing(flat)
end

--- Each list has an entry for each surface.
---@class abut.pendulum_bearing
---@field radii number[] effective: less the distance from the surface to the pivot
---@field mu number[]
---@field travel number[] effective, from the middle to the rim
---@field yield number the displacement at which the bearing first slides
---@field kv number vertical stiffness, in compression only
---@field cv? number a vertical dashpot

---@param name string
---@param surfaces integer
---@param description abut.pendulum_bearing
---@return abut.law
local function pendulum(name, surfaces, description)
  local where = "abut.law." .. name
  local d = abut.options(where, description, {
    radii = "positive[]",
    mu = "positive[]",
    travel = "positive[]",
    yield = "positive",
    kv = "positive",
    cv = "nonnegative?",
  })
  local flat = { yield = d.yield, kv = d.kv, cv = d.cv }
  for _, list in ipairs { "radii", "mu", "travel" } do
    if #d[list] ~= surfaces then
      abut.fail(where, ("%s must list %d numbers, not %d"):format(list, surfaces, #d[list]))
    end
    for i, value in ipairs(d[list]) do
      flat[("%s_%d"):format(list == "radii" and "radius" or list, i)] = value
    end
  end
  return kernel[name](flat)
end

--- The triple friction pendulum, on {vertical, x, y}. The first entry of each list is for both inner surfaces,
--- and the others for the two outer ones.
---@param description abut.pendulum_bearing
---@return abut.law
function abut.law.triple_pendulum(description)
  return pendulum("triple_pendulum", 3, description)
end

--- The double friction pendulum, on {vertical, x, y}: one slider between two dishes.
---@param description abut.pendulum_bearing
---@return abut.law
function abut.law.double_pendulum(description)
  return pendulum("double_pendulum", 2, description)
end
