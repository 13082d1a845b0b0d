--- Linear constraints, imposed exactly by eliminating one coordinate for each. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local sorted_keys = require "abut.util.literal".sorted_keys

local constrain = {}

--- A combination of coordinates: a weight for each of a few.
---@alias abut.combination table<integer, number>

--- The rows of a matrix, as combinations.
---@param A abut.matrix
---@return abut.combination[]
function constrain.rows_of(A)
  local rows = {}
  for i = 1, A:size() do
    rows[i] = {}
  end
  A:sparse():map(function(weight, i, j)
    rows[i][j] = weight
    return weight
  end)
  return rows
end

--- The same combination, of coordinates that are still free. A weight that cancels but for rounding is dropped.
local function substituted(row, solved)
  local sum, magnitude = {}, {}
  local function add(j, weight)
    sum[j] = (sum[j] or 0) + weight
    magnitude[j] = (magnitude[j] or 0) + math.abs(weight)
  end
  for _, j in ipairs(sorted_keys(row)) do
    if solved[j] then
      for k, weight in pairs(solved[j]) do
        add(k, row[j] * weight)
      end
    else
      add(j, row[j])
    end
  end
  for j, weight in pairs(sum) do
    sum[j] = math.abs(weight) > 1e-10 * magnitude[j] and weight or nil
  end
  return sum
end

--- The coordinate of largest weight; the equation's own unless that is far smaller, and a spared one last.
local function pivot_of(row, own, spared)
  local pivot, best = nil, 0
  for _, j in ipairs(sorted_keys(row)) do
    local merit = math.abs(row[j]) * (j == own and 10 or spared[j] and 1e-6 or 1)
    if merit > best then
      pivot, best = j, merit
    end
  end
  return pivot
end

--- Gauss-Jordan elimination: each eliminated coordinate, as a combination of the free ones.
local function solve(equations, spared)
  local solved, users = {}, {}
  local function record(pivot, row)
    solved[pivot] = row
    for j in pairs(row) do
      users[j] = users[j] or {}
      users[j][pivot] = true
    end
  end
  for _, equation in ipairs(equations) do
    local row = substituted(equation.weights, solved)
    local pivot = pivot_of(row, equation.own, spared)
    if pivot then -- otherwise the earlier equations imply this one
      local scale = -row[pivot]
      row[pivot] = nil
      for j, weight in pairs(row) do
        row[j] = weight / scale
      end
      record(pivot, row)
      for user in pairs(users[pivot] or {}) do
        record(user, substituted(solved[user], solved))
      end
    end
  end
  return solved
end

--- Makes each combination zero from now on. The coordinates that remain keep their order.
---@param where string
---@param model abut.model
---@param equations {weights: abut.combination, own: integer?}[] `own` is the coordinate to eliminate, if it can be
---@param spared table<integer, boolean> coordinates to keep, if they can be
function constrain.impose(where, model, equations, spared)
  local solved = solve(equations, spared)
  local column = {}
  local T = { rows = model:size(), cols = 0 }
  if not next(solved) then
    return
  end
  for i = 1, T.rows do
    if not solved[i] then
      T.cols = T.cols + 1
      column[i] = T.cols
      T[#T + 1] = { i, T.cols, 1 }
    end
  end
  if T.cols == 0 then
    abut.fail(where, "no DOF would be left free")
  end
  for i, row in pairs(solved) do
    for j, weight in pairs(row) do
      T[#T + 1] = { i, column[j], weight }
    end
  end
  fe.constrain(model, abut.sparse(T))
end

return constrain
