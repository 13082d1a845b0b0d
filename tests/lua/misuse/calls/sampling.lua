local abut = require "abut"

return function(calls, samples)
  local function kick()
    return { velocity = { 1, 0, 0 }, duration = 1, sample = 0.25, method = "newmark", dt = 0.25 }
  end
  calls["abut.sample_links"] = function()
    return { samples["abut.model"](), { train = kick(), count = 1 } }
  end
  calls["abut.compress"] = function()
    return { samples["abut.model"](), { train = kick(), amplitudes = { 1 }, rounds = 1 } }
  end
  calls.costly["abut.compress"] = true
  calls["model:diagonalised"] = function()
    return { samples["abut.model"]() }
  end
  calls["model:with_law"] = function()
    return { samples["abut.model"](), "joint", abut.law.jenkins { k = 1, fs = 2 } }
  end
end
