--- A law driven by hand.
local abut = require "abut"
local core = require "abut.core"
local law = abut.law

--- Drives a law from zero through the deformations: slowly, or with `dt` between them.
---@param driven abut.law
---@param deformations number[]|number[][]|abut.matrix a row {normal, t1, t2} a point, for such a law
---@param options? {dt: number?}
---@return abut.matrix forces
---@return {stiffness: abut.matrix, damping: abut.matrix, stored: abut.matrix, lost: abut.matrix} details
function law.trace(driven, deformations, options)
  local dt = abut.options("abut.law.trace", options, { dt = "positive?" }).dt
  local all = core.trace(driven, deformations, dt or 0)
  local taken = 0
  local function take(count)
    taken = taken + count
    return all:sub(nil, abut.range(taken - count + 1, taken))
  end
  local n = driven.components
  return take(n), { stiffness = take(n * n), damping = take(n * n), stored = take(1), lost = take(1) }
end
