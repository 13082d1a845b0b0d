--- A basis that learns from its own reduced runs. The displacement of such a run, plus the static
--- response to the force that it leaves unbalanced, is nearer to the truth than the run itself. The
--- part of that which the starting basis lacks, compressed by POD, enriches it for the next round.
--- Only products with the model's matrices and solves with its tangent are needed, so a sparse
--- model stays sparse.
local abut = require "abut"
local literal = require "abut.util.literal"
local loading = require "abut.basis.loading"
local Metric = require "abut.basis.metric"
local Run = require "abut.basis.residual"
local basis, where = abut.basis, "abut.basis.adaptive"

local ROUNDS, MOST_ROUNDS = 3, 10
local SNAPSHOTS = 256 -- from each run, at most
local ROUNDING = 1e-16 -- the share of a run's energy under which a snapshot is noise

---@param X abut.matrix
---@return integer
local function width(X)
  return (select(2, X:size()))
end

--- The lowest modes, the static response to each drive, and the initial states.
---@param m abut.model
---@param loads table[]
---@param modes integer
---@param metric abut.metric
---@return abut.matrix
local function linear_start(m, loads, modes, metric)
  local free = metric.free
  local columns = { metric.place * abut.eigs(metric.held, m:mass():sub(free, free), { count = modes }).shapes }
  for _, load in ipairs(loads) do
    for _, drive in ipairs(loading.drives(m, load)) do
      columns[#columns + 1] = metric:solve(drive.force)
    end
    columns[#columns + 1] = loading.initial(load.displacement)
    columns[#columns + 1] = loading.initial(load.velocity)
  end
  return abut.hcat(columns)
end

--- The static shape under a unit of each enforced motion.
---@param m abut.model
---@param loads table[]
---@param metric abut.metric
---@return abut.matrix
local function enforced_shapes(m, loads, metric)
  local groups = loading.enforced(m, loads[1])
  local columns = { abut.zeros(m:size(), 0) }
  for _, load in ipairs(loads) do
    if literal.write(loading.enforced(m, load), "enforce") ~= literal.write(groups, "enforce") then
      abut.fail(where, "every training load must enforce the same DOFs, under the same names")
    end
  end
  for _, name in ipairs(literal.sorted_keys(groups)) do
    local unit = abut.eye(m:size()):sub(nil, groups[name])
      * abut.zeros(#groups[name]):map(function()
        return 1
      end)
    columns[#columns + 1] = unit - metric:solve(metric.weight * unit)
  end
  return abut.hcat(columns)
end

--- Orthonormal columns that span X with the enforced DOFs held.
---@param X abut.matrix
---@param metric abut.metric
---@return abut.matrix
local function held_span(X, metric)
  return metric.place * basis.orthonormalise(X:sub(metric.free, nil), metric.held)
end

---@param count integer
---@return integer[]
local function spread_samples(count)
  local samples = {}
  local taken = math.min(count, SNAPSHOTS)
  for k = 1, taken do
    samples[k] = k * count // taken
  end
  return samples
end

--- A basis in training: `start`, what has been learnt, and the shapes that move the enforced DOFs.
---@class abut.trainee
---@field model abut.model
---@field loads table[]
---@field metric abut.metric
---@field start abut.matrix
---@field driven abut.matrix
---@field earlier abut.matrix the last round's snapshots

--- Runs every load on T.
---@param t abut.trainee
---@param T abut.matrix
---@return abut.matrix snapshots outside `start`, as shares of their run's whole response
---@return number error the worst run's indicator
local function observe(t, T)
  local metric, snapshots, worst = t.metric, {}, 0
  for _, load in ipairs(t.loads) do
    local run = Run.new(t.model, T, load, metric)
    local samples = spread_samples(#run.result.time)
    local corrections, response = run:corrections(samples)
    if response <= 0 then
      abut.fail(where, "a training load does not move the model")
    end
    worst = math.max(worst, math.sqrt(select(2, metric:squares(corrections)) / response))
    local corrected = corrections + T:sub(nil, run.free) * run.result:states "displacement":sub(run.free, samples)
    snapshots[#snapshots + 1] = basis.deflate(corrected, t.start, metric.weight) / math.sqrt(response)
  end
  return abut.hcat(snapshots), worst
end

--- How many of these orthonormal vectors leave no more than `allowed` of the snapshots' energy.
---@param shares abut.matrix each vector's part in each snapshot
---@param energy number
---@param allowed number
---@return integer
local function enough(shares, energy, allowed)
  local count = 0
  while count < shares:size() and energy > allowed do
    count = count + 1
    energy = energy - shares:row(count):norm() ^ 2
  end
  return count
end

--- The POD of this round's snapshots and the last's. At unit energy, quiet moments and light loads
--- count as much as the rest.
---@param t abut.trainee
---@param snapshots abut.matrix
---@param most? integer
---@return abut.matrix
local function learn(t, snapshots, most)
  local scales = t.metric:squares(snapshots):map(function(x)
    return x > ROUNDING and x ^ -0.5 or 0
  end)
  local latest = snapshots * abut.diag(scales)
  local both = abut.hcat(t.earlier, latest)
  t.earlier = latest
  return (basis.pod(both, { weight = t.metric.weight, count = most }))
end

---@param t abut.trainee
---@param learnt abut.matrix
---@return abut.matrix
local function enriched(t, learnt)
  return abut.hcat(held_span(abut.hcat(t.start, learnt), t.metric), t.driven)
end

--- Where few links act, a round finds few new shapes; so rounds go on while they fill the size.
---@param t abut.trainee
---@param size integer
---@param rounds? integer
---@return abut.matrix
local function train_to_size(t, size, rounds)
  local T = abut.hcat(t.start, t.driven)
  local room = size - width(T)
  if room < 0 then
    abut.fail(where, ("size is %d, but the starting basis alone has %d columns"):format(size, width(T)))
  end
  for round = 1, room > 0 and (rounds or MOST_ROUNDS) or 0 do
    local before = width(T)
    T = enriched(t, learn(t, (observe(t, T)), room))
    if not rounds and round >= ROUNDS and (width(T) == size or width(T) <= before) then
      break
    end
  end
  return T
end

--- Each round keeps what would hold its snapshots to a tighter share of the tolerance.
---@param t abut.trainee
---@param tolerance number
---@param rounds integer
---@return abut.matrix
local function train_to_tolerance(t, tolerance, rounds)
  local T = abut.hcat(t.start, t.driven)
  for round = 1, math.huge do
    local snapshots, miss = observe(t, T)
    if miss <= tolerance then
      return T
    end
    if round > rounds then
      abut.fail(
        where,
        ("after %d rounds the indicator is %.2g at %d DOFs, over the tolerance of %g"):format(
          rounds,
          miss,
          width(T),
          tolerance
        )
      )
    end
    local learnt, _, energy = learn(t, snapshots), t.metric:squares(snapshots)
    local count = enough((t.metric.weight * learnt):inner(snapshots), energy, (0.7 ^ round * tolerance) ^ 2)
    T = enriched(t, learnt:sub(nil, abut.range(1, count)))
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
  local loads = o.train[1] and abut.expect(where, "train", o.train, "table[]") or { o.train }
  local metric = Metric.new(m, loads[1])
  local modes = o.modes or math.min(20, math.ceil(math.min(o.size or math.huge, #metric.free) / 2))
  local t = { model = m, loads = loads, metric = metric, earlier = abut.zeros(m:size(), 0) }
  t.driven = enforced_shapes(m, loads, metric)
  t.start = held_span(o.start or linear_start(m, loads, modes, metric), metric)
  return o.size and train_to_size(t, o.size, o.rounds) or train_to_tolerance(t, o.tolerance, o.rounds or MOST_ROUNDS)
end
