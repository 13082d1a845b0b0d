-- Two neighbouring shear buildings, of eight storeys and of four, whose floors are level and can strike each other.
-- How does the gap between them change their drifts, and the accelerations of their roofs? The values are illustrative.
local abut = require "abut"

local args = abut.args { { "records", read = abut.read_motions, help = "a folder; generated pulses without one" } }
local motions = args.records or abut.pulse_motions { count = 6 }
local height = 3.2

-- Adds a building of yielding storeys, with a dashpot beside each. Gives its floors' DOFs.
local function add_building(m, name, storeys, mass, k, fy)
  local floors, below = {}, {}
  for i = 1, storeys do
    floors[i] = m:dof { mass = mass }
    below[i] = floors[i - 1] or 0
  end
  m:link { name = name, first = floors, second = below, law = abut.law.bilinear { k = k, fy = fy, hardening = 0.1 } }
  m:link { name = name .. "_dashpots", first = floors, second = below, law = abut.law.dashpot { c = 0.008 * k } }
  m:output { name = "drift_of_" .. name, dof = floors, relative_to = below, scale = 1 / height, unit = "1" }
  m:output { name = "roof_acceleration_of_" .. name, dof = floors[storeys], quantity = "acceleration", unit = "m/s²" }
  return floors
end

local function neighbours(gap)
  local m = abut.model()
  local tall = add_building(m, "taller", 8, 2e5, 3e8, 4e6)
  local low = add_building(m, "lower", 4, 3e5, 6e8, 5e6)
  local contact = abut.law.hertzdamp { kh = 2e10, e = 0.65 }
  m:link { name = "floors", first = low, second = { table.unpack(tall, 1, #low) }, gap = gap, law = contact }
  m:output { name = "impact_force", link = "floors", scale = -1, unit = "N" }
  m:output { name = "drift_above_contact", dof = tall[5], relative_to = tall[4], scale = 1 / height, unit = "1" }
  return m
end

local shown = {
  "impact_force", "drift_above_contact", "drift_of_taller", "drift_of_lower",
  "roof_acceleration_of_taller", "roof_acceleration_of_lower",
}
local rows = abut.sweep {
  over = { gap = { 0.005, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3 }, motion = motions }, on_error = "stop",
  run = function(case)
    local r = abut.transient(neighbours(case.gap), { ground = case.motion })
    return r:peaks { impacts = #r.impacts, table.unpack(shown) }
  end,
}
rows = rows:with_units { gap = "m" }
rows:write "out/neighbouring_buildings.csv"
print(rows:summarise("drift_above_contact", { by = "gap" }))
rows:plot { x = "gap", y = shown, band = "range", out = "out/neighbouring_buildings.png" }
