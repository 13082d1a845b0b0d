--- Private: bounded least squares that says what the data leave open. Unknowns run from 0 to 1.
local abut = require "abut"
local core = require "abut.core"
local least_squares = {}

---@alias abut.residuals fun(x: number[]): abut.matrix

---@class abut.minimum
---@field x number[]
---@field squares number the sum of the squared residuals
---@field converged boolean

---@param residuals abut.residuals
---@param start number[]
---@return abut.minimum
function least_squares.descend(residuals, start)
  local x, converged = start, true
  if #start > 0 then
    x, converged = core.minimise(function(trial)
      return residuals(trial:totable())
    end, #residuals(start), start)
    x = x:totable()
  end
  return { x = x, squares = residuals(x):norm() ^ 2, converged = converged }
end

--- The best of the descents from `start` and from `others` seeded points.
---@param residuals abut.residuals
---@param start number[]
---@param others integer
---@return abut.minimum
function least_squares.search(residuals, start, others)
  local best = least_squares.descend(residuals, start)
  local random = abut.random(1)
  for _ = 1, others do
    local elsewhere = {}
    for i = 1, #start do
      elsewhere[i] = random()
    end
    local found = least_squares.descend(residuals, elsewhere)
    if found.squares < best.squares then
      best = found
    end
  end
  return best
end

---@param residuals abut.residuals
---@param x number[]
---@return abut.matrix
local function jacobian(residuals, x)
  local columns = {}
  for i = 1, #x do
    local above = { table.unpack(x) }
    local below = { table.unpack(x) }
    above[i] = math.min(x[i] + 1e-5, 1)
    below[i] = math.max(x[i] - 1e-5, 0)
    columns[i] = 1 / (above[i] - below[i]) * (residuals(above) - residuals(below))
  end
  return abut.hcat(columns)
end

--- The least sum of squares with one unknown held at a value.
---@param residuals abut.residuals
---@param x number[]
---@param held integer
---@param value number
---@return number
local function profile(residuals, x, held, value)
  local others = { table.unpack(x) }
  table.remove(others, held)
  return least_squares.descend(function(trial)
    local all = { table.unpack(trial) }
    table.insert(all, held, value)
    return residuals(all)
  end, others).squares
end

--- Each unknown's standard error, and whether the data hold it within its margin at two such errors. The errors are
--- those of the linearised problem, in which the bounds count as one observation. A fit can lean on a corner of the
--- model that they do not see, so each unknown is also held at its margin while the others are fitted again.
---@param residuals abut.residuals
---@param best abut.minimum
---@param margins number[]
---@return number[] errors
---@return boolean[] determined
function least_squares.assess(residuals, best, margins)
  local J = jacobian(residuals, best.x)
  local n = #best.x
  local variance = math.max(best.squares / (J:size() - n), (1e-6 * J:norm()) ^ 2, 1e-300)
  local _, s, V = J:svd()
  local spread = V * abut.diag(s:map(function(value)
    return (1 + value ^ 2 / variance) ^ -0.5
  end))
  local errors, determined = {}, {}
  for i, x in ipairs(best.x) do
    local function excluded(value)
      return value < 0 or value > 1 or profile(residuals, best.x, i, value) > best.squares + 4 * variance
    end
    errors[i] = spread:row(i):norm()
    determined[i] = 2 * errors[i] < margins[i] and excluded(x - margins[i]) and excluded(x + margins[i])
  end
  return errors, determined
end

return least_squares
