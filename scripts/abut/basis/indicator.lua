--- Estimates of a basis's error that need no unreduced run.
local abut = require "abut"
local accuracy = require "abut.basis.accuracy"
local Metric = require "abut.basis.metric"
local Reduction = require "abut.basis.residual"
local Trainee = require "abut.basis.trainee"
local where = "abut.basis.indicator"

local SNAPSHOTS, COLUMNS, MOST_ROUNDS = 100, 40, 5 -- of the enrichment
local SETTLED = 0.1 -- a round's change in the loss, over the error that has been found
local NEGLIGIBLE = 1e-3 -- error in the loss

---@class abut.indicator
---@field error number the RMS of `history` over the RMS of the displacement, in the same norm; at most 1
---@field loss_error number the estimated relative error in the energy that the links lose; negative if too little
---@field history abut.matrix the residual's energy norm at each sample
---@field result abut.result the reduced run

--- The loss comes of slips far smaller than the motion, so no norm of the residual shows its error. The basis is
--- therefore enriched from its own residuals, until the loss settles.
---@param reduction abut.reduction
---@param load table
---@param result abut.result
---@return number
local function loss_error(reduction, load, result)
  local m, T = reduction.model, reduction.basis
  local free, driven = reduction:free(load), abut.range(1, reduction.reduced:size())
  for k = #free, 1, -1 do
    table.remove(driven, free[k])
  end
  local t = Trainee.new {
    where = where,
    models = { m },
    loads = { load },
    metric = reduction.metric,
    snapshots = SNAPSHOTS,
    start = T:sub(nil, free),
    driven = T:sub(nil, driven),
  }
  local loss, seen, estimate = accuracy.loss(m, result), t:observe(true), 0
  for round = 1, MOST_ROUNDS do
    t:learn(seen, { most = COLUMNS }, { most = COLUMNS })
    seen = t:observe(true)
    local before, better = estimate, accuracy.loss(m, seen.results[1])
    estimate = accuracy.loss_error(loss, better)
    local settled = math.abs(estimate - before) <= SETTLED * math.abs(estimate) + NEGLIGIBLE
    if round > 1 and settled or loss + better == 0 then
      break
    end
  end
  return estimate
end

--- Both estimates.
---@param reduction abut.reduction
---@param load table
---@param result abut.result
---@return abut.indicator
local function estimate(reduction, load, result)
  local found = reduction:indicator(load, result)
  local inexact = found.error > 1e-9 and reduction.model:links()[1]
  found.loss_error = inexact and loss_error(reduction, load, result) or 0
  return found
end

--- How far a reduced run is from satisfying the unreduced equations, with no unreduced run: the energy norm of the
--- static response to the force that it leaves unbalanced, and the error in the links' loss.
---@param m abut.model the model before it was reduced
---@param T abut.matrix
---@param load table the options of a transient of m
---@param result? abut.result that run of `abut.reduce(m, T)`, with `states = true`; made if left out
---@return abut.indicator
function abut.basis.indicator(m, T, load, result)
  abut.expect(where, "the model", m, "model")
  abut.expect(where, "the load", load, "table")
  T = abut.expect(where, "the basis", T, "matrix"):sub(nil, T:independent())
  local size = abut.expect(where, "the result", result, "result?") and result:states "displacement":size()
  if T:size() ~= m:size() or size and size ~= select(2, T:size()) then
    abut.fail(where, ("the basis is %d by %d, which does not fit the model or the result"):format(T:size()))
  end
  local reduction = Reduction.new(m, T, Metric.new(m, load))
  return estimate(reduction, load, result or abut.transient(reduction.reduced, reduction:options(load)))
end

return estimate
