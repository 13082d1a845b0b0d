local abut = require "abut"

return function(calls, samples)
  local function sweep()
    return { samples["abut.model"](), { loads = { push = 0.01 }, hz = { from = 0.01, to = 0.02 }, harmonics = 1 } }
  end
  samples["abut.periodic_curve"] = function()
    return abut.harmonic_balance(table.unpack(sweep()))
  end
  calls["abut.harmonic_balance"] = sweep
  calls["abut.nonlinear_mode"] = function()
    return { samples["abut.model"](), { mode = 1, amplitudes = { 0.1 } } }
  end
  calls.any_size["abut.nonlinear_mode"] = true
end
