--- Response spectra.
local abut = require "abut"
local core = require "abut.core"
local records = require "abut.signal.records"

---@class abut.spectrum
---@field periods abut.matrix
---@field sd abut.matrix peak relative displacement
---@field sv abut.matrix peak relative velocity
---@field sa abut.matrix peak total acceleration
---@field psa abut.matrix pseudo-acceleration, omega² sd

---@alias abut.combine "rotd100"|"rotd50"|"srss" the greatest or the median over all directions, or √(x² + y²)

---@class abut.spectrum_options
---@field periods number[]|abut.matrix
---@field damping? number 0.05
---@field combine? abut.combine needed for a pair

local FRACTILES = { rotd100 = 1, rotd50 = 0.5 }

--- Columns of sd, sv and sa.
---@param record abut.motion|abut.components
---@param periods abut.matrix
---@param damping number
---@param combine? abut.combine
---@return abut.matrix
local function peaks_of(record, periods, damping, combine)
  if not combine then
    if type(record) == "table" and record[1] ~= nil then
      abut.fail("abut.spectrum", 'a pair needs combine = "rotd100", "rotd50" or "srss"')
    end
    return core.spectrum(abut.expect("abut.spectrum", "the motion", record, "motion"), periods, damping)
  end
  local x, y = records.aligned("abut.spectrum", record)
  if FRACTILES[combine] then
    return core.rotated_spectrum(x, y, periods, damping, FRACTILES[combine])
  end
  local of_y = core.spectrum(y, periods, damping)
  return core.spectrum(x, periods, damping):map(function(of_x, i, j)
    return math.sqrt(of_x ^ 2 + of_y:get(i, j) ^ 2)
  end)
end

--- The peaks of linear oscillators over a record that is linear between samples; exact, between the
--- samples too. A period of 0 gives the ground's own peak. Of a pair {x, y}, they are combined.
---@param motion abut.motion|abut.components
---@param options abut.spectrum_options
---@return abut.spectrum
function abut.spectrum(motion, options)
  local o = abut.options(
    "abut.spectrum",
    options,
    { periods = "nonnegative[]|matrix", damping = "fraction?", combine = "'rotd100'|'rotd50'|'srss'?" }
  )
  local periods = abut.vector(o.periods)
  if #periods == 0 then
    abut.fail("abut.spectrum", "there are no periods")
  end
  local peaks = peaks_of(motion, periods, o.damping or 0.05, o.combine)
  local sd = peaks:col(1)
  local sa = peaks:col(3)
  local psa = periods:map(function(period, i)
    return period > 0 and (2 * math.pi / period) ^ 2 * sd[i] or sa[i]
  end)
  return { periods = periods, sd = sd, sv = peaks:col(2), sa = sa, psa = psa }
end
