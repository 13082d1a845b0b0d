local abut = require "abut"

return function(calls)
  local function oscillator(values)
    return abut.model { M = { { 1 } }, K = { { values.k } } }:output { name = "x", dof = 1 }
  end
  local function experiments()
    return { { velocity = { 1 }, duration = 1, sample = 0.5, measured = { x = { 0, 0.48, 0.84 } } } }
  end
  local function parameters() return { k = { low = 0.5, high = 2 } } end
  local function residuals(values) return { values.k - 1, values.k - 1.1 } end

  calls["abut.fit"] = function() return { { parameters = parameters(), residuals = residuals } } end
  calls["abut.compare_histories"] = function() return { oscillator { k = 1 }, experiments() } end
  calls["abut.fit_histories"] = function()
    return { { model = oscillator, parameters = parameters(), experiments = experiments() } }
  end
end
