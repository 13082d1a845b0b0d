--- The energy norm in which errors are measured, and the static solves that go with it. Private.
local abut = require "abut"
local literal = require "abut.util.literal"
local loading = require "abut.basis.loading"

---@class abut.metric
---@field weight abut.matrix the tangent at rest, with enough mass to hold a free body over a run
---@field shift number
---@field free integer[] the DOFs that are not enforced
---@field place abut.matrix from those to all
---@field held abut.matrix the weight over those
---@field factor abut.factor of that
local Metric = {}
Metric.__index = Metric

---@param K abut.matrix
---@param M abut.matrix
---@param shift number
---@return abut.matrix
local function shifted(K, M, shift)
  return (K + K:t()) / 2 + shift * M
end

---@param m abut.model
---@param load table the options of a transient
---@return abut.matrix weight
---@return number shift the multiple of the mass that it holds
function Metric.weight_of(m, load)
  local links, M = m:link_tangents(), m:mass()
  local duration = abut.expect("abut.basis", "duration", load.duration, "positive?") or 100 -- records are long
  local stiffest = (m:stiffness():diagonal() + links:diagonal()):norm()
  local shift = math.max(duration ^ -2, 1e-10 * stiffest / M:diagonal():norm())
  return m:stiffness() + shifted(links, M, shift), shift
end

---@param m abut.model
---@param load table the options of a transient
---@return abut.metric
function Metric.new(m, load)
  local enforced = {}
  local free = {}
  for _, dofs in pairs(loading.enforced(m, load)) do
    for _, dof in ipairs(dofs) do
      enforced[dof] = true
    end
  end
  for dof = 1, m:size() do
    if not enforced[dof] then
      free[#free + 1] = dof
    end
  end
  local weight, shift = Metric.weight_of(m, load)
  local held = next(enforced) and weight:sub(free, free) or weight
  local place = abut.eye(m:size()):sub(nil, free)
  local self = { weight = weight, shift = shift, free = free, place = place, held = held, factor = held:factor() }
  return setmetatable(self, Metric)
end

--- T' W T, from the model that T has reduced.
---@param reduced abut.model
---@return abut.matrix
function Metric:of(reduced)
  return shifted(reduced:tangent(), reduced:mass(), self.shift)
end

--- Mends the rounding in columns that are all but orthonormal.
---@param X abut.matrix
---@return abut.matrix
function Metric:orthonormal(X)
  local gram = X:inner(self.weight:inner(X))
  return X * ((gram + gram:t()) / 2):cholesky():solve(abut.eye((gram:size())))
end

--- A metric for each load, by name. Loads that would make the same one share it.
---@param m abut.model
---@param loads table<string, table>
---@return table<string, abut.metric>
function Metric.each(m, loads)
  local metrics, made = {}, {}
  for name, load in pairs(loads) do
    local key = literal.write({ load.duration or false, loading.enforced(m, load) }, "enforce")
    made[key] = made[key] or Metric.new(m, load)
    metrics[name] = made[key]
  end
  return metrics
end

--- The static response to each column, with the enforced DOFs held.
---@param forces abut.matrix
---@return abut.matrix
function Metric:solve(forces)
  if #self.free == forces:size() then
    return self.factor:solve(forces)
  end
  return self.place * self.factor:solve(forces:sub(self.free, nil))
end

--- The square of each column's norm.
---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix
function Metric:squares(X, weight)
  return (weight or self.weight):inner(X):times(X):sum("columns"):t():abs()
end

return Metric
