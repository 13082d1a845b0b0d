--- A law driven by hand.
local abut = require "abut"
local core = require "abut.core"
local law = abut.law

--- Each has a row a point.
---@class abut.trace_details
---@field stiffness abut.matrix the tangent, by rows
---@field damping abut.matrix likewise, by the rate
---@field stored abut.matrix energy
---@field lost abut.matrix energy, so far
---@field temperature? abut.matrix the rise in a smooth lead core
---@field derivative? abut.matrix of the forces along `change`, through the law's history

--- Drives a law from zero through the deformations: slowly, or with `dt` between them.
---@param driven abut.law
---@param deformations number[]|number[][]|abut.matrix a row a point, for a law of several components
---@param options? {dt: number?, change: number[]|number[][]|abut.matrix|nil} `change` is one in the deformations
---@return abut.matrix forces
---@return abut.trace_details details
function law.trace(driven, deformations, options)
  local o = abut.options("abut.law.trace", options, { dt = "positive?", change = "matrix|table?" })
  local all = core.trace(driven, deformations, o.dt or 0)
  local taken = 0
  local function take(count)
    taken = taken + count
    return all:sub(nil, abut.range(taken - count + 1, taken))
  end
  local n = driven.components
  local forces = take(n)
  local details = { stiffness = take(n * n), damping = take(n * n), stored = take(1), lost = take(1) }
  if driven.gauge then
    details[driven.gauge] = take(1)
  end
  if o.change then
    details.derivative = core.trace(driven, deformations, o.dt or 0, o.change)
  end
  return forces, details
end
