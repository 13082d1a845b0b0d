local abut, support = require "abut", require "support"
local near, fails, pi = support.near, support.fails, math.pi

local fixed = { "chung_lee", "central_difference", "newmark", "hht", "generalized_alpha" }
local all = { "adaptive", table.unpack(fixed) }

local function oscillator(omega, ratio)
  local m = abut.model { M = { { 1 } }, K = { { omega ^ 2 } }, C = { { 2 * (ratio or 0) * omega } } }
  return m:output { name = "u", dof = 1 }:load { name = "push", dofs = 1, values = 1 }
end

local function last(r, name) return r:history(name)[#r.time] end

describe("the order of convergence", function()
  -- Started on its steady response to sin 3t, a damped oscillator stays on it.
  local size, lag = 1 / math.sqrt((4 - 9) ^ 2 + 1.2 ^ 2), math.atan(1.2, 4 - 9)
  local function miss(method, dt)
    local r = abut.transient(oscillator(2, 0.1), {
      loads = { push = abut.signal.sine { amplitude = 1, period = 2 * pi / 3 } }, duration = 4, sample = 0.25,
      displacement = { -size * math.sin(lag) }, velocity = { 3 * size * math.cos(lag) },
      method = method, dt = dt, tolerance = method == "adaptive" and 0.1 or nil,
    })
    return (r:history "u" - r.time:map(function(t) return size * math.sin(3 * t - lag) end)):peak()
  end
  for _, method in ipairs(all) do
    local order, dt = table.unpack(method == "adaptive" and { 5, 1 / 32 } or { 2, 1 / 256 })
    it(("of %s is %d"):format(method, order), function()
      near(math.log(miss(method, dt) / miss(method, dt / 2), 2), order, 0.04)
    end)
  end
end)

describe("the spectral radius", function()
  local function measured(options, omega)
    options.dt, options.sample, options.duration, options.displacement = 1, 1, 160, { 1 }
    local u = abut.transient(oscillator(omega), options):history "u"
    -- falls as the product of the two main roots
    local function size(n) return math.abs(u[n] ^ 2 - u[n - 1] * u[n + 1]) end
    return (size(160) / size(120)) ^ (1 / 80)
  end

  -- The largest root of a cubic with a complex pair, from its real root.
  local function largest_root(a, b, c, d)
    local low, high = -1, 0.9
    for _ = 1, 60 do
      local x = (low + high) / 2
      if (((a * x + b) * x + c) * x + d) * a > 0 then high = x else low = x end
    end
    return math.sqrt(c / a + low * (b / a + low))
  end

  it("of Chung-Lee follows its characteristic equation, over beta's range", function()
    for _, beta in ipairs { 1, 1.02, 28 / 27 } do
      local w2 = 1.6 ^ 2
      local expected = largest_root(1, beta * w2 - 2, 1 + (2 - 2 * beta) * w2, (beta - 1) * w2)
      near(measured({ method = "chung_lee", beta = beta }, 1.6), expected, 1e-6)
    end
    near(measured({ method = "central_difference" }, 1.9), 1, 1e-9)
  end)

  it("of the implicit methods follows theirs", function()
    local function alpha_radius(am, af, w)
      local beta, gamma = (1 - am + af) ^ 2 / 4, 0.5 - am + af
      local p, q, r = w * w * beta, w * w * (gamma + 0.5 - 2 * beta), w * w * (0.5 - gamma + beta)
      return largest_root(1 - am + (1 - af) * p, 3 * am - 2 + af * p + (1 - af) * q, 1
        - 3 * am + af * q + (1 - af) * r, am + af * r)
    end
    near(measured({ method = "newmark" }, 50), 1, 1e-9)
    near(measured({ method = "newmark", gamma = 0.6, beta = 0.35 }, 2), math.sqrt(1 - 0.4 / 2.4), 1e-6)
    near(measured({ method = "hht", alpha = -0.2 }, 3), alpha_radius(0, 0.2, 3), 1e-6)
    near(measured({ method = "generalized_alpha", rho = 0.5 }, 3), alpha_radius(0, 1 / 3, 3), 1e-6)
    near(measured({ method = "hht", alpha = -0.1 }, 1e3), 0.9 / 1.1, 0.01)
  end)
end)

describe("a transient", function()
  it("finds a graze that lasts a small part of a step, and no near miss", function()
    for _, case in ipairs { { 1 - 1e-7, 1 }, { 1 + 1e-7, 0 } } do
      local m = oscillator(1):link { name = "stop", first = 1, gap = case[1], law = abut.law.penalty { k = 1 } }
      local r = abut.transient(m, { velocity = { -1 }, duration = 3, sample = 3, tolerance = 1e-10 })
      assert.equal(case[2], #r.impacts)
      if r.impacts[1] then near(r.impacts[1].velocity, math.sqrt(2e-7), 0.01) end
    end
  end)

  it("samples at even times and at the end", function()
    near(abut.transient(oscillator(1), { duration = 1, sample = 0.3 }).time, { 0, 0.3, 0.6, 0.9, 1 }, 1e-15)
  end)

  it("scales with the units", function()
    local function run(length, time, mass)
      local m = abut.model { M = { { mass } }, K = { { 30 * mass / time ^ 2 } } }:output { name = "u", dof = 1 }
      m:link { name = "stop", first = 1, gap = 0.05 * length,
        law = abut.law.hertz { kh = 1e5 * mass / time ^ 2 / length ^ 0.5 } }
      return abut.transient(m, { velocity = { length / time }, duration = 3 * time }):history "u" / length
    end
    near(run(1e3, 1e-3, 1e-6), run(1, 1, 1), 1e-4)
  end)

  it("runs every method on a sparse, a preloaded and a reduced model alike", function()
    local K, M = support.chain(30, 1e4, 0.1)
    local m = abut.model { K = K, M = M, C = 1e-4 * K }:output { name = "tip", dof = 30 }
    m:link {
      name = "stop", first = 30, law = abut.law.penalty { k = 1e3 },
    }:load { name = "push", dofs = 30, values = -1 }
    local rest = abut.preload(m, { loads = { "push" } })
    local tap = { push = abut.signal.haversine { amplitude = -3, duration = 0.1 } }
    local reference = abut.transient(rest, { loads = tap, duration = 0.4, sample = 0.002 })
    assert(#reference.impacts > 0)
    for _, model in ipairs { rest, abut.craig_bampton(rest, { modes = 20 }) } do
      for _, method in ipairs(all) do
        local r = abut.transient(model, { loads = tap, duration = 0.4, sample = 0.002, method = method })
        near(r:history "tip", reference:history "tip", 5e-3, method)
        support.below(r.energy.error, 5e-3, method)
      end
    end
  end)

  it("lumps a consistent mass on request", function()
    local K = support.chain(20, 1, 1, true)
    local consistent = K:map(function(x, i, j) return i == j and x / 3 or 1 / 6 end)
    local lumped = abut.diag(K:diagonal() / 2)
    local function run(M, lump)
      local m = abut.model { K = K, M = M }:output { name = "u", dof = 20 }:load { name = "push", dofs = 1, values = 1 }
      local loads = { push = abut.signal.haversine { amplitude = 1, duration = 5 } }
      return abut.transient(m, {
        loads = loads, duration = 40, method = "central_difference", dt = 0.02, lump = lump,
      }):history "u"
    end
    near(run(consistent, true), run(lumped), 1e-12)
  end)

  it("solves a massless DOF implicitly, and names it to an explicit method", function()
    local m = abut.model { K = support.chain(2, 2, 1), M = abut.diag { 0, 1 } }:output { name = "u", dof = 2 }
    near(last(abut.transient(m, { velocity = { 0.5, 1 }, duration = 2 }), "u"), math.sin(2), 1e-3)
    fails("DOF 1 has no positive mass", abut.transient, m, { duration = 1, method = "chung_lee" })
  end)

  it("cuts an implicit step that does not converge", function()
    local m = abut.model { M = { { 1 } } }:output { name = "v", dof = 1, quantity = "velocity" }
    m:link { name = "wall", first = 1, gap = 0.0995, law = abut.law.kelvin_voigt { k = 1e4, e = 0.2, mass = 1 } }
    local r = abut.transient(m, { velocity = { -1 }, duration = 0.3, sample = 0.01, method = "newmark", dt = 0.01 })
    assert(r.stats.rejected > 0 and r.stats.shortest < 0.006 and last(r, "v") > 0)
  end)

  it("says what is wrong, and when", function()
    local m = oscillator(10)
    fails("dt = 0.25 is unstable", abut.transient, m, {
      duration = 1, sample = 1, method = "central_difference", dt = 0.25,
    })
    fails("did you mean 'newmark'", abut.transient, m, { duration = 1, method = "newmarc" })
    fails("`rho` does not apply", abut.transient, m, { duration = 1, method = "hht", rho = 0.5 })
    fails("`duration` is needed", abut.transient, m, {})
    fails("did you mean 'push'", abut.transient, m, { loads = { posh = abut.signal.sine { amplitude = 1, hz = 1 } } })
    fails("at t = ", abut.transient, abut.model { M = { { 1 } }, K = { { -1e4 } } },
      { velocity = { 1 }, duration = 100 })
    near(m:stable_step(), 0.2, 1e-12)
  end)

  it("stops cleanly on Ctrl-C", function()
    support.file("long.lua", [[
      local abut = require "abut"
      local law = abut.law.custom { force = function(d)
        if d > 0.5 and not SENT then SENT = io.popen "kill -INT $PPID":close() end
        return d
      end }
      abut.transient(abut.model { M = { { 1 } } }:link { name = "s", first = 1, law = law },
        { velocity = { 1 }, duration = 1e9 })]])
    local output, status = support.shell(("env --default-signal=INT %s run long.lua"):format(support.abut))
    assert(status == 1 and output:find "^long.lua:6: abut.transient: at t = .*: interrupted", output)
  end)
end)

describe("an enforced motion", function()
  -- A mass on a spring whose other end, which has mass too, moves as 1 - cos t.
  local m = abut.model {
    K = support.chain(2, 4, 1, true), M = { { 3, 0.5 }, { 0.5, 1 } },
  }:output { name = "u", dof = 2 }
  local function u(t) return 1 - 1.5 * math.cos(t) + 0.5 * math.cos(2 * t) end
  local function reaction(t)
    return 3 * math.cos(t) + 0.5 * (1.5 * math.cos(t) - 2 * math.cos(2 * t)) + 4 * (1 - math.cos(t) - u(t))
  end
  local function sampled(f)
    return abut.signal.sampled {
      dt = 0.002, values = abut.zeros(3100):map(function(_, i) return f((i - 1) * 0.002) end),
    }
  end
  for _, given in ipairs {
    { "displacement", abut.signal.haversine { amplitude = 2, duration = 2 * pi } },
    { "velocity", abut.signal.sine { amplitude = 1, period = 2 * pi } },
    { "acceleration", abut.signal.sine { amplitude = 1, period = 2 * pi, phase = pi / 2 } },
    { "acceleration", sampled(math.cos) }, { "velocity", sampled(math.sin) },
  } do
    it("by " .. given[1] .. " gives the closed form and its reaction", function()
      for _, method in ipairs(all) do
        local r = abut.transient(m, {
          enforce = { base = { dofs = 1, [given[1]] = given[2] } }, duration = 6, method = method,
        })
        near(r:history "u", r.time:map(u), 2e-3, method)
        near(r:history "base.reaction", r.time:map(reaction), 5e-3, method)
        support.below(r.energy.error, 3e-3, method)
      end
    end)
  end

  it("follows sampled displacements, and pushes through a contact", function()
    local pushed = abut.model { M = abut.diag { 0, 1 } }:output { name = "v", dof = 2, quantity = "velocity" }
    pushed:link { name = "bat", first = 2, second = 1, gap = 1, law = abut.law.penalty { k = 1e4 } }
    local r = abut.transient(pushed, {
      enforce = { bat = { dofs = 1, displacement = sampled(function(t) return t end) } }, duration = 2,
    })
    near(last(r, "v"), 2, 1e-5)
    near(r:peak "bat.reaction", 100, 1e-4)
  end)
end)

describe("the trapezoidal rule", function()
  it("is stopped when stiff contacts make it create energy", function()
    local m = abut.model { M = abut.eye(1) }
    m:link { name = "above", first = 1, gap = 1e-3, law = abut.law.penalty { k = 1e8 } }
    m:link { name = "below", first = m:dof { mass = 1e6 }, second = 1, gap = 1e-3, law = abut.law.penalty { k = 1e8 } }
    local run = { velocity = { 1, 0 }, duration = 10, sample = 7e-4, method = "newmark", dt = 7e-4 }
    support.fails("the method has created energy", abut.transient, m, run)
  end)
end)

describe("a reduced joint", function()
  local function tapped(m, options)
    options.loads = { tap = abut.signal.haversine { amplitude = 10, duration = 4e-4 } }
    options.duration, options.method, options.dt = 1e-3, "chung_lee", 2.5e-7
    return abut.transient(m, options)
  end

  local function same_asleep_as_awake(m, sample)
    local runs = { tapped(m, { sample = sample }) }
    runs[2] = tapped(m:output { name = "each", link = "joint" }, { sample = sample })
    assert.equal("used", runs[1].stats.fast_paths.idle_links)
    assert.equal("an output records each link's force", runs[2].stats.fast_paths.idle_links)
    assert(#runs[1].impacts > 0 and runs[1]:peak "joint.slip_area" > 0.1)
    for _, name in ipairs(runs[1].outputs) do
      near(runs[1]:history(name), runs[2]:history(name), 1e-8, name)
      near(runs[1]:peak(name), runs[2]:peak(name), 1e-8, name)
    end
    for _, key in ipairs { "time", "force" } do
      near(abut.rows(runs[1].impacts):column(key), abut.rows(runs[2].impacts):column(key), 1e-7, key)
    end
  end

  it("moves the same whether or not its quiet links sleep", function()
    same_asleep_as_awake(dofile "tests/bench/bed.lua"(120, 15), 5e-5)
  end)

  it("does so between distant samples, and with a second set whose links differ", function()
    local m, first, laws = dofile "tests/bench/bed.lua"(120, 15), {}, {}
    for i = 1, 30 do first[i], laws[i] = i % 15 + 1, abut.law.jenkins { k = 1e7 * i, fs = 0.002 * i ^ 2 } end
    same_asleep_as_awake(m:link { name = "others", first = first, law = laws }, 5e-4)
  end)
end)

describe("a vectorised law", function()
  for name, parameters in pairs {
    td3 = { kn = 900, kt = 700, mu = 0.3 }, triaxial = { kn = 900, kt = 700 }, jenkins = { k = 800, fs = 9 },
    penalty = { k = 900 }, kelvin_voigt = { k = 900, e = 0.5, mass = 1 }, hertzdamp = { kh = 5e3, e = 0.7 },
  } do
    it("gives the plain loop's bits: " .. name, function()
      local count, law, random = 75, abut.law[name](parameters), abut.random(3)
      local size, first, each = count * law.components, {}, {}
      for i = 1, count do
        first[i] = law.components == 1 and i or { i, count + i, 2 * count + i }
        each[i] = abut.law[name](parameters) -- a law for each link takes the plain loop
      end
      local velocity, runs = abut.zeros(size):map(function() return 2 * random() - 1 end), {}
      for i, given in ipairs { law, each } do
        local m = abut.model { M = abut.eye(size), K = 100 * abut.eye(size) }
        m:link { name = "all", first = first, law = given }
        runs[i] = abut.transient(m, { velocity = velocity, duration = 1, method = "chung_lee", states = true })
      end
      assert(runs[1]:peak "all.force" > 1)
      assert.equal(0, (runs[1]:states("force", "all") - runs[2]:states("force", "all")):norm())
      for _, output in ipairs(runs[1].outputs) do
        assert.equal(0, (runs[1]:history(output) - runs[2]:history(output)):norm(), output)
      end
      assert.same(runs[1].energy, runs[2].energy)
    end)
  end
end)
