--- What a designer reads off a run: the extremes of each link, what is left at the end, and floor spectra.
local abut = require "abut"
local core = require "abut.core"
local units = require "abut.report.units"

---@class abut.result
local Result = core.methods.result

---@class abut.envelope
---@field index integer which link of the set
---@field travel number its greatest
---@field final_travel number at the end
---@field force number its greatest
---@field initial_load? number along its first component, positive in compression; at the start
---@field least_load? number negative in tension
---@field greatest_load? number
---@field uplift? number how far it rose off its seat, or was stretched

local COLUMNS = { "index", "travel", "final_travel", "force", "initial_load", "least_load", "greatest_load", "uplift" }

--- A row for each link of a set, with its extremes over the whole solution. Its loads are along its first component.
--- Its `travel` and `force` are the resultants of the others, or the magnitudes of its only one.
---@param set string
---@return abut.rows # of abut.envelope
function Result:envelopes(set)
  local rows = core.envelopes(self, set)
  if #rows > 0 then
    return abut.rows(rows, COLUMNS)
  end
  return abut.fail("result:envelopes", ("those of '%s' were not kept: run with envelopes = true"):format(set))
end

--- The level about which an output ends: the middle of its range over the last stretch of the run.
--- A run that a limit stopped has none.
---@param name string a signed output, such as "base_x"
---@param options? {over: number?} the length of that stretch; a tenth of the run
---@return number residual
---@return number swing half of that range; unless it is small, the run should go on for longer
function Result:residual(name, options)
  local o = abut.options("result:residual", options, { over = "positive?" })
  local history = self:history(name)
  if self.stopped then
    abut.fail("result:residual", ("the run was stopped by the limit on '%s', so it never settled"):format(self.stopped))
  end
  local time = self.time
  local from = time[#time] - (o.over or (time[#time] - time[1]) / 10)
  local least, greatest = math.huge, -math.huge
  for i = #time, 1, -1 do
    if time[i] < from then
      break
    end
    least = math.min(least, history[i])
    greatest = math.max(greatest, history[i])
  end
  return (greatest + least) / 2, (greatest - least) / 2
end

local NOT_ACCELERATIONS = { "m", "m/s", "N", "N m", "Pa", "J", "rad", "1" }

--- An acceleration output as a motion, to shake something that stands there or for `abut.spectrum`.
--- It is an error if the samples miss over a tenth of its peak, as they may a blow.
---@param name string
---@return abut.motion
function Result:motion(name)
  local values = self:history(name)
  local unit = self.units[name]
  for _, other in ipairs(NOT_ACCELERATIONS) do
    if unit and units.factor(unit, other) then
      abut.fail("result:motion", ("'%s' is no acceleration: its unit is '%s'"):format(name, unit))
    end
  end
  local time = self.time
  local count = #time
  if count < 3 then
    abut.fail("result:motion", ("the run has only %d samples"):format(count))
  end
  local dt = time[2] - time[1]
  if values:peak() < 0.9 * self:peak(name) then
    local text = "samples %g apart catch only %.0f%% of the peak of '%s': run with a shorter `sample`"
    abut.fail("result:motion", text:format(dt, 100 * values:peak() / self:peak(name), name))
  end
  if time[count] - time[count - 1] < dt * (1 - 1e-6) then
    values = values:sub(abut.range(1, count - 1), nil)
  end
  return abut.motion { name = name, dt = dt, values = values }
end

--- A floor spectrum: `abut.spectrum` of an acceleration output, or of a pair {x, y} of them.
---@param names string|string[]
---@param options abut.spectrum_options
---@return abut.spectrum
function Result:spectrum(names, options)
  if type(abut.expect("result:spectrum", "the output", names, "string|string[]")) == "string" then
    return abut.spectrum(self:motion(names), options)
  end
  if #names ~= 2 then
    abut.fail("result:spectrum", ("a pair is two outputs, not %d"):format(#names))
  end
  return abut.spectrum({ self:motion(names[1]), self:motion(names[2]) }, options)
end
