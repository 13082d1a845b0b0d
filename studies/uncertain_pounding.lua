-- Which uncertainties govern the pounding of an isolated building? A Latin hypercube gives the scatter
-- of its response to a velocity pulse, and Sobol indices share that scatter among five factors.
local abut = require "abut"
local count = abut.args { { "count", default = 200, kind = "count", help = "draws; each takes eight runs" } }.count

local factors = {
  velocity = { lognormal = { 0.7, 0.25 } }, -- of the pulse, in m/s
  period = { uniform = { 1.2, 2.4 } }, -- of the pulse, in s
  friction = { normal = { 0.08, 0.01 } },
  gap = { uniform = { 0.08, 0.15 } },
  wall_k = { lognormal = { 1.8e7, 0.4 } }, -- the wall's stiffness, in N/m
}
local storey = { mass = 4800, k = 6e6, c = 1.5e4, height = 1.2 }

local function pound(case)
  local contact = abut.law.penalty { k = 3e8 }
  local building = abut.models.isolated_building {
    base_mass = 8400,
    storeys = { storey, storey, storey },
    isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = case.friction, yield = 5e-4 },
    moat = { gap = case.gap, mass = 180, k = case.wall_k, damping = 0.4, contact = contact },
  }
  local pulse = abut.pulse_motion { velocity = case.velocity, period = case.period, duration = 8 }
  return abut.transient(building, { ground = pulse }):peaks()
end

local outputs = { "impact_force", "drift_ratio" }
local cases = abut.sample { of = factors, count = count, run = pound, on_error = "stop", out = "out/scatter.csv" }
local indices = abut.sensitivity { of = factors, count = count, run = pound, outputs = outputs, out = "out/sobol.csv" }
print(cases:summarise "impact_force")
print(indices)

cases = cases:with_units { velocity = "m/s" }:with_labels { velocity = "velocity of the pulse" }
local scatter = cases:plot { x = "velocity", y = outputs, style = "points" }
local shares = indices:plot { x = "factor", y = { { "first", "total" } }, panels = "output", style = "points" }
abut.plot { panels = { scatter, shares }, columns = 2, out = "out/uncertain_pounding.png" }
