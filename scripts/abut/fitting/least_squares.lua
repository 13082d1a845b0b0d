--- Private: bounded least squares that says what the data leave open. Unknowns run from 0 to 1.
local abut = require "abut"
local core = require "abut.core"
local least_squares = {}

---@class abut.misfit
---@field residuals fun(x: number[]): abut.matrix, boolean? and true if they only stand in for an answer
---@field precision number of the residuals; 0 is rounding alone
---@field correlated? boolean neighbouring residuals are alike

---@class abut.minimum
---@field x number[]
---@field squares number the sum of the squared residuals
---@field converged boolean

---@param misfit abut.misfit
---@param start number[]
---@return abut.minimum
function least_squares.descend(misfit, start)
  local x, converged = start, true
  if #start > 0 then
    local function residuals(trial)
      return misfit.residuals(trial:totable())
    end
    x, converged = core.minimise(residuals, #misfit.residuals(start), start, misfit.precision)
    x = x:totable()
  end
  return { x = x, squares = misfit.residuals(x):norm() ^ 2, converged = converged }
end

--- The best of the descents from `start` and from `others` seeded points.
---@param misfit abut.misfit
---@param start number[]
---@param others integer
---@return abut.minimum
function least_squares.search(misfit, start, others)
  local best = least_squares.descend(misfit, start)
  local random = abut.random(1)
  for _ = 1, others do
    local elsewhere = {}
    for i = 1, #start do
      elsewhere[i] = random()
    end
    local found = least_squares.descend(misfit, elsewhere)
    if found.squares < best.squares then
      best = found
    end
  end
  return best
end

--- The residuals and one unknown's value a step from x; or at x, if there is no answer there.
---@param misfit abut.misfit
---@param x number[]
---@param i integer
---@param step number
---@return abut.matrix
---@return number
local function beside(misfit, x, i, step)
  local moved = { table.unpack(x) }
  moved[i] = math.max(0, math.min(x[i] + step, 1))
  local residuals, missing = misfit.residuals(moved)
  if missing then
    return misfit.residuals(x), x[i]
  end
  return residuals, moved[i]
end

---@param misfit abut.misfit
---@param x number[]
---@return abut.matrix
local function jacobian(misfit, x)
  local step = math.max(1e-5, math.sqrt(misfit.precision))
  local columns = {}
  for i = 1, #x do
    local above, high = beside(misfit, x, i, step)
    local below, low = beside(misfit, x, i, -step)
    columns[i] = (high > low and 1 / (high - low) or 0) * (above - below)
  end
  return abut.hcat(columns)
end

--- The least sum of squares with one unknown held at a value.
---@param misfit abut.misfit
---@param x number[]
---@param held integer
---@param value number
---@return number
local function profile(misfit, x, held, value)
  local others = { table.unpack(x) }
  table.remove(others, held)
  local function residuals(trial)
    local all = { table.unpack(trial) }
    table.insert(all, held, value)
    return misfit.residuals(all)
  end
  return least_squares.descend({ residuals = residuals, precision = misfit.precision }, others).squares
end

--- The variance of the part of the residuals that moves the unknowns, if only blocks of them are independent.
--- Blocks of m^(2/3) grow faster than any fixed correlation, and still grow in number.
---@param U abut.matrix an orthonormal basis of the Jacobian's columns
---@param residuals abut.matrix
---@return number
local function block_variance(U, residuals)
  local count, unknowns = U:size()
  local length = math.ceil(count ^ (2 / 3))
  local squares = 0
  for first = 1, count, length do
    local block = abut.range(first, math.min(first + length - 1, count))
    squares = squares + U:sub(block, nil):inner(residuals:sub(block, nil)):norm() ^ 2
  end
  return squares / unknowns
end

--- Each unknown's standard error, and whether the data hold it within its margin at two such errors. The errors are
--- those of the linearised problem, in which the bounds count as one observation. A fit can lean on a corner of the
--- model that they do not see, so with `refit` each is also held at its margin while the others are fitted again.
---@param misfit abut.misfit
---@param best abut.minimum
---@param margins number[]
---@param refit boolean
---@return number[] errors
---@return boolean[] determined
function least_squares.assess(misfit, best, margins, refit)
  local J = jacobian(misfit, best.x)
  local U, s, V = J:svd()
  local variance = math.max(best.squares / (J:size() - #best.x), (1e-6 * J:norm()) ^ 2, 1e-300)
  if misfit.correlated then
    variance = math.max(variance, block_variance(U, misfit.residuals(best.x)))
  end
  local spread = V * abut.diag(s:map(function(value)
    return (1 + value ^ 2 / variance) ^ -0.5
  end))
  local errors, determined = {}, {}
  for i, x in ipairs(best.x) do
    local function excluded(value)
      return not refit or value < 0 or value > 1 or profile(misfit, best.x, i, value) > best.squares + 4 * variance
    end
    errors[i] = spread:row(i):norm()
    determined[i] = 2 * errors[i] < margins[i] and excluded(x - margins[i]) and excluded(x + margins[i])
  end
  return errors, determined
end

return least_squares
