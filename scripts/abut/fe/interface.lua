--- Pressure, stick, slip and gap over an interface of node pairs.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local at_most = require "abut.util.at_most"

--- What each link of a set made by `m:join` carries: at rest, or at one sample of a result that kept its states.
--- A link slips if its friction is at the limit that the law's `mu` sets.
---@param model abut.model
---@param description {link: string, result: abut.result?, sample: integer?} `link` names the set; the last
---  sample by default
---@return {pressure: number[], state: ("gap"|"slip"|"stick")[], area: number[]}
function abut.interface_state(model, description)
  local where = "abut.interface_state"
  local found = { pressure = {}, state = {}, area = {} }
  local d = abut.options(where, description, { link = "string", result = "result?", sample = "count?" })
  local force, law = fe.rest_forces(abut.expect(where, "the model", model, "model"), d.link)
  local links = choose.geometry(where, model)["pairs:" .. d.link]
  if not links then
    abut.fail(where, ("'%s' was not made by m:join"):format(d.link))
  end
  if d.sample and not d.result then
    abut.fail(where, "a sample needs a result")
  end
  if d.result then
    at_most(where, "sample", d.sample, #d.result.time)
    force = d.result:states("force", d.link):col(d.sample or #d.result.time)
  end
  local width = law.components
  local mu = law.mu or math.huge
  if #force ~= width * links:size() then
    abut.fail(where, "the result is of another model")
  end
  for i = 1, links:size() do
    local normal = -force[width * (i - 1) + 1]
    local friction = 0
    for c = 2, width do
      friction = friction + force[width * (i - 1) + c] ^ 2
    end
    found.area[i] = links:get(i, 2)
    found.pressure[i] = normal / links:get(i, 2)
    if normal <= 0 then
      found.state[i] = "gap"
    else
      local slips = math.sqrt(friction) >= (1 - 1e-6) * mu * normal
      found.state[i] = slips and "slip" or "stick"
    end
  end
  return found
end
