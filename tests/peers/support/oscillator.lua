-- One mass under a generated pulse, in both programs. Each function returns the largest difference in the history of
-- the displacement, over its peak.
local abut, opensees = require "abut", require "support.opensees"
local oscillator = {}

local MASS, SPRING, SAMPLE = 1000, 4e4, 0.01
local pulse = abut.pulse_motion { velocity = 0.25, period = 1, shaking = 1, duration = 5 }
local pair = {
  abut.pulse_motion { velocity = 0.6, period = 2, duration = 8 },
  abut.pulse_motion { velocity = 0.4, period = 1.5, phase = 1, seed = 2, duration = 8 },
}

-- A bearing's vertical spring in abut is so soft that its load stays the same as it rises on a dish.
oscillator.weight, oscillator.kv = 1e6, 1e3

-- Node 2 is the mass.
local SHAKE = [[
constraints Plain; numberer Plain; system FullGeneral; test NormDispIncr 1e-11 25 5; algorithm Newton
integrator {*}$scheme; analysis Transient
foreach axis $axes { pattern UniformExcitation $axis $axis -accel $axis }
set file [open history w]
for {set i 0} {$i < $samples} {incr i} {
  advance $steps [expr {$sample / $steps}]
  foreach axis $axes { puts $file [nodeDisp 2 $axis] }
}
close $file
]]

-- `steps` is how many OpenSees takes in a sample. It stops short of the last, where its series may already read zero.
local function difference(tcl, scheme, steps, m, ground, options)
  local axes, samples = abut.range(1, #ground), #ground[1].values - 2
  for axis, motion in ipairs(ground) do
    m:output { name = "u" .. axis, dof = axis }
    tcl = tcl .. "\n" .. opensees.series(axis, motion.dt, motion.values:totable())
  end
  local run = opensees.variables { scheme = { scheme }, steps = steps, axes = axes, samples = samples, sample = SAMPLE }
  local theirs = opensees.numbers(assert(opensees.start(tcl .. run .. SHAKE)()).history)
  options.ground = ground
  local result, off = abut.transient(m, options), 0
  for axis in ipairs(ground) do
    local ours = result:history("u" .. axis)
    for i = 1, samples do
      off = math.max(off, math.abs(ours[i + 1] - theirs[(i - 1) * #ground + axis]) / ours:peak())
    end
  end
  return off
end

-- The mass is on a spring, and on material 1.
local function along_line(material, law, gap)
  local m = abut.model { M = { { MASS } }, K = { { SPRING } } }:ground { { 1 } }
  m:link { name = "device", first = 1, gap = gap, law = law }
  local tcl = [[
model basic -ndm 1 -ndf 1
node 1 0; node 2 0 -mass %g; fix 1 1
%s
uniaxialMaterial Elastic 2 %g
element zeroLength 1 1 2 -mat 1 2 -dir 1 1]]
  return tcl:format(MASS, material, SPRING), m
end

function oscillator.material(material, law, gap)
  local tcl, m = along_line(material, law, gap)
  return difference(tcl, "Newmark 0.5 0.25", 200, m, { pulse }, {})
end

-- Both take the same steps, by default one in a sample. The spring yields unless it is `elastic`.
function oscillator.integrator(scheme, options, case)
  local steps, fy = case and case.steps or 1, case and case.elastic and 1e9 or 1e3
  local law = abut.law.bilinear { fy = fy, k = 2e5, hardening = 0.02 }
  local tcl, m = along_line(("uniaxialMaterial Steel01 1 %g 2e5 0.02"):format(fy), law, 0)
  options.dt = SAMPLE / steps
  return difference(tcl, scheme, steps, m, { pulse }, options)
end

-- The mass stands on element 1, which may use material 1 along its axis and material 2 about the others.
local STAND = [[
model basic -ndm 3 -ndf 6
node 1 0 0 0; node 2 0 0 0 -mass $mass $mass 0 0 0 0; fix 1 1 1 1 1 1 1; fix 2 0 0 0 1 1 1
uniaxialMaterial Elastic 1 1e10; uniaxialMaterial Elastic 2 0
%s
pattern Plain 3 Linear { load 2 0 0 -$weight 0 0 0 }
constraints Plain; numberer Plain; system FullGeneral; test NormDispIncr 1e-12 50; algorithm Newton
integrator LoadControl 1; analysis Static; advance 1
loadConst -time 0; wipeAnalysis]]

-- It is shaken in x and y; with `straight`, along one diagonal.
function oscillator.bearing(element, law, straight)
  local mass, unit = oscillator.weight / abut.g, abut.eye(2)
  local m = abut.model { M = mass * unit }:ground(unit)
  local squeezed = { -oscillator.weight / oscillator.kv, 0, 0 }
  m:link { name = "device", B = abut.matrix { { 0, 0 }, { 1, 0 }, { 0, 1 } }, gap = squeezed, law = law }
  local tcl = opensees.variables { mass = mass, weight = oscillator.weight } .. STAND:format(element)
  return difference(tcl, "Newmark 0.5 0.25", 20, m, straight and { pair[1], pair[1]:scaled(0.5) } or pair, {})
end

return oscillator
