--- A basis that learns from its own reduced runs. The static response to the force that such a run leaves
--- unbalanced is a correction that the basis lacks. Those, compressed by POD, enrich it for the next round. Only
--- products with the model's matrices and solves with its tangent are needed, so a sparse model stays sparse. Private.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local loading = require "abut.basis.loading"
local low_modes = require "abut.basis.low_modes"
local merged = require "abut.util.merged"
local principal = require "abut.basis.principal"
local Reduction = require "abut.basis.residual"
local Screen = require "abut.basis.screen"

local ROUNDING = 1e-16 -- the share of a run's energy under which a snapshot is noise
local MOTIONS = 500 -- from each run, at most, to rank the columns by

--- What a round saw. Motions, forces and corrections are scaled as shares of their runs.
---@class abut.observation
---@field reduction abut.reduction
---@field results abut.screened_run[] for each variant, of each load
---@field records abut.link_record[] likewise
---@field learnt integer[] the coordinates of the learnt columns
---@field within abut.matrix their motions
---@field unbalanced (fun(): abut.matrix, number)[] the forces that each run leaves, and their scale, which
---  the last round does not need
---@field static? abut.matrix the responses to those
---@field spanned? abut.matrix their parts in the basis; the rest are the corrections
---@field scales? abut.matrix diagonal, which makes those shares of their runs
---@field gram? abut.matrix of the corrections
---@field error number the worst run's indicator, once there are corrections
---@field screened boolean whether some links were idle

---@class abut.trainee
---@field where string
---@field models abut.model[] the model, then its variants
---@field loads table[]
---@field metric abut.metric
---@field snapshots integer|integer[] from each run, at most; or from those of each load
---@field start abut.matrix orthonormal
---@field learnt abut.matrix orthonormal too
---@field driven abut.matrix the shapes that move the enforced DOFs
---@field screens abut.screen[] for each run
local Trainee = {}
Trainee.__index = Trainee

---@param X abut.matrix
---@return integer
local function width(X)
  return (select(2, X:size()))
end

--- The lowest modes, the static response to each drive, the initial states, and where each variant rests.
---@param models abut.model[]
---@param loads table[]
---@param modes integer
---@param metric abut.metric
---@return abut.matrix
function Trainee.linear_start(models, loads, modes, metric)
  local m, free = models[1], metric.free
  local mass = #free == m:size() and m:mass() or m:mass():sub(free, free)
  local columns = { metric.place * low_modes(metric, mass, modes) }
  for _, load in ipairs(loads) do
    for _, drive in ipairs(loading.drives(m, load)) do
      columns[#columns + 1] = metric:solve(drive.force)
    end
    columns[#columns + 1] = loading.initial(load.displacement)
    columns[#columns + 1] = loading.initial(load.velocity)
  end
  for k = 2, #models do
    columns[#columns + 1] = core.sampling.rest_in(models[k], m)
  end
  return abut.hcat(columns)
end

--- The static shape under a unit of each enforced motion.
---@param where string
---@param m abut.model
---@param loads table[]
---@param metric abut.metric
---@return abut.matrix
function Trainee.enforced_shapes(where, m, loads, metric)
  local groups = loading.enforced(m, loads[1])
  local columns = { abut.zeros(m:size(), 0) }
  for _, load in ipairs(loads) do
    if literal.write(loading.enforced(m, load), "enforce") ~= literal.write(groups, "enforce") then
      abut.fail(where, "every training load must enforce the same DOFs, under the same names")
    end
  end
  for _, name in ipairs(literal.sorted_keys(groups)) do
    local unit = abut.eye(m:size()):sub(nil, groups[name]) * abut.ones(#groups[name])
    columns[#columns + 1] = unit - metric:solve(metric.weight * unit)
  end
  return abut.hcat(columns)
end

---@param given {where: string, models: abut.model[], loads: table[], metric: abut.metric,
---  snapshots: integer|integer[], start: abut.matrix, driven: abut.matrix} `start` need not be orthonormal
---@return abut.trainee
function Trainee.new(given)
  local metric = given.metric
  local self = merged(given, {
    start = metric.place * abut.basis.orthonormalise(given.start:sub(metric.free, nil), metric.held),
    learnt = abut.zeros(given.models[1]:size(), 0),
    screens = {},
  })
  return setmetatable(self, Trainee)
end

---@return abut.matrix
function Trainee:basis()
  return abut.hcat(self.start, self.learnt, self.driven)
end

---@return integer
function Trainee:size()
  return width(self.start) + width(self.learnt) + width(self.driven)
end

--- Columns that differ in energy can still be too alike for `abut.reduce`.
---@return abut.reduction
function Trainee:reduction()
  local T = self:basis()
  local independent = T:independent()
  if #independent < width(T) then
    local kept = {}
    for _, j in ipairs(independent) do
      local column = j - width(self.start)
      kept[#kept + 1] = column >= 1 and column <= width(self.learnt) and column or nil
    end
    self.learnt = self.learnt:sub(nil, kept)
    T = self:basis()
  end
  return Reduction.for_training(self.models[1], T, self.metric)
end

--- Runs every load on every variant, and corrects the runs.
---@param exact? boolean lets every link act
---@return abut.observation
function Trainee:observe(exact)
  local base = self:reduction()
  local seen = { reduction = base, results = {}, records = {}, unbalanced = {}, screened = false, error = 0 }
  local learnt = abut.range(width(self.start) + 1, width(self.start) + width(self.learnt))
  local within = {}
  for k, m in ipairs(self.models) do
    local reduction = k == 1 and base or base:of(m)
    local sets = exact and {} or Screen.sets_of(reduction.reduced)
    for j, load in ipairs(self.loads) do
      local most = type(self.snapshots) == "table" and self.snapshots[j] or self.snapshots
      local screen = self.screens[#seen.results + 1] or Screen.new()
      self.screens[#seen.results + 1] = screen
      local run, record, screened = screen:run(reduction.reduced, sets, reduction:options(load), most)
      local result, samples = run.result, loading.spread(#run.time, most)
      seen.screened = seen.screened or screened
      local response = reduction:response(result, samples)
      if response <= 0 then
        abut.fail(self.where, "a training load does not move the model")
      end
      table.insert(seen.unbalanced, function()
        return reduction:unbalanced(load, result, samples, record.force), response ^ -0.5
      end)
      local more = loading.spread(#result.time, MOTIONS)
      table.insert(within, result:states "displacement":sub(learnt, more) * reduction:response(result, more) ^ -0.5)
      table.insert(seen.results, run)
      table.insert(seen.records, record)
    end
  end
  seen.within, seen.learnt = abut.hcat(within), learnt
  return seen
end

--- Adds an observation's corrections, which cost a solve each, and its `error`.
---@param seen abut.observation
function Trainee:correct(seen)
  if seen.gram then
    return
  end
  local runs, scales = {}, {}
  for k, unbalanced in ipairs(seen.unbalanced) do
    local forces, scale = unbalanced()
    runs[k], scales[k] = forces, abut.ones(width(forces)) * scale
  end
  local forces, reduction = abut.hcat(runs), seen.reduction
  local free = abut.range(1, self:size() - width(self.driven))
  local work = reduction.basis:inner(forces):sub(free, nil)
  local spanned = reduction.gram:sub(free, free):solve(work)
  seen.static, seen.scales = self.metric:solve(forces), abut.diag(abut.vcat(scales))
  seen.spanned = abut.eye(self:size()):sub(nil, free) * spanned
  -- W times a correction is its force, but for a part that does no work on any correction.
  local gram = seen.scales * (seen.static:inner(forces) - spanned:inner(work)) * seen.scales
  seen.gram = (gram + gram:t()) / 2
  local squares, done = seen.gram:diagonal():abs(), 0
  for _, run in ipairs(runs) do
    seen.error = math.max(seen.error, math.sqrt(squares:sub(abut.range(done + 1, done + width(run)), nil):sum()))
    done = done + width(run)
  end
end

--- Scales that lift quiet moments and light loads part of the way to the rest. All the way would waste columns on
--- them, and none would lose the friction at small amplitudes.
---@param squares abut.matrix the snapshots' energies
---@return abut.matrix
local function evening(squares)
  return squares:map(function(x)
    return x > ROUNDING and x ^ -0.25 or 0
  end)
end

--- How many of some orthonormal vectors leave no more than `allowed` of the snapshots' energy.
---@param shares abut.matrix each vector's part in each snapshot
---@param allowed number
---@return integer[] # the first so many
local function enough(shares, allowed)
  local energies = shares:power(2):sum "rows"
  local count, left = #energies, 0
  while count > 0 and left + energies[count] <= allowed do
    left = left + energies[count]
    count = count - 1
  end
  return abut.range(1, count)
end

--- How many columns to take: no more than `most`, nor than leave out `allowed` of the runs' energy.
---@alias abut.column_limit {most: integer?, allowed: number?}

--- The combinations of the learnt columns that best span a round's motions, in falling order of importance.
---@param seen abut.observation
---@param limit abut.column_limit
---@return abut.matrix
function Trainee.ranked(seen, limit)
  local count = #seen.learnt
  if count == 0 then
    return abut.zeros(0, 0)
  end
  local root = seen.reduction.gram:sub(seen.learnt, seen.learnt):cholesky()
  local motions = root * seen.within
  local evened = motions:times(evening(motions:power(2):sum "columns"))
  local moments = evened * evened:t()
  local _, directions = ((moments + moments:t()) / 2):eig()
  directions = directions:sub(nil, abut.range(count, math.max(count - (limit.most or count), 0) + 1, -1))
  return root:solve(directions:sub(nil, limit.allowed and enough(directions:inner(motions), limit.allowed)))
end

--- Keeps the best of what was learnt, and adds the POD of the corrections. The two stay apart, as a correction
--- overshoots where a contact closes and falls short where it slips: the next run finds how much of it to take.
---@param seen abut.observation
---@param kept abut.column_limit
---@param added abut.column_limit
function Trainee:learn(seen, kept, added)
  self:correct(seen)
  local scales = abut.diag(evening(seen.gram:diagonal()))
  local mixes, amplitudes = principal(scales * seen.gram * scales, added.most)
  mixes = scales * mixes:over(amplitudes:t())
  mixes = mixes:sub(nil, added.allowed and enough(mixes:inner(seen.gram), added.allowed))
  mixes = seen.scales * mixes
  local corrections = core.sampling.sum_of_products(seen.static, mixes, seen.reduction.basis, -seen.spanned * mixes)
  self.learnt = abut.hcat(self.learnt * Trainee.ranked(seen, kept), corrections)
end

--- The basis's coordinates in terms of fewer: the start, these combinations of the learnt, and the driven.
---@param combinations abut.matrix
---@return abut.matrix
function Trainee:narrowing(combinations)
  local each, first = abut.eye(self:size()), width(self.start)
  local last = first + width(self.learnt)
  local learnt = each:sub(nil, abut.range(first + 1, last)) * combinations
  return abut
    .hcat(each:sub(nil, abut.range(1, first)), learnt, each:sub(nil, abut.range(last + 1, self:size())))
    :dense()
end

return Trainee
