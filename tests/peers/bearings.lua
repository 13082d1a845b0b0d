-- Each isolator and damper under a building of two storeys, beside OpenSees. The specs keep its peaks for these cases.
local abut, opensees, tally = require "abut", require "support.opensees", require "support.tally"
local shaken = dofile "tests/lua/support/bearing_cases.lua"

local args = abut.args { { "dt", default = 2e-4, help = "OpenSees' step" } }
local DURATION = 6

-- Node 1 is the base. A storey is a beam whose ends rock with the base, so that it deforms in shear.
local BUILDING = [=[
model basic -ndm 3 -ndf 6
set spread_x [expr {[lindex $plan 0]**2 / 12.0}]
set spread_y [expr {[lindex $plan 1]**2 / 12.0}]
set h $storey(height)
foreach tag {1 2 3} mass [list $base_mass $storey(mass) $storey(mass)] {
  node $tag 0 0 [expr {($tag - 1) * $h}] -mass $mass $mass $mass [expr {$mass * $spread_y}] \
    [expr {$mass * $spread_x}] [expr {$mass * ($spread_x + $spread_y)}]
}
geomTransf Linear 1 1 0 0
set inertia [expr {$storey(k) * $h**3 / 12}]
foreach top {2 3} {
  equalDOF 1 $top 3 4 5
  element elasticBeamColumn $top [expr {$top - 1}] $top 1 1 1 [expr {$h * $storey(k) * ($spread_x + $spread_y)}] \
    $inertia $inertia 1
}
region 1 -eleOnlyRange 2 3 -rayleigh 0 0 [expr {1.0 * $storey(c) / $storey(k)}] 0

node 4 0 0 0; fix 4 1 1 1 1 1 1
foreach tag {11 12 13} c $soil { uniaxialMaterial Elastic $tag 0 $c }
element zeroLength 4 4 1 -mat 11 12 13 -dir 3 4 5

uniaxialMaterial Elastic 1 $bearing(kv); uniaxialMaterial Elastic 2 0; uniaxialMaterial Elastic 3 1e14
set axes {0 0 1 1 0 0}
]=]

-- Each defines `place tag low high`, which puts a bearing between two nodes.
local ELEMENTS = {
  triple_pendulum = [=[
foreach tag {1 2 3} mu $bearing(mu) { frictionModel Coulomb $tag $mu }
proc place {tag low high} {
  element TripleFrictionPendulum $tag $low $high 1 2 3 1 2 2 2 {*}$::bearing(radii) {*}$::bearing(travel) \
    [expr {$::weight / 4}] $::bearing(yield) 1 1 1e-8
}
]=],
  sliding_bearing = [=[
array set mu $bearing(mu)
if {[info exists mu(drop)]} {
  frictionModel VelPressureDep 1 $mu(slow) $mu(fast) $mu(drop_load) $mu(drop) 1 $mu(rate)
} else {
  set factor [expr {$mu(load)**(1 - $mu(exponent))}]
  frictionModel VelNormalFrcDep 1 [expr {$factor * $mu(slow)}] $mu(exponent) [expr {$factor * $mu(fast)}] \
    $mu(exponent) $mu(rate) 0 0 1e3
}
proc place {tag low high} {
  element flatSliderBearing $tag $low $high 1 $::bearing(k) -P 1 -T 2 -My 2 -Mz 2 -orient {*}$::axes -iter 25 1e-4
}
]=],
  -- LeadRubberX works out its own vertical stiffness. This rubber, 60 cm across in 21 layers, has the case's.
  rubber_bearing = [=[
uniaxialMaterial Elastic 4 $bearing(k)
proc place {tag low high} {
  global bearing axes
  if {![info exists bearing(heating)]} { return [element zeroLength $tag $low $high -mat 4 4 1 -dir 1 2 3] }
  array set core $bearing(heating)
  set rubber [expr {$core(height) - $core(shims)}]
  set G [expr {$bearing(k) * $rubber / (acos(-1) / 4 * (0.6**2 - $core(diameter)**2))}]
  set alpha [expr {$bearing(k) / ($bearing(k) + $bearing(strength) / $bearing(yield))}]
  element LeadRubberX $tag $low $high $bearing(strength) $alpha $G 2e9 $core(diameter) 0.6 \
    [expr {$core(shims) / 20}] [expr {$rubber / 21}] 21 {*}$axes 10 0.5 1 0.5 0 0 0 11200 130 50 1.41e-5 0 0 0 0 1
}
]=],
}

-- A bearing's top does not turn, and is tied to the base by stiff springs. So it passes no P-delta moment, as in abut.
local SUPPORTS = [=[
if {[info exists damper(k)]} {
  uniaxialMaterial ViscousDamper 5 $damper(k) $damper(c) $damper(exponent)
} elseif {[info exists damper]} {
  uniaxialMaterial Viscous 5 $damper(c) $damper(exponent)
}
set tag 100
foreach point $points angle $angles {
  node [set low [incr tag]] {*}$point 0; fix $low 1 1 1 1 1 1
  node [set high [incr tag]] {*}$point 0; fix $high 0 0 0 1 1 1
  node [incr tag] {*}$point 0; rigidLink beam 1 $tag
  place $low $low $high
  element zeroLength $high $high $tag -mat 3 3 3 -dir 1 2 3
  lappend ties $high
  if {[info exists damper]} {
    element zeroLength $tag $low $tag -mat 5 -dir 1 \
      -orient [expr {cos($angle)}] [expr {sin($angle)}] 0 [expr {-sin($angle)}] [expr {cos($angle)}] 0
  }
}
]=]

-- The peaks are in the order of the case's outputs.
local SHAKE = [=[
proc solver {} {
  constraints Transformation; numberer RCM; system FullGeneral; test NormDispIncr 1e-9 30 5; algorithm KrylovNewton
}
pattern Plain 4 Linear { load 1 0 0 -$weight 0 0 0 }
solver; integrator LoadControl 1; analysis Static; advance 1
loadConst -time 0; wipeAnalysis
foreach axis {1 2 3} { pattern UniformExcitation $axis $axis -accel $axis }
solver; integrator Newmark 0.5 0.25; analysis Transient
array set peak {1 0 2 0 3 0 4 0 5 0}
for {set step 0} {$step < $steps} {incr step} {
  advance 1 $dt
  lassign [nodeDisp 1] x y z rx ry twist
  set load 0
  foreach tie $ties { set load [expr {$load + [lindex [eleResponse $tie basicForce] 2]}] }
  foreach i {1 2 3 4 5} value [list $x $y $twist [expr {[nodeDisp 2 1] - $x - $h * $ry}] $load] {
    set peak($i) [expr {max($peak($i), abs($value))}]
  }
}
foreach i {1 2 3 4 5} { report $i $peak($i) }
]=]

local function by_opensees(case)
  local building, points, angles, series = shaken.describe(case), {}, {}, {}
  for i, bearing in ipairs(building.bearings) do
    points[i], angles[i] = bearing.at, case.damper and math.rad(building.dampers[i].degrees) or 0
  end
  for axis, signal in ipairs(shaken.ground(case)) do
    series[axis] = opensees.series(axis, signal.dt, signal.values:totable())
  end
  local variables = opensees.variables {
    plan = building.plan,
    base_mass = building.base_mass,
    storey = building.storeys[1],
    weight = abut.g * (building.base_mass + 2 * building.storeys[1].mass),
    soil = shaken.soil,
    bearing = case.bearing.given,
    damper = case.damper,
    points = points,
    angles = angles,
    dt = args.dt,
    steps = math.floor(DURATION / args.dt + 0.5),
  }
  local script = variables .. BUILDING .. ELEMENTS[case.bearing.law] .. SUPPORTS .. table.concat(series) .. SHAKE
  return opensees.peaks(assert(opensees.start(script)()))
end

tally.heading "Bearings under a building, beside OpenSees: the largest difference in five peaks"
for _, case in ipairs(shaken.cases) do
  local theirs, off = by_opensees(case), 0
  local ours = abut.transient(shaken.build(case), { ground = shaken.ground(case), duration = DURATION })
  for i, name in ipairs(shaken.outputs(case)) do
    off = math.max(off, math.abs(ours:peak(name) / theirs[tostring(i)] - 1))
  end
  tally.report(case[1], off, 0.01)
end
tally.finish()
