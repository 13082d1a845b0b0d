local abut, residual = require "abut", require "abut.basis.residual"

local BLOCK = 128 -- samples at a time, which bounds the memory

---@class abut.indicator
---@field error number the RMS of `history` over the RMS of the displacement, in the same norm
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
  result = abut.expect(where, "the result", result, "result?") or residual.run(m, T, load)
  local time, size = result.time, result:states "displacement":size()
  if size ~= select(2, T:size()) or T:size() ~= m:size() then
    abut.fail(where, ("the model has %d DOFs and the result %d, but the basis is %d by %d"):format(
      m:size(), size, T:size()))
  end
  local metric, blocks, response = residual.metric(m, time[#time]), {}, 0
  for first = 1, #time, BLOCK do
    local samples = abut.range(first, math.min(first + BLOCK - 1, #time))
    local _, squares, share = residual.corrections(m, T, load, result, samples, metric)
    blocks[#blocks + 1], response = squares, response + share
  end
  local history = abut.vcat(blocks):map(math.sqrt)
  local miss = history:norm()
  return { error = miss > 0 and miss / math.sqrt(response) or 0, history = history, result = result }
end
