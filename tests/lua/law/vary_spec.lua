local abut, support = require "abut", require "support"
local law = abut.law

describe("the derivative through the history", function()
  local function wander(columns, f)
    return abut.zeros(120, columns):map(function(_, i, j)
      return f(i, j)
    end)
  end

  local function check(driven, path)
    local change = wander(driven.components, function(i, j)
      return math.cos(0.7 * i + j)
    end)
    local _, details = law.trace(driven, path, { change = change })
    local slope = (law.trace(driven, path + 1e-7 * change) - law.trace(driven, path - 1e-7 * change)) / 2e-7
    support.near(details.derivative, slope, 1e-6, driven.name)
  end

  it("of an Iwan link matches differences through nested loops and macroslip", function()
    for _, size in ipairs { 0.3, 2.5 } do
      local path = wander(1, function(i)
        return size * (math.sin(0.11 * i) + 0.4 * math.sin(0.93 * i))
      end)
      check(law.iwan { fs = 1, kt = 1, chi = -0.4, beta = 0.5 }, path)
    end
  end)

  it("of TD3 and the triaxial law matches differences as they stick, slip and open", function()
    local path = wander(3, function(i, j)
      return math.sin(0.13 * j * i + j) - (j == 1 and 0.7 or 0)
    end)
    check(law.td3 { kn = 5, kt = 3, mu = 0.4 }, path)
    check(law.td3 { kn = 5, kt = 3, mu = 0 }, path)
    check(law.triaxial { kn = 5, kt = 3 }, path)
  end)
end)
