--- The table that compares models of one rattling structure by their events.
local abut = require "abut"
local where = "abut.compare_rattle"

local COLUMNS = { "model", "dofs", "build", "run", "speedup", "events", "matched", "precise", "mean", "worst" }

---@class abut.rattle_comparison
---@field models table[] each is `{name, build}`, and the first is the reference. `build()` returns a model, and its
---  links if they are not `links`
---@field links abut.rows from m:contact
---@field transient table the options of each run
---@field pause? number as for `abut.rattle.events`

--- Builds and runs each model in turn, timing both, and matches its events with those of the first.
---@param options abut.rattle_comparison
---@return abut.rows models the seconds to `build` and to `run` each, its `speedup`, and how its events match
---@return abut.rows events of all the models, each with its `model`
---@return abut.rows map of the reference, as from `abut.rattle.map`
function abut.compare_rattle(options)
  local o =
    abut.options(where, options, { models = "table[]", links = "table", transient = "table", pause = "nonnegative?" })
  local rows = {}
  local runs = {}
  local map
  for i, entry in ipairs(o.models[1] and o.models or abut.fail(where, "there are no models")) do
    local name = abut.expect(where, "a model's name", entry[1], "string")
    local began = abut.clock()
    local m, links = abut.expect(where, "what builds " .. name, entry[2], "function")()
    local built = abut.clock()
    local r = abut.transient(m, o.transient)
    local row = { model = name, dofs = m:size(), build = built - began, run = abut.clock() - built }
    rows[i] = row
    runs[i] = { model = name, events = abut.rattle.events(r, links or o.links, { pause = o.pause }) }
    map = map or abut.rattle.map(r, links or o.links)
    local match = abut.rattle.match(runs[i].events, runs[1].events)
    row.speedup = rows[1].run / row.run
    row.events = #runs[i].events
    row.matched = match.matched
    row.precise = match.precise
    row.mean = match.mean_error
    row.worst = match.worst_error
  end
  local models = abut.rows(rows, COLUMNS):with_units { build = "s", run = "s" }
  return models, abut.rows(runs, { "model", "time" }):flatten "events", map
end
