local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local truth = { fs = 400, kt = 2e7, chi = -0.4, beta = 0.8 }
local slip = 3e-5 * math.sqrt(2.5) -- about the modal amplitude of macroslip

local function oscillator(values)
  return abut.model { M = { { 2.5 } }, K = { { 5e7 } } }:link { name = "joint", first = 1, law = abut.law.iwan(values) }
end

-- Three decades up to `top`, with normal noise in both frequency and damping.
local function measured(top, noise, seed)
  local amplitudes, random = {}, abut.random(seed)
  local function factor()
    return 1 + noise * math.sqrt(-2 * math.log(random())) * math.cos(2 * math.pi * random())
  end
  for i = 0, 30 do amplitudes[i + 1] = top * 10 ^ (-i / 10) end
  local curve = abut.qsma(oscillator(truth), { mode = 1, amplitudes = amplitudes })
  for _, point in ipairs(curve) do point.hz, point.damping = point.hz * factor(), point.damping * factor() end
  return curve
end

local function fit(curve, fs)
  return abut.joints.fit {
    model = oscillator, curves = { curve }, steps = 1,
    parameters = {
      fs = fs or { low = 10, high = 1e4 }, kt = { low = 1e6, high = 1e9 },
      chi = { low = -0.95, high = 0 }, beta = { low = 0.01, high = 100 },
    },
  }
end

describe("abut.joints.fit", function()
  it("recovers all four parameters from exact curves that reach macroslip", function()
    local found = fit(measured(5 * slip, 0, 1))
    for name, value in pairs(truth) do near(found.values[name], value, 1e-6, name) end
    assert(found.converged and #found.undetermined == 0 and #found.bounded == 0)
  end)

  it("recovers them from 2% noise, within its own errors, and reports that noise", function()
    for seed = 1, 4 do
      local found = fit(measured(5 * slip, 0.02, seed))
      for name, value in pairs(truth) do
        near(found.values[name], value, 0.08, name)
        below(math.abs(found.values[name] - value), 4 * found.errors[name], name)
      end
      near(found.residual.damping, 0.02, 0.35)
      near(found.residual.hz, 0.02, 0.35)
    end
  end)

  it("says that microslip alone does not tell fs from beta", function()
    for seed, noise in ipairs { 0, 0.02, 0.02 } do
      local found = fit(measured(0.3 * slip, noise, seed))
      assert.same({ "beta", "fs" }, found.undetermined)
      near(found.values.chi, truth.chi, 0.03)
      near(found.values.kt, truth.kt, 0.1)
      assert(tostring(found):find "not determined")
    end
  end)

  it("keeps to a bound, and says so", function()
    local found = fit(measured(5 * slip, 0, 1), { low = 10, high = 300 })
    near(found.values.fs, 300, 1e-3)
    assert(found.values.fs <= 300 and found.bounded[#found.bounded] == "fs" and found.residual.hz > 1e-3)
  end)

  it("passes on the model's own error, and refuses bad data", function()
    local curve, calls = measured(slip, 0, 1), 0
    local function failing()
      calls = calls + 1
      return calls < 3 and oscillator(truth) or error "out of order"
    end
    fails("out of order", abut.joints.fit,
      { model = failing, curves = { curve }, parameters = { x = { low = 0, high = 1 } } })
    fails("must be below high", fit, curve, { low = 2, high = 1 })
    fails("too few", fit, { curve[1], curve[2] })
    curve[2].damping = -1
    fails("damping at point 2 of mode 1", fit, curve)
  end)
end)
