--- A model reduced by a basis, and what its runs leave unbalanced in the model itself. Private.
local abut = require "abut"
local core = require "abut.core"
local loading = require "abut.basis.loading"
local merged = require "abut.util.merged"

local BLOCK = 128 -- samples at a time, which bounds the memory

---@class abut.reduction
---@field model abut.model before the reduction
---@field reduced abut.model
---@field basis abut.matrix
---@field metric abut.metric
---@field gram abut.matrix T' W T
---@field products? abut.matrix[] M T, C T and K T
local Reduction = {}
Reduction.__index = Reduction

---@param m abut.model
---@param T abut.matrix with independent columns
---@param metric abut.metric
---@param reduced? abut.model made if left out
---@return abut.reduction
function Reduction.new(m, T, metric, reduced)
  reduced = reduced or abut.reduce(m, T)
  local self = { model = m, reduced = reduced, basis = T, metric = metric, gram = metric:of(reduced):dense() }
  return setmetatable(self, Reduction)
end

---@param m abut.model
---@param T abut.matrix
---@return abut.matrix[]
local function products_of(m, T)
  return { m:mass():inner(T), m:damping():inner(T), m:stiffness():inner(T) }
end

--- `abut.reduce`, with the reduced M, C and K given.
---@param m abut.model
---@param T abut.matrix
---@param matrices abut.matrix[]
---@return abut.model
local function reduced_with(m, T, matrices)
  local none = abut.sparse { rows = m:size(), cols = m:size() }
  local ports = core.sampling.projected(core.sampling.with_matrices(m, none, none, none), T)
  return core.sampling.with_matrices(ports, table.unpack(matrices))
end

--- For a basis whose residuals will be wanted: the same products serve the reduction and those.
---@param m abut.model
---@param T abut.matrix with independent columns
---@param metric abut.metric
---@return abut.reduction
function Reduction.for_training(m, T, metric)
  local products, matrices = products_of(m, T), {}
  for k, product in ipairs(products) do
    local projected = T:inner(product)
    matrices[k] = (projected + projected:t()) / 2
  end
  local self = Reduction.new(m, T, metric, reduced_with(m, T, matrices))
  self.products = products
  return self
end

--- The same reduction of a variant: a model that differs only in its laws and its state of rest.
---@param variant abut.model
---@return abut.reduction
function Reduction:of(variant)
  local own = self.reduced
  local reduced = reduced_with(variant, self.basis, { own:mass(), own:damping(), own:stiffness() })
  return setmetatable(merged(self, { model = variant, reduced = reduced }), Reduction)
end

--- The options of a run of the reduced model that keeps its states.
---@param load table the options of a transient of the model
---@return table
function Reduction:options(load)
  return merged(abut.basis.carry(self.model, self.basis, load), { states = true })
end

--- The coordinates that are not enforced.
---@param load table
---@return integer[]
function Reduction:free(load)
  local enforced, free = {}, {}
  for _, motion in pairs(self:options(load).enforce or {}) do
    for _, j in ipairs(motion.dofs) do
      enforced[j] = true
    end
  end
  for j = 1, self.reduced:size() do
    free[#free + 1] = not enforced[j] and j or nil
  end
  return free
end

--- Standing and applied loads, less M a + C v + K u + B' f: a column for each sample.
---@param load table
---@param result abut.result
---@param samples integer[]
---@param forces? table<string, abut.matrix> at those samples, of sets that did not all act in the run
---@return abut.matrix
function Reduction:unbalanced(load, result, samples, forces)
  local m, T = self.model, self.basis
  self.products = self.products or products_of(m, T)
  local time = result.time:sub(samples, nil):t()
  local patterns, factors, motion = { m:standing_load():sparse() }, { abut.ones(1, #samples) }, {}
  for _, drive in ipairs(loading.drives(m, load)) do
    patterns[#patterns + 1] = drive.force:sparse()
    factors[#factors + 1] = time:map(function(t)
      return drive.signal:at(t)
    end)
  end
  for _, set in ipairs(m:links()) do
    patterns[#patterns + 1] = set.B:t()
    factors[#factors + 1] = -(forces and forces[set.name] or result:states("force", set.name):sub(nil, samples))
  end
  for k, name in ipairs { "acceleration", "velocity", "displacement" } do
    motion[2 * k - 1], motion[2 * k] = self.products[k], -result:states(name):sub(nil, samples)
  end
  return core.sampling.sum_of_products(abut.hcat(patterns), abut.vcat(factors), table.unpack(motion))
end

--- The static response to forces, less its part in the span of the free coordinates.
---@param forces abut.matrix
---@param free integer[]
---@return abut.matrix
function Reduction:corrections(forces, free)
  local static = self.metric:solve(forces)
  if #free == 0 then
    return static
  end
  local T = #free == self.reduced:size() and self.basis or self.basis:sub(nil, free)
  return static - T * self.gram:sub(free, free):solve(T:inner(forces))
end

--- The sum of the squared norms of a run's displacements.
---@param result abut.result
---@param samples? integer[]
---@return number
function Reduction:response(result, samples)
  return self.metric:squares(result:states "displacement":sub(nil, samples), self.gram):sum()
end

---@param load table
---@param result abut.result of the reduced model, with its states
---@return abut.indicator
function Reduction:indicator(load, result)
  local count, free = #result.time, self:free(load)
  local blocks = {}
  for first = 1, count, BLOCK do
    local forces = self:unbalanced(load, result, abut.range(first, math.min(first + BLOCK - 1, count)))
    blocks[#blocks + 1] = self.metric:squares(self:corrections(forces, free))
  end
  local history = abut.vcat(blocks):sqrt()
  local miss = history:norm()
  local share = miss > 0 and miss / math.max(math.sqrt(self:response(result)), miss) or 0
  return { error = share, history = history, result = result }
end

return Reduction
