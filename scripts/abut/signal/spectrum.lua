--- Response spectra.
local abut = require "abut"
local core = require "abut.core"

---@class abut.spectrum
---@field periods abut.matrix
---@field sd abut.matrix peak relative displacement
---@field sv abut.matrix peak relative velocity
---@field sa abut.matrix peak total acceleration
---@field psa abut.matrix pseudo-acceleration, omega² sd

--- The peaks of linear oscillators over a record that is linear between samples; exact, between the
--- samples too. A period of 0 gives the ground's own peak.
---@param motion abut.motion
---@param options {periods: number[]|abut.matrix, damping: number?} the damping ratio is 0.05
---@return abut.spectrum
function abut.spectrum(motion, options)
  abut.expect("abut.spectrum", "the motion", motion, "motion")
  local o = abut.options("abut.spectrum", options, { periods = "nonnegative[]|matrix", damping = "fraction?" })
  local periods = abut.vector(o.periods)
  if #periods == 0 then
    abut.fail("abut.spectrum", "there are no periods")
  end
  local peaks = core.spectrum(motion, periods, o.damping or 0.05)
  local sd = peaks:col(1)
  local sa = peaks:col(3)
  local psa = periods:map(function(period, i)
    return period > 0 and (2 * math.pi / period) ^ 2 * sd[i] or sa[i]
  end)
  return { periods = periods, sd = sd, sv = peaks:col(2), sa = sa, psa = psa }
end
