--- How far one set of runs is from another, in response and in loss, and how far it may be. Private.
local abut = require "abut"
local core = require "abut.core"
local accuracy = {}

local NO_LOSS = 1e-9 -- of the energy put in

---@class abut.accuracy
---@field loss number the relative error in the energy that the links lose
---@field response number the RMS error of the worst output, over its RMS motion

--- A number is for the loss. The response is far easier to get right, and is held to a tenth of it.
---@param where string
---@param given number|abut.accuracy
---@return abut.accuracy
function accuracy.tolerance(where, given)
  if type(given) == "number" then
    return { loss = given, response = given / 10 }
  end
  return abut.options(where .. ": tolerance", given, { loss = "positive", response = "positive" })
end

--- The energy that all the links lost in a run; nothing, if that is rounding.
---@param m abut.model
---@param result abut.result
---@return number
function accuracy.loss(m, result)
  local sum = 0
  for _, name in ipairs(core.sampling.names(m)) do
    local lost = result:history(name .. ".dissipation")
    sum = sum + lost[#lost] - lost[1]
  end
  return sum > NO_LOSS * (math.abs(result.energy.input) + math.abs(result.energy.initial)) and sum or 0
end

--- Negative if too little is lost, and at most 1 if none should be.
---@param loss number
---@param truth number
---@return number
function accuracy.loss_error(loss, truth)
  if truth > 0 then
    return loss / truth - 1
  end
  return loss > 0 and 1 or 0
end

--- The model's own outputs or, if it has none, the total force of each link set.
---@param m abut.model
---@param result abut.result
---@return string[]
function accuracy.outputs(m, result)
  local brought, own, forces = {}, {}, {}
  for k, name in ipairs(core.sampling.names(m)) do
    forces[k] = name .. ".force"
    for _, suffix in ipairs { ".force", ".contact_area", ".contact_fraction", ".slip_area", ".dissipation" } do
      brought[name .. suffix] = true
    end
  end
  for _, name in ipairs(result.outputs) do
    own[#own + 1] = not brought[name] and name or nil
  end
  return own[1] and own or forces
end

--- Over the samples that both have, as a `stop` may end them apart.
---@param m abut.model
---@param result abut.result
---@param truth abut.result
---@param outputs? string[]
---@return abut.accuracy
function accuracy.of(m, result, truth, outputs)
  local shared = abut.range(1, math.min(#result.time, #truth.time))
  local response = 0
  for _, name in ipairs(outputs or accuracy.outputs(m, truth)) do
    local history = truth:history(name):sub(shared, nil)
    local miss = (result:history(name):sub(shared, nil) - history):norm()
    local motion = history:minus(history[1]):norm()
    response = math.max(response, miss > 1e-12 * history:norm() and miss / math.max(motion, miss) or 0)
  end
  return { loss = accuracy.loss_error(accuracy.loss(m, result), accuracy.loss(m, truth)), response = response }
end

--- The larger magnitude of each error.
---@param a abut.accuracy
---@param b abut.accuracy
---@return abut.accuracy
function accuracy.worse(a, b)
  return { loss = math.max(math.abs(a.loss), math.abs(b.loss)), response = math.max(a.response, b.response) }
end

---@param m abut.model a sampled one
---@param worst abut.accuracy
---@return abut.sampling_report
function accuracy.report(m, worst)
  local links = {}
  for _, set in ipairs(m:links()) do
    links[set.name] = set.count
  end
  return { links = links, loss_error = worst.loss, response_error = worst.response }
end

--- The greater of the two errors, as a multiple of its tolerance.
---@param errors abut.accuracy
---@param tolerance abut.accuracy
---@return number
function accuracy.excess(errors, tolerance)
  return math.max(math.abs(errors.loss) / tolerance.loss, errors.response / tolerance.response)
end

return accuracy
