-- An isolated building between moat walls, over motions, gaps, impact laws and walls.
-- Repeats the parametric study of Hughes (2020), section 3.3.2, with a shear building for its frame.
local abut = require "abut"
local args = abut.args { { "records", help = "their folder; by default, generated pulses", read = abut.read_motions } }
local motions = args.records or abut.pulse_motions { count = 14, seed = 1 }
local walls = { { name = "concrete", mass = 130, k = 4.2e5, damping = 2.0, kh = 7.4e9 },
                { name = "steel", mass = 180, k = 1.8e7, damping = 0.4, kh = 1.2e10 } }
local storey = { mass = 4800, k = 6e6, c = 1.5e4, fy = 9e4, hardening = 0.02, height = 1.2 }
local isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }

local function pound(case)
  local mass = abut.law.effective_mass(8400, case.wall.mass)
  local law = abut.law.impact(case.law, { kh = case.wall.kh, e = 0.7, mass = mass, indentation = 6.4e-4 })
  local moat = { gap = case.gap, mass = case.wall.mass, k = case.wall.k, damping = case.wall.damping, contact = law }
  local plan = { base_mass = 8400, storeys = { storey, storey, storey }, isolator = isolator, moat = moat }
  local r = abut.transient(abut.models.isolated_building(plan), { ground = case.motion, stop = { drift_ratio = 0.05 } })
  local impacts = r:collisions { pause = 0.02, min_velocity = 0.1, min_force = 5e3 }
  return r:peaks { impacts = impacts, impact_count = #impacts, stopped = r.stopped ~= nil }
end

local over = { motion = motions, gap = { 0.08, 0.10, 0.13, 0.15, 0.18 }, law = abut.law.impact_names, wall = walls }
local rows = abut.sweep { over = over, run = pound, on_error = "stop", out = "out/moat_wall_sweep.csv" }
local struck = rows:with_units { gap = "m" }:filter(function(row) return row.impact_count > 0 end)
local peaks = { "impact_force", "wall_displacement", "base_acceleration", "drift_ratio", "roof_acceleration" }
local files = { "out/moat_wall_{wall}.png", "out/moat_wall_{wall}.pdf" }
local means = struck:plot { x = "gap", y = peaks, by = "law", figures = "wall", out = files }
local blows = struck:flatten "impacts":plot { x = "velocity", y = "force", by = "law", panels = "wall", fit = "origin" }
local fits = struck:flatten "impacts":fit("velocity", "force", { origin = true, by = { "wall", "law", "gap" } })
local forces = struck:summarise("impact_force", { by = { "wall", "law" } })
local agreement = forces:summarise("mean", { by = "wall", spread = true })
local r2 = fits:summarise("r2", { by = "wall" })
local note = #rows .. " cases: " .. #struck .. " hit at over 10 cm/s and 5 kN; only they count. Runs end at 5% drift."
local parts = { note, means, forces, agreement, blows:write "out/moat_wall_force.png", r2, fits }
abut.report { out = "out/moat_wall_sweep.html", title = "Moat wall pounding", parts = parts, inputs = over }
print(("%s\n\n%s\n\n%s\n\nout/moat_wall_sweep.csv and out/moat_wall_sweep.html"):format(note, agreement, r2))
