--- Fitting a model's parameters to curves of frequency and damping against amplitude.
local abut = require "abut"
local calibration = require "abut.fitting.calibration"
local literal = require "abut.util.literal"
local where = "abut.joints.fit"

--- Its `residual` is relative, in `hz` and `damping`.
---@class abut.fit: abut.calibration
---@field model abut.model
---@field curves table<integer, abut.rows> the model's, at the measured amplitudes
local Fit = { __name = "abut.fit" }
debug.getregistry()[Fit.__name] = Fit -- where abut.load looks for a class

---@param curves table<integer, abut.curve_point[]>
---@return integer[] modes
---@return integer points
local function check_curves(curves)
  local modes = literal.sorted_keys(curves)
  local points = 0
  for _, mode in ipairs(modes) do
    abut.expect(where, "a key of curves, which is a mode's number,", mode, "count")
    for i, point in ipairs(abut.expect(where, ("the curve of mode %d"):format(mode), curves[mode], "table[]")) do
      for _, key in ipairs { "amplitude", "hz", "damping" } do
        abut.expect(where, ("%s at point %d of mode %d"):format(key, i, mode), point[key], "positive")
      end
      points = points + 1
    end
  end
  return modes, points
end

--- Masing's rules save most of the work, but contacts do not obey them.
---@param model abut.model
---@return integer?
local function cycles_for(model)
  for _, set in ipairs(model:links()) do
    if set.law.contact then
      return nil
    end
  end
  return 0
end

--- The model at these values, its curves, and their logarithmic misses of the measured ones.
---@param o table the options
---@param modes integer[]
---@param values table<string, number>
---@return {model: abut.model, curves: table<integer, abut.rows>, hz: abut.matrix, damping: abut.matrix}
local function compare(o, modes, values)
  local model = abut.expect(where, "what `model` returns", o.model(values), "model")
  local cycles = o.cycles or cycles_for(model)
  local curves = {}
  local hz = {}
  local damping = {}
  for _, mode in ipairs(modes) do
    local measured, amplitudes = o.curves[mode], {}
    for i, point in ipairs(measured) do
      amplitudes[i] = point.amplitude
    end
    curves[mode] = abut.qsma(model, { mode = mode, amplitudes = amplitudes, cycles = cycles, steps = o.steps })
    for i, point in ipairs(curves[mode]) do
      hz[#hz + 1] = math.log(point.hz / measured[i].hz)
      damping[#damping + 1] = math.log(math.max(point.damping / measured[i].damping, 1e-30))
    end
  end
  return { model = model, curves = curves, hz = abut.vector(hz), damping = abut.vector(damping) }
end

--- Fits named `parameters`, each `{low =, high =, start =}`, so that abut.qsma on `model(values)` gives the `curves`,
--- which are listed by mode: `{[7] = curve}`. `noise` is the relative scatter of the curves; left out, it is estimated
--- from the residuals. A parameter is undetermined if the curves allow it to change by `margin` (0.25): of its value
--- if it is positive, or else of half its range. The search runs from `starts` (3) points. `cycles` (0 if there are no
--- contacts) and `steps` go to abut.qsma.
---@param options {model: (fun(values: table<string, number>): abut.model), parameters: table<string, table>,
---  curves: table<integer, abut.curve_point[]>, noise: {hz: number, damping: number}?, margin: number?,
---  starts: integer?, cycles: integer?, steps: integer?}
---@return abut.fit
function abut.joints.fit(options)
  local o = abut.options(where, options, {
    model = "function",
    parameters = "table",
    curves = "table",
    noise = "table?",
    margin = "positive?",
    starts = "count?",
    cycles = "whole?",
    steps = "count?",
  })
  local modes, points = check_curves(o.curves)
  local count = #literal.sorted_keys(o.parameters)
  if count > 0 and points <= count then
    abut.fail(where, ("%d points are too few for %d parameters"):format(points, count))
  end
  local noise = o.noise or { hz = 2e-3, damping = 0.02 }
  local fit = calibration.find(where, {
    parameters = o.parameters,
    residuals = function(values)
      local miss = compare(o, modes, values)
      return { hz = miss.hz, damping = miss.damping }
    end,
    noise = abut.options(where .. ": noise", noise, { hz = "positive", damping = "positive" }),
    reweigh = not o.noise,
    rounds = 2, -- the first guess is near
    least_noise = { hz = 1e-6, damping = 1e-4 },
    margin = o.margin,
    starts = o.starts,
  })
  local final = compare(o, modes, fit.values)
  fit.model = final.model
  fit.curves = final.curves
  return setmetatable(fit, Fit)
end

---@return string
function Fit:__tostring()
  local residual = ("%.2g%% in frequency, %.2g%% in damping"):format(
    100 * self.residual.hz,
    100 * self.residual.damping
  )
  return calibration.describe(self, "curves", residual)
end
