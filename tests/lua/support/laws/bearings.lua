-- Random parameters of the isolators, the damper and the second form of the hinge.
local function pendulum(q, radii, mu)
  local d = { kv = q.stiffness(9), cv = q.dashpot(), yield = q.length(0.02), radii = {}, mu = {}, travel = {} }
  for i = 1, #radii do
    d.radii[i], d.mu[i], d.travel[i] = q.length(radii[i]), q.ratio(mu[i]), q.length(0.6)
  end
  return d
end

return {
  viscous_damper = function(q)
    return { c = q.force(0.3) / q.speed() ^ 0.5, exponent = 0.5, k = q.stiffness(3) }
  end,
  ["viscous_damper/alone"] = function(q)
    return { c = q.force(0.3) / q.speed() ^ 0.5, exponent = 0.5, min_velocity = q.speed(0.05) }
  end,
  triple_pendulum = function(q) return pendulum(q, { 1, 4, 4 }, { 0.05, 0.2, 0.3 }) end,
  double_pendulum = function(q) return pendulum(q, { 4, 4 }, { 0.1, 0.2 }) end,
  ["sliding_bearing/general"] = function(q)
    return {
      kv = q.stiffness(9), k = q.stiffness(3), radius = q.length(9), cv = q.dashpot(),
      rim = { travel = q.length(0.3), k = q.stiffness(3) },
      mu = {
        slow = q.ratio(0.1), fast = q.ratio(0.3), rate = 1 / q.speed(0.3), drop = q.ratio(0.1), drop_load = q.force(),
        exponent = q.ratio(0.6), load = q.force(),
      },
    }
  end,
  ["rubber_bearing/smooth"] = function(q)
    return {
      kv = q.stiffness(9), k = q.stiffness(), cv = q.dashpot(), strength = q.force(0.3), yield = q.length(0.1),
      smooth = true,
      heating = {
        diameter = q.length(), height = q.length(), shims = q.length(0.3), capacity = q.force(0.01) / q.length() ^ 2,
        conductivity = q.force(1e-4) / q.time(), diffusivity = q.speed(0.1) * q.length(),
      },
    }
  end,
  ["imk/opensees"] = function(q)
    return {
      k = q.stiffness(5), my = q.force(0.5), theta_p = q.length(0.3), theta_pc = q.length(2),
      lambda_s = q.length(9), lambda_c = q.length(9), lambda_k = q.length(9), opensees = true,
    }
  end,
}
