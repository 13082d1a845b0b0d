--- Pressure, slip and loss, link by link.
local abut = require "abut"
local core = require "abut.core"
local at_most = require "abut.util.at_most"
local sites = require "abut.fe.sites"
local fe = core.fe

local where = "abut.interface_state"
local MOST_MISMATCH = 0.1 -- between the links' losses along the samples and the run's own total

--- The first component of link i, and the length of the others.
local function split(values, width, i)
  local squares = 0
  for c = 2, width do
    squares = squares + values[width * (i - 1) + c] ^ 2
  end
  return values[width * (i - 1) + 1], math.sqrt(squares)
end

local function checked_losses(replayed, result, name, sample)
  local history = result:history(name .. ".dissipation")
  local total = history[sample] - history[1]
  local losses = replayed:totable()
  local sum = 0
  for _, loss in ipairs(losses) do
    sum = sum + loss
  end
  local negligible = 1e-9 * (math.abs(result.energy.input) + math.abs(result.energy.initial))
  if math.abs(sum - total) > MOST_MISMATCH * math.abs(total) + negligible then
    abut.fail(
      where,
      ("along the samples the links lose %.3g, but in the run %.3g: shorten `sample`, and start from rest"):format(
        sum,
        total
      )
    )
  end
  return losses
end

--- `slipped` is the law's own word, for one that has no friction coefficient.
local function state_of(law, mu, normal, friction, slipped)
  if law.contact and normal <= 0 then
    return "gap"
  end
  if mu then
    return friction >= (1 - 1e-6) * mu * normal and "slip" or "stick"
  end
  return slipped and "slip" or "stick"
end

--- The friction coefficient of each link of a contact, or nothing.
local function coefficients(law, count)
  local place = law.contact and law.components > 1 and fe.parameter_place(law, "mu")
  local given = place and core.law_parameters(law)
  local mu = {}
  for i = 1, place and count or 0 do
    mu[i] = given:get(place, math.min(i, (select(2, given:size()))))
  end
  return mu
end

---@class abut.interface_options
---@field link string the set's name
---@field result? abut.result one that kept its states; without it, the state of rest
---@field sample? integer the last by default
---@field loss? boolean also finds what each link has lost in the run, by taking its law along the samples

--- Lists with an entry for each link. Without areas, each counts as 1.
---@class abut.interface
---@field state ("gap"|"slip"|"stick")[]
---@field pressure number[] the first force over the area, positive in compression
---@field shear number[] the length of the other forces, over the area
---@field gap number[] the first deformation
---@field slip number[] the length of the others, elastic part and all; of a law that is no contact, that of all
---@field area number[]
---@field loss? number[] energy over the area

--- What each link of a set carries: at rest, or at one sample of a run.
---@param model abut.model
---@param description abut.interface_options
---@return abut.interface
function abut.interface_state(model, description)
  local d =
    abut.options(where, description, { link = "string", result = "result?", sample = "count?", loss = "boolean?" })
  local sampled = core.sampling.kept(abut.expect(where, "the model", model, "model"), d.link)
  model = sampled and core.sampling.whole(model) or model
  local force, law = fe.rest_forces(model, d.link)
  local set = sites.set_named(model, d.link)
  local deformation = set.gap
  local mu = coefficients(law, set.count)
  local slipping
  local found = { state = {}, pressure = {}, shear = {}, gap = {}, slip = {}, area = {} }
  if not d.result and (d.sample or d.loss) then
    abut.fail(where, (d.sample and "a sample" or "a loss") .. " needs a result")
  end
  if d.result then
    at_most(where, "sample", d.sample, #d.result.time)
    local sample = d.sample or #d.result.time
    local u, acted = d.result:states "displacement", d.result:states("force", d.link)
    if u:size() ~= model:size() or acted:size() ~= law.components * (sampled and #sampled or set.count) then
      abut.fail(where, "the result is of another model")
    end
    deformation = set.B * u:col(sample) + set.gap
    local losses
    if sampled or d.loss or not mu[1] then
      local times = d.result.time:sub(abut.range(1, sample), nil)
      force, losses, slipping = core.sampling.play_back(model, d.link, sample, times, u)
    end
    force = sampled and force or acted:col(sample)
    found.loss = d.loss and checked_losses(losses, d.result, d.link, sample) or nil
  end
  local placed = sites.of(where, model, set) or {}
  for i = 1, set.count do
    local area = placed[i] and placed[i].area or set.area and set.area[i] or 1
    local normal, friction = split(force, law.components, i)
    local gap, slip = split(deformation, law.components, i)
    found.state[i] = state_of(law, mu[i], -normal, friction, slipping and slipping[i] > 0)
    found.pressure[i] = -normal / area
    found.shear[i] = friction / area
    found.gap[i] = gap
    found.slip[i] = law.contact and slip or math.sqrt(gap ^ 2 + slip ^ 2)
    found.area[i] = area
    if found.loss then
      found.loss[i] = found.loss[i] / area
    end
  end
  return found
end
