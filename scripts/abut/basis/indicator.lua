local abut = require "abut"
local Metric = require "abut.basis.metric"
local Run = require "abut.basis.residual"

---@class abut.indicator
---@field error number the RMS of `history` over the RMS of the displacement, in the same norm; at most 1
---@field history abut.matrix the residual's energy norm at each sample
---@field result abut.result the reduced run

--- How far a reduced run is from satisfying the unreduced equations, with no unreduced run: the
--- energy norm of the static response to the force that it leaves unbalanced.
---@param m abut.model the model before it was reduced
---@param T abut.matrix
---@param load table the options of a transient of m
---@param result? abut.result that run of `abut.reduce(m, T)`, with `states = true`; made if left out
---@return abut.indicator
function abut.basis.indicator(m, T, load, result)
  local where = "abut.basis.indicator"
  abut.expect(where, "the model", m, "model")
  abut.expect(where, "the load", load, "table")
  T = abut.expect(where, "the basis", T, "matrix"):sub(nil, T:independent())
  local size = abut.expect(where, "the result", result, "result?") and result:states "displacement":size()
  if T:size() ~= m:size() or size and size ~= select(2, T:size()) then
    abut.fail(where, ("the basis is %d by %d, which does not fit the model or the result"):format(T:size()))
  end
  return Run.new(m, T, load, Metric.new(m, load), result):indicator()
end
