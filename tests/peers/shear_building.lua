-- A sweep of the yielding shear building that strikes its moat walls, beside OpenSees.
-- abut's side alone: abut run tests/peers/shear_building.lua --alone
local abut, opensees = require "abut", require "support.opensees"
local moat, race = require "support.moat", require "support.race"

local STOREY = { mass = 4800, k = 6e6, c = 1.5e4, fy = 9e4, hardening = 0.02 }

local function build(case)
  return abut.models.isolated_building(moat.around({ storeys = { STOREY, STOREY, STOREY } }, case))
end

local BASE = [[
proc slider {tag mass} { node $tag 0 -mass $mass }
node 90 0; fix 90 1
]]

local STOREYS = [[
uniaxialMaterial Steel01 1 $storey(fy) $storey(k) $storey(hardening)
uniaxialMaterial Elastic 2 0 $storey(c)
foreach floor {2 3 4} {
  slider $floor $storey(mass)
  element zeroLength $floor [expr {$floor - 1}] $floor -mat 1 2 -dir 1 1
}
peak drift_1 Element -ele 2 deformation
peak roof_acceleration Node -timeSeries 1 -node 4 -dof 1 accel
]]

local function tcl(case)
  return BASE .. moat.tcl(case) .. opensees.variables { storey = STOREY } .. STOREYS
end

race {
  title = "The shear building between moat walls",
  target = 1500,
  one_step = true,
  cases = moat.cases(abut.law.impact_names, abut.pulse_motions { count = 10 }, { 0.08, 0.1, 0.13 }),
  peaks = moat.peaks,
  build = build,
  space = "-ndm 1 -ndf 1",
  tcl = tcl,
  least_step = 1e-5,
  best = moat.best,
}
