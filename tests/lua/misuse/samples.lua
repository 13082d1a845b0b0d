-- A new small object of each public class.
local abut = require "abut"
local samples = {}

samples["abut.matrix"] = function() return abut.matrix { { 2, -1, 0 }, { -1, 2, -1 }, { 0, -1, 2 } } end
samples["abut.factor"] = function() return abut.eye(3):factor() end
samples["abut.law"] = function() return abut.law.spring { k = 1 } end
samples["abut.signal"] = function() return abut.signal.haversine { amplitude = 1, duration = 0.5 } end
samples["abut.motion"] = function() return abut.motion { dt = 0.25, values = { 0, 1, -1, 0 } } end
samples["abut.figure"] = function() return abut.plot { { y = { 1, 2 } } } end
samples["abut.mesh"] = function() return abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } } end

samples["abut.model"] = function()
  local m = abut.model { M = abut.eye(2), K = { { 2, -1 }, { -1, 2 } } }
  m:dof { name = "tip", mass = 1 }
  m:link { name = "joint", first = 2, second = "tip", law = abut.law.jenkins { k = 1, fs = 1 } }
  m:link { name = "ground", first = "tip", law = abut.law.spring { k = 1 } }
  return m:load { name = "push", dofs = 3, values = 1 }:output { name = "x", dof = 3 }
end

samples["abut.rows"] = function()
  local rows = {}
  for x = 1, 4 do rows[x] = { x = x, y = x * x, failed = x % 2 == 0, list = {} } end
  return abut.rows(rows)
end

samples["abut.fragility"] = function()
  return abut.fragility(samples["abut.rows"](), { failed = "failed", intensity = "x" })
end

samples["abut.result"] = function()
  return abut.transient(samples["abut.model"](), { velocity = { 1, 0, 0 }, duration = 1, sample = 0.5, states = true })
end

samples["abut.whole_joint"] = function()
  local m = abut.model { M = abut.eye(4), K = abut.eye(4) }
  m:link { name = "joint", first = { 1, 2, 3 }, gap = -1, law = abut.law.td3 { kn = 1, kt = 1, mu = 1 } }
  return abut.joints.scc(abut.craig_bampton(m, { modes = 1 }), { modes = 3 })
end

abut.write_file("labelled.mtx", "1, 1, 1, 1, 2.0\n1, 2, 1, 2, 2.0\n")
samples["abut.labels"] = function() return abut.read_labels "labelled.mtx" end

return samples
