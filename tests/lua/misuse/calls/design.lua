local abut = require "abut"

local function result()
  local m = abut.model { M = { { 1 } } }:link { name = "spring", first = 1, law = abut.law.spring { k = 1 } }
  m:output { name = "a", dof = 1, quantity = "acceleration" }
  return abut.transient(m, { velocity = { 1 }, duration = 1, sample = 0.1, envelopes = true })
end

local function motion()
  return abut.motion { dt = 0.25, values = { 0, 1, -1, 0 } }
end

local function building()
  local bearings = {}
  for i, at in ipairs { { -1, -1 }, { 1, -1 }, { 0, 1 } } do
    bearings[i] = { at = at, law = abut.law.rubber_bearing { kv = 1e3, k = 5 } }
  end
  return { plan = { 2, 2 }, base_mass = 1, bearings = bearings, storeys = { { mass = 1, k = 100 } } }
end

local function check()
  local target = { periods = { 0, 10 }, psa = { 1, 1 } }
  local motions = { { motion(), motion() } }
  return {
    building = building,
    bounds = { lower = 1, upper = 1 },
    target = target,
    motions = motions,
    eccentricity = 0,
    jobs = 1,
  }
end

return function(calls, samples)
  local checked
  samples["abut.isolation_check"] = function()
    checked = checked or abut.check_isolation(check())
    return checked
  end
  calls.any_size["abut.code_spectrum"] = true
  calls.any_size["result:spectrum"] = true
  calls.costly["abut.check_isolation"] = true
  calls["abut.check_isolation"] = function()
    return { check() }
  end
  calls["isolation_check:report"] = function()
    return { samples["abut.isolation_check"](), { out = "check.html" } }
  end
  calls["abut.bearing_loads"] = function()
    return { building() }
  end
  calls["abut.lateral_force"] = function()
    return { building(), { target = check().target } }
  end
  calls["abut.code_spectrum"] = function()
    return { { sms = 1.5, sm1 = 0.9, tl = 8 } }
  end
  calls["abut.read_pairs"] = function()
    for _, name in ipairs { "pairs/a_x.csv", "pairs/a_y.csv" } do
      abut.write_file(name, "time (s),acceleration (g)\n0,0\n0.1,1\n0.2,0\n")
    end
    return { "pairs" }
  end
  calls["abut.scale_suite"] = function()
    return { { motion() }, { target = { periods = { 1 }, psa = { 1 } } } }
  end
  calls["result:envelopes"] = function()
    return { result(), "spring" }
  end
  calls["result:motion"] = function()
    return { result(), "a" }
  end
  calls["result:residual"] = calls["result:motion"]
  calls["result:spectrum"] = function()
    return { result(), "a", { periods = { 1 } } }
  end
end
