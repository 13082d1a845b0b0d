--- Fitting a model's parameters to curves of frequency and damping against amplitude.
local abut = require "abut"
local literal = require "abut.util.literal"
local least_squares = require "abut.joints.least_squares"
local at_most = require "abut.util.at_most"
local where = "abut.joints.fit"

---@class abut.fit
---@field values table<string, number>
---@field errors table<string, number> standard errors, of the parameters that are determined
---@field undetermined string[] the parameters that the curves do not fix within `margin`
---@field bounded string[] those that ended on a bound
---@field residual {hz: number, damping: number} relative, as a root mean square
---@field converged boolean
---@field model abut.model
---@field curves table<integer, abut.rows> the model's, at the measured amplitudes
local Fit = { __name = "abut.fit" }
debug.getregistry()[Fit.__name] = Fit -- where abut.load looks for a class

--- A parameter as an unknown from 0 to 1: on a logarithmic scale if it is positive, as it may span decades.
---@class abut.unknown
---@field name string
---@field start number
---@field value fun(x: number): number
---@field unit fun(value: number): number the change in the value, per unit of the unknown
---@field margin number in the unknown

---@param name string
---@param given {low: number, high: number, start: number?}
---@param margin number
---@return abut.unknown
local function unknown_of(name, given, margin)
  local p = abut.options(where .. ": " .. name, given, { low = "number", high = "number", start = "number?" })
  if p.low >= p.high then
    abut.fail(where, ("%s: low, %g, must be below high, %g"):format(name, p.low, p.high))
  end
  if p.start and (p.start < p.low or p.start > p.high) then
    abut.fail(where, ("%s: start, %g, is outside %g to %g"):format(name, p.start, p.low, p.high))
  end
  local positive = p.low > 0
  local function scaled(value)
    return positive and math.log(value) or value
  end
  local origin = scaled(p.low)
  local span = scaled(p.high) - scaled(p.low)
  return {
    name = name,
    start = p.start and (scaled(p.start) - origin) / span or 0.5,
    margin = positive and math.min(math.log(1 + margin) / span, 0.5) or margin / 2,
    value = function(x)
      return math.max(p.low, math.min(p.high, positive and math.exp(origin + x * span) or origin + x * span))
    end,
    unit = function(value)
      return positive and value * span or span
    end,
  }
end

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

---@param comparison {hz: abut.matrix, damping: abut.matrix}
---@return {hz: number, damping: number}
local function scatter(comparison)
  local root = math.sqrt(#comparison.hz)
  return { hz = comparison.hz:norm() / root, damping = comparison.damping:norm() / root }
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
  at_most(where, "starts", o.starts, 1000)
  local modes, points = check_curves(o.curves)
  local unknowns, start, margins = {}, {}, {}
  for i, name in ipairs(literal.sorted_keys(o.parameters)) do
    abut.expect(where, "a parameter's name", name, "string")
    unknowns[i] = unknown_of(name, o.parameters[name], o.margin or 0.25)
    start[i] = unknowns[i].start
    margins[i] = unknowns[i].margin
  end
  if #unknowns == 0 then
    abut.fail(where, "there are no parameters")
  end
  if points <= #unknowns then
    abut.fail(where, ("%d points are too few for %d parameters"):format(points, #start))
  end
  local noise = abut.options(
    where .. ": noise",
    o.noise or { hz = 2e-3, damping = 0.02 },
    { hz = "positive", damping = "positive" }
  )

  local function values_at(x)
    local values = {}
    for i, unknown in ipairs(unknowns) do
      values[unknown.name] = unknown.value(x[i])
    end
    return values
  end
  local function residuals(x)
    local miss = compare(o, modes, values_at(x))
    return abut.vcat(1 / noise.hz * miss.hz, 1 / noise.damping * miss.damping)
  end
  local best = least_squares.search(residuals, start, (o.starts or 3) - 1)
  for _ = 1, o.noise and 0 or 2 do
    local seen = scatter(compare(o, modes, values_at(best.x)))
    noise = { hz = math.max(seen.hz, 1e-6), damping = math.max(seen.damping, 1e-4) }
    best = least_squares.descend(residuals, best.x)
  end

  local values, errors, determined = values_at(best.x), least_squares.assess(residuals, best, margins)
  local final = compare(o, modes, values)
  local fit = {
    values = values,
    errors = {},
    undetermined = {},
    bounded = {},
    residual = scatter(final),
    converged = best.converged,
    model = final.model,
    curves = final.curves,
  }
  for i, unknown in ipairs(unknowns) do
    fit.errors[unknown.name] = determined[i] and errors[i] * unknown.unit(values[unknown.name]) or nil
    if not determined[i] then
      table.insert(fit.undetermined, unknown.name)
    end
    if math.min(best.x[i], 1 - best.x[i]) < 1e-4 then
      table.insert(fit.bounded, unknown.name)
    end
  end
  return setmetatable(fit, Fit)
end

---@return string
function Fit:__tostring()
  local notes, rows = {}, {}
  for _, name in ipairs(self.bounded) do
    notes[name] = "on a bound"
  end
  for _, name in ipairs(self.undetermined) do
    notes[name] = "not determined by these curves"
  end
  for i, name in ipairs(literal.sorted_keys(self.values)) do
    rows[i] = { parameter = name, value = self.values[name], ["+-"] = self.errors[name], note = notes[name] }
  end
  return ("%s\nresidual: %.2g%% in frequency, %.2g%% in damping%s"):format(
    abut.rows(rows, { "parameter", "value", "+-" }),
    100 * self.residual.hz,
    100 * self.residual.damping,
    self.converged and "" or "; the search did not converge"
  )
end
