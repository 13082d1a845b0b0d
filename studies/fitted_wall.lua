-- From the pushover of a solid wall of reinforced concrete to the four numbers of a simple one, and the same building
-- pounding against each. The simple wall is what a sweep of thousands of cases can afford.
local abut = require "abut"
local args = abut.args {
  { "record", help = "its file; by default, a generated pulse", read = abut.read_motion },
  { "cells", default = 8, kind = "count", help = "up the wall" },
  { "duration", default = 2, help = "from when the building first nears the wall" },
}
local motion = args.record or abut.pulse_motion { velocity = 0.6, period = 2 }
local concrete = { E = 26.7e9, nu = 0.2, rho = 2400, fc = 50e6, ft = 3.1e6, fracture_energy = 148 }
local steel = { E = 200e9, rho = 7850, fy = 414e6, kinematic = 4.08e9 }

local part = abut.models.reinforced_wall {
  size = { 0.2, 1, 2.3 }, cells = { 3, 1, args.cells }, concrete = concrete, steel = steel, ratio = 0.01, cover = 0.035,
}
local cap = { name = "top", nodes = "wall.zmax", kind = "rigid" }
local solid = abut.assemble({ wall = part }, { spiders = { cap }, mass = "lumped" })
solid:fix "wall.zmin"
local top = solid:dofs("top", "x")[1]
local wall, pushover = abut.models.simple_wall(solid, { dof = top, to = 0.12 })
print(("mass %.0f kg, k %.3g N/m, fy %.3g N, hardening %.3f"):format(wall.mass, wall.k, wall.fy, wall.hardening))
local spring = abut.law.bilinear { k = wall.k, fy = wall.fy, hardening = wall.hardening }
local simple = abut.model { M = { { wall.mass } } }:link { name = "wall", first = 1, law = spring }

-- A rigid building on a friction pendulum, with the wall on one side.
local contact = abut.law.kelvin_voigt { k = 2e7, e = 0.7, mass = wall.mass }
local function pound(name, m, face)
  local base = m:dof { mass = 22800 }
  local isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }
  m:link { name = "isolator", first = base, law = isolator }
  m:link { name = "moat", first = face, second = base, gap = 0.1, law = contact }
  m:output { name = "building", dof = base, unit = "m", label = "building's displacement" }
  m:output { name = "top", dof = face, unit = "m", label = "wall's displacement" }
  m:output { name = "force", link = "moat", scale = -1, unit = "N", label = "impact force" }
  local before = abut.transient(m, { ground = motion, stop = { building = 0.095 }, method = "hht", dt = 0.005 })
  local pounding = { ground = motion, from = before, duration = args.duration, sample = 0.002 }
  pounding.method = "central_difference" -- cracking is cheaper to follow explicitly
  pounding.dt = math.min(0.8 * m:stable_step(), 1e-4)
  local r = abut.transient(m, pounding)
  return { wall = name, top = r:peak "top", force = r:peak "force", history = r:rows { "building", "top", "force" } }
end

local rows = abut.rows { pound("solid", solid, top), pound("simple", simple, 1) }
print(rows:select("wall", "top", "force"):with_units { top = "m", force = "N" })
local units = { displacement = "m", solid = "N", simple = "N" }
local curve = pushover:with_units(units):plot { x = "displacement", y = { { "solid", "simple" } } }
local run = rows:flatten "history":plot { x = "time", y = { "building", "top", "force" }, by = "wall" }
abut.plot { panels = { curve, run }, out = "out/fitted_wall.png" }
