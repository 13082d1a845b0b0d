return function(calls, samples)
  calls["abut.static"] = function()
    return { samples["abut.model"](), { duration = 1, sample = 0.5 } }
  end
  calls["abut.law.j2"] = function()
    return { { E = 200e9, nu = 0.3, fy = 250e6 } }
  end
  calls["abut.law.concrete"] = function()
    return { { E = 30e9, nu = 0.2, fc = 30e6, ft = 3e6, fracture_energy = 140, length = 0.1 } }
  end
end
