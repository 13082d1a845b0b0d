return function(calls)
  calls["abut.law.triple_pendulum"] = function()
    return { { radii = { 0.4, 2, 2 }, mu = { 0.02, 0.06, 0.1 }, travel = { 0.1, 0.3, 0.3 }, yield = 1e-3, kv = 1e9 } }
  end
  calls["abut.law.double_pendulum"] = function()
    return { { radii = { 2, 2 }, mu = { 0.06, 0.1 }, travel = { 0.3, 0.3 }, yield = 1e-3, kv = 1e9 } }
  end
end
