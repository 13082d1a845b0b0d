-- Eigenproblem and Craig-Bampton set-up on an S4 beam of 10,000 DOFs and 234 pairs, against scipy on the same matrices.
local abut, measure = require "abut", require "measure"

local beam = abut.models.s4_beam {
  mesh = { pad = 12, span = 30, width = 8, depth = 2 }, law = abut.law.td3 { kn = 4.7e9, kt = 3e9, mu = 0.6 },
}
local eigs, modes = measure.seconds(function() return abut.eigs(beam:stiffness(), beam:mass(), { count = 16 }) end)
local condense, superelement = measure.seconds(function() return abut.craig_bampton(beam, { modes = 16 }) end)

local kept, path = {}, "build/reduction.h5"
for dof = 1, #beam:recover(abut.zeros(beam:size())) do
  kept[#kept + 1] = pcall(superelement.index, superelement, dof) and beam:index(dof) - 1 or nil
end
abut.save(path, { K = beam:stiffness(), M = beam:mass(), kept = kept })
local eigsh, hz, by_scipy, trace = measure.command("/usr/bin/python3 tests/bench/reduction.py " .. path)
local mass = superelement:mass():diagonal()
assert(math.abs(hz / modes.hz[16] - 1) < 1e-6 and math.abs(trace / mass:dot(mass) - 1) < 1e-6, "the answers differ")
measure.report("eigs, 16 modes", eigs, "scipy's eigsh", eigsh, 1)
measure.report(("Craig-Bampton, %d kept DOFs"):format(#kept), condense, "the same in scipy", by_scipy, 3)
