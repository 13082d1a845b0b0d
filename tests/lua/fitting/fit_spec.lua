local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local function normal(random)
  return math.sqrt(-2 * math.log(random())) * math.cos(2 * math.pi * random())
end

-- Unit variance, with this correlation between neighbours.
local function noise(count, correlation, seed)
  local random, values = abut.random(seed), {}
  values[1] = normal(random)
  for i = 2, count do
    values[i] = correlation * values[i - 1] + math.sqrt(1 - correlation ^ 2) * normal(random)
  end
  return abut.vector(values)
end

local function constant(count, value)
  return abut.zeros(count, 1):map(function()
    return value
  end)
end

describe("abut.fit", function()
  local x = abut.vector(abut.range(1, 40)) / 10
  local y = constant(40, 2) - 0.7 * x + 0.05 * noise(40, 0, 1)
  local function line(changes)
    local options = {
      parameters = { a = { low = 0.1, high = 10 }, b = { low = -2, high = 2 } },
      residuals = function(p)
        return constant(40, p.a) + p.b * x - y
      end,
    }
    for key, value in pairs(changes or {}) do
      options[key] = value
    end
    return abut.fit(options)
  end

  it("gives a straight line and its standard errors as the normal equations do", function()
    local A = abut.hcat(constant(40, 1), x)
    local exact = A:inner(A):solve(A:inner(y))
    local covariance = (A * exact - y):norm() ^ 2 / 38 * A:inner(A):solve(abut.eye(2))
    local fit = line()
    near({ fit.values.a, fit.values.b }, exact, 1e-6)
    near({ fit.errors.a, fit.errors.b }, covariance:diagonal():map(math.sqrt), 1e-3)
    near(fit.residual.all, (A * exact - y):norm() / math.sqrt(40), 1e-9)
    assert.matches("residual: 0.0%d+ in all", tostring(fit))
  end)

  it("weighs named lists by their noise, given or estimated", function()
    local fine, rough = 0.01 * noise(200, 0, 2), constant(200, 0.3) + noise(200, 0, 3)
    local function mean(options)
      options.parameters = { a = { low = -1, high = 1 } }
      function options.residuals(p)
        return { fine = constant(200, p.a) - fine, rough = constant(200, p.a) - rough }
      end
      return abut.fit(options)
    end
    local sums = { fine:dot(constant(200, 1)), rough:dot(constant(200, 1)) }
    near(mean { noise = { fine = 1, rough = 2 } }.values.a, (4 * sums[1] + sums[2]) / 1000, 1e-5)
    local found = mean { reweigh = true }
    near(found.errors.a, 0.01 / math.sqrt(200), 0.1)
    near(found.residual.fine, 0.01, 0.1)
    fails("rough", mean, { noise = { fine = 1 } })
  end)

  it("widens the errors of correlated residuals by sqrt((1 + r) / (1 - r))", function()
    local squares = 0
    for seed = 1, 8 do
      local measured, ones = noise(8000, 0.9, seed), constant(8000, 1)
      local fit = abut.fit {
        parameters = { a = { low = -2, high = 2 } },
        correlated = true,
        starts = 1,
        profile = false,
        residuals = function(p)
          return p.a * ones - measured
        end,
      }
      squares = squares + fit.errors.a ^ 2
    end
    near(math.sqrt(squares / 8), math.sqrt(19 / 8000), 0.15)
  end)

  it("names the parameters that only count together", function()
    local fit = line {
      parameters = { a = { low = 0.1, high = 10 }, b = { low = -2, high = 2 }, c = { low = 0.1, high = 10 } },
      residuals = function(p)
        return constant(40, p.a * p.c) + p.b * x - y
      end,
    }
    assert.same({ "a", "c" }, fit.undetermined)
  end)

  it("turns back from where there is no answer, and sees through a solver's noise", function()
    local refused = 0
    local function rough(p)
      refused = refused + (p.a > 3 and 1 or 0)
      return p.a <= 3 and (1 + 1e-6 * math.sin(1e9 * p.a * p.b)) * (constant(40, p.a) + p.b * x) - y
    end
    near(line { residuals = rough, precision = 1e-6, starts = 6 }.values.b, line().values.b, 1e-3)
    assert(refused > 0)
  end)

  it("does not take the edge of the answers for a steep slope", function()
    local free = line()
    local function cut(p)
      return p.a <= free.values.a * (1 + 1e-5) and constant(40, p.a) + p.b * x - y
    end
    local parameters =
      { a = { low = 0.1, high = 10, start = free.values.a }, b = { low = -2, high = 2, start = free.values.b } }
    near(line({ residuals = cut, parameters = parameters }).errors.a, free.errors.a, 1e-3)
  end)

  it("is saved and loaded", function()
    abut.save(support.file "fit.h5", { fit = line() })
    assert.equal(tostring(line()), tostring(abut.load(support.file "fit.h5").fit))
  end)

  it("refuses what cannot be fitted, and says at which values", function()
    local function with(residuals)
      return line { residuals = residuals }
    end
    fails("at a = 1, b = 0", with, function()
      error "out of order"
    end)
    fails("what `residuals` returns", with, function() end)
    fails("the residuals in all", with, function()
      return { 1, 0 / 0, 3 }
    end)
    fails("no residuals at the start", with, function()
      return false
    end)
    fails("too few", with, function()
      return { 1, 2 }
    end)
    fails("but 3 at the start", with, function(p)
      return p.b == 0 and { 1, 2, 3 } or { 1, 2, 3, 4 }
    end)
    fails("no parameters", line, { parameters = {} })
  end)
end)

describe("measured histories", function()
  local function oscillator(p)
    local m = abut.model { M = { { 1 } }, K = { { p.k } }, C = { { p.c } } }
    return m:output { name = "x", dof = 1, unit = "m" }
  end

  -- The closed form for k = 40 and c = 0.6.
  local function ringing(speed)
    local omega, values = math.sqrt(40 - 0.09), {}
    for i = 0, 200 do
      values[i + 1] = speed / omega * math.exp(-0.3 * i / 50) * math.sin(omega * i / 50)
    end
    return { velocity = { speed }, duration = 4, sample = 0.02, measured = { x = abut.vector(values) } }
  end
  local parameters = { k = { low = 20, high = 60 }, c = { low = 0.1, high = 5 } }

  it("are compared by their peaks and norms, and drawn", function()
    local louder = ringing(1)
    louder.name, louder.measured.x = "louder", 1.25 * louder.measured.x
    local rows = abut.compare_histories(
      oscillator { k = 40, c = 0.6 },
      { ringing(2), louder },
      { out = support.file "a.svg" }
    )
    assert.same({ "1", "louder" }, rows:column "experiment")
    below(rows[1].history_error, 1e-5)
    near({ rows[2].peak_error, rows[2].history_error }, { -0.2, 0.2 }, 1e-4)
    assert.matches("x %(m%)", support.read(support.file "a.svg"))
  end)

  it("give back the parameters of a closed form, past trials that are stopped", function()
    local stopped = ringing(3)
    stopped.stop = { x = 0.5 }
    local fit = abut.fit_histories {
      model = oscillator,
      parameters = parameters,
      experiments = { ringing(1), stopped },
      starts = 4,
    }
    near(fit.values.k, 40, 1e-4)
    near(fit.values.c, 0.6, 1e-4)
    below(fit.residual.x, 1e-4)
    near(fit.model:stiffness()[1], fit.values.k, 0)
  end)

  it("trade the history for the peak as asked", function()
    local spiked = ringing(1)
    spiked.measured.x = spiked.measured.x:map(function(value, i)
      return i == 13 and 1.1 * value or value
    end)
    local function peak_error(peaks)
      local fit =
        abut.fit_histories { model = oscillator, parameters = parameters, experiments = { spiked }, peaks = peaks }
      return math.abs(abut.compare_histories(fit.model, { spiked })[1].peak_error)
    end
    below(peak_error(10), peak_error(0) / 2)
  end)

  it("give back a slider's strength within their errors, from a noisy record", function()
    local function isolated(p)
      return oscillator { k = 10, c = 0.1 }:link { name = "slider", first = 1, law = abut.law.jenkins(p) }
    end
    local experiment = { ground = abut.pulse_motion { velocity = 0.4, period = 1.5, duration = 8, dt = 0.02 } }
    local clean = abut.transient(isolated { k = 200, fs = 0.5 }, experiment):history "x"
    experiment.measured = { x = clean + 0.01 * clean:peak() * noise(#clean, 0.7, 4) }
    local fit = abut.fit_histories {
      model = isolated,
      experiments = { experiment },
      parameters = { k = { low = 20, high = 1000 }, fs = { low = 0.1, high = 1 } },
    }
    below(math.abs(fit.values.fs - 0.5), 3 * fit.errors.fs)
    below(fit.errors.fs, 0.02)
  end)

  it("are refused if they do not match the run", function()
    local function compare(key, value)
      local experiment = ringing(1)
      experiment[key] = value
      return abut.compare_histories(oscillator { k = 40, c = 0.6 }, { experiment })
    end
    fails("has 201 measured values of x, but its run has 101 samples", compare, "sample", 0.04)
    fails("all zeros", compare, "measured", { x = { 0, 0 } })
    fails("nothing is measured", compare, "measured", {})
    fails("`measured` of experiment 1", compare, "measured", nil)
    fails("stopped by the limit on x", compare, "stop", { x = 0.01 })
  end)
end)
