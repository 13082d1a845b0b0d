-- The friction pendulum and the moat walls of Hughes (2020), under the shear building and the frame alike.
local abut, opensees = require "abut", require "support.opensees"
local moat = {}

local BASE_MASS, RESTITUTION, INDENTATION, YIELD_SHARE = 8400, 0.7, 6.4e-4, 0.1
local PENDULUM = { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }

moat.walls = {
  { name = "concrete", mass = 130, k = 4.2e5, damping = 2, kh = 7.4e9 },
  { name = "steel", mass = 180, k = 1.8e7, damping = 0.4, kh = 1.2e10 },
}
moat.peaks = { "impact_force", "base_displacement", "wall_displacement", "drift_1", "roof_acceleration" }

-- OpenSees' cheapest settings, which are the same under either building.
moat.best = {
  scheme = "Newmark 0.5 0.25; algorithm ModifiedNewton -factoronce",
  system = "ProfileSPD",
  test = "NormDispIncr 1e-6",
}

-- Adds the base, the isolator and the walls to a building's description. OpenSees' dashpots can pull, so these may too.
function moat.around(building, case)
  local wall = case.wall
  local contact = abut.law.impact(case.law, {
    kh = wall.kh,
    e = RESTITUTION,
    mass = abut.law.effective_mass(BASE_MASS, wall.mass),
    indentation = INDENTATION,
    a = YIELD_SHARE,
    tension = true,
  })
  building.base_mass = BASE_MASS
  building.isolator = abut.law.friction_pendulum(PENDULUM)
  building.moat = { gap = case.gap, mass = wall.mass, k = wall.k, damping = wall.damping, contact = contact }
  return building
end

-- The same in OpenSees. It needs a procedure `slider tag mass`, which makes a node that moves only in x.
-- Node 1 is the base. Nodes, elements and materials from 90 up are taken.
-- Muthukumar's law is two gaps side by side: ImpactMaterial overshoots as it closes, and needs a far shorter step.
local TCL = [=[
set k [expr {$wall(kh) * sqrt($indentation)}]
set mass [expr {1.0 / (1.0 / $base_mass + 1.0 / $wall(mass))}]
set pi [expr {acos(-1)}]
set loss [expr {0.4 * (1 - $e**2)}]
switch $law {
  linear { uniaxialMaterial ElasticPPGap 90 $k -1e20 -$gap }
  kelvin_voigt {
    uniaxialMaterial ViscoelasticGap 90 $k [expr {-2 * log($e) / hypot($pi, log($e)) * sqrt($k * $mass)}] -$gap
  }
  jankowski {
    set xi [expr {4.5 * sqrt(5) * (1 - $e**2) / ($e * ($e * (9 * $pi - 16) + 16))}]
    uniaxialMaterial JankowskiImpact 90 $wall(kh) $xi $mass -$gap
  }
  hertzdamp { uniaxialMaterial Hertzdamp 90 $wall(kh) [expr {1.6 * (1 - $e) / $e}] -$gap }
  muthukumar {
    set k2 [expr {$k * (1 - $loss / (1 - $a))}]
    set excess [expr {$k * (1 + $loss / $a) - $k2}]
    uniaxialMaterial ElasticPPGap 93 $k2 -1e20 -$gap
    uniaxialMaterial ElasticPPGap 94 $excess [expr {-$excess * $a * $indentation}] -$gap
    uniaxialMaterial Parallel 90 93 94
  }
}
uniaxialMaterial Elastic 91 $wall(k) [expr {2 * $wall(damping) * sqrt($wall(k) * $wall(mass))}]
set dish [expr {$pendulum(weight) / $pendulum(radius)}]
set stuck [expr {$dish + $pendulum(mu) * $pendulum(weight) / $pendulum(yield)}]
uniaxialMaterial Steel01 92 [expr {$stuck * $pendulum(yield)}] $stuck [expr {$dish / $stuck}]

slider 1 $base_mass; slider 91 $wall(mass); slider 92 $wall(mass)
element zeroLength 90 90 1 -mat 92 -dir 1
element zeroLength 91 90 91 -mat 91 -dir 1
element zeroLength 92 90 92 -mat 91 -dir 1
element zeroLength 93 1 91 -mat 90 -dir 1
element zeroLength 94 92 1 -mat 90 -dir 1

constraints Plain
pattern UniformExcitation 1 1 -accel 1
peak impact_force Element -ele 93 94 basicForce
peak base_displacement Node -node 1 -dof 1 disp
peak wall_displacement Node -node 91 92 -dof 1 disp
]=]

function moat.tcl(case)
  return opensees.variables {
    base_mass = BASE_MASS,
    e = RESTITUTION,
    indentation = INDENTATION,
    a = YIELD_SHARE,
    pendulum = PENDULUM,
    wall = case.wall,
    law = case.law,
    gap = case.gap,
  } .. TCL
end

-- Each law with each wall. The motions and the gaps take turns.
function moat.cases(laws, motions, gaps)
  local cases = {}
  for _, wall in ipairs(moat.walls) do
    for _, law in ipairs(laws) do
      local motion = motions[#cases % #motions + 1]
      cases[#cases + 1] = {
        name = ("%s, %s"):format(wall.name, law),
        wall = wall,
        law = law,
        gap = gaps[#cases % #gaps + 1],
        ground = { motion },
        duration = motion.dt * (#motion.values - 1),
      }
    end
  end
  return cases
end

return moat
