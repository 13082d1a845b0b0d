-- Harmonic balance on a small chain, and a backbone of the S4 beam. Times are of the processor, and include the set-up.
local abut, measure = require "abut", require "measure"

local function seconds(run, repeats)
  local best, result = math.huge, nil
  for _ = 1, repeats do
    local began = os.clock()
    result = run()
    best = math.min(best, os.clock() - began)
  end
  return best, result
end

local chain = abut.model {
  M = abut.diag { 1, 1.5, 0.8 },
  K = { { 1e5, -4e4, 0 }, { -4e4, 1.3e5, -9e4 }, { 0, -9e4, 9e4 } },
  C = { { 14, -5, 0 }, { -5, 11, -6 }, { 0, -6, 6 } },
}
chain:link { name = "joint", first = 2, second = 1, law = abut.law.jenkins { k = 5e4, fs = 12 } }
chain:load { name = "drive", dofs = 3, values = 1 }:output { name = "x", dof = 3 }
for _, stability in ipairs { true, false } do
  for _, newtons in ipairs { 0.1, 5, 20 } do
    local options = { loads = { drive = newtons }, hz = { from = 12, to = 24 }, harmonics = 5, samples = 128 }
    options.stability = stability
    local taken, curve = seconds(function()
      return abut.harmonic_balance(chain, options)
    end, 10)
    local what = ("a point of the chain, %g N, %s stability"):format(newtons, stability and "with" or "no")
    measure.report(what, taken / #curve, "the limit", 3e-4, 1)
  end
end

-- From microslip to macroslip. The basis comes from the first cycle of a ring-down.
local joint = abut.craig_bampton(abut.preload(abut.models.s4_beam(), { loads = { "bolts" } }), { modes = 16 })
local options = { mode = 8, amplitudes = abut.logspace(1.5e-4, 3.8e-3, 30), harmonics = 3 }
local training, reduced = seconds(function()
  local modes, K = joint:modes { count = 12 }, joint:tangent()
  local dt, velocity = 1 / (80 * modes.hz[8]), 2 * math.pi * modes.hz[8] * 3.8e-3 * modes.shapes:col(8)
  local ring =
    { velocity = velocity, duration = 100 * dt, sample = dt, dt = dt, method = "generalized_alpha", states = true }
  local slips = abut.basis.pod(abut.transient(joint, ring):states "displacement", { weight = K })
  return abut.reduce(joint, abut.basis.orthonormalise(abut.hcat(modes.shapes, slips), K))
end, 1)
local fast, backbone = seconds(function()
  return abut.nonlinear_mode(reduced, options)
end, 1)
assert(#backbone == 30 and joint:links()[1].count == 234, "this is not the whole backbone of 234 pairs")
measure.report(("S4 backbone, %d DOFs"):format(reduced:size()), fast, "the limit", 20, 1)
measure.report("the same, with the basis", training + fast, "the limit", 20, 1)
local slow, truth = seconds(function()
  return abut.nonlinear_mode(joint, options)
end, 1)
measure.report("the same", training + fast, ("all %d DOFs"):format(joint:size()), slow)
for _, field in ipairs { "hz", "damping" } do
  local worst = 0
  for i, row in ipairs(truth) do
    worst = math.max(worst, math.abs(backbone[i][field] / row[field] - 1))
  end
  print(("the reduced model's worst error in %s: %.2g%%"):format(field, 100 * worst))
end
