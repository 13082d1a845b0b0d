--- Fitting named parameters to anything that can be computed from them. Every other fit is built on this one.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local least_squares = require "abut.fitting.least_squares"
local literal = require "abut.util.literal"
local unknowns_of = require "abut.fitting.unknowns"
local calibration = {}

--- Fitted parameters, and how well the data fix them.
---@class abut.calibration
---@field values table<string, number>
---@field errors table<string, number> standard errors, of the parameters that are determined
---@field undetermined string[] the parameters that the data do not fix within `margin`
---@field bounded string[] those that ended on a bound
---@field residual table<string, number> the root mean square of each named list; `all`, of a single one
---@field converged boolean
local Calibration = { __name = "abut.calibration" }
debug.getregistry()[Calibration.__name] = Calibration -- where abut.load looks for a class

---@alias abut.residual_lists table<string, abut.matrix>

---@param values table<string, number>
---@return string
local function listed(values)
  local parts = {}
  for i, name in ipairs(literal.sorted_keys(values)) do
    parts[i] = ("%s = %.6g"):format(name, values[name])
  end
  return table.concat(parts, ", ")
end

--- What the user's function returned, as named vectors.
---@param where string
---@param returned any
---@return abut.residual_lists
local function as_lists(where, returned)
  abut.expect(where, "what `residuals` returns", returned, "matrix|table")
  local named = type(returned) == "table" and returned[1] == nil and returned or { all = returned }
  local lists = {}
  for name, list in pairs(named) do
    abut.expect(where, "the name of a list of residuals", name, "string")
    lists[name] = abut.vector(abut.expect(where, "the residuals in " .. name, list, "matrix|number[]"))
    local is_finite = lists[name]:norm() < math.huge
    if #list == 0 or not is_finite then
      abut.fail(where, ("the residuals in %s must be one or more finite numbers"):format(name))
    end
  end
  return lists
end

--- The residuals at these values, or nil if there is no answer there. An error is given the values that caused it.
---@param where string
---@param residuals function
---@param values table<string, number>
---@return abut.residual_lists?
local function evaluate(where, residuals, values)
  local finished, lists = pcall(function()
    local returned = residuals(values)
    return returned ~= false and as_lists(where, returned) or nil
  end)
  if not finished then
    error(type(lists) == "string" and ("%s\n  in the fit, at %s"):format(lists, listed(values)) or lists, 0)
  end
  return lists
end

--- The lists end to end, each over its noise. They must be those that the fit started with.
---@param where string
---@param lists abut.residual_lists
---@param first abut.residual_lists
---@param noise table<string, number>
---@return abut.matrix
local function weighed(where, lists, first, noise)
  local parts = {}
  for name, list in pairs(lists) do
    if not first[name] then
      abut.fail(where, ("there are %d residuals in %s, but none at the start"):format(#list, name))
    end
  end
  for i, name in ipairs(literal.sorted_keys(first)) do
    local count = lists[name] and #lists[name] or 0
    if count ~= #first[name] then
      abut.fail(where, ("there are %d residuals in %s, but %d at the start"):format(count, name, #first[name]))
    end
    parts[i] = 1 / noise[name] * lists[name]
  end
  return abut.vcat(parts)
end

---@param lists abut.residual_lists
---@return table<string, number>
local function scatter(lists)
  local roots = {}
  for name, list in pairs(lists) do
    roots[name] = list:norm() / math.sqrt(#list)
  end
  return roots
end

--- A noise for each list: those given, or ones.
---@param where string
---@param given? table<string, number>
---@param lists abut.residual_lists
---@return table<string, number>
local function noise_of(where, given, lists)
  local kinds, noise = {}, {}
  for name in pairs(lists) do
    kinds[name] = "positive"
    noise[name] = given and given[name] or 1
  end
  abut.options(where .. ": noise", given or noise, kinds)
  return noise
end

--- A fit under way. The search sees it as an abut.misfit.
---@class abut.fitting: abut.misfit
---@field unknowns abut.unknown[]
---@field start number[]
---@field noise table<string, number>
---@field values fun(x: number[]): table<string, number>
---@field lists fun(x: number[]): abut.residual_lists?

---@param where string
---@param o abut.fit_options
---@return abut.fitting
local function begin(where, o)
  local fitting = { start = {}, precision = o.precision or 0, correlated = o.correlated }
  fitting.unknowns = unknowns_of(where, o.parameters, o.margin or 0.25)
  for i, unknown in ipairs(fitting.unknowns) do
    fitting.start[i] = unknown.start
  end
  function fitting.values(x)
    local values = {}
    for i, unknown in ipairs(fitting.unknowns) do
      values[unknown.name] = unknown.value(x[i])
    end
    return values
  end
  function fitting.lists(x)
    return evaluate(where, o.residuals, fitting.values(x))
  end
  local first = fitting.lists(fitting.start)
  if not first or not next(first) then
    abut.fail(where, "there are no residuals at the start, " .. listed(fitting.values(fitting.start)))
  end
  fitting.noise = noise_of(where, o.noise, first)
  function fitting.residuals(x)
    local lists = fitting.lists(x)
    -- Where there is no answer, one far worse than the start's turns the search back.
    return (lists and 1 or 100) * weighed(where, lists or first, first, fitting.noise), not lists
  end
  local count = #weighed(where, first, first, fitting.noise)
  if count <= #fitting.start then
    abut.fail(where, ("%d residuals are too few for %d parameters"):format(count, #fitting.start))
  end
  return fitting
end

--- Takes each list's scatter for its noise and descends again, until that settles. An exact list must not get all
--- the weight.
---@param fitting abut.fitting
---@param best abut.minimum
---@param least table<string, number>
---@param rounds integer at most
---@return abut.minimum
local function reweigh(fitting, best, least, rounds)
  for round = 1, rounds do
    local change = 0
    for name, seen in pairs(scatter(fitting.lists(best.x))) do
      local noise = math.max(seen, least[name])
      change = math.max(change, math.abs(noise / fitting.noise[name] - 1))
      fitting.noise[name] = noise
    end
    best = least_squares.descend(fitting, best.x)
    if round > 1 and change < 0.1 then
      break
    end
  end
  return best
end

---@param fitting abut.fitting
---@param best abut.minimum
---@param refit boolean
---@return abut.calibration
local function conclude(fitting, best, refit)
  local margins = {}
  for i, unknown in ipairs(fitting.unknowns) do
    margins[i] = unknown.margin
  end
  local errors, determined = least_squares.assess(fitting, best, margins, refit)
  local fit = { errors = {}, undetermined = {}, bounded = {}, converged = best.converged }
  fit.values = fitting.values(best.x)
  fit.residual = scatter(fitting.lists(best.x))
  for i, unknown in ipairs(fitting.unknowns) do
    if determined[i] then
      fit.errors[unknown.name] = errors[i] * unknown.unit(fit.values[unknown.name])
    else
      table.insert(fit.undetermined, unknown.name)
    end
    if math.min(best.x[i], 1 - best.x[i]) < 1e-4 then
      table.insert(fit.bounded, unknown.name)
    end
  end
  return setmetatable(fit, Calibration)
end

--- abut.fit, for a function that has checked the kinds of its own options.
---@param where string
---@param o abut.fit_options|{least_noise: table<string, number>?, rounds: integer?} the last two bound `reweigh`
---@return abut.calibration
function calibration.find(where, o)
  at_most(where, "starts", o.starts, 1000)
  local fitting = begin(where, o)
  local least = {}
  for name, noise in pairs(fitting.noise) do
    least[name] = o.least_noise and o.least_noise[name] or 1e-4 * noise
  end
  local best = least_squares.search(fitting, fitting.start, (o.starts or 3) - 1)
  if o.reweigh then
    best = reweigh(fitting, best, least, o.rounds or 10)
  end
  return conclude(fitting, best, o.profile ~= false)
end

--- A fit's parameters as a table, over a line on its residual.
---@param fit abut.calibration
---@param data string what it was fitted to
---@param residual string
---@return string
function calibration.describe(fit, data, residual)
  local notes, rows = {}, {}
  for _, name in ipairs(fit.bounded) do
    notes[name] = "on a bound"
  end
  for _, name in ipairs(fit.undetermined) do
    notes[name] = "not determined by these " .. data
  end
  for i, name in ipairs(literal.sorted_keys(fit.values)) do
    rows[i] = { parameter = name, value = fit.values[name], ["+-"] = fit.errors[name], note = notes[name] }
  end
  local ending = fit.converged and "" or "; the search did not converge"
  return ("%s\nresidual: %s%s"):format(abut.rows(rows, { "parameter", "value", "+-" }), residual, ending)
end

---@return string
function Calibration:__tostring()
  local parts = {}
  for i, name in ipairs(literal.sorted_keys(self.residual)) do
    parts[i] = ("%.2g in %s"):format(self.residual[name], name)
  end
  return calibration.describe(self, "data", table.concat(parts, ", "))
end

---@class abut.fit_options
---@field parameters table<string, table> each `{low =, high =, start =}`; searched on a log scale if `low` is positive
---@field residuals fun(values: table<string, number>): abut.matrix|table|false computed less measured: one list, or
---  several by name; `false` where there is no answer, which turns the search back
---@field noise? table<string, number> the scatter that each named list is divided by; 1
---@field reweigh? boolean goes on to estimate `noise` from the residuals
---@field precision? number the residuals' relative error, such as a solver's tolerance; by default only rounding
---@field correlated? boolean neighbouring residuals are alike, as along a history, which widens the errors
---@field margin? number a parameter is undetermined if the data let it change by this share, 0.25, of its value if
---  it is positive, or else of half its range
---@field profile? boolean confirms that by two more fits for each parameter; true
---@field starts? integer the number of points that the search runs from; 3

--- The parameters, within their bounds, that make the sum of the squared residuals least.
---@param options abut.fit_options
---@return abut.calibration
function abut.fit(options)
  local o = abut.options("abut.fit", options, {
    parameters = "table",
    residuals = "function",
    noise = "table?",
    reweigh = "boolean?",
    precision = "fraction?",
    correlated = "boolean?",
    margin = "positive?",
    profile = "boolean?",
    starts = "count?",
  })
  if (o.precision or 0) > 1e-4 then
    abut.fail("abut.fit", ("precision is %g, but differences need 1e-4 or better"):format(o.precision))
  end
  return calibration.find("abut.fit", o)
end

return calibration
