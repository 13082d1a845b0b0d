-- A bridge deck on yielding piers, shaken along its length between two abutments. When a joint closes, the deck drives
-- the back wall into its fill, which gives way and stays there: each blow widens the gap for the next.
-- How do the joint's width and the fill change the deck's travel? The values are illustrative.
local abut = require "abut"

local args = abut.args { { "records", read = abut.read_motions, help = "a folder; generated pulses without one" } }
local motions = args.records or abut.pulse_motions { count = 6 }
local fills = { loose = { k = 1.7e8, fy = 3e6 }, dense = { k = 3.4e8, fy = 6e6 } } -- behind a wall of 12 by 1.7 m

local function bridge(gap, fill)
  local m = abut.model()
  local deck = m:dof { mass = 2.5e6 }
  local left = m:dof { mass = 6e4 } -- a back wall, with the soil that moves with it
  local right = m:dof { mass = 6e4 }
  m:link { name = "piers", first = deck, law = abut.law.bilinear { k = 1e8, fy = 4e6, hardening = 0.05 } }
  m:link { name = "piers_damping", first = deck, law = abut.law.dashpot { c = 1.6e6 } }
  local contact = abut.law.hertzdamp { kh = 5e10, e = 0.65 }
  m:link { name = "joints", first = { deck, right }, second = { left, deck }, gap = gap, law = contact }
  m:link { name = "stems", first = { left, right }, law = abut.law.bilinear { k = 1e8, fy = 8e5, hardening = 0.02 } }
  m:link { name = "radiation", first = { left, right }, law = abut.law.dashpot { c = 2e6 } }
  m:link { name = "fill", B = abut.matrix { { 0, 1, 0 }, { 0, 0, -1 } }, law = abut.law.backfill(fills[fill]) }
  m:output { name = "deck_displacement", dof = deck, unit = "m" }
  m:output { name = "wall_displacement", dof = { left, right }, unit = "m" }
  m:output { name = "left_wall", dof = left, unit = "m" }
  m:output { name = "right_wall", dof = right, unit = "m" }
  m:output { name = "impact_force", link = "joints", scale = -1, unit = "N" }
  m:output { name = "passive_force", link = "fill", scale = -1, unit = "N" }
  return m
end

local shown = { "deck_displacement", "wall_displacement", "impact_force", "passive_force" }
local rows = abut.sweep {
  over = { gap = { 0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2 }, fill = { "loose", "dense" }, motion = motions },
  run = function(case) return abut.transient(bridge(case.gap, case.fill), { ground = case.motion }):peaks(shown) end,
  on_error = "stop",
}
rows = rows:with_units { gap = "m" }
rows:write "out/bridge_abutments.csv"
print(rows:summarise("deck_displacement", { by = { "fill", "gap" } }))
rows:plot { x = "gap", y = shown, by = "fill", band = "range", out = "out/bridge_abutments.png" }

local r = abut.transient(bridge(0.025, "loose"), { ground = motions[1], sample = 1e-3 })
r:plot {
  { "deck_displacement", "left_wall", "right_wall" }, { x = "deck_displacement", y = "passive_force" },
  title = motions[1].name .. ", loose fill, joints of 25 mm", out = "out/bridge_abutments_history.png",
}
