--- A model against measured histories: how far it is from them, and the parameters that bring it nearest.
local abut = require "abut"
local calibration = require "abut.fitting.calibration"
local literal = require "abut.util.literal"

--- The options of abut.transient that repeat an experiment, and what was measured in it.
---@class abut.experiment: abut.transient_options
---@field measured table<string, abut.matrix|number[]> by the output's name, with a value at each sample
---@field name? string by default the ground motion's, or its place in the list

--- An experiment that has been checked.
---@class abut.checked_experiment
---@field name string
---@field run abut.transient_options
---@field measured table<string, abut.matrix>

---@param where string
---@param given abut.experiment
---@param place integer
---@return abut.checked_experiment
local function checked(where, given, place)
  local ground = type(given.ground) == "table" and given.ground.name
  local name = abut.expect(where, "an experiment's name", given.name or ground or tostring(place), "string")
  local experiment = { name = name, run = {}, measured = {} }
  for key, value in pairs(given) do
    if key ~= "name" and key ~= "measured" then
      experiment.run[key] = value
    end
  end
  for output, values in pairs(abut.expect(where, "`measured` of experiment " .. name, given.measured, "table")) do
    abut.expect(where, "a key of `measured`, which is an output's name,", output, "string")
    local what = ("the measured %s of experiment %s"):format(output, name)
    experiment.measured[output] = abut.vector(abut.expect(where, what, values, "matrix|number[]"))
    if experiment.measured[output]:norm() == 0 then
      abut.fail(where, what .. " is all zeros, so no error can be relative to it")
    end
  end
  if not next(experiment.measured) then
    abut.fail(where, ("nothing is measured in experiment %s"):format(name))
  end
  return experiment
end

---@param where string
---@param given abut.experiment[]
---@return abut.checked_experiment[]
local function all_checked(where, given)
  local experiments = {}
  for i, experiment in ipairs(abut.expect(where, "the experiments", given, "table[]")) do
    experiments[i] = checked(where, experiment, i)
  end
  if #experiments == 0 then
    abut.fail(where, "there are no experiments")
  end
  return experiments
end

--- One measured history, and the model's.
---@class abut.history_comparison
---@field experiment string
---@field output string
---@field peak number the model's, at the samples, as the measured one is
---@field measured_peak number
---@field peak_error number their ratio, less one
---@field history_error number the norm of the difference, over that of the measurement

--- The histories of one comparison.
---@class abut.history_pair
---@field experiment string
---@field output string
---@field label string of the output, with its unit
---@field time abut.matrix
---@field computed abut.matrix
---@field measured abut.matrix

---@param where string
---@param experiment abut.checked_experiment
---@param result abut.result
---@param output string
---@return abut.history_pair
local function pair_of(where, experiment, result, output)
  local computed = result:history(output)
  local measured = experiment.measured[output]
  if #computed ~= #measured then
    local form = "experiment %s has %d measured values of %s, but its run has %d samples: set `sample` and `duration`"
    abut.fail(where, form:format(experiment.name, #measured, output, #computed))
  end
  local unit = result.units[output] and (" (%s)"):format(result.units[output]) or ""
  local label = (result.labels[output] or output) .. unit
  return {
    experiment = experiment.name,
    output = output,
    label = label,
    time = result.time,
    computed = computed,
    measured = measured,
  }
end

--- Runs the experiments. If one is ended by its `stop`, gives nil and the reason.
---@param where string
---@param m abut.model
---@param experiments abut.checked_experiment[]
---@return abut.history_pair[]?
---@return string?
local function run_all(where, m, experiments)
  local found = {}
  for _, experiment in ipairs(experiments) do
    local result = abut.transient(m, experiment.run)
    if result.stopped then
      return nil, ("experiment %s was stopped by the limit on %s"):format(experiment.name, result.stopped)
    end
    for _, output in ipairs(literal.sorted_keys(experiment.measured)) do
      found[#found + 1] = pair_of(where, experiment, result, output)
    end
  end
  return found
end

---@param pair abut.history_pair
---@return abut.history_comparison
local function errors_of(pair)
  local row = { experiment = pair.experiment, output = pair.output }
  row.peak = pair.computed:peak()
  row.measured_peak = pair.measured:peak()
  row.peak_error = row.peak / row.measured_peak - 1
  row.history_error = (pair.computed - pair.measured):norm() / pair.measured:norm()
  return row
end

--- The span that holds all but a thousandth of the measurement's square at either end.
---@param pair abut.history_pair
---@return number[]?
local function active_span(pair)
  local total = pair.measured:norm() ^ 2
  local sum, first, last = 0, 1, 1
  for i = 1, #pair.measured do
    first = sum <= 0.001 * total and i or first
    last = sum <= 0.999 * total and i or last
    sum = sum + pair.measured[i] ^ 2
  end
  return last > first and { pair.time[first], pair.time[last] } or nil
end

---@param pair abut.history_pair
---@return abut.panel
local function panel_of(pair)
  return {
    title = pair.experiment,
    xlabel = "time (s)",
    ylabel = pair.label,
    xrange = active_span(pair),
    { x = pair.time, y = pair.measured, label = "measured", colour = 0 },
    { x = pair.time, y = pair.computed, label = "computed", colour = 1 },
  }
end

--- Runs each experiment on the model, and gives a row for each measured history: `experiment`, `output`, `peak`,
--- `measured_peak`, `peak_error` and `history_error`, which are relative. `out` names pictures of both histories.
---@param m abut.model
---@param experiments abut.experiment[]
---@param options? {out: string|string[]|nil}
---@return abut.rows
function abut.compare_histories(m, experiments, options)
  local where = "abut.compare_histories"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, { out = "string|string[]?" })
  local found, reason = run_all(where, m, all_checked(where, experiments))
  local rows, panels = {}, {}
  for i, pair in ipairs(found or abut.fail(where, reason)) do
    rows[i] = errors_of(pair)
    panels[i] = o.out and panel_of(pair)
  end
  if o.out then
    abut.plot { panels = panels, width = 1200, out = o.out }
  end
  return abut.rows(rows, { "experiment", "output", "peak", "measured_peak", "peak_error", "history_error" })
end

--- A list for each output. A history's part has the norm `history_error`, and is followed by its weighted `peak_error`.
---@param found abut.history_pair[]
---@param peaks number
---@return abut.residual_lists
local function residuals_of(found, peaks)
  local lists = {}
  for _, pair in ipairs(found) do
    local parts = { 1 / pair.measured:norm() * (pair.computed - pair.measured) }
    parts[2] = peaks > 0 and abut.vector { peaks * errors_of(pair).peak_error } or nil
    if lists[pair.output] then
      table.insert(parts, 1, lists[pair.output])
    end
    lists[pair.output] = abut.vcat(parts)
  end
  return lists
end

--- The root mean square of each output's `history_error`.
---@param found abut.history_pair[]
---@return table<string, number>
local function mean_errors(found)
  local lists, means = {}, {}
  for _, pair in ipairs(found) do
    lists[pair.output] = lists[pair.output] or {}
    table.insert(lists[pair.output], errors_of(pair).history_error)
  end
  for output, list in pairs(lists) do
    means[output] = abut.vector(list):norm() / math.sqrt(#list)
  end
  return means
end

---@class abut.fit_histories_options
---@field model fun(values: table<string, number>): abut.model
---@field parameters table<string, table> each `{low =, high =, start =}`, as for abut.fit
---@field experiments abut.experiment[] a trial that reaches the `stop` of one turns the search back
---@field peaks? number the weight of each `peak_error`, beside 1 for each `history_error`; 0
---@field noise? table<string, number> what each output's errors are divided by; 1
---@field margin? number as for abut.fit
---@field profile? boolean as for abut.fit, but false
---@field starts? integer as for abut.fit, but 1

--- Fits a model to measured histories, by the least sum of the squared errors of abut.compare_histories. The result
--- also has the fitted `model`, and its `residual` is the root mean square of each output's `history_error`.
---@param options abut.fit_histories_options
---@return abut.calibration
function abut.fit_histories(options)
  local where = "abut.fit_histories"
  local o = abut.options(where, options, {
    model = "function",
    parameters = "table",
    experiments = "table[]",
    peaks = "nonnegative?",
    noise = "table?",
    margin = "positive?",
    profile = "boolean?",
    starts = "count?",
  })
  local experiments = all_checked(where, o.experiments)
  local function model_at(values)
    return abut.expect(where, "what `model` returns", o.model(values), "model")
  end
  local fit = calibration.find(where, {
    parameters = o.parameters,
    residuals = function(values)
      local found = run_all(where, model_at(values), experiments)
      return found and residuals_of(found, o.peaks or 0) or false
    end,
    noise = o.noise,
    precision = 1e-6,
    correlated = true,
    margin = o.margin,
    profile = o.profile or false,
    starts = o.starts or 1,
  })
  fit.model = model_at(fit.values)
  fit.residual = mean_errors(run_all(where, fit.model, experiments))
  return fit
end
