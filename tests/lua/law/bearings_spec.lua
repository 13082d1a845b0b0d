-- The isolators and the viscous damper, against closed forms.
local abut, support = require "abut", require "support"
local law, near = abut.law, support.near

local METHODS = { "adaptive", "chung_lee", "generalized_alpha" }

-- A straight push at 3 to 4 in x and y, under a steady overlap of 1.
local function push(distance, steps)
  local path = {}
  for i = 1, steps do path[i] = { -1, 0.6 * distance * i / steps, 0.8 * distance * i / steps } end
  return path
end

local function shear(forces, i) return math.sqrt(forces:get(i, 2) ^ 2 + forces:get(i, 3) ^ 2) end

-- A unit mass that moves in x and y on one bearing, whose vertical deformation stays `gap`.
local function mass_on(bearing, gap)
  local m = abut.model { M = abut.eye(2) }
  m:link { name = "bearing", B = abut.matrix { { 0, 0 }, { 1, 0 }, { 0, 1 } }, gap = { gap, 0, 0 }, law = bearing }
  return m:output { name = "x", dof = 1 }
end

describe("a sliding bearing", function()
  local function mu_at(mu, load, speed)
    local forces = law.trace(law.sliding_bearing { kv = load, k = 1e4, mu = mu }, push(1, 10), { dt = 0.1 / speed })
    return shear(forces, 10) / load
  end

  it("grips more at speed, and less under pressure", function()
    near(mu_at({ slow = 0.04, fast = 0.1, rate = 20 }, 3, 0.05), 0.1 - 0.06 / math.exp(1), 1e-12)
    local tanh = (math.exp(3) - 1) / (math.exp(3) + 1)
    near(mu_at({ fast = 0.1, drop = 0.03, drop_load = 2 }, 3, 1), 0.1 - 0.03 * tanh, 1e-12)
    near(mu_at({ fast = 0.1, exponent = 0.5, load = 2 }, 8, 1), 0.05, 1e-12)
  end)

  it("holds a static load up to its slow friction, and creeps under more", function()
    local m = mass_on(law.sliding_bearing { kv = 10, k = 1e3, mu = { slow = 0.04, fast = 0.1, rate = 20 } }, -1)
    m:load { name = "less", dofs = { 1 }, values = { 0.39 } }:load { name = "more", dofs = { 1 }, values = { 0.41 } }
    local r = abut.transient(abut.preload(m, { loads = { "less" } }), { duration = 0.1 })
    near(r:peak "x", 0.39e-3, 1e-9)
    m:output { name = "creep", dof = 1, quantity = "velocity" }
    r = abut.transient(m, { loads = { more = support.steady }, duration = 5 })
    near(r:history "creep"[#r.time], -math.log(0.059 / 0.06) / 20, 1e-4)
  end)

  it("bounces off its rim, seated or in the air", function()
    local bearing = law.sliding_bearing { kv = 10, k = 1, mu = 0, rim = { travel = 0.3, k = 400 } }
    for _, gap in ipairs { -1, 1 } do
      for _, method in ipairs(METHODS) do
        local r = abut.transient(mass_on(bearing, gap), { velocity = { 1.2, 1.6 }, duration = 1, method = method })
        near(r:peak "x", 0.6 * (0.3 + 2 / 20), method == "adaptive" and 1e-5 or 1e-3, method)
      end
    end
  end)

  it("shares a link set with plain ones, and keeps its name", function()
    local plain = law.sliding_bearing { kv = 1, k = 1e3, mu = 0.2 }
    local varying = law.sliding_bearing { kv = 1, k = 1e3, mu = { slow = 0.05, fast = 0.1, rate = 1e3 } }
    assert.equal("sliding_bearing", varying.name)
    local m = abut.model { M = abut.eye(1) }
    local B = abut.matrix { { 0 }, { 1 }, { 0 }, { 0 }, { 1 }, { 0 } }
    m:link { name = "both", B = B, gap = { -1, 0, 0, -1, 0, 0 }, law = { plain, varying } }
    m:output { name = "x", dof = 1 }
    near(abut.transient(m, { velocity = { 3 }, duration = 11 }):peak "x", 9 / (2 * 0.3), 1e-4)
  end)

  it("refuses half a pair of parameters", function()
    local d = { kv = 1, k = 1, mu = { slow = 0.05, fast = 0.1 } }
    support.fails("`slow` and `rate` go together", law.sliding_bearing, d)
    d.mu = { fast = 0.1, drop = 0.2, drop_load = 1 }
    support.fails("drop, 0.2, must not be over the fast mu", law.sliding_bearing, d)
  end)
end)

describe("a pendulum of several surfaces", function()
  local L, mu, d = { 0.3, 1.5, 2.4 }, { 0.015, 0.045, 0.09 }, { 0.07, 0.18, 0.32 }
  local function triple(yield) return law.triple_pendulum { radii = L, mu = mu, travel = d, yield = yield, kv = 1 } end

  -- Each regime is {the force at its start, its radius}. The last force is that at the capacity.
  local function assert_regimes(bearing, regimes)
    local u = 0
    for i = 1, #regimes - 1 do
      local from, radius, to = regimes[i][1], regimes[i][2], regimes[i + 1][1]
      near(shear(law.trace(bearing, push(u + radius * (to - from) / 2, 1)), 1), (from + to) / 2, 1e-4, "regime " .. i)
      u = u + radius * (to - from)
    end
    return u
  end

  it("goes through the five regimes of Fenz and Constantinou, to its last stop", function()
    local last = mu[1] + d[1] / L[1] + (d[2] / L[2] + d[3] / L[3]) / 2
    local capacity = assert_regimes(triple(1e-7), {
      { mu[1], 2 * L[1] }, { mu[2], L[1] + L[2] }, { mu[3], L[2] + L[3] },
      { mu[2] + d[2] / L[2], L[1] + L[3] }, { mu[3] + d[3] / L[3], 2 * L[1] }, { last },
    })
    near(capacity, 2 * d[1] + d[2] + d[3], 1e-12)
    local _, beyond = law.trace(triple(1e-3), push(capacity + 0.05, 1))
    near(0.6 * beyond.stiffness:get(1, 5) + 0.8 * beyond.stiffness:get(1, 6), 0.6 * mu[1] / 1e-3, 0.03)
  end)

  it("has three regimes if it is double", function()
    local double = law.double_pendulum {
      radii = { 2, 1 }, mu = { 0.03, 0.06 }, travel = { 0.2, 0.2 }, yield = 1e-7, kv = 1,
    }
    near(assert_regimes(double, { { 0.03, 2 }, { 0.06, 3 }, { 0.13, 1 }, { 0.26 } }), 0.4, 1e-12)
  end)

  it("carries nothing while lifted, and follows the motion meanwhile", function()
    local forces = law.trace(triple(1e-3), { { -1, 0.1, 0 }, { 0.1, 0.2, 0 }, { -2, 0.2, 0 } })
    assert.same({ 0, 0, 0 }, { math.abs(forces:get(2, 1)), forces:get(2, 2), math.abs(forces:get(2, 3)) })
    near(forces:get(3, 2), 2 * shear(law.trace(triple(1e-3), push(0.2, 1)), 1), 1e-9)
  end)

  it("finds its force on steps of any length, and creates no energy under a steady load", function()
    local random = abut.random(1)
    for _ = 1, 40 do
      local path, x, y = {}, 0, 0
      for i = 1, 100 do
        local size = 10 ^ (-5 * random())
        x, y = x + size * (random() - 0.5 - x / 2), y + size * (random() - 0.5 - y / 2)
        path[i] = { -1, x, y }
      end
      table.insert(path, 1, { -1, 0, 0 })
      local _, at = law.trace(triple(10 ^ (-3 - 2 * random())), path)
      for i = 2, #path do support.below(at.lost[i - 1], at.lost[i] + 1e-15, "the loss a step earlier") end
    end
  end)

  it("is pushed over by a preload", function()
    local m = mass_on(triple(1e-3), -1):load { name = "wind", dofs = { 1 }, values = { 0.03 } }
    local r = abut.transient(abut.preload(m, { loads = { "wind" } }), { duration = 0.1 })
    near(r:peak "x", (0.03 + mu[1] + 0.03) / 45 + 2 * L[1] * (0.03 - mu[1]), 1e-7)
  end)

  it("refuses surfaces that make no bearing", function()
    local given = { radii = { 2, 1.5, 2.4 }, mu = mu, travel = d, yield = 1e-3, kv = 1 }
    support.fails("the inner radius, 2, must be less", law.triple_pendulum, given)
    given.radii = { 0.3, 1.5 }
    support.fails("radii must list 3 numbers, not 2", law.triple_pendulum, given)
    support.fails("yield is too large", triple, 0.1)
  end)
end)

describe("a smooth lead core", function()
  local function bearing(heating)
    return law.rubber_bearing { kv = 1, k = 1e6, strength = 2e5, yield = 0.01, smooth = true, heating = heating }
  end

  it("loads along a hyperbolic tangent, slowly or in time", function()
    local want = 1e6 * 0.015 + 2e5 * (math.exp(3) - 1) / (math.exp(3) + 1)
    near(shear(law.trace(bearing(), push(0.015, 1)), 1), want, 1e-4)
    near(shear(law.trace(bearing(), push(0.015, 30), { dt = 0.01 }), 30), want, 1e-5)
  end)

  it("weakens as 1 / (1 + travel / length) if it keeps its heat, but not in statics", function()
    local hot = bearing { diameter = 0.16, height = 0.3, shims = 0.09, conductivity = 0 }
    local length = 11200 * 130 * 0.3 * math.pi * 0.08 ^ 2 / (0.0069 * 2e5)
    local lag = 0.01 * math.log(2) -- the integral of 1 − tanh
    local forces = law.trace(hot, push(4, 2000), { dt = 0.01 })
    near(shear(forces, 2000) - 4e6, 2e5 / (1 + (4 - lag) / length), 1e-4)
    near(shear(law.trace(hot, push(4, 20)), 20) - 4e6, 2e5, 1e-4)
  end)

  it("reports its temperature, in a trace and by every method", function()
    local hot = bearing { diameter = 0.16, height = 0.3, shims = 0.09, conductivity = 0 }
    local forces, at = law.trace(hot, push(4, 400), { dt = 0.01 })
    near(2e5 * math.exp(-0.0069 * at.temperature[400]), shear(forces, 400) - 4e6, 1e-4)
    local ramp = abut.signal.piecewise { times = { 0, 4 }, values = { 0, 4 } }
    for _, method in ipairs(METHODS) do
      local pushed = { ram = { dofs = { 1 }, displacement = ramp } }
      local r = abut.transient(mass_on(hot, -1), { enforce = pushed, duration = 4, method = method })
      near(r:peak "bearing.temperature", at.temperature[400], 1e-4, method)
      near(r:history "bearing.temperature"[501], at.temperature[200], 1e-4, method)
    end
  end)

  it("asks for the materials in units other than SI", function()
    local in_mm = { diameter = 160, height = 300, shims = 90 }
    support.fails("give `capacity`, `conductivity` and `diffusivity`", bearing, in_mm)
  end)

  it("is the only kind that heats", function()
    local core = { diameter = 0.16, height = 0.3, shims = 0.09 }
    local sharp = { kv = 1, k = 1, strength = 2e5, yield = 0.01, heating = core }
    support.fails("a core needs smooth = true if it heats", law.rubber_bearing, sharp)
  end)
end)

describe("a viscous damper", function()
  local function cycles(steps)
    local path = {}
    for i = 1, 2 * steps do path[i] = 0.1 * math.sin(2 * math.pi * i / steps) end
    return path, { dt = 2 * math.pi / steps }
  end

  it("loses the closed form's energy in a cycle, alone or on a stiff brace", function()
    -- The integral of |cos|^(1 + exponent) over a cycle, from the gamma function.
    for exponent, integral in pairs { [0.5] = 3.4960767, [1] = math.pi, [2] = 8 / 3 } do
      for _, k in ipairs { 0, 1e7 } do
        local damper = law.viscous_damper { c = 3, exponent = exponent, k = k, min_velocity = 1e-5 }
        local _, at = law.trace(damper, cycles(2000))
        near(at.lost[4000] - at.lost[2000], 3 * 0.1 ^ (1 + exponent) * integral, 1e-4)
      end
    end
  end)

  -- A unit mass on a damper alone, set off at a speed of 1.
  local function struck(damper, options)
    local m = abut.model { M = { { 1 } } }:link { name = "damper", first = 1, law = damper }
    options.velocity = { 1 }
    local r = abut.transient(m:output { name = "v", dof = 1, quantity = "velocity" }, options)
    return r:history "v"[#r.time], m, r
  end

  it("on a brace is Maxwell's element, to second order in the step", function()
    local maxwell = law.viscous_damper { c = 2.5, exponent = 1, k = 5 }
    local want = math.exp(-1) * (math.cos(2) + math.sin(2) / 2)
    local function miss(dt) return struck(maxwell, { duration = 1, sample = 1, method = "newmark", dt = dt }) - want end
    near(miss(0.02) / miss(0.01), 4, 0.05)
    near(struck(maxwell, { duration = 1 }), want, 1e-4)
  end)

  it("slows a mass as the closed form does, by every method", function()
    for _, method in ipairs(METHODS) do
      local damper = law.viscous_damper { c = 1, exponent = 0.5 }
      near(struck(damper, { duration = 1, method = method }), 0.25, 1e-3, method)
    end
  end)

  it("keeps its force when a run goes on, by any method", function()
    local damper = law.viscous_damper { c = 1, exponent = 0.3, k = 5 }
    local whole = struck(damper, { duration = 1 })
    for _, method in ipairs(METHODS) do
      local _, m, half = struck(damper, { duration = 0.5 })
      local rest = abut.transient(m, { from = half, duration = 0.5, method = method })
      near(rest:history "v"[#rest.time], whole, 1e-3, method)
    end
  end)

  it("carries none of a preload", function()
    local m = abut.model { M = { { 1 } }, K = { { 4 } } }:output { name = "u", dof = 1 }
    m:link { name = "damper", first = 1, law = law.viscous_damper { c = 1, exponent = 0.3, k = 50 } }
    m:load { name = "weight", dofs = { 1 }, values = { 2 } }
    near(abut.transient(abut.preload(m, { loads = { "weight" } }), { duration = 1 }):peak "u", 0.5, 1e-12)
  end)
end)
