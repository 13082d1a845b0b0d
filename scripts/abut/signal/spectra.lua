--- Sampled signals in the frequency domain.
local abut = require "abut"
local core = require "abut.core"
local response = require "abut.analysis.frf"
local at_most = require "abut.util.at_most"
local signal = abut.signal

---@alias abut.record abut.signal|abut.motion|{dt: number, values: number[]|abut.matrix} evenly sampled

---@return abut.matrix values
---@return number dt
local function samples(where, record)
  abut.expect(where, "the record", record, "signal|table")
  if not record.values then
    abut.fail(where, "it needs a sampled signal, a motion, or {dt =, values =}")
  end
  local values = abut.vector(abut.expect(where, "values", record.values, "matrix|number[]"))
  if #values < 2 then
    abut.fail(where, "a record needs two or more values")
  end
  return values, abut.expect(where, "dt", record.dt, "positive")
end

local function frequencies(n, dt)
  return abut.zeros(n // 2 + 1, 1):map(function(_, k)
    return (k - 1) / (n * dt)
  end)
end

--- One period with each frequency multiplied by `gain(hz)`, which returns a real and an imaginary part.
local function shaped(values, dt, gain)
  local spectrum = core.fourier(values)
  local lines = {}
  for k = 1, #values // 2 + 1 do
    local re, im, a, b = spectrum:get(k, 1), spectrum:get(k, 2), gain((k - 1) / (#values * dt))
    lines[k] = { a * re - b * im, a * im + b * re }
  end
  return core.fourier(lines, #values)
end

--- The discrete Fourier transform, unscaled, from 0 to half the sampling rate.
---@param record abut.record
---@return {hz: abut.matrix, real: abut.matrix, imaginary: abut.matrix}
function signal.fft(record)
  local values, dt = samples("abut.signal.fft", record)
  local spectrum = core.fourier(values)
  return { hz = frequencies(#values, dt), real = spectrum:col(1), imaginary = spectrum:col(2) }
end

---@class abut.multisine_options
---@field period number the lines are the multiples of 1 / period
---@field band number[] {low, high} in Hz
---@field seed integer
---@field spectrum? fun(hz: number): number the amplitude of each line; 1 by default
---@field rms? number scales the whole
---@field cycles? integer how many periods it lasts; 1
---@field dt? number it must divide the period; by default 20 samples to the shortest cycle

local function multisine_period(where, o, n)
  local random = abut.random(o.seed)
  local lines = {}
  local power = 0
  for k = 0, n // 2 do
    local phase = 2 * math.pi * random()
    local amplitude = 0
    if k > 0 and k >= o.band[1] * o.period - 1e-9 and k <= o.band[2] * o.period + 1e-9 then
      amplitude = 1
      if o.spectrum then
        local hz = k / o.period
        amplitude = abut.expect(where, ("the spectrum at %g Hz"):format(hz), o.spectrum(hz), "nonnegative")
      end
    end
    lines[k + 1] = { amplitude * math.cos(phase), amplitude * math.sin(phase) }
    power = power + amplitude ^ 2 / 2
  end
  if power == 0 then
    abut.fail(where, ("no multiple of %g Hz in the band has any amplitude"):format(1 / o.period))
  end
  return core.fourier(lines, n) * (n / 2 * (o.rms and o.rms / math.sqrt(power) or 1))
end

--- A sum of cosines with random phases (Basheer and Godborg 2019, eq. 2.20). A line's phase depends on the
--- seed and on its number alone, not on the band or the step.
---@param options abut.multisine_options
---@return abut.signal
function signal.multisine(options)
  local where = "abut.signal.multisine"
  local o = abut.options(where, options, {
    period = "positive",
    band = "nonnegative[]",
    seed = "integer",
    spectrum = "function?",
    rms = "positive?",
    cycles = "count?",
    dt = "positive?",
  })
  if #o.band ~= 2 or o.band[1] > o.band[2] or o.band[2] == 0 then
    abut.fail(where, "band is {low, high} in Hz")
  end
  local steps = o.dt and o.period / o.dt or math.ceil(20 * o.band[2] * o.period)
  local cycles = o.cycles or 1
  at_most(
    where,
    ("with period = %g, dt = %g and cycles = %d, the number of samples"):format(o.period, o.period / steps, cycles),
    1.0 * steps * cycles,
    10000000
  )
  local n = math.floor(steps + 0.5)
  if math.abs(steps - n) > 1e-6 then
    abut.fail(where, ("dt, %g, does not divide the period"):format(o.dt))
  end
  if 2 * o.band[2] * o.period >= n then
    abut.fail(where, ("dt, %g, is too long for %g Hz"):format(o.period / n, o.band[2]))
  end
  local one = multisine_period(where, o, n)
  local values = {}
  for i = 0, n * cycles do
    values[i + 1] = one[i % n + 1]
  end
  return signal.sampled { dt = o.period / n, values = values }
end

--- Integrates by dividing by iω, which leaves no drift. The record is taken to repeat, and its mean, with all
--- below `above` Hz, is dropped. If its last sample equals its first, that one begins the next period.
---@param record abut.record
---@param options? {order: integer?, above: number?} an `order` of 2 integrates twice
---@return abut.signal
function signal.integrate(record, options)
  local where = "abut.signal.integrate"
  local values, dt = samples(where, record)
  local o = abut.options(where, options, { order = "count?", above = "positive?" })
  at_most(where, "order", o.order, 10)
  local closed = values[1] == values[#values]
  local order = o.order or 1
  local integral = shaped(closed and values:sub(abut.range(1, #values - 1), nil) or values, dt, function(hz)
    if hz == 0 or hz < (o.above or 0) then
      return 0, 0
    end
    local size = (2 * math.pi * hz) ^ -order
    return size * math.cos(order * math.pi / 2), -size * math.sin(order * math.pi / 2)
  end)
  return signal.sampled { dt = dt, values = closed and abut.vcat(integral, integral:sub(1, nil)) or integral }
end

--- Passes what is `above` one frequency, `below` another, or both, without delay. The gain is that of a
--- Butterworth filter of this `order` (4 by default), so it is 1/√2 at either frequency.
---@param record abut.record
---@param options {above: number?, below: number?, order: integer?}
---@return abut.signal
function signal.filter(record, options)
  local where = "abut.signal.filter"
  local values, dt = samples(where, record)
  local o = abut.options(where, options, { above = "positive?", below = "positive?", order = "count?" })
  at_most(where, "order", o.order, 100)
  if not (o.above or o.below) then
    abut.fail(where, "give above, below, or both")
  end
  if (o.above or 0) >= (o.below or math.huge) or (o.below or o.above) > 0.5 / dt then
    abut.fail(where, ("it needs above < below <= %g Hz, which is half the sampling rate"):format(0.5 / dt))
  end
  local n = #values
  local power = 2 * (o.order or 4)
  local back = {}
  for i = 1, n do
    back[i] = values[n + 1 - i]
  end -- with its mirror image the record repeats without a jump
  local filtered = shaped(abut.vcat(values, abut.vector(back)), dt, function(hz)
    local high = o.below and (hz / o.below) ^ power or 0
    local low = o.above and (o.above / hz) ^ power or 0
    return ((1 + high) * (1 + low)) ^ -0.5, 0
  end)
  return signal.sampled { dt = dt, values = filtered:sub(abut.range(1, n), nil) }
end

---@class abut.welch_options
---@field segment? number its duration; by default an eighth of the record
---@field window? "hann"|"none" Hann's, half overlapped, by default; none suits whole periods of a multisine

--- Welch's one-sided estimates of the densities of x and y, and of the cross density conj(X) Y.
local function welch(where, x, y, dt, options)
  local o = abut.options(where, options, { segment = "positive?", window = "'hann'|'none'?" })
  local n = o.segment and math.floor(o.segment / dt + 0.5) or #x // 8
  local hann = o.window ~= "none"
  if n < 2 or n > #x then
    abut.fail(where, ("a segment needs 2 to %d samples, not %s"):format(#x, n))
  end
  local window = abut.zeros(n, 1):map(function(_, i)
    return hann and math.sin(math.pi * (i - 1) / n) ^ 2 or 1
  end)
  local taper = abut.diag(window)
  local hop = hann and n // 2 or n
  local sums = {}
  local scale = dt / window:dot(window) / ((#x - n) // hop + 1)
  for first = 1, #x - n + 1, hop do
    local span = abut.range(first, first + n - 1)
    local X = core.fourier(taper * x:sub(span, nil))
    local Y = core.fourier(taper * y:sub(span, nil))
    for k = 1, n // 2 + 1 do
      local a = X:get(k, 1)
      local b = X:get(k, 2)
      local c = Y:get(k, 1)
      local d = Y:get(k, 2)
      local w = (k == 1 or 2 * (k - 1) == n) and scale or 2 * scale
      local s = sums[k] or { 0, 0, 0, 0 }
      sums[k] = {
        s[1] + w * (a * a + b * b),
        s[2] + w * (c * c + d * d),
        s[3] + w * (a * c + b * d),
        s[4] + w * (a * d - b * c),
      }
    end
  end
  sums = abut.matrix(sums)
  return frequencies(n, dt), sums:col(1), sums:col(2), sums:col(3), sums:col(4)
end

--- The one-sided power spectral density, by Welch's method. Its integral over Hz is the mean square.
---@param record abut.record
---@param options? abut.welch_options
---@return {hz: abut.matrix, density: abut.matrix}
function signal.psd(record, options)
  local values, dt = samples("abut.signal.psd", record)
  local hz, density = welch("abut.signal.psd", values, values, dt, options)
  return { hz = hz, density = density }
end

--- The H1 estimate of the frequency response from one record to another, with its `coherence`. Frequencies at
--- which the input holds nothing but rounding are left out.
---@param input abut.record
---@param output abut.record
---@param options? abut.welch_options
---@return abut.frf
function signal.frf(input, output, options)
  local where = "abut.signal.frf"
  local x, dt = samples(where, input)
  local y, other_dt = samples(where, output)
  if #x ~= #y or math.abs(dt - other_dt) > 1e-9 * dt then
    abut.fail(where, ("the input has %d samples %g apart, the output %d, %g apart"):format(#x, dt, #y, other_dt))
  end
  local hz, xx, yy, re, im = welch(where, x, y, dt, options)
  local floor = 1e-20 * xx:peak()
  local lines = {}
  local coherence = {}
  if floor == 0 then
    abut.fail(where, "the input is zero throughout")
  end
  for k = 1, #hz do
    if xx[k] > floor then
      lines[#lines + 1] = { hz[k], re[k] / xx[k], im[k] / xx[k] }
      coherence[#lines] = yy[k] > 0 and (re[k] ^ 2 + im[k] ^ 2) / (xx[k] * yy[k]) or 0
    end
  end
  local frf = response.of(lines)
  frf.coherence = abut.vector(coherence)
  return frf
end

--- The fit 1 − |reference − values| / |reference − its mean|, which Basheer and Godborg (2019, eq. 2.22) call
--- NRMSE: 1 is perfect, and 0 is no better than a constant.
---@param values abut.matrix|number[]
---@param reference abut.matrix|number[]
---@return number
function signal.nrmse(values, reference)
  local where = "abut.signal.nrmse"
  values = abut.vector(abut.expect(where, "the values", values, "matrix|number[]"))
  reference = abut.vector(abut.expect(where, "the reference", reference, "matrix|number[]"))
  if #values ~= #reference then
    abut.fail(where, ("there are %d values for %d"):format(#values, #reference))
  end
  local ones = reference:map(function()
    return 1
  end)
  local spread = (reference - ones * (ones:dot(reference) / math.max(#ones, 1))):norm()
  if spread <= 1e-14 * reference:norm() then
    abut.fail(where, "the reference is constant")
  end
  return 1 - (reference - values):norm() / spread
end
