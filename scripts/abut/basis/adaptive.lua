--- A basis that learns from its own reduced runs. The displacement of such a run, plus the static
--- response to the force that it leaves unbalanced, is nearer to the truth than the run itself. The
--- part of that which the starting basis lacks, compressed by POD, enriches it for the next round.
--- Only products with the model's matrices and solves with its tangent are needed, so a sparse
--- model stays sparse.
local abut, residual = require "abut", require "abut.basis.residual"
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
  local columns = { abut.eigs(metric.weight, m:mass(), { count = modes }).shapes }
  for _, load in ipairs(loads) do
    for _, drive in ipairs(residual.drives(m, load)) do columns[#columns + 1] = metric.factor:solve(drive.force) end
    columns[#columns + 1] = load.displacement and abut.vector(load.displacement)
    columns[#columns + 1] = load.velocity and abut.vector(load.velocity)
  end
  return abut.hcat(columns)
end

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
    local result = residual.run(m, T, load)
    local samples = spread_samples(#result.time)
    local corrections, squares, response = residual.corrections(m, T, load, result, samples, metric)
    if response <= 0 then abut.fail(where, "a training load does not move the model") end
    local corrected = corrections + T * result:states "displacement":sub(nil, samples)
    snapshots[#snapshots + 1] = basis.deflate(corrected, start, metric.weight) / math.sqrt(response)
    worst = math.max(worst, math.sqrt(residual.sum(squares) / response))
  end
  return abut.hcat(snapshots), worst
end

--- Each snapshot at unit energy, so that quiet moments and light loads count as much as the rest.
---@param snapshots abut.matrix
---@param weight abut.matrix
---@return abut.matrix
---@return number energy of all of them, as they were
local function equalise(snapshots, weight)
  local squares = snapshots:inner(weight * snapshots):diagonal()
  local scales = squares:map(function(square) return square > ROUNDING and square ^ -0.5 or 0 end)
  return snapshots * abut.diag(scales), residual.sum(squares)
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
---@param start abut.matrix orthonormal
---@param loads table[]
---@param o abut.adaptive_options
---@param metric abut.metric
---@return abut.matrix
local function train(m, start, loads, o, metric)
  local W, T, earlier, aim = metric.weight, start, abut.zeros(m:size(), 0), o.tolerance
  local rounds = o.rounds or o.tolerance and MOST_ROUNDS or ROUNDS
  for round = 1, rounds + (o.tolerance and 1 or 0) do
    local snapshots, miss = observe(m, T, start, loads, metric)
    if o.tolerance and miss <= o.tolerance then break end
    if round > rounds then
      abut.fail(where, ("after %d rounds the indicator is %.2g at %d DOFs, over the tolerance of %g"):format(
        rounds, miss, width(T), o.tolerance))
    end
    local latest, energy = equalise(snapshots, W)
    local added = basis.pod(abut.hcat(earlier, latest), { weight = W, count = o.size and o.size - width(start) })
    if o.tolerance then
      aim = 0.7 * aim
      added = added:sub(nil, abut.range(1, enough((W * added):inner(snapshots), energy, aim ^ 2)))
    end
    T, earlier = basis.orthonormalise(abut.hcat(start, added), W), latest
  end
  return T
end

---@param load table
---@return number
local function duration_of(m, load)
  if load.duration then return abut.expect(where, "duration", load.duration, "positive") end
  local lowest = abut.eye(m:size()):col(1)
  local time = abut.transient(abut.reduce(m, lowest), residual.project(m, lowest, load)).time
  return time[#time]
end

---@class abut.adaptive_options
---@field train table|table[] the options of a transient, or a list of them
---@field size? integer the most columns
---@field tolerance? number or the `abut.basis.indicator` that every training load must meet
---@field modes? integer the lowest modes to start from; 20, or a third of `size` if that is fewer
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
  local loads = o.train[1] and abut.expect(where, "train", o.train, "table[]") or { o.train }
  local metric = residual.metric(m, duration_of(m, loads[1]))
  local modes = o.modes or math.min(20, math.ceil(math.min(o.size or math.huge, m:size()) / 3))
  local start = basis.orthonormalise(o.start or linear_start(m, loads, modes, metric), metric.weight)
  if o.size and o.size < width(start) then
    abut.fail(where, ("size is %d, but the starting basis alone has %d columns"):format(o.size, width(start)))
  end
  return train(m, start, loads, o, metric)
end
