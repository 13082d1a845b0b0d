-- Random parameters of laws, by name, from the quantities `q`. Each file in this folder gives some.
local law = require "abut".law

return {
  spring = function(q) return { k = q.stiffness() } end,
  dashpot = function(q) return { c = q.dashpot() } end,
  linear = function(q) return { k = q.stiffness(9) } end,
  penalty = function(q) return { k = q.stiffness(9) } end,
  hertz = function(q) return { kh = q.hertz(9) } end,
  kelvin_voigt = function(q)
    return { k = q.stiffness(9), e = q.ratio(0.6), mass = q.mass(), tension = q.ratio() > 1 }
  end,
  jankowski = function(q) return { kh = q.hertz(9), e = q.ratio(0.6), mass = q.mass() } end,
  hertzdamp = function(q)
    return { kh = q.hertz(9), e = q.ratio(0.6), min_velocity = q.speed(0.1), tension = q.ratio() > 1 }
  end,
  muthukumar = function(q) return { k1 = q.stiffness(9), k2 = q.stiffness(2), yield = q.length(0.1) } end,
  bilinear = function(q) return { k = q.stiffness(3), fy = q.force(0.5), hardening = q.ratio(0.1) } end,
  jenkins = function(q) return { k = q.stiffness(3), fs = q.force(0.5) } end,
  iwan = function(q) return { fs = q.force(), kt = q.stiffness(3), chi = -q.ratio(0.5), beta = q.ratio() } end,
  friction_pendulum = function(q)
    return { weight = q.force(), radius = q.length(), mu = q.ratio(0.2), yield = q.length(0.1) }
  end,
  imk = function(q)
    return {
      k = q.stiffness(5), my = q.force(0.5), theta_p = q.length(0.3), theta_pc = q.length(2),
      lambda_s = q.length(9), lambda_c = q.length(9), lambda_k = q.length(9),
    }
  end,
  backfill = function(q) return { k = q.stiffness(3), fy = q.force(0.5) } end,
  oil_damper = function(q) return { c = q.dashpot(), relief = q.force(0.3), ratio = q.ratio(0.2) } end,
  leaning_column = function(q) return { weight = q.force(0.1), height = q.length() } end,
  triaxial = function(q) return { kn = q.stiffness(9), kt = q.stiffness(3) } end,
  td3 = function(q) return { kn = q.stiffness(9), kt = q.stiffness(3), mu = q.ratio(0.3) } end,
  rough = function(q)
    return { normal = law.hertz { kh = q.hertz(9) }, mu = q.ratio(0.3), kt = q.stiffness(3) }
  end,
  rubber_bearing = function(q)
    return { kv = q.stiffness(9), k = q.stiffness(), cv = q.dashpot(), strength = q.force(0.3), yield = q.length(0.1) }
  end,
  sliding_bearing = function(q)
    return { kv = q.stiffness(9), k = q.stiffness(3), mu = q.ratio(0.2), radius = q.length(9), cv = q.dashpot() }
  end,
}
