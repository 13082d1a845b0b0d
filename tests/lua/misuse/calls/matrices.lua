local abut = require "abut"

return function(calls)
  calls.any_size["abut.kron"] = true
  for _, name in ipairs { "abut.linspace", "abut.logspace" } do
    calls[name] = function()
      return { 1, 2, 3 }
    end
  end
  for name in ("plus minus times over power at_least at_most"):gmatch "%S+" do
    calls["matrix:" .. name] = function()
      return { abut.eye(2), 2 }
    end
  end
  for _, name in ipairs { "matrix:sqrt", "matrix:log" } do
    calls[name] = function()
      return { abut.ones(2) }
    end
  end
  calls["matrix:reshape"] = function()
    return { abut.eye(2), 1, 4 }
  end
  calls["abut.interpolate"] = function()
    return { { 0, 1, 2 }, { 1, 2, 4 }, { 0.5 } }
  end
end
