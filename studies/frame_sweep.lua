-- The hinged Buffalo frame between moat walls: 28 motions, 5 gaps, 5 impact laws and 2 walls.
-- Repeats the 1,400 cases of Hughes (2020), section 3.3.2, given its records; the frame is not calibrated.
local abut = require "abut"
local args = abut.args { { "records", help = "their folder; by default, generated pulses", read = abut.read_motions } }
local motions = args.records or abut.pulse_motions { count = 28 }
local frame = abut.models.moment_frame()
local bearing = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }
local walls = { -- Table 3.2
  { name = "concrete", kh = 7.4e9, mass = 130, k = 4.2e5, damping = 2 },
  { name = "steel", kh = 1.2e10, mass = 180, k = 1.8e7, damping = 0.4 },
}

local function pound(case)
  local wall = case.wall
  local mass = abut.law.effective_mass(8400, wall.mass)
  local contact = abut.law.impact(case.law, { kh = wall.kh, e = 0.7, mass = mass, indentation = 6.4e-4 })
  local building = abut.models.isolated_building {
    superstructure = frame, floors = { 1, 2, 3 }, heights = { 1.2, 1.2, 1.2 }, base_mass = 8400, isolator = bearing,
    moat = { gap = case.gap, mass = wall.mass, k = wall.k, damping = wall.damping, contact = contact },
  }
  local r = abut.transient(building, { ground = case.motion, stop = { drift_ratio = 0.05 } })
  local hard = r:collisions { pause = 0.02, min_velocity = 0.1, min_force = 5e3 }
  return r:peaks { hard_impacts = #hard, stopped = r.stopped ~= nil }
end

local over = { wall = walls, law = abut.law.impact_names, gap = { 0.08, 0.10, 0.13, 0.15, 0.18 }, motion = motions }
local rows = abut.sweep { over = over, run = pound, on_error = "stop", out = "out/frame_sweep.csv" }
local struck = rows:with_units { gap = "m" }:filter(function(row) return row.hard_impacts > 0 end)
local counts = "%d cases, %d with an impact over 10 cm/s and 5 kN, %d stopped at 5%% drift"
print(counts:format(#rows, #struck, #rows:filter { stopped = true }))

local peaks = { "impact_force", "base_acceleration", "drift_ratio" }
for _, peak in ipairs(peaks) do
  local of_each_law = struck:summarise(peak, { by = { "wall", "law" } })
  print(of_each_law:summarise("mean", { by = "wall" }))
end
struck:plot {
  x = "gap", y = peaks, by = "law", panels = "wall", band = "none",
  title = "Means over the cases with a hard impact; a run ends at 5% drift", out = "out/frame_sweep.png",
}
