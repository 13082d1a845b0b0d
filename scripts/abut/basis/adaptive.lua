--- The adaptive basis: rounds of training, to a size or to a tolerance.
local abut = require "abut"
local loading = require "abut.basis.loading"
local Metric = require "abut.basis.metric"
local Trainee = require "abut.basis.trainee"
local basis, where = abut.basis, "abut.basis.adaptive"

local ROUNDS, MOST_ROUNDS = 3, 10
local SNAPSHOTS = 128 -- from each run, at most

--- Where few links act, a round finds few new shapes; so rounds go on while they fill the size.
---@param t abut.trainee
---@param size integer
---@param rounds? integer
local function train_to_size(t, size, rounds)
  local room = size - t:size()
  if room < 0 then
    abut.fail(where, ("size is %d, but the starting basis alone has %d columns"):format(size, t:size()))
  end
  if room == 0 then
    return
  end
  local seen = t:observe()
  for round = 1, rounds or MOST_ROUNDS do
    local before = t:size()
    t:learn(seen, { most = room }, { most = math.max(size - before, math.ceil(room / 2)) })
    seen = t:observe()
    if not rounds and round >= ROUNDS and (t:size() >= size or t:size() <= before) then
      break
    end
  end
  t.learnt = t.learnt * Trainee.ranked(seen, { most = room })
end

--- Each round keeps what would hold its snapshots to a tighter share of the tolerance. Only runs in which every
--- link acts can show that it is met.
---@param t abut.trainee
---@param tolerance number
---@param rounds integer
local function train_to_tolerance(t, tolerance, rounds)
  for round = 1, math.huge do
    local seen = t:observe()
    t:correct(seen)
    if seen.screened and (seen.error <= 2 * tolerance or round > rounds) then
      seen = t:observe(true)
      t:correct(seen)
    end
    if seen.error <= tolerance then
      return
    end
    if round > rounds then
      local miss = ("after %d rounds the indicator is %.2g at %d DOFs"):format(rounds, seen.error, t:size())
      abut.fail(where, ("%s, over the tolerance of %g"):format(miss, tolerance))
    end
    local limit = { allowed = (0.7 ^ round * tolerance) ^ 2 }
    t:learn(seen, limit, limit)
  end
end

---@class abut.adaptive_options
---@field train table|table[] the options of a transient, or a list of them
---@field size? integer the most columns
---@field tolerance? number or the `abut.basis.indicator` that every training load must meet
---@field modes? integer the lowest modes to start from; 20, or half of `size` if that is fewer
---@field start? abut.matrix or a basis to start from, such as SCC
---@field rounds? integer of training; 3 to 10 for a size, and at most 10 for a tolerance

--- A basis for any model, sparse or dense, trained on one load or several with no unreduced run.
---@param m abut.model
---@param options abut.adaptive_options
---@return abut.matrix
function basis.adaptive(m, options)
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    train = "table",
    size = "count?",
    tolerance = "positive?",
    modes = "count?",
    start = "matrix?",
    rounds = "count?",
  })
  if (o.size == nil) == (o.tolerance == nil) then
    abut.fail(where, "give either size or tolerance")
  end
  if (o.rounds or 0) > 100 then
    abut.fail(where, ("rounds is at most 100, not %d"):format(o.rounds))
  end
  if o.start and o.modes then
    abut.fail(where, "give either start or modes")
  end
  if o.start and o.start:size() ~= m:size() then
    abut.fail(where, ("start has %d rows, but the model has %d DOFs"):format(o.start:size(), m:size()))
  end
  local loads = loading.list(where, o.train)
  local metric = Metric.new(m, loads[1])
  local modes = o.modes or math.min(20, math.ceil(math.min(o.size or math.huge, #metric.free) / 2))
  local t = Trainee.new {
    where = where,
    models = { m },
    loads = loads,
    metric = metric,
    snapshots = SNAPSHOTS,
    driven = Trainee.enforced_shapes(where, m, loads, metric),
    start = o.start or Trainee.linear_start({ m }, loads, modes, metric),
  }
  if o.size then
    train_to_size(t, o.size, o.rounds)
  else
    train_to_tolerance(t, o.tolerance, o.rounds or MOST_ROUNDS)
  end
  return abut.hcat(metric:orthonormal(abut.hcat(t.start, t.learnt)), t.driven)
end
