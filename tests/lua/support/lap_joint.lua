-- A small bolted lap joint for the specs: two overlapping strips, the lower one clamped at its far
-- end. Each node has the DOFs {normal, along, across}.
local abut, support = require "abut", require "support"

local NODES, OVERLAP = 20, 12

local function dofs(strip, node)
  local at = 3 * NODES * (strip - 1) + node
  return { at, at + NODES, at + 2 * NODES }
end

local function strip(scale, clamped)
  local curvature = { rows = NODES, cols = NODES }
  for i = clamped and 1 or 3, NODES do
    for back, weight in ipairs { 1, -2, 1 } do
      curvature[#curvature + 1] = i >= back and { i, i + 1 - back, weight } or nil
    end
  end
  local D, chain = abut.sparse(curvature), support.chain(NODES, 4e7, 1, not clamped)
  local K = abut.block { { 2e8 * D:inner(D), 0, 0 }, { 0, chain, 0 }, { 0, 0, 0.6 * chain } }
  return scale * K + 1e3 * abut.eye(3 * NODES)
end

local lap = {}

-- The sparse model, at rest under its bolt.
function lap.sparse(law)
  local m = abut.model { M = 0.01 * abut.eye(6 * NODES), K = abut.block { { strip(1, true), 0 }, { 0, strip(0.7) } } }
  local upper, lower, tip = {}, {}, dofs(2, NODES)
  for i = 1, OVERLAP do upper[i], lower[i] = dofs(2, i), dofs(1, NODES - OVERLAP + i) end
  m:link { name = "joint", first = upper, second = lower, law = law or abut.law.td3 { kn = 3e7, kt = 2e7, mu = 0.4 } }
  local washers = { upper[4][1], upper[9][1], lower[4][1], lower[9][1] }
  m:load { name = "bolt", dofs = washers, values = { -400, -500, 400, 500 } }
  m:load { name = "tap", dofs = tip, values = { 0.1, 1, 0.2 } }
  m:output { name = "tip", dof = tip[2] }
  return abut.preload(m, { loads = { "bolt" } }):damped(abut.damping.rayleigh { beta = 1e-6 })
end

function lap.superelement(law) return abut.craig_bampton(lap.sparse(law), { modes = 8 }) end

function lap.tap(amplitude)
  local pulse = abut.signal.haversine { amplitude = amplitude, duration = 1e-3 }
  return { loads = { tap = pulse }, duration = 3e-3, sample = 4e-5, method = "generalized_alpha", dt = 1e-5 }
end

return lap
