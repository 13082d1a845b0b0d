--- What a reduced run leaves unbalanced in the model that it was reduced from. Private.
local abut = require "abut"
local loading = require "abut.basis.loading"

local BLOCK = 128 -- samples at a time, which bounds the memory

---@class abut.reduced_run
---@field model abut.model before the reduction
---@field basis abut.matrix
---@field metric abut.metric
---@field result abut.result
---@field free integer[] the coordinates that are not enforced
---@field drives table[] the forces that the load applies, and their signals
---@field forces abut.matrix the standing load, the drives, M T, C T and K T
---@field weighted abut.matrix W T
---@field gram abut.matrix T' W T
local Run = {}
Run.__index = Run

--- The products with T are made here, once: for a dense model they cost more than the run.
---@param m abut.model
---@param T abut.matrix
---@param load table the options of a transient of m
---@param metric abut.metric
---@param result? abut.result of the reduced model, with its states; made if left out
---@return abut.reduced_run
function Run.new(m, T, load, metric, result)
  local options = loading.merged(abut.basis.carry(m, T, load), { states = true })
  local enforced = {}
  local free = {}
  for _, motion in pairs(options.enforce or {}) do
    for _, j in ipairs(motion.dofs) do
      enforced[j] = true
    end
  end
  for j = 1, select(2, T:size()) do
    if not enforced[j] then
      free[#free + 1] = j
    end
  end
  result = result or abut.transient(abut.reduce(m, T), options)
  local drives = loading.drives(m, load)
  local forces = { m:standing_load() }
  local weighted = metric.weight * T
  for _, drive in ipairs(drives) do
    forces[#forces + 1] = drive.force
  end
  for _, A in ipairs { m:mass(), m:damping(), m:stiffness() } do
    forces[#forces + 1] = A * T
  end
  return setmetatable({
    model = m,
    basis = T,
    metric = metric,
    result = result,
    free = free,
    drives = drives,
    forces = abut.hcat(forces):dense(),
    weighted = weighted,
    gram = T:inner(weighted),
  }, Run)
end

--- Standing and applied loads, less M a + C v + K u + B' f: a column for each sample.
---@param samples integer[]
---@return abut.matrix
function Run:unbalanced(samples)
  local time = self.result.time:sub(samples, nil):t()
  local function states(...)
    return self.result:states(...):sub(nil, samples)
  end
  local factors = { time:map(function()
    return 1
  end) }
  for _, drive in ipairs(self.drives) do
    factors[#factors + 1] = time:map(function(t)
      return drive.signal:at(t)
    end)
  end
  for _, name in ipairs { "acceleration", "velocity", "displacement" } do
    factors[#factors + 1] = -states(name)
  end
  local sum = self.forces * abut.vcat(factors)
  for _, set in ipairs(self.model:links()) do
    sum = sum - set.B:inner(states("force", set.name))
  end
  return sum
end

--- The static response to the unbalanced force, outside the basis. Within it, the force is zero but
--- for the integrator's own error.
---@param samples integer[]
---@return abut.matrix corrections a column for each sample
---@return number response the sum of the squared norms of the displacements
function Run:corrections(samples)
  local free = self.free
  local static = self.metric:solve(self:unbalanced(samples))
  local _, response = self.metric:squares(self.result:states "displacement":sub(nil, samples), self.gram)
  if #free == 0 then
    return static, response
  end
  -- As abut.basis.deflate, which would form W T again for each block.
  local within = self.gram:sub(free, free):solve(self.weighted:inner(static):sub(free, nil))
  return static - self.basis:sub(nil, free) * within, response
end

---@return abut.indicator
function Run:indicator()
  local count = #self.result.time
  local blocks = {}
  local response = 0
  for first = 1, count, BLOCK do
    local corrections, share = self:corrections(abut.range(first, math.min(first + BLOCK - 1, count)))
    blocks[#blocks + 1] = self.metric:squares(corrections)
    response = response + share
  end
  local history = abut.vcat(blocks):map(math.sqrt)
  local miss = history:norm()
  local share = miss > 0 and miss / math.max(math.sqrt(response), miss) or 0
  return { error = share, history = history, result = self.result }
end

return Run
