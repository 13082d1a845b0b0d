local function shear(q)
  return {
    a1 = q.stiffness(), a2 = -q.stiffness(0.02) / q.length() ^ 2, a3 = q.stiffness(0.02) / q.length() ^ 4,
    b1 = q.force(0.3), b2 = q.stiffness(0.1) / q.length(), b3 = 1 / q.length(0.1),
    c1 = 1 / q.length(3) ^ 3, c2 = 1 / q.length(3) ^ 3, c3 = q.ratio(0.6), c4 = 1 / q.length(3) ^ 3, c = q.dashpot(0.1),
  }
end

return {
  high_damping_rubber = shear,
  high_damping_bearing = function(q)
    local parameters = shear(q)
    parameters.kv, parameters.cv = q.stiffness(9), q.dashpot()
    return parameters
  end,
}
