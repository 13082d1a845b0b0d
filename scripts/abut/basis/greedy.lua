--- Sparse least squares with positive weights: the columns of A are taken one at a time, each the one that best
--- fits what is left (Lawson and Hanson 1974). Only A'b and the chosen columns of A'A are needed. Private.
local abut = require "abut"

local SPENT = 1e-11 -- of the first correlation: what is left is rounding
local AT_ONCE = 6 -- columns of A'A, as the next best are likely to be wanted soon

---@class abut.greedy
---@field target abut.matrix A'b
---@field gram fun(columns: integer[]): abut.matrix those columns of A'A
---@field known table<integer, abut.matrix> the ones found so far
---@field chosen integer[]
---@field weights abut.matrix
---@field correlations abut.matrix A'(b - A w)
local Greedy = {}
Greedy.__index = Greedy

---@param target abut.matrix
---@param gram fun(columns: integer[]): abut.matrix
---@return abut.greedy
function Greedy.new(target, gram)
  local self = { target = target, gram = gram, known = {}, chosen = {}, correlations = target }
  self.weights = abut.zeros(0)
  return setmetatable(self, Greedy)
end

--- The column that correlates most, if any still does.
---@return integer?
function Greedy:best()
  local best = self.correlations:argmax()
  if self.correlations[best] <= SPENT * self.target:peak() then
    return nil
  end
  if not self.known[best] then
    local least = self.correlations[best] / 2
    local likely = self.correlations:find(function(value)
      return value >= least
    end)
    local values = self.correlations:totable()
    table.sort(likely, function(i, j)
      return values[i] > values[j] or values[i] == values[j] and i < j
    end)
    local wanted = {}
    for _, j in ipairs(likely) do
      wanted[#wanted + 1] = #wanted < AT_ONCE and not self.known[j] and j or nil
    end
    local columns = self.gram(wanted)
    for k, j in ipairs(wanted) do
      self.known[j] = columns:col(k)
    end
  end
  return best
end

--- The best weights of either sign, and the columns of A'A. The ridge tells twin columns apart.
---@param chosen integer[]
---@return abut.matrix weights
---@return abut.matrix columns
function Greedy:fit(chosen)
  local columns = {}
  for k, j in ipairs(chosen) do
    columns[k] = self.known[j]
  end
  columns = abut.hcat(columns)
  local normal = columns:sub(chosen, nil)
  normal = (normal + normal:t()) / 2 + abut.diag(1e-12 * normal:diagonal())
  return normal:solve(self.target:sub(chosen, nil)), columns
end

--- Goes from `weights` towards `fitted` until the first reaches zero, and drops that one.
---@param chosen integer[]
---@param weights abut.matrix
---@param fitted abut.matrix
---@return abut.matrix weights of those that are left
local function drop_one(chosen, weights, fitted)
  local first, share = nil, math.huge
  for k, weight in ipairs(fitted) do
    local reach = weights[k] > 0 and weights[k] / (weights[k] - weight) or 0
    if weight <= 0 and reach < share then
      first, share = k, reach
    end
  end
  local left = abut.range(1, #chosen)
  table.remove(left, first)
  table.remove(chosen, first)
  return (weights + share * (fitted - weights)):sub(left, nil)
end

--- Takes columns until there are `count`, or no other would help.
---@param count integer
---@return integer[] chosen
---@return abut.matrix weights
function Greedy:extend(count)
  for _ = 1, 4 * count do -- some are dropped again
    local best = #self.chosen < count and self:best()
    if not best then
      break
    end
    local chosen = table.move(self.chosen, 1, #self.chosen, 1, {})
    chosen[#chosen + 1] = best
    local weights = abut.vcat(self.weights, abut.zeros(1))
    local fitted, columns = self:fit(chosen)
    while fitted:min() <= 0 do
      weights = drop_one(chosen, weights, fitted)
      fitted, columns = self:fit(chosen)
    end
    self.chosen, self.weights = chosen, fitted
    self.correlations = self.target - columns * fitted
  end
  return self.chosen, self.weights
end

return Greedy
