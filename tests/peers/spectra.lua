-- A displacement spectrum, beside oscillators in OpenSees.
local abut, opensees, tally = require "abut", require "support.opensees", require "support.tally"

local args = abut.args { { "record", help = "by default a generated pulse", read = abut.read_motion } }
local motion = args.record or abut.pulse_motion { velocity = 0.6, period = 2, duration = 10 }
local periods, damping, STEP = abut.logspace(0.05, 5, 12), 0.05, 1e-4

local OSCILLATORS = [=[
node 100 0; fix 100 1
foreach period $periods {
  set omega [expr {2 * acos(-1) / $period}]
  node [incr tag] 0 -mass 1
  uniaxialMaterial Elastic $tag [expr {$omega**2}] [expr {2 * $damping * $omega}]
  element zeroLength $tag 100 $tag -mat $tag -dir 1
  peak $tag Node -node $tag -dof 1 disp
}
pattern UniformExcitation 1 1 -accel 1
constraints Plain; numberer Plain; system ProfileSPD; algorithm Linear -factorOnce
integrator Newmark 0.5 0.25; analysis Transient
advance $steps $dt
]=]

local steps = math.floor(motion.dt * (#motion.values - 1) / STEP)
local variables = opensees.variables { periods = periods:totable(), damping = damping, steps = steps, dt = STEP }
local series = opensees.series(1, motion.dt, motion.values:totable())
local script = "model basic -ndm 1 -ndf 1\n" .. variables .. series .. OSCILLATORS
local theirs, off = opensees.peaks(assert(opensees.start(script)())), 0
for i, ours in ipairs(abut.spectrum(motion, { periods = periods, damping = damping }).sd) do
  off = math.max(off, math.abs(ours / theirs[tostring(i)] - 1))
end

tally.heading "A displacement spectrum from 0.05 to 5 s, beside OpenSees: the largest difference"
tally.report(motion.name, off, 1e-3)
tally.finish()
