--- A basis that learns from its own reduced runs. The displacement of such a run, plus the static
--- response to the force that it leaves unbalanced, is nearer to the truth than the run itself. The
--- part of that which the starting basis lacks, compressed by POD, enriches it for the next round.
--- Only products with the model's matrices and solves with its tangent are needed, so a sparse
--- model stays sparse.
local abut, literal, loading = require "abut", require "abut.literal", require "abut.basis.loading"
local Metric, Run = require "abut.basis.metric", require "abut.basis.residual"
local basis, where = abut.basis, "abut.basis.adaptive"

local ROUNDS, MOST_ROUNDS = 3, 10
local SNAPSHOTS = 256 -- from each run, at most
local ROUNDING = 1e-16 -- the share of a run's energy under which a snapshot is noise

---@param X abut.matrix
---@return integer
local function width(X) return (select(2, X:size())) end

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
    for _, drive in ipairs(loading.drives(m, load)) do columns[#columns + 1] = metric:solve(drive.force) end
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
  local groups, columns = loading.enforced(m, loads[1]), { abut.zeros(m:size(), 0) }
  for _, load in ipairs(loads) do
    if literal.write(loading.enforced(m, load), "enforce") ~= literal.write(groups, "enforce") then
      abut.fail(where, "every training load must enforce the same DOFs, under the same names")
    end
  end
  for _, name in ipairs(literal.sorted_keys(groups)) do
    local unit = abut.eye(m:size()):sub(nil, groups[name]) * abut.zeros(#groups[name]):map(function() return 1 end)
    columns[#columns + 1] = unit - metric:solve(metric.weight * unit)
  end
  return abut.hcat(columns)
end

--- Orthonormal columns that span X with the enforced DOFs held.
---@param X abut.matrix
---@param metric abut.metric
---@return abut.matrix
local function held_span(X, metric) return metric.place * basis.orthonormalise(X:sub(metric.free, nil), metric.held) end

---@param count integer
---@return integer[]
local function spread_samples(count)
  local samples, taken = {}, math.min(count, SNAPSHOTS)
  for k = 1, taken do samples[k] = k * count // taken end
  return samples
end

--- Runs every load on T.
---@param m abut.model
---@param T abut.matrix
---@param start abut.matrix
---@param loads table[]
---@param metric abut.metric
---@return abut.matrix snapshots outside `start`, as shares of their run's whole response
---@return number error the worst run's indicator
local function observe(m, T, start, loads, metric)
  local snapshots, worst = { abut.zeros(m:size(), 0) }, 0
  for _, load in ipairs(loads) do
    local run = Run.new(m, T, load)
    local samples = spread_samples(#run.result.time)
    local corrections, response = run:corrections(samples, metric)
    if response <= 0 then abut.fail(where, "a training load does not move the model") end
    worst = math.max(worst, math.sqrt(select(2, metric:squares(corrections)) / response))
    local corrected = corrections + T:sub(nil, run.free) * run.result:states "displacement":sub(run.free, samples)
    snapshots[#snapshots + 1] = basis.deflate(corrected, start, metric.weight) / math.sqrt(response)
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

---@param m abut.model
---@param start abut.matrix with the enforced DOFs held
---@param driven abut.matrix the shapes that move those
---@param loads table[]
---@param o abut.adaptive_options
---@param metric abut.metric
---@return abut.matrix
local function train(m, start, driven, loads, o, metric)
  local W, T, earlier, aim = metric.weight, abut.hcat(start, driven), abut.zeros(m:size(), 0), o.tolerance
  local rounds, room = o.rounds or o.tolerance and MOST_ROUNDS or ROUNDS, o.size and o.size - width(T)
  for round = 1, o.tolerance and rounds + 1 or room > 0 and rounds or 0 do
    local snapshots, miss = observe(m, T, start, loads, metric)
    if o.tolerance and miss <= o.tolerance then break end
    if round > rounds then
      abut.fail(where, ("after %d rounds the indicator is %.2g at %d DOFs, over the tolerance of %g"):format(
        rounds, miss, width(T), o.tolerance))
    end
    -- At unit energy, quiet moments and light loads count as much as the rest.
    local squares, energy = metric:squares(snapshots)
    local latest = snapshots * abut.diag(squares:map(function(x) return x > ROUNDING and x ^ -0.5 or 0 end))
    local added = basis.pod(abut.hcat(earlier, latest), { weight = W, count = room })
    if o.tolerance then
      aim = 0.7 * aim
      added = added:sub(nil, abut.range(1, enough((W * added):inner(snapshots), energy, aim ^ 2)))
    end
    T, earlier = abut.hcat(held_span(abut.hcat(start, added), metric), driven), latest
  end
  return T
end

---@class abut.adaptive_options
---@field train table|table[] the options of a transient, or a list of them
---@field size? integer the most columns
---@field tolerance? number or the `abut.basis.indicator` that every training load must meet
---@field modes? integer the lowest modes to start from; 20, or half of `size` if that is fewer
---@field start? abut.matrix or a basis to start from, such as SCC
---@field rounds? integer 3 for a size; at most 10 for a tolerance

--- A basis for any model, sparse or dense, trained on one load or several with no unreduced run.
---@param m abut.model
---@param options abut.adaptive_options
---@return abut.matrix
function basis.adaptive(m, options)
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    train = "table", size = "count?", tolerance = "positive?", modes = "count?", start = "matrix?", rounds = "count?",
  })
  if (o.size == nil) == (o.tolerance == nil) then abut.fail(where, "give either size or tolerance") end
  if o.start and o.modes then abut.fail(where, "give either start or modes") end
  if o.start and o.start:size() ~= m:size() then
    abut.fail(where, ("start has %d rows, but the model has %d DOFs"):format(o.start:size(), m:size()))
  end
  local loads = o.train[1] and abut.expect(where, "train", o.train, "table[]") or { o.train }
  local metric = Metric.new(m, loads[1])
  local modes = o.modes or math.min(20, math.ceil(math.min(o.size or math.huge, #metric.free) / 2))
  local start = held_span(o.start or linear_start(m, loads, modes, metric), metric)
  local driven = enforced_shapes(m, loads, metric)
  local least = width(start) + width(driven)
  if o.size and o.size < least then
    abut.fail(where, ("size is %d, but the starting basis alone has %d columns"):format(o.size, least))
  end
  return train(m, start, driven, loads, o, metric)
end
