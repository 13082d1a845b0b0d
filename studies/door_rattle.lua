-- A door's trim rattles against its frame on a rough road: the full model against reduced ones.
-- Follows the workflow of Basheer and Godborg (2019), sections 3.3 to 3.7, on a door of simpler shape.
local abut = require "abut"
local args = abut.args { { "refine", default = 3, kind = "count" }, { "duration", default = 1, help = "up to 1 s" },
                         { "rms", default = 2.5, help = "of the acceleration, in m/s²" } }
local door = abut.models.door { refine = args.refine }
local function road(seed)
  local shaking = abut.signal.multisine { period = 1, band = { 5, 100 }, seed = seed, rms = args.rms }
  return { ground = { false, false, shaking }, duration = args.duration, sample = 1e-4, method = "hht", dt = 1e-4 }
end

local modes = door:modes { count = 40 }.shapes -- a linear run of these shows where the two can touch
local near = abut.rattle.precheck(abut.reduce(door, modes), { first = "trim", second = "frame", transient = road(1) })
local felt = abut.law.penalty { k = 5e7 }
local function touching(m, spacing)
  m = m:copy()
  return m, m:contact { name = "trim", first = "trim", second = "frame", only = near, spacing = spacing, law = felt }
end
local full, links = touching(door)
local function pruned(spacing)
  local keep = abut.rattle.participating(modes, { dofs = touching(door, spacing):sets().interface, eta = 0.25 })
  return touching(abut.craig_bampton(door, { modes = 80, keep = keep }), spacing)
end
local function adaptive() -- trained on another road
  local T = abut.basis.adaptive(full, { size = 120, modes = 80, rounds = 5, train = road(2) })
  return (abut.reduce(full, T):diagonalised())
end
local models = {
  { "full", function() return full end },
  { "Guyan", function() return abut.guyan(full) end },
  { "Craig-Bampton", function() return abut.craig_bampton(full, { modes = 80 }) end },
  { "pruned", pruned },
  { "pruned and coarser", function() return pruned(0.08) end },
  { "adaptive", adaptive },
}
local rows, events, map = abut.compare_rattle { models = models, links = links, transient = road(1), pause = 1e-3 }
print(rows)
rows:write "out/door_rattle.csv"
events:filter { model = "full" }:write "out/door_events.csv"
map:write "out/door_map.csv"

local function rattling(place)
  return place.impacts == 0 and "at risk" or place.impacts < 5 and "1 to 4 impacts" or "5 or more"
end
events = events:with_units { time = "s", force = "N" }:with_labels { force = "peak force" }
map = map:with_units { x = "m", y = "m" }:with_labels { x = "x on the trim" }:with_fields { rattling = rattling }
local blows = events:plot { x = "time", y = "force", by = "model", style = { "stems", "points" } }
local trim = { x = { 0, 0.9 }, y = { 0, 0.6 } }
local places = map:plot { x = "x", y = "y", by = "rattling", style = "points", ranges = trim, equal = true }
abut.plot { panels = { blows, places }, out = "out/door_rattle.png" }
