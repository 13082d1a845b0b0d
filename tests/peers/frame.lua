-- A sweep of the hinged Buffalo frame that strikes its moat walls, beside OpenSees.
-- abut builds and reduces the frame anew for each case. Its side alone: abut run tests/peers/frame.lua --alone
local abut, opensees = require "abut", require "support.opensees"
local moat, race = require "support.moat", require "support.race"

local function section(area, I, Z, depth, web, width, flange)
  local inch = 0.0254
  return {
    area = area * inch ^ 2,
    I = I * inch ^ 4,
    Z = Z * inch ^ 3,
    depth = depth * inch,
    web = web * inch,
    width = width * inch,
    flange = flange * inch,
  }
end

local MASS, HEIGHT, SPAN, E, FY = 4800, 1.2, 2.4, 200e9, 345e6
local RHO = 10 -- the floors carry the mass: a componentElement2d has no rotary inertia
local HINGE = { cap = 1.1, theta_p = 0.05, theta_pc = 0.25, residual = 0.4, theta_u = 0.4, lambda_s = 2, lambda_c = 2 }
local COLUMN = section(2.93, 12.3, 5.66, 5, 0.214, 3.00, 0.326)
local BEAMS = {
  section(2.79, 6.76, 4.04, 4, 0.326, 2.80, 0.293),
  section(2.26, 6.05, 3.50, 4, 0.193, 2.66, 0.293),
  section(2.20, 2.91, 2.35, 3, 0.349, 2.51, 0.260),
}

local HINGE_HZ = 140 -- at the default of 125, the hinges' added inertia puts two peaks just over 1% off

local function frame()
  local storeys = {}
  for i, beam in ipairs(BEAMS) do
    storeys[i] = { mass = MASS, height = HEIGHT, column = COLUMN, beam = beam }
  end
  return { storeys = storeys, span = SPAN, E = E, fy = FY, rho = RHO, hinge = HINGE, hinge_hz = HINGE_HZ }
end

local function build(case)
  return abut.models.moment_frame(moat.around(frame(), case))
end

-- The frame with nothing condensed and no inertia added, which is the one that OpenSees has.
local function whole()
  local description = frame()
  description.reduced, description.hinge_hz = false, false
  return description
end

local function converged(case)
  local m = abut.models.moment_frame(moat.around(whole(), case))
  return abut.transient(m, { ground = case.ground[1], method = "generalized_alpha", tolerance = 1e-6 })
end

-- Like abut, OpenSees has half of the symmetric frame, at twice the stiffness and strength. A componentElement2d
-- condenses its hinges; they also take the member's flexibility in shear, which leaves the whole as it is in abut.
local MEMBERS = [=[
proc slider {tag mass} { node $tag 0 0 -mass $mass 0 0; fix $tag 0 1 1 }
node 90 0 0; fix 90 1 1 1
set G [expr {$E / 2.6}]

# Makes the hinge `tag` for a member, and returns the second moment of area that goes with it.
proc hinge {tag section length} {
  global E G fy imk
  array set s $section
  set bending [expr {6 * $E * $s(I) / $length}]
  set shear [expr {2 * $bending / ($G * $s(web) * $s(depth) * $length)}]
  set my [expr {$fy * $s(Z)}]
  set k [expr {$bending / (1.5 * $shear)}]
  set extra [expr {$my / $k - $my / (2 * $bending)}]
  set side [list [expr {$imk(theta_p) + ($imk(cap) - 1) * $extra}] [expr {$imk(theta_pc) - $imk(cap) * $extra}] \
    $imk(theta_u) [expr {2 * $my}] $imk(cap) $imk(residual)]
  uniaxialMaterial IMKBilin $tag [expr {2 * $k}] {*}$side {*}$side $imk(lambda_s) $imk(lambda_c) 1e9 1 1 1 1 1
  return [expr {2 * $s(I) / (1 - $shear / 2)}]
}

# Krawinkler's panel, as materials `tag` for the web and `tag` + 1 for the flanges.
proc panel {tag section depth} {
  global G fy span height
  array set s $section
  set share [expr {1 - $s(depth) / $span - $depth / $height}]
  set yield [expr {$share * $fy / (sqrt(3) * $G)}]
  set elastic [expr {2 * 0.95 * $G * $s(depth) * $depth * $s(web) / $share**2}]
  set flanges [expr {2 * 0.95 * $G * $s(width) * $s(flange)**2 / $share**2 - 0.03 * $elastic}]
  set web [expr {$elastic - $flanges}]
  uniaxialMaterial Steel01 $tag [expr {$web * $yield}] $web [expr {0.03 * $elastic / $web}]
  uniaxialMaterial ElasticPP [expr {$tag + 1}] $flanges [expr {4 * $yield}]
}
]=]

-- Node n is a floor's joint with its column, 10 + n the same with its beam, and 20 + n the middle of that beam.
-- The modal damping is dashpots between each pair of levels, and the leaning column a spring of negative stiffness.
local STOREYS = [=[
uniaxialMaterial Elastic 1 1e-3
set n 1; set below 0; set width $column(depth)
foreach beam $beams {
  set y [expr {$n * $height}]; set depth [dict get $beam depth]; set t [expr {100 * [incr n]}]
  node $n 0 $y -mass $floor_mass 0 0; node 1$n 0 $y; node 2$n [expr {$span / 2}] $y
  equalDOF $n 1$n 1 2; fix 2$n 1 1 1

  set length [expr {$height - ($below + $depth) / 2}]
  geomTransf Linear $n -jntOffset 0 [expr {$below / 2}] 0 [expr {-$depth / 2}]
  element componentElement2d $n [expr {$n - 1}] $n [expr {2 * $column(area) * $length / $height}] $E \
    [hinge $t [array get column] $length] $n $t $t
  geomTransf Linear 1$n -jntOffset [expr {$width / 2}] 0 0 0
  element componentElement2d 1$n 1$n 2$n 1e-15 $E [hinge [incr t] $beam [expr {$span - $width}]] 1$n $t 1
  panel [incr t] [array get column] $depth
  element zeroLength 2$n $n 1$n -mat $t [incr t] -dir 3 3

  set row [lindex $damping $n-2]
  for {set lower 1} {$lower < $n} {incr lower} {
    set c [expr {$lower == 1 ? [tcl::mathop::+ {*}$row] : -[lindex $row $lower-2]}]
    set k [expr {$lower == $n - 1 ? -$g * $floor_mass * ([llength $beams] + 2 - $n) / $height : 0}]
    uniaxialMaterial Elastic [incr t] $k $c
    element zeroLength $t $lower $n -mat $t -dir 1
  }
  if {$n == 2} { peak drift_1 Element -ele $t deformation }
  set below $depth
}
peak roof_acceleration Node -timeSeries 1 -node $n -dof 1 accel
]=]

local floors = abut.range(1, #BEAMS)
local variables = opensees.variables {
  floor_mass = MASS,
  height = HEIGHT,
  span = SPAN,
  E = E,
  fy = FY,
  g = abut.g,
  imk = HINGE,
  column = COLUMN,
  beams = BEAMS,
  damping = abut.models.moment_frame(whole()):damping():sub(floors, floors):dense():totable(),
}

local function tcl(case)
  return variables .. MEMBERS .. moat.tcl(case) .. STOREYS
end

-- These pulses reach the walls and leave the drift under 5%, where rotations are still small.
local pulses = abut.pulse_motions { count = 11 }
local motions = { pulses[2], pulses[5], pulses[7], pulses[9], pulses[11] }

race {
  title = "The frame with hinges between moat walls",
  target = 300,
  one_step = true,
  cases = moat.cases({ "linear", "hertzdamp", "muthukumar" }, motions, { 0.1 }),
  peaks = moat.peaks,
  build = build,
  converged = converged,
  space = "-ndm 2 -ndf 3",
  tcl = tcl,
  least_step = 1e-5,
  best = moat.best,
}
