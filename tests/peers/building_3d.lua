-- A lopsided building of eight storeys on twenty bearings, shaken in x and y, beside OpenSees.
-- abut's side alone: abut run tests/peers/building_3d.lua --alone
local abut, opensees, race = require "abut", require "support.opensees", require "support.race"

local PLAN, BASE_MASS, FLOOR_MASS, HEIGHT = { 32, 24 }, 9e5, 6e5, 3.2
local Y_SHARE, DASHPOT = 0.8, 0.005 -- of a storey's stiffness in x; and its dashpot over its stiffness, in seconds

-- `k` is the first storey's stiffness, `centre` is where the storeys' stiffness acts, and `grid` the bearings' middle.
local rubber = {
  { k = 1.4e9, centre = { 0, 0 }, grid = { 1.5, -1 }, bearing = { k = 1.25e6, strength = 1.7e5, yield = 0.015 } },
  { k = 1.4e9, centre = { 2.5, 1.5 }, grid = { 0, 0 }, bearing = { k = 1.6e6, strength = 2.2e5, yield = 0.012 } },
  { k = 1.1e9, centre = { -2, 1 }, grid = { 1, 1.2 }, bearing = { k = 1e6, strength = 2e5, yield = 0.02 } },
}
local pendulums = {
  { k = 1.4e9, centre = { 2.5, 1.5 }, grid = { 0, 0 }, bearing = { k = 8e7, mu = 0.06, radius = 4 } },
  { k = 1.4e9, centre = { -2, 2 }, grid = { 1, -0.8 }, bearing = { k = 1e8, mu = 0.08, radius = 3 } },
  { k = 1.8e9, centre = { 3, -1 }, grid = { -0.8, 0.5 }, bearing = { k = 7e7, mu = 0.05, radius = 5 } },
}

local motions = abut.pulse_motions { count = 6 }

-- Each building under a pair of motions of its own.
local function cases(name, buildings, kv, cv)
  for i, case in ipairs(buildings) do
    case.name = ("%s %d"):format(name, i)
    case.ground = { motions[2 * i - 1], motions[2 * i] }
    case.duration = 20
    case.bearing.kv, case.bearing.cv = kv, cv
    case.points, case.stiffnesses = {}, {}
    for n = 0, 19 do
      case.points[n + 1] = { 7 * (n % 5 - 2) + case.grid[1], 7 * (n // 5 - 1.5) + case.grid[2] }
    end
    for storey = 1, 8 do
      case.stiffnesses[storey] = case.k * (1 - 0.07 * (storey - 1))
    end
  end
  return buildings
end

-- No envelope recorder has the drift at a corner. So both record the force in the first storey's springs.
local function add_spring_shear(m, case)
  local x, y = table.unpack(case.centre)
  local rows = { rows = 2, cols = m:size() }
  for row, weights in ipairs {
    { ["floor_1.x"] = 1, ["base.x"] = -1, ["base.ry"] = -HEIGHT, ["floor_1.twist"] = -y, ["base.twist"] = y },
    { ["floor_1.y"] = 1, ["base.y"] = -1, ["base.rx"] = HEIGHT, ["floor_1.twist"] = x, ["base.twist"] = -x },
  } do
    for dof, weight in pairs(weights) do
      rows[#rows + 1] = { row, m:dofs(dof)[1], weight * case.k * (row == 1 and 1 or Y_SHARE) }
    end
  end
  return m:output { name = "spring_shear", weights = abut.sparse(rows) }
end

local function build(case)
  local law = (case.bearing.mu and abut.law.sliding_bearing or abut.law.rubber_bearing)(case.bearing)
  local bearings, storeys = {}, {}
  for i, at in ipairs(case.points) do
    bearings[i] = { at = at, law = law }
  end
  for i, k in ipairs(case.stiffnesses) do
    local c = DASHPOT * k
    storeys[i] =
      { mass = FLOOR_MASS, height = HEIGHT, centre = case.centre, k = { k, Y_SHARE * k }, c = { c, Y_SHARE * c } }
  end
  local building = { plan = PLAN, base_mass = BASE_MASS, bearings = bearings, storeys = storeys }
  return add_spring_shear(abut.models.isolated_building_3d(building), case)
end

-- There are 30 equations, as in abut. A storey is a beam whose ends rock with the base, so that it deforms in shear.
-- abut's dish is shallow. Stretching the vertical axis tenfold leaves the shallow equations as they are, and makes the
-- further terms of singleFPBearing's sphere a hundred times smaller.
local TCL = [=[
set sliding [info exists bearing(mu)]
set stretch [expr {$sliding ? 10 : 1}]
set square [expr {$stretch**2}]
set spread_x [expr {[lindex $plan 0]**2 / 12.0}]
set spread_y [expr {[lindex $plan 1]**2 / 12.0}]
set h [expr {$stretch * $height}]
proc floor {tag z mass} {
  global square spread_x spread_y
  node $tag 0 0 $z -mass $mass $mass [expr {$square * $mass}] [expr {$square * $mass * $spread_y}] \
    [expr {$square * $mass * $spread_x}] [expr {$mass * ($spread_x + $spread_y)}]
}
floor 1 0 $base_mass

geomTransf Linear 1 1 0 0 -jntOffset {*}$centre 0 {*}$centre 0
set top 1
foreach kx $stiffnesses {
  set ky [expr {$y_share * $kx}]
  floor [incr top] [expr {($top - 1) * $h}] $floor_mass
  equalDOF 1 $top 3 4 5
  element elasticBeamColumn $top [expr {$top - 1}] $top 1 1 1 [expr {$h * ($kx * $spread_y + $ky * $spread_x)}] \
    [expr {$kx * $h**3 / 12}] [expr {$ky * $h**3 / 12}] 1
}
region 1 -eleOnlyRange 2 $top -rayleigh 0 0 $dashpot 0

uniaxialMaterial Elastic 1 [expr {$square * $bearing(kv)}] [expr {$square * $bearing(cv)}]
uniaxialMaterial Elastic 2 0
set others {-P 1 -T 2 -My 2 -Mz 2 -orient 0 0 1 1 0 0}
if {$sliding} { frictionModel Coulomb 1 [expr {$bearing(mu) / $stretch}] }
set weight [expr {$g * ($base_mass + ($top - 1) * $floor_mass)}]
set tag 100
foreach point $points {
  node [set low [incr tag]] {*}$point 0; fix $low 1 1 1 1 1 1
  node [incr tag] {*}$point 0; rigidLink beam 1 $tag
  if {$sliding} {
    element singleFPBearing $tag $low $tag 1 [expr {$stretch * $bearing(radius)}] \
      [expr {$bearing(k) + $weight / [llength $points] / $bearing(radius)}] {*}$others -inclVertDisp -iter 25 1
  } else {
    set elastic [expr {$bearing(k) + $bearing(strength) / $bearing(yield)}]
    element elastomericBearingPlasticity $tag $low $tag $elastic $bearing(strength) [expr {$bearing(k) / $elastic}] \
      0 1 {*}$others
  }
}

constraints Transformation
if {$sliding} {
  pattern Plain 3 Linear { load 1 0 0 [expr {-$stretch * $weight}] 0 0 0 }
  numberer RCM; system BandGeneral; test NormDispIncr 1e-10 50; algorithm Newton; integrator LoadControl 1
  analysis Static; advance 1
  loadConst -time 0; wipeAnalysis; constraints Transformation
}
pattern UniformExcitation 1 1 -accel 1
pattern UniformExcitation 2 2 -accel 2
peak base_x Node -node 1 -dof 1 disp
peak base_y Node -node 1 -dof 2 disp
peak base_twist Node -node 1 -dof 6 disp
peak spring_shear Element -ele 2 -dof 2 3 localForce
peak roof_acceleration Node -timeSeries 1 2 -node $top -dof 1 2 accel
]=]

local function tcl(case)
  return opensees.variables {
    plan = PLAN,
    base_mass = BASE_MASS,
    floor_mass = FLOOR_MASS,
    height = HEIGHT,
    y_share = Y_SHARE,
    dashpot = DASHPOT,
    g = abut.g,
    stiffnesses = case.stiffnesses,
    centre = case.centre,
    points = case.points,
    bearing = case.bearing,
  } .. TCL
end

local function compare(title, buildings, best)
  race {
    title = title,
    target = 100,
    cases = buildings,
    build = build,
    space = "-ndm 3 -ndf 6",
    tcl = tcl,
    least_step = 1e-3,
    best = best,
    peaks = { "base_x", "base_y", "base_twist", "spring_shear", "roof_acceleration" },
  }
end

local best =
  { scheme = "NewmarkExplicit 0.5; algorithm Linear -factorOnce", system = "ProfileSPD", test = "NormDispIncr 1e-6" }
compare("The 3D building on lead-rubber bearings", cases("rubber", rubber, 2.5e9, 2.5e6), best)
compare("The 3D building on friction pendulums", cases("pendulums", pendulums, 5e9, 4e6), best)
