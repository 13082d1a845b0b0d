--- A model's state at one time, with that of the points of its inelastic parts. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local sites = require "abut.fe.sites"

local snapshots = {}

---@class (private) abut.snapshot
---@field originals abut.matrix the total displacement of the original DOFs
---@field points? table<string, {stress: abut.matrix, strain: abut.matrix, memory: abut.matrix?}> by part; a shape
---  has none

--- At rest, or at the end of a run.
local function settled(model, parts, result)
  local points = {}
  for _, part in ipairs(parts) do
    local strain, memory = fe.link_state(model, part, result)
    local stress = fe.link_response(model, part, strain, strain, memory)
    points[part] = { stress = stress, strain = strain, memory = memory }
  end
  local coordinates = result and fe.last_displacement(model, result) or abut.zeros(model:size())
  return { originals = model:recover(coordinates, { total = true }), points = points }
end

--- A function that gives a part's points at each sample, in rising order. A result keeps their memory only at its
--- end, so that is found again by driving the law through the samples.
local function replayed(model, part, result)
  local strains = result:states("deformation", part)
  local forces = result:states("force", part)
  local volumes = abut.kron(sites.set_named(model, part).area, abut.ones(6, 1))
  local before, memory = fe.link_state(model, part)
  local began_at_rest = result.time[1] == 0
  local reached = 0
  return function(sample)
    for next_sample = reached + 1, sample do
      local strain = strains:col(next_sample)
      memory = select(2, fe.link_response(model, part, strain, before, memory))
      before = strain
    end
    reached = sample
    return { stress = forces:col(sample):over(volumes), strain = before, memory = began_at_rest and memory or nil }
  end
end

--- A function that gives the state at each sample of a result that kept its states, in rising order.
---@param model abut.model
---@param geometry abut.geometry
---@param result abut.result
---@return fun(sample: integer): abut.snapshot
function snapshots.series(model, geometry, result)
  local parts = choose.names(geometry, "volumes")
  local displacements = result:states "displacement"
  local readers = {}
  for _, part in ipairs(parts) do
    readers[part] = replayed(model, part, result)
  end
  return function(sample)
    if sample == #result.time and #parts > 0 then
      return settled(model, parts, result)
    end
    local points = {}
    for part, read in pairs(readers) do
      points[part] = read(sample)
    end
    return { originals = model:recover(displacements:col(sample), { total = true }), points = points }
  end
end

local function of_samples(where, model, geometry, result, samples)
  local read = snapshots.series(model, geometry, result)
  local list = {}
  for i, sample in ipairs(samples) do
    if sample > #result.time or sample < (samples[i - 1] or 1) then
      abut.fail(where, ("samples must rise, from 1 to %d, but one is %d"):format(#result.time, sample))
    end
    list[i] = read(math.tointeger(sample))
  end
  return list
end

--- The states that some options ask for: shapes, samples of a result, its end, or else the state of rest.
---@param where string
---@param model abut.model
---@param o {shapes: abut.matrix?, total: boolean?, result: abut.result?, samples: integer[]?}
---@return abut.snapshot[]
function snapshots.wanted(where, model, o)
  local geometry = choose.geometry(where, model)
  if o.shapes and o.result then
    abut.fail(where, "give either shapes or a result")
  end
  if o.samples and not (o.result and o.samples[1]) then
    abut.fail(where, "samples lists at least one sample of a result")
  end
  if o.samples then
    return of_samples(where, model, geometry, o.result, o.samples)
  end
  if not o.shapes then
    return { settled(model, choose.names(geometry, "volumes"), o.result) }
  end
  local originals = model:recover(o.shapes, { total = o.total })
  local list = {}
  for j = 1, select(2, originals:size()) do
    list[j] = { originals = originals:col(j) }
  end
  return list
end

return snapshots
