--- Cheap training runs. Most links of a joint stay stuck or stay open, and so are linear: those join the stiffness,
--- and only the rest act. Each run is checked by taking all the links along it. Weighted links would be fewer still,
--- but their error hides what the basis lacks, and the rounds then settle on a wrong loss. Private.
local abut = require "abut"
local core = require "abut.core"
local loading = require "abut.basis.loading"
local Sampler = require "abut.basis.sampler"

local FEWEST_LINKS = 100 -- in a set that is worth screening
local MISSED = 0.01 -- the share of the departures, and of the loss, that idle links may have

---@class abut.screen
---@field acting table<string, table<integer, true>> by set, the links that have left their tangent in some run
local Screen = {}
Screen.__index = Screen

--- A run of a screened model, whose `history` counts the idle links in each set's total force.
---@class abut.screened_run
---@field result abut.result
---@field idle table<string, abut.matrix> that force, by the output's name
local Run = {}
Run.__index = Run

---@param name string
---@return abut.matrix
function Run:history(name)
  return self.idle[name] and self.result:history(name) + self.idle[name] or self.result:history(name)
end

---@return abut.screen
function Screen.new()
  return setmetatable({ acting = {} }, Screen)
end

--- What is the same in every run of a model.
---@class abut.screened_set
---@field name string
---@field count integer
---@field width integer the components of a link
---@field B abut.matrix
---@field pulls abut.matrix the tangents at rest, times B
---@field stiffness abut.matrix B' times that
---@field rest abut.matrix the forces at rest

--- The sets that are worth screening.
---@param m abut.model
---@return abut.screened_set[]
function Screen.sets_of(m)
  local sets = {}
  for _, set in ipairs(m:links()) do
    if set.count >= FEWEST_LINKS and core.sampling.may_screen(m, set.name) then
      local pulls = core.sampling.rest_tangents(m, set.name) * set.B
      local rest = core.fe.rest_forces(m, set.name)
      local own = { name = set.name, count = set.count, B = set.B, pulls = pulls, rest = rest }
      own.stiffness, own.width = set.B:inner(pulls), #rest // set.count
      sets[#sets + 1] = own
    end
  end
  return sets
end

--- A set cannot be empty, so the first link always acts. Returns nothing if most do.
---@param set abut.screened_set
---@return integer[]?
function Screen:links_of(set)
  local links, acting = { 1 }, self.acting[set.name] or {}
  for link = 2, set.count do
    links[#links + 1] = acting[link] and link or nil
  end
  return 3 * #links < 2 * set.count and links or nil
end

--- Lets every link act that departed from its tangent. Returns whether those that were idle mattered.
---@param set abut.screened_set
---@param links integer[] that acted
---@param record abut.link_record
---@return boolean
function Screen:widen(set, links, record)
  local departures, losses = record.departure[set.name], record.loss[set.name]
  local loss = losses:col(select(2, losses:size()))
  local rounding = 1e-9 * record.force[set.name]:peak()
  self.acting[set.name] = self.acting[set.name] or {}
  for link, departure in ipairs(departures:totable()) do
    self.acting[set.name][link] = self.acting[set.name][link] or departure > rounding or nil
  end
  departures = departures:minus(rounding):at_least(0)
  local function missed(each)
    return each:sum() - each:sub(links, nil):sum() > MISSED * each:sum()
  end
  local departed = departures:map(function(x)
    return x > 0 and 1 or 0
  end)
  return missed(departures) or missed(loss:times(departed):abs())
end

--- Gives the record the forces that the acting links had, as the samples may be too far apart to find them again.
---@param run abut.screened_run
---@param set abut.screened_set
---@param links integer[]
---@param record abut.link_record
---@param samples integer[]
local function complete(run, set, links, record, samples)
  local acting = abut.eye(#set.rest):sub(nil, Sampler.rows_of(links, set.width))
  local force = record.force[set.name]
  local own = run.result:states("force", set.name):sub(nil, samples)
  record.force[set.name] = force + acting * (own - acting:inner(force))
  local normals = abut.eye(#set.rest):sub(nil, abut.range(1, #set.rest, set.width)) * abut.ones(set.count)
  local idle = normals - acting * acting:inner(normals)
  local changes = run.result:states "displacement":inner(set.pulls:inner(idle))
  run.idle[set.name .. ".force"] = changes:plus(idle:dot(set.rest))
end

---@param m abut.model
---@param set abut.screened_set
---@param links integer[]
---@return abut.model
local function with_only(m, set, links)
  local rows = Sampler.rows_of(links, set.width)
  local idle = set.stiffness - set.B:sub(rows, nil):inner(set.pulls:sub(rows, nil))
  m = core.sampling.keep(m, set.name, links, abut.ones(#links))
  return core.sampling.with_matrices(m, m:mass(), m:damping(), m:stiffness() + (idle + idle:t()) / 2)
end

--- Runs a model, and again with more links for as long as the idle ones matter.
---@param m abut.model a reduced one
---@param sets abut.screened_set[]
---@param options table of a transient that keeps its states
---@param snapshots integer the most samples to record
---@return abut.screened_run
---@return abut.link_record of all the links
---@return boolean screened whether any link was idle
function Screen:run(m, sets, options, snapshots)
  local screened, chosen = m, {}
  local reads_all = options.stop or options.envelopes
  for _, set in ipairs(reads_all and {} or sets) do
    chosen[set] = self:links_of(set)
    screened = chosen[set] and with_only(screened, set, chosen[set]) or screened
  end
  local result = abut.transient(screened, options)
  local samples = loading.spread(#result.time, snapshots)
  local record = Sampler.record(m, core.sampling.names(m), result, samples)
  local again = false
  for set, links in pairs(chosen) do
    again = self:widen(set, links, record) or again
  end
  if again then
    return self:run(m, sets, options, snapshots)
  end
  local run = { result = result, idle = {}, time = result.time, energy = result.energy, outputs = result.outputs }
  for _, name in ipairs(core.sampling.names(m)) do
    local own = result:states("force", name)
    record.force[name] = own:size() == record.force[name]:size() and own:sub(nil, samples) or record.force[name]
  end
  for set, links in pairs(chosen) do
    complete(run, set, links, record, samples)
  end
  return setmetatable(run, Run), record, screened ~= m
end

return Screen
