--- How far a reduced model's modes and histories are from the unreduced one's. Private.
local abut = require "abut"
local scores = {}

--- Pairs each mode with the reduced one that is most like it. Rigid modes have no frequency to
--- miss, and no one shape, so they are left out.
---@param m abut.model
---@param truth table its lowest modes
---@param reduced abut.model
---@param T abut.matrix
---@return {frequency_error: number?, mac: number?} worst
function scores.modes(m, truth, reduced, T)
  local found = reduced:modes()
  local worst = {}
  local macs = abut.mac(truth.shapes, T * found.shapes, m:mass())
  for i, hz in ipairs(truth.hz) do
    local row = macs:row(i)
    local best = 1
    for j, mac in ipairs(row) do
      best = mac > row[best] and j or best
    end
    if hz > 1e-3 * truth.hz[#truth.hz] then
      worst.frequency_error = math.max(worst.frequency_error or 0, math.abs(found.hz[best] / hz - 1))
      worst.mac = math.min(worst.mac or 1, row[best])
    end
  end
  return worst
end

--- The energy that all the links have lost by each sample.
---@param run abut.timed_run
---@param links table[]
---@return abut.matrix
function scores.loss(run, links)
  local sum = abut.zeros(#run.time)
  for _, set in ipairs(links) do
    sum = sum + run.histories[set.name .. ".dissipation"]
  end
  return sum:map(function(lost)
    return lost - sum[1]
  end)
end

---@param run abut.timed_run
---@param truth abut.timed_run
---@param links table[]
---@param outputs string[]
---@return table errors those that the reference gives a scale to
function scores.histories(run, truth, links, outputs)
  local count = #truth.time
  local errors = {}
  if #run.time ~= count then
    abut.fail("abut.compare_bases", "the run and its reference stopped at different times")
  end
  local function note(key, name, scale)
    if scale == 0 then
      return
    end
    errors[key] = math.max(errors[key] or 0, (run.histories[name] - truth.histories[name]):norm() / scale)
  end
  for _, name in ipairs(outputs) do
    local history = truth.histories[name]
    note(
      "response_error",
      name,
      history
        :map(function(x)
          return x - history[1]
        end)
        :norm()
    )
  end
  for _, set in ipairs(links) do
    note("contact_area_error", set.name .. ".contact_fraction", math.sqrt(count))
    note("slip_area_error", set.name .. ".slip_area", math.sqrt(count))
  end
  local lost = scores.loss(truth, links)[count]
  errors.loss_error = lost > 0 and scores.loss(run, links)[count] / lost - 1 or nil
  return errors
end

return scores
