local abut, support = require "abut", require "support"
local signal, near, below, fails = abut.signal, support.near, support.below, support.fails

local function record(n, dt, f)
  return { dt = dt, values = abut.zeros(n, 1):map(function(_, i) return f((i - 1) * dt) end) }
end

local function cosine(hz, phase) return function(t) return math.cos(2 * math.pi * hz * t + (phase or 0)) end end

describe("the Fourier transform", function()
  it("equals the defining sum, for odd and even lengths", function()
    for _, n in ipairs { 7, 12 } do
      local x = record(n, 0.1, abut.random(n))
      local X = signal.fft(x)
      for k = 1, n // 2 + 1 do
        local angle = 2 * math.pi * (k - 1) / (n * 0.1)
        near(X.hz[k] + 1, angle / (2 * math.pi) + 1, 1e-14)
        below(math.abs(X.real[k] - x.values:dot(record(n, 0.1 * angle, math.cos).values)), 1e-13)
        below(math.abs(X.imaginary[k] + x.values:dot(record(n, 0.1 * angle, math.sin).values)), 1e-13)
      end
    end
  end)

  it("refuses a signal without samples", function()
    fails("needs a sampled signal", signal.fft, signal.sine { amplitude = 1, hz = 1 })
  end)
end)

describe("a multisine", function()
  local function road(seed, dt)
    local function falling(hz) return 1 / hz end
    return signal.multisine { period = 2, band = { 3, 10 }, seed = seed, dt = dt, spectrum = falling }
  end

  it("has the spectrum asked for, and nothing outside its band", function()
    local s = road(1)
    local n = #s.values - 1
    local X = signal.fft { dt = s.dt, values = s.values:sub(abut.range(1, n), nil) }
    for k, hz in ipairs(X.hz) do
      local amplitude = 2 / n * math.sqrt(X.real[k] ^ 2 + X.imaginary[k] ^ 2)
      below(math.abs(amplitude - ((hz > 2.99 and hz < 10.01) and 1 / hz or 0)), 1e-14)
    end
  end)

  it("depends on the seed and not on the step", function()
    near(road(1, 0.001):at(0.37), road(1, 0.01):at(0.37), 1e-10)
    assert.is_true(math.abs(road(1):at(0.37) - road(2):at(0.37)) > 1e-3)
  end)

  it("repeats, at the RMS asked for", function()
    local s = signal.multisine { period = 1, band = { 1, 20 }, seed = 4, rms = 3, cycles = 2 }
    near(s:at(1.3), s:at(0.3), 1e-10)
    near(s.values:sub(abut.range(1, 400), nil):norm() / 20, 3, 1e-12)
  end)

  it("refuses a step or a band that cannot serve", function()
    fails("too long for 10 Hz", road, 1, 0.05)
    fails("does not divide", road, 1, 0.003)
    fails("no multiple of 1 Hz", signal.multisine, { period = 1, band = { 1.2, 1.8 }, seed = 1 })
  end)
end)

describe("integration and filtering", function()
  it("integrates a harmonic once and twice, and drops the mean", function()
    local x, omega = record(200, 0.005, function(t) return 5 + cosine(3, 1)(t) end), 6 * math.pi
    near(signal.integrate(x).values, record(200, 0.005, cosine(3, 1 - math.pi / 2)).values / omega, 1e-12)
    near(signal.integrate(x, { order = 2 }).values, record(200, 0.005, cosine(3, 1)).values / -omega ^ 2, 1e-12)
  end)

  it("takes a last sample that equals the first as the next period's", function()
    local s = signal.multisine { period = 1, band = { 4, 4 }, seed = 3 }
    near(signal.integrate(s, { order = 2 }).values, s.values / -(8 * math.pi) ^ 2, 1e-12)
  end)

  it("has Butterworth's gain and no delay", function()
    local middle = abut.range(800, 1200)
    for _, case in ipairs { { 50, { below = 50 }, 0.5 }, { 100, { below = 50, order = 2 }, 1 / 17 },
      { 25, { above = 50 }, 1 / 257 }, { 40, { above = 20, below = 80 }, (256 / 257) ^ 2 } } do
      local x = record(2000, 0.001, cosine(case[1], 0.4))
      near(signal.filter(x, case[2]).values:sub(middle, nil), x.values:sub(middle, nil) * math.sqrt(case[3]), 1e-6)
    end
    fails("half the sampling rate", signal.filter, record(10, 1, math.sin), { below = 1 })
  end)
end)

describe("spectral estimates", function()
  it("give the mean square and the level of white noise", function()
    local random = abut.random(5)
    local noise = record(16384, 0.01, function() return random() - 0.5 end)
    local psd = signal.psd(noise, { segment = 0.64 })
    near(psd.density:dot(psd.density:map(function() return psd.hz[2] end)), 1 / 12, 0.02)
    near(psd.density[10], 1 / 12 / 50, 0.15)
    psd = signal.psd(record(1000, 0.001, cosine(40)), { segment = 0.1, window = "none" })
    near(psd.density[5] * 10, 0.5, 1e-12)
  end)

  local function oscillator()
    local m = abut.model { M = { { 2 } }, C = { { 20 } }, K = { { 8000 } } }
    return m:load { name = "push", dofs = 1, values = 1 }:output { name = "u", dof = 1 }
  end

  it("compute an oscillator's response as in closed form", function()
    local frf = abut.frf(oscillator(), { load = "push", dof = 1, hz = { 4, 10, 30 }, quantity = "velocity" })
    for k, hz in ipairs(frf.hz) do
      local omega = 2 * math.pi * hz
      near(frf.magnitude[k], omega / math.sqrt((8000 - 2 * omega ^ 2) ^ 2 + (20 * omega) ^ 2), 1e-12)
      near(frf.phase[k], math.pi / 2 - math.atan(20 * omega, 8000 - 2 * omega ^ 2), 1e-10)
    end
  end)

  it("take in a spring and a dashpot among the links", function()
    local linked = abut.model { M = abut.diag { 2 } }:load { name = "push", dofs = { 1 }, values = { 1 } }
    linked:link { name = "spring", first = 1, law = abut.law.spring { k = 8000 } }
    linked:link { name = "dashpot", first = 1, law = abut.law.dashpot { c = 20 } }
    local omega = 2 * math.pi * 10
    near(abut.frf(linked, { load = "push", dof = 1, hz = { 10 } }).magnitude[1],
      1 / math.sqrt((8000 - 2 * omega ^ 2) ^ 2 + (20 * omega) ^ 2), 1e-12)
  end)

  it("estimate the same response from a run", function()
    local push = signal.multisine { period = 1, band = { 1, 20 }, seed = 1, cycles = 4, dt = 0.001 }
    local r = abut.transient(oscillator(), { loads = { push = push }, duration = 4, sample = 0.001 })
    local function steady(values) return { dt = 0.001, values = values:sub(abut.range(2001, 4000), nil) } end
    local estimate = signal.frf(steady(push.values), steady(r:history "u"), { segment = 1, window = "none" })
    local exact = abut.frf(oscillator(), { load = "push", dof = 1, hz = abut.range(1, 20) })
    near(abut.hcat(estimate.real, estimate.imaginary), abut.hcat(exact.real, exact.imaginary), 1e-3)
    near(estimate.coherence[10], 1, 1e-6)
  end)

  it("score a fit from 1 down", function()
    near(signal.nrmse({ 1, 2, 4 }, { 1, 2, 3 }), 1 - 1 / math.sqrt(2), 1e-14)
    fails("constant", signal.nrmse, { 1, 2 }, { 3, 3 })
  end)
end)
