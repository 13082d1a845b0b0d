--- Warnings for the points of a curve that lie far outside a sampled model's training. Private.
local core = require "abut.core"

--- A forced response is slight off its resonances, where the loss matters little, so only its peak is judged. A mode's
--- points have an `amplitude`, and the least is judged too.
---@param where string
---@param m abut.model
---@param points {trained: number, hz: number, amplitude: number?}[] `trained` is the kernel's share of the training
---@return string[]
return function(where, m, points)
  local most, least = points[1], points[1]
  for _, point in ipairs(points) do
    most = point.trained > most.trained and point or most
    least = point.trained < least.trained and point or least
  end
  local warnings, said = {}, nil
  for _, point in ipairs { most, most and most.amplitude and least } do
    local kind, text = core.sampling.doubt(m, point.trained)
    if kind and kind ~= said then
      local place = point.amplitude and ("amplitude %g"):format(point.amplitude) or ("%g Hz"):format(point.hz)
      warnings[#warnings + 1], said = ("%s: at %s %s"):format(where, place, text), kind
      core.warn(where .. kind, warnings[#warnings])
    end
  end
  return warnings
end
