--- The energy norm in which errors are measured, and the static solves that go with it. Private.
local abut = require "abut"
local literal = require "abut.util.literal"
local loading = require "abut.basis.loading"

---@class abut.metric
---@field weight abut.matrix the tangent at rest, with enough mass to hold a free body over a run
---@field free integer[] the DOFs that are not enforced
---@field place abut.matrix from those to all
---@field held abut.matrix the weight over those
---@field factor abut.factor of that
local Metric = {}
Metric.__index = Metric

---@param m abut.model
---@param load table the options of a transient
---@return abut.metric
function Metric.new(m, load)
  local K = m:tangent()
  local M = m:mass()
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
  local duration = abut.expect("abut.basis", "duration", load.duration, "positive?") or 100 -- records are long
  local shift = math.max(duration ^ -2, 1e-10 * K:diagonal():norm() / M:diagonal():norm())
  local weight = (K + K:t()) / 2 + shift * M
  local held = next(enforced) and weight:sub(free, free) or weight
  local place = abut.eye(m:size()):sub(nil, free)
  return setmetatable({ weight = weight, free = free, place = place, held = held, factor = held:factor() }, Metric)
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

--- The square of each column's norm, and their sum.
---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix
---@return number
function Metric:squares(X, weight)
  local squares = X:inner((weight or self.weight) * X):diagonal():map(math.abs)
  return squares, squares:map(math.sqrt):norm() ^ 2
end

return Metric
