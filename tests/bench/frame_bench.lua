-- The reduced Buffalo frame between steel walls, against the unreduced one with no added inertia.
-- On the records in $ABUT_MOTIONS, or in ../shared/data/motions/p695-pulse, or else on generated pulses.
local abut, lfs, measure = require "abut", require "lfs", require "measure"

local folder = os.getenv "ABUT_MOTIONS" or "../shared/data/motions/p695-pulse"
local motions = lfs.attributes(folder) and abut.read_motions(folder) or abut.pulse_motions()
local peaks = {
  "impact_force", "base_displacement", "wall_displacement", "base_acceleration", "roof_acceleration",
  "drift_1", "drift_2", "drift_3", "drift_ratio",
}

-- Processor time, with the building of the model.
local function pound(motion, frame, run)
  local began = os.clock()
  frame.isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }
  frame.moat = { gap = 0.1, mass = 180, k = 1.8e7, damping = 0.4 }
  frame.moat.contact = abut.law.hertzdamp { kh = 1.2e10, e = 0.7 }
  run.ground, run.stop = motion, { drift_ratio = 0.05 }
  local result = abut.transient(abut.models.moment_frame(frame), run)
  return result, os.clock() - began
end

local reduced, whole, slowest, worst = 0, 0, 0, { 0 }
for _, motion in ipairs(motions) do
  local got, ours = pound(motion, {}, {})
  local implicit = { method = "generalized_alpha", tolerance = 1e-5 }
  local want, theirs = pound(motion, { reduced = false, hinge_hz = false }, implicit)
  reduced, whole, slowest = reduced + ours / #motions, whole + theirs / #motions, math.max(slowest, ours)
  for _, name in ipairs(peaks) do
    local off = math.abs(got:peak(name) - want:peak(name)) / math.max(want:peak(name), 1e-3)
    if off > worst[1] then worst = { off, name, motion.name } end
  end
end
measure.report(("reduced frame, mean of %d cases (target 0.1 s)"):format(#motions), reduced, "unreduced", whole)
print(("slowest case %.3g s; worst peak off by %.2g%% (target 2%%): %s of %s")
  :format(slowest, 100 * worst[1], worst[2], worst[3]))
