-- Laws that are driven along paths, beside OpenSees: the hinge, high-damping rubber, and contact with friction.
local abut, opensees, tally = require "abut", require "support.opensees", require "support.tally"

local function forces_by_opensees(variables, tcl)
  local script = opensees.variables(variables) .. "set file [open forces w]\n" .. tcl .. "close $file"
  return abut.vector(opensees.numbers(assert(opensees.start(script)()).forces))
end

local HINGE = [=[
model test
set side [list $p(theta_p) $p(theta_pc) $p(theta_u) $p(my) $p(cap) $p(residual)]
uniaxialMaterial IMKBilin 1 $p(k) {*}$side {*}$side $p(lambda_s) $p(lambda_c) $p(lambda_k) \
  $p(exponent) $p(exponent) $p(exponent) 1 1
uniaxialTest 1
set from 0
foreach to $turns {
  for {set i 1} {$i <= $steps} {incr i} { strainUniaxialTest [expr {$from + ($to - $from) * $i / $steps}] }
  puts $file [stressUniaxialTest]
  set from $to
}
]=]

-- The difference in the moments at the ends of ten random legs, over the yield moment.
local function random_hinge()
  local function between(low, high)
    return low + (high - low) * math.random()
  end
  local p = { k = 1e4, my = 100, cap = between(1.05, 1.3), residual = between(0.1, 0.5), exponent = between(1, 1.5) }
  p.theta_p, p.theta_pc, p.theta_u = between(0.02, 0.06), between(0.1, 0.3), between(0.1, 0.3)
  p.lambda_s, p.lambda_c, p.lambda_k = between(1, 4), between(1, 4), between(1, 4)
  local turns, path, steps = {}, {}, 500
  for leg = 1, 10 do
    local from = turns[leg - 1] or 0
    turns[leg] = between(-0.15, 0.15)
    for i = 1, steps do
      path[#path + 1] = from + (turns[leg] - from) * i / steps
    end
  end
  local theirs = forces_by_opensees({ p = p, turns = turns, steps = 10 * steps }, HINGE)
  p.opensees = true
  local ours = abut.law.trace(abut.law.imk(p), path):sub(abut.range(steps, #path, steps), nil)
  return (ours - theirs):peak() / p.my
end

-- Node 2 is moved along time series 1 to 3, in x, y and z. `element` makes element 1 between nodes 1 and 2.
local DRIVE = [=[
model basic -ndm 3 -ndf 6
node 1 0 0 0; fix 1 1 1 1 1 1 1
node 2 0 0 0; fix 2 0 0 0 1 1 1
eval $element
foreach axis {1 2 3} { pattern Plain $axis $axis { sp 2 $axis 1 } }
constraints Penalty 1e20 1e20; numberer Plain; system FullGeneral; test NormDispIncr 1e-10 10; algorithm Newton
integrator LoadControl [expr {1.0 / $steps}]; analysis Static
for {set i 0} {$i < $points} {incr i} {
  advance $steps
  reactions
  puts $file [lrange [nodeReaction 1] 0 2]
}
]=]

-- The difference in the shear over its peak. `path` gives x, y and z from t = 0 to 1. OpenSees takes shorter steps.
local function along(path, law, element)
  local points, steps = 2400, 20
  local columns, deformations, series = { {}, {}, {} }, {}, {}
  for i = 0, points + 1 do
    local x, y, z = path(i / points)
    columns[1][i + 1], columns[2][i + 1], columns[3][i + 1] = x, y, z
    deformations[i + 1] = { z, x, y }
  end
  for axis, values in ipairs(columns) do
    series[axis] = opensees.series(axis, 1, values)
  end
  local variables = { element = { table.concat(series) .. element }, points = points, steps = steps }
  local theirs = -forces_by_opensees(variables, DRIVE):reshape(3, points):t():sub(nil, { 1, 2 })
  local ours = abut.law.trace(law, deformations):sub(abut.range(2, points + 1), { 2, 3 })
  return (ours - theirs):peak() / theirs:peak()
end

-- Three cycles that grow to 0.3 in x, and a figure of eight of this width in y.
local function rubber(width)
  local law = abut.law.high_damping_bearing {
    kv = 1e9,
    a1 = 1e6,
    a2 = -4e6,
    a3 = 4e7,
    b1 = 2e4,
    b2 = 4e5,
    b3 = 60,
    c1 = 4,
    c2 = 20,
    c3 = 0.7,
    c4 = 0.5,
  }
  local element = "element HDR 1 1 2 8e5 2e9 0 2 0.003 0.01 20 1e6 -4e6 4e7 2e4 4e5 60 4 20 0.7 0.5 0 0 1 1 0 0"
  local function path(t)
    return 0.3 * t * math.sin(6 * math.pi * t), 0.3 * width * t * math.sin(12 * math.pi * t), 0
  end
  return along(path, law, element)
end

-- The pair sticks and slides round a figure of eight, while its overlap swings.
local function friction()
  local function path(t)
    local turn = 4 * math.pi * t
    return 3e-3 * t * math.sin(turn), 2e-3 * t * math.sin(2 * turn), -1e-3 * (1 + 0.8 * math.sin(3 * turn))
  end
  local law = abut.law.td3 { kn = 1e8, kt = 6e7, mu = 0.3 }
  local element = [[
frictionModel Coulomb 1 0.3; uniaxialMaterial Elastic 1 1e8; uniaxialMaterial Elastic 2 0
element flatSliderBearing 1 1 2 1 6e7 -P 1 -T 2 -My 2 -Mz 2 -orient 0 0 1 1 0 0 -iter 25 1e-4]]
  return along(path, law, element)
end

tally.heading "Laws along paths, beside OpenSees: the largest difference in force"
math.randomseed(1)
local worst = 0
for _ = 1, 50 do
  worst = math.max(worst, random_hinge())
end
tally.report("50 random hinges, against IMKBilin", worst, 0.005)
tally.report("high-damping rubber on a line, against HDR", rubber(0), 0.001)
tally.report("the same on a figure of eight", rubber(0.5), 0.02)
tally.report("td3, against flatSliderBearing", friction(), 0.005)
tally.finish()
