local abut, support = require "abut", require "support"
local law, near, fails = abut.law, support.near, support.fails
local TURN = 2 * math.pi

local function oscillator(link, c, gap)
  local m = abut.model { M = { { 1 } }, K = { { 1 } }, C = { { c } } }
  if link then
    m:link { name = "link", first = 1, law = link, gap = gap }
  end
  return m:load { name = "drive", values = { 1 } }:output { name = "x", dof = 1 }
end

local function cubic()
  return law.custom {
    force = function(d)
      return d ^ 3
    end,
  }
end

-- Unit masses in a row, driven at the last. The first is tied to the ground by `ground`.
local function chain(n, ground, link, second)
  local K = abut.zeros(n, n):map(function(_, i, j)
    local diagonal = i == n and 1 or i == 1 and 1 + ground or 2
    return n ^ 2 * (i == j and diagonal or math.abs(i - j) == 1 and -1 or 0)
  end)
  local m = abut.model { M = abut.eye(n):sparse(), K = K:sparse(), C = (0.005 * K):sparse() }
  m:link { name = "link", first = n // 2, second = second, law = link }
  return m:load { name = "drive", dofs = n, values = 1 }:output { name = "x", dof = n }
end

local function range(from, to)
  return { from = from / TURN, to = to / TURN }
end

-- The first harmonic of an output in the last of many periods of a transient.
local function settled(m, name, force, omega, periods)
  local hz, samples = omega / TURN, 128
  local drive = abut.signal.sine { amplitude = force, hz = hz }
  local result = abut.transient(m, { loads = { drive = drive }, duration = periods / hz, sample = 1 / (samples * hz) })
  local history, a, b = result:history(name), 0, 0
  for i = 1, samples do
    a = a + history[(periods - 1) * samples + i] * math.cos(TURN * i / samples)
    b = b + history[(periods - 1) * samples + i] * math.sin(TURN * i / samples)
  end
  return 2 / samples * math.sqrt(a ^ 2 + b ^ 2)
end

local function single(m, force, omega, harmonics)
  return abut.harmonic_balance(m, { loads = { drive = force }, hz = omega / TURN, harmonics = harmonics or 9 })[1]
end

describe("harmonic balance", function()
  it("gives a linear oscillator's amplitude, phase, loss and multiplier", function()
    local m = oscillator(law.dashpot { c = 0.06 }, 0.04):output { name = "f", link = "link" }
    local curve = abut.harmonic_balance(m, { loads = { drive = 2 }, hz = range(1.5, 0.5) })
    near(curve[#curve].hz, 0.5 / TURN, 1e-14)
    for _, row in ipairs(curve) do
      local w = TURN * row.hz
      near(row.x, 2 / math.sqrt((1 - w ^ 2) ^ 2 + (0.1 * w) ^ 2), 1e-7)
      near(row["x.phase"], -math.atan(0.1 * w, 1 - w ^ 2), 1e-7)
      near(row.f, 0.06 * w * row.x, 1e-12)
      near(row.loss, math.pi * 0.06 * w * row.x ^ 2, 1e-12)
      near(row.multiplier, math.exp(-0.05 * TURN / w), 5e-3)
    end
  end)

  it("shakes the ground, and reports and controls total accelerations", function()
    local m = oscillator(nil, 0.1):output { name = "a", dof = 1, quantity = "acceleration" }
    local transmitted = math.sqrt((1 + 0.2 ^ 2) / (3 ^ 2 + 0.2 ^ 2))
    near(abut.harmonic_balance(m, { ground = 3, hz = 2 / TURN })[1].a, 3 * transmitted, 1e-8)
    local held = abut.harmonic_balance(m, { ground = 1, control = { a = 3 }, hz = 2 / TURN })
    near(held[1].load_factor, 3 / transmitted, 1e-8)
  end)

  -- With one harmonic, ((1 - w^2 + 3 x^2 / 4)^2 + (c w)^2) x^2 = F^2.
  local function duffing_force(row)
    local w = TURN * row.hz
    return row.x * math.sqrt((1 - w ^ 2 + 0.75 * row.x ^ 2) ^ 2 + (0.05 * w) ^ 2)
  end

  it("follows Duffing's oscillator, written in Lua, through both folds", function()
    local options = { loads = { drive = 0.1 }, hz = range(0.6, 2), harmonics = 1, samples = 32 }
    local curve = abut.harmonic_balance(oscillator(cubic(), 0.05), options)
    for _, row in ipairs(curve) do
      near(duffing_force(row), 0.1, 1e-6)
    end
    assert.equal(2, #curve.folds)
    assert.same({}, curve.warnings)
    for _, fold in ipairs(curve.folds) do
      local slope = (duffing_force { hz = fold.hz, x = fold.x * (1 + 1e-6) } - duffing_force(fold)) / 1e-7
      support.below(math.abs(slope), 0.01, "dF/dx at a fold")
    end
    local three = curve:at((curve.folds[1].hz + curve.folds[2].hz) / 2)
    assert.same({ true, false, true }, three:column "stable")
    assert.equal(3, #curve:at(curve.folds[1].hz * (1 - 1e-5)))
    assert.equal(0, #curve:at(5))
  end)

  it("holds a response, and finds the force that it takes", function()
    local m = oscillator(cubic(), 0.05):output { name = "v", dof = 1, quantity = "velocity" }
    local options = { loads = { drive = 2 }, control = { v = 1.2 }, hz = range(1, 1.6), harmonics = 1, samples = 32 }
    for _, row in ipairs(abut.harmonic_balance(m, options)) do
      near(row.v, 1.2, 1e-8)
      near(2 * row.load_factor, duffing_force(row), 1e-6)
    end
  end)

  it("finds the period doubling that no fold announces", function()
    local m = oscillator(law.penalty { k = 9 }, 0.04, 0)
    local curve = abut.harmonic_balance(m, { loads = { drive = 1 }, hz = range(1.5, 3.2), harmonics = 7 })
    assert.equal(0, #curve.folds)
    assert.matches("unstable, with no fold", curve.warnings[1])
    for omega, stable in pairs { [2] = true, [3] = false } do
      local row = curve:at(omega / TURN)[1]
      assert.equal(stable, row.stable)
      assert.equal(stable, math.abs(settled(m, "x", 1, omega, 200) / row.x - 1) < 2e-3)
    end
  end)

  local relaxing = law.custom {
    memory = 1,
    rates = function(_, rate, z)
      return { 0.5 * rate - 0.01 * z[1] }
    end,
    force = function(_, _, z)
      return z[1]
    end,
  }

  it("closes the loop of a state that takes a hundred periods to relax", function()
    local w = 1.2
    local storage, loss = 0.5 * w ^ 2 / (w ^ 2 + 1e-4), 0.5 * 0.01 * w / (w ^ 2 + 1e-4)
    local options = { loads = { drive = 1 }, hz = w / TURN, harmonics = 1, samples = 16 }
    local row = abut.harmonic_balance(oscillator(relaxing, 0.1), options)[1]
    near(row.x, 1 / math.sqrt((1 + storage - w ^ 2) ^ 2 + (0.1 * w + loss) ^ 2), 1e-3)
    support.below(math.abs(row["x.mean"]), 1e-5 * row.x)
    near(row.multiplier, math.exp(-0.01 / 1.5 * TURN / w), 1e-3)
  end)

  local slider = law.custom {
    memory = 2,
    force = function(d, _, z)
      z[1], z[2] = math.max(-0.2, math.min(0.2, z[1] + d - z[2])), d
      return z[1]
    end,
  }

  for name, case in pairs {
    ["an Iwan link"] = { law.iwan { fs = 3, kt = 1, chi = -0.5, beta = 0.2 } },
    ["a slider in Lua"] = { slider },
    ["a Hertz stop"] = { law.hertz { kh = 1 }, 0.3 },
    ["a stop with damping"] = { law.impact("hertzdamp", { kh = 1, e = 0.8 }), 0.3 },
  } do
    it("agrees with a transient on " .. name, function()
      local m = oscillator(case[1], 0.1, case[2])
      local row = single(m, 0.4, 1.05)
      near(row.x, settled(m, "x", 0.4, 1.05, 60), 1e-3)
      assert.is_true(row.stable)
    end)
  end

  it("crosses the breaks in the curve of a force that jumps", function()
    local m = oscillator(law.kelvin_voigt { k = 9, e = 0.6, mass = 1 }, 0.1, 0.5)
    local curve = abut.harmonic_balance(m, { loads = { drive = 0.3 }, hz = range(0.7, 2), harmonics = 7 })
    assert.is_nil(curve.failure)
    local row = curve:filter {
      x = curve
        :filter(function(r)
          return TURN * r.hz < 1.15
        end)
        :summarise("x").max,
    }[1]
    near(row.x, settled(m, "x", 0.3, TURN * row.hz, 60), 5e-3)
  end)

  it("moves a DOF without mass, and gives the same in other units", function()
    local function model(length, mass)
      local k = mass * 1e4
      local m =
        abut.model { M = abut.diag { mass, 0 }, K = { { 2 * k, -k }, { -k, k } }, C = abut.diag { 5 * mass, 0 } }
      m:link { name = "link", first = 2, law = law.jenkins { k = 3 * k, fs = 0.3 * k * length } }
      return m:load { name = "drive", values = { 0.4 * k * length, 0 } }:output { name = "x", dof = 1 }
    end
    near(single(model(1, 1), 1, 110, 31).x, settled(model(1, 1), "x", 1, 110, 60), 1e-3)
    local row = single(model(1, 1), 1, 110, 15)
    assert.is_true(row.stable)
    local small = single(model(1e-6, 1e5), 1, 110, 15)
    near(small.x, 1e-6 * row.x, 1e-7)
    near(small.multiplier, row.multiplier, 1e-6)
  end)

  it("condenses a long chain, held or free, to its link", function()
    for _, case in ipairs { { 1, 1.6 }, { 0, 3.2, 11 } } do
      local m = chain(26, case[1], law.jenkins { k = 100, fs = 3 }, case[3])
      local row = single(m:output { name = "v", dof = 26, quantity = "velocity" }, 8, case[2], 15)
      assert.is_true(row.loss > 0 and row.stable)
      near(row.v, settled(m, "v", 8, case[2], 250), 1e-3)
    end
  end)

  it("tells the stable branches of a large model as of its full reduction", function()
    local m = chain(
      40,
      1,
      law.custom {
        force = function(d)
          return 20 * d ^ 3
        end,
      }
    )
    local options = { loads = { drive = 4 }, hz = range(1.2, 3), harmonics = 3, samples = 32 }
    local large = abut.harmonic_balance(m, options)
    local T = abut.hcat(m:modes { count = 12 }.shapes, m:tangent():solve(abut.eye(40):col(20)))
    local small = abut.harmonic_balance(abut.reduce(m, T), options)
    local hz = (large.folds[1].hz + large.folds[2].hz) / 2
    assert.same({ true, false, true }, large:at(hz):column "stable")
    for _, field in ipairs { "x", "multiplier" } do
      near(large:at(hz):column(field), small:at(hz):column(field), 1e-3, field)
    end
  end)

  it("returns the curve so far, and says where it stopped and why", function()
    local endless = abut.harmonic_balance(oscillator(nil, 0), { loads = { drive = 1 }, hz = range(0.6, 1.5) })
    assert.matches("^at 0.15915%d Hz: .*Add some damping", endless.failure)
    assert.equal(1, #endless.warnings)
    near(endless:at(0.8 / TURN)[1].x, 1 / 0.36, 1e-8)
    local guarded = oscillator(nil, 0.01):output { name = "travel", dof = 1, limit = 5, reason = "it breaks" }
    local curve = abut.harmonic_balance(guarded, { loads = { drive = 1 }, hz = range(0.6, 1.5) })
    assert.matches("travel passes its limit of 5: it breaks", curve.failure)
    support.below(curve:summarise("x").max, 5)
  end)

  it("sums the forces of links: a rigid building's base shear is its inertia", function()
    local bearing = law.rubber_bearing { kv = 1e9, k = 1e6, strength = 2e4, yield = 0.01 }
    local bearings = {}
    for i, at in ipairs { { -6, -4 }, { 6, -4 }, { 6, 4 }, { -6, 4 } } do
      bearings[i] = { at = at, law = bearing }
    end
    local storeys = { { mass = 1e5, height = 3, k = 1e13 } }
    local m =
      abut.models.isolated_building_3d { plan = { 12, 8 }, base_mass = 1e5, bearings = bearings, storeys = storeys }
    local row = abut.harmonic_balance(m, { ground = { 0.6, 0.8, 0 }, hz = 2, harmonics = 1, stability = false })[1]
    local relative = (2 * TURN) ^ 2 * row.base_x
    local total = math.sqrt(0.6 ^ 2 + relative ^ 2 - 2 * 0.6 * relative * math.cos(row["base_x.phase"]))
    near(row.base_shear_x, 2e5 * total, 5e-3) -- the building rocks a little
    near(row.base_shear, row.base_shear_x / 0.6, 5e-3)
  end)

  it("warns of rubber that softens too slowly to show in one cycle", function()
    local function response(c4)
      local m = oscillator(law.high_damping_rubber { a1 = 2, b1 = 0.01, b3 = 50, c3 = 0.7, c4 = c4 }, 0.1)
      return abut.harmonic_balance(m, { loads = { drive = 0.02 }, hz = 1 / TURN, stability = false })
    end
    assert.matches("further cycles change a link's force", response(0.5).warnings[1])
    assert.same({}, response(0).warnings)
  end)

  it("warns of a link that passes its law's range", function()
    local m = oscillator(law.high_damping_rubber { a1 = 0.1, a2 = -0.1 / 3, b1 = 0, b3 = 1 }, 0.1) -- the range is 1
    local options = { loads = { drive = 4 }, hz = 2 / TURN, harmonics = 1, stability = false }
    local curve = abut.harmonic_balance(m, options)
    assert.matches(("goes to %.0f%%%% of the range"):format(100 * curve[1].x), curve.warnings[1])
    options.loads.drive = 2
    assert.same({}, abut.harmonic_balance(m, options).warnings)
  end)

  it("takes a double pendulum that its preload has sheared, as do the modes", function()
    local dishes = { radii = { 4, 4 }, mu = { 0.1, 0.2 }, travel = { 0.6, 0.6 }, yield = 0.02, kv = 9 }
    local m = abut.model { M = abut.eye(3), K = abut.eye(3), C = 0.2 * abut.eye(3) }
    m:link { name = "bearing", first = { { 1, 2, 3 } }, law = law.double_pendulum(dishes) }
    m:load { name = "weight", values = { -1, 0.05, 0 } }:load { name = "drive", values = { 0, 1, 0 } }
    local rest = abut.preload(m:output { name = "x", dof = 2 }, { loads = { "weight" } })
    near(TURN * rest:modes({ count = 3 }).hz[3], math.sqrt(10), 1e-9)
    near(TURN * rest:modes({ count = 3 }).hz[1], math.sqrt(1 + 0.9 * 0.1 / 0.02), 1e-9)
    local options = { loads = { drive = 0.5 }, hz = 2 / TURN, harmonics = 3, samples = 32, stability = false }
    near(abut.harmonic_balance(rest, options)[1].x, settled(rest, "x", 0.5, 2, 30), 1e-2)
  end)

  it("gives rows that can be saved", function()
    local curve = abut.harmonic_balance(oscillator(nil, 0.1), { loads = { drive = 1 }, hz = range(0.9, 1.1) })
    abut.save(support.file "curve.h5", curve)
    assert.same(curve:column "x", abut.load(support.file "curve.h5"):column "x")
  end)

  it("refuses what it cannot do", function()
    local m = oscillator(law.spring { k = 1 }, 0.1):output { name = "f", link = "link" }
    local function refuses(text, options)
      options.hz = options.hz or 1
      fails(text, abut.harmonic_balance, m, options)
    end
    refuses("give loads or ground", {})
    refuses("the load is zero", { loads = { drive = 0 } })
    refuses("drive", { loads = { driv = 1 } })
    refuses("samples must be from 21", { ground = 1, harmonics = 10, samples = 20 })
    refuses("'f' cannot be controlled", { ground = 1, control = { f = 1 } })
    refuses("control must name one output", { ground = 1, control = { f = 1, x = 1 } })
    refuses("to", { ground = 1, hz = { from = 1 } })
    m:output { name = "hz", dof = 1 }
    refuses("may not be named 'hz'", { ground = 1 })
    local broken = law.custom {
      force = function(d)
        return d > 0.5 and error "snapped" or d
      end,
    }
    fails("snapped", abut.harmonic_balance, oscillator(broken, 0.1), { ground = 1, hz = range(0.1, 2) })
  end)
end)

describe("a nonlinear mode", function()
  it("has the frequency of a bilinear oscillator, in the order that is asked for", function()
    local curve = abut.nonlinear_mode(
      oscillator(law.penalty { k = 3 }, 0.02, 0),
      { mode = 1, amplitudes = { 5, 1, 5 }, harmonics = 15 }
    )
    assert.same({ 5, 1, 5 }, curve:column "amplitude")
    for _, row in ipairs(curve) do
      near(TURN * row.hz, 4 / 3, 1e-4)
      near(row.damping, 0.01 * 3 / 4, 1e-4)
    end
  end)

  it("loses what Segalman's formula says, and can be fitted", function()
    local fs, kt, chi = 10, 0.5, -0.5
    local function model(p)
      return oscillator(law.iwan { fs = p.fs, kt = kt, chi = chi, beta = 0 }, 0)
    end
    local curve = abut.nonlinear_mode(model { fs = fs }, { mode = 1, amplitudes = { 1e-4, 1e-3, 1e-2 } })
    local slip = fs * (chi + 2) / (kt * (chi + 1))
    for _, row in ipairs(curve) do
      local loss = 4 * fs * (row.amplitude / slip) ^ (chi + 2) * row.amplitude / (chi + 3)
      near(row.loss, loss, 2e-3)
      near(row.damping, loss / (TURN * (TURN * row.hz * row.amplitude) ^ 2), 2e-3)
    end
    local fit = abut.joints.fit { model = model, parameters = { fs = { low = 1, high = 100 } }, curves = { curve } }
    near(fit.values.fs, fs, 5e-3)
  end)

  it("is the same condensed as not, on a free structure", function()
    local m = chain(40, 0, law.jenkins { k = 300, fs = 1 }, 16)
    local options = { mode = 2, amplitudes = { 0.01, 0.1, 1 }, harmonics = 3 }
    local condensed = abut.nonlinear_mode(m, options)
    for i = 1, 40 do
      m:link { name = "idle" .. i, first = i, gap = 1e3, law = law.penalty { k = 1 } }
    end
    local direct = abut.nonlinear_mode(m, options)
    assert.is_true(direct[3].hz < 0.99 * direct[1].hz)
    near(condensed:column "hz", direct:column "hz", 1e-7)
    near(condensed:column "damping", direct:column "damping", 1e-6)
    fails("mode 1 is a rigid motion", abut.nonlinear_mode, m, { mode = 1, amplitudes = { 1 } })
  end)
end)
