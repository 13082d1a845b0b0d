--- From any model to a small one in one call: an adaptive basis, cut down and sampled as far as a tolerance allows.
local abut = require "abut"
local core = require "abut.core"
local accuracy = require "abut.basis.accuracy"
local loading = require "abut.basis.loading"
local merged = require "abut.util.merged"
local Metric = require "abut.basis.metric"
local Sampler = require "abut.basis.sampler"
local Trainee = require "abut.basis.trainee"
local where = "abut.compress"

local AMPLITUDES = { 1, 0.4, 0.13, 0.04 }
local SNAPSHOTS, FEWEST_SNAPSHOTS = 48, 6 -- from all the runs of a round, and from each
local KEPT, MORE_KEPT = 32, 16 -- columns that a round keeps; and that each after the third keeps besides
local ADDED = 32 -- columns that a round adds
local MOST_ROUNDS = 10
local FEWEST_COLUMNS, GROWTH = 14, 1.3 -- of those learnt, in the models that are tried
local LINKS_A_COLUMN = { 2, 2.6, 3.4 } -- that are tried in turn, while a model is near to passing
local NEAR = 3 -- times what is allowed
local SHARE = 0.5 -- of the tolerance, for the training and for the cutting down

---@class abut.compress_options
---@field train table|table[] the options of a transient, or a list of them: the heaviest loads that will be run
---@field tolerance? number|abut.accuracy the error to allow in the loss, with a tenth of it in the response; or
---  `{loss =, response =}`. 0.03 by default
---@field amplitudes? number[] the multiples of each load to train on; 1, 0.4, 0.13 and 0.04
---@field variants? (fun(m: abut.model): abut.model)[] changes of law or preload to train for as well
---@field outputs? string[] the responses to judge; all of the model's by default
---@field modes? integer the lowest modes to start from; 20
---@field rounds? integer the most rounds of training; 10

---@class abut.compress_report: abut.sampling_report
---@field met boolean whether both estimates are within the tolerance
---@field dofs integer
---@field basis abut.matrix for `abut.basis.carry`
---@field rounds integer
---@field seconds number of processor time
---@field runs abut.rows the estimated errors of each training run

---@param results abut.result[]
---@param truths abut.result[]
---@param m abut.model
---@param outputs? string[]
---@return abut.accuracy[]
local function differences(results, truths, m, outputs)
  local found = {}
  for k, result in ipairs(results) do
    found[k] = accuracy.of(m, result, truths[k], outputs)
  end
  return found
end

---@param errors abut.accuracy[]
---@return abut.accuracy
local function worst_of(errors)
  local worst = { loss = 0, response = 0 }
  for _, each in ipairs(errors) do
    worst = accuracy.worse(worst, each)
  end
  return worst
end

--- Trains until a round changes little. Each more than halves the error, so that change bounds what is left.
---@param t abut.trainee
---@param o abut.compress_options
---@return abut.observation last
---@return abut.accuracy[] changes in each run
---@return integer rounds
local function train(t, o)
  local seen, rounds = t:observe(), o.rounds or MOST_ROUNDS
  for round = 1, rounds do
    local before = seen.results
    t:learn(seen, { most = KEPT + MORE_KEPT * math.max(round - 3, 0) }, { most = ADDED })
    seen = t:observe()
    local changes = differences(before, seen.results, t.models[1], o.outputs)
    if round == rounds or round > 1 and accuracy.excess(worst_of(changes), o.tolerance) <= 1 then
      return seen, changes, round
    end
  end
end

--- A model's error against the last round's in each run, and its motions. Stops at the first error over `allowed`.
---@param t abut.trainee
---@param seen abut.observation
---@param o abut.compress_options
---@param trial {model: abut.model, basis: abut.matrix, allowed: number}
---@return abut.accuracy[]
---@return abut.matrix[] motions
local function judge(t, seen, o, trial)
  local rich, errors, motions = seen.reduction, {}, {}
  for _, variant in ipairs(loading.variants(where, trial.model, o.variants)) do
    for _, load in ipairs(t.loads) do
      local k = #errors + 1
      local result = abut.transient(variant, abut.basis.carry(rich.reduced, trial.basis, rich:options(load)))
      errors[k], motions[k] = accuracy.of(variant, result, seen.results[k], o.outputs), result:states "displacement"
      if accuracy.excess(errors[k], o.tolerance) > trial.allowed then
        return errors, motions
      end
    end
  end
  return errors, motions
end

--- A model of so many learnt columns, and few links, that keeps to its share of the tolerance; if there is one.
--- Past the size at which more could help, any will do.
---@param t abut.trainee
---@param seen abut.observation
---@param o abut.compress_options
---@param size integer
---@return abut.model?
---@return abut.accuracy[]?
---@return abut.matrix? basis
local function cut_down(t, seen, o, size)
  local kept = t:narrowing(Trainee.ranked(seen, { most = size }))
  local reduced = abut.reduce(seen.reduction.reduced, kept)
  local sampler = Sampler.new(reduced, seen.records, t.loads[1])
  local allowed = size > 4 * t:size() and math.huge or SHARE
  for _, links in ipairs(LINKS_A_COLUMN) do
    local small = sampler:apply(reduced, math.ceil(links * size))
    local errors, motions = judge(t, seen, o, { model = small, basis = kept, allowed = allowed })
    local excess = accuracy.excess(worst_of(errors), o.tolerance)
    if excess <= allowed then
      return sampler:with_envelope(small, motions), errors, seen.reduction.basis * kept
    elseif excess > NEAR * allowed or small == reduced then
      break
    end
  end
end

--- The first of a rising series of sizes that will do.
---@param t abut.trainee
---@param seen abut.observation
---@param o abut.compress_options
---@return abut.model
---@return abut.accuracy[]
---@return abut.matrix basis
local function smallest(t, seen, o)
  local size = FEWEST_COLUMNS
  while true do
    local small, errors, T = cut_down(t, seen, o, size)
    if small then
      return small, errors, T
    end
    size = math.ceil(GROWTH * size)
  end
end

---@param t abut.trainee
---@param amplitudes number[]
---@param errors abut.accuracy[]
---@return abut.rows
local function rows_of(t, amplitudes, errors)
  local rows = {}
  for k, each in ipairs(errors) do
    local run = (k - 1) % #t.loads
    rows[k] = { variant = (k - 1) // #t.loads, load = run // #amplitudes + 1 }
    rows[k].amplitude = amplitudes[run % #amplitudes + 1]
    rows[k].loss_error, rows[k].response_error = each.loss, each.response
  end
  return abut.rows(rows, { "variant", "load", "amplitude", "loss_error", "response_error" })
end

--- For each load. A heavier one makes more links slip, and so has more shapes to show.
---@param amplitudes number[]
---@param loads integer
---@param variants integer
---@return integer[]
local function snapshots_of(amplitudes, loads, variants)
  local shares, counts = abut.vector(amplitudes):sqrt(), {}
  local each = math.max(SNAPSHOTS / (loads * variants), 2 * FEWEST_SNAPSHOTS)
  for k = 1, loads do
    local share = shares[(k - 1) % #shares + 1] * #shares / shares:sum()
    counts[k] = math.max(math.ceil(share * each), FEWEST_SNAPSHOTS)
  end
  return counts
end

--- A model with few DOFs and few links that answers as this one does, under the training loads and lighter ones.
--- It needs no unreduced run. If the tolerance cannot be met, it warns, and the report says what was.
---@param m abut.model sparse or dense, and preloaded
---@param options abut.compress_options
---@return abut.model
---@return abut.compress_report
function abut.compress(m, options)
  local began = os.clock()
  abut.expect(where, "the model", m, "model")
  local o = merged(abut.options(where, options, {
    train = "table",
    tolerance = "positive|table?",
    amplitudes = "positive[]?",
    variants = "function[]?",
    outputs = "string[]?",
    modes = "count?",
    rounds = "count?",
  }))
  o.tolerance = accuracy.tolerance(where, o.tolerance or 0.03)
  local amplitudes, loads = o.amplitudes or AMPLITUDES, {}
  if #amplitudes == 0 or (o.rounds or 0) > 100 then
    abut.fail(where, "it needs at least one amplitude, and takes at most 100 rounds")
  end
  for _, load in ipairs(loading.list(where, o.train)) do
    for _, amplitude in ipairs(amplitudes) do
      loads[#loads + 1] = loading.scaled(load, amplitude)
    end
  end
  local models, metric = loading.variants(where, m, o.variants), Metric.new(m, loads[1])
  local t = Trainee.new {
    where = where,
    models = models,
    loads = loads,
    metric = metric,
    snapshots = snapshots_of(amplitudes, #loads, #models),
    driven = Trainee.enforced_shapes(where, m, loads, metric),
    start = Trainee.linear_start(models, loads, o.modes or math.min(20, math.ceil(#metric.free / 2)), metric),
  }
  local seen, changes, rounds = train(t, o)
  local small, errors, T = smallest(t, seen, o)
  for k, change in ipairs(changes) do
    errors[k].loss = math.abs(errors[k].loss) + SHARE * math.abs(change.loss)
    errors[k].response = errors[k].response + SHARE * change.response
  end
  local worst = worst_of(errors)
  local report = accuracy.report(small, worst)
  report.met, report.runs = accuracy.excess(worst, o.tolerance) <= 1, rows_of(t, amplitudes, errors)
  report.dofs, report.basis, report.rounds, report.seconds = small:size(), T, rounds, os.clock() - began
  if not report.met then
    local reached = ("%.2g in the loss and %.2g in the response"):format(worst.loss, worst.response)
    core.warn("compress", ("%s reached only %s: allow more rounds, or more error"):format(where, reached))
  end
  return small, report
end
