local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local function sampled(count, dt, f)
  local time = abut.zeros(count, 1):map(function(_, i) return (i - 1) * dt end)
  return time, time:map(function(t) return f(t) end)
end

local function decay(hz, ratio, t)
  local omega = 2 * math.pi * hz
  return math.exp(-ratio * omega * t) * math.sin(omega * math.sqrt(1 - ratio ^ 2) * t)
end

local function assert_constant(curve, hz, ratio, tolerance)
  for _, point in ipairs(curve) do
    near(point.hz, hz, tolerance / 20)
    near(point.damping, ratio, tolerance)
  end
end

describe("abut.ringdown", function()
  it("reads light and heavy viscous damping, over an offset and from few samples", function()
    for _, case in ipairs { { 0.002, 1.3e-3 }, { 0.02, 1.1e-2 }, { 0.12, 1e-3 } } do
      local time, values = sampled(3000, case[2], function(t) return 5 + decay(13, case[1], t) end)
      assert_constant(abut.ringdown { time = time, values = values, points = 5 }, 13, case[1], 0.01)
    end
  end)

  it("follows the straight envelope of dry friction", function()
    local omega, fall = 2 * math.pi * 10, 0.1
    local time, values = sampled(4000, 2e-3, function(t) return (1 - fall * t) * math.cos(omega * t) end)
    for _, point in ipairs(abut.ringdown { time = time, values = values, shape = -0.5 }) do
      near(point.damping, fall / (omega * 0.5 * point.amplitude), 0.005)
    end
  end)

  it("skips the quiet before the blow, and stops at the noise", function()
    local random = abut.random(1)
    local time, values = sampled(12000, 1e-3, function(t)
      return (t > 1 and decay(20, 0.01, t - 1) or 0) + 0.01 * (random() - 0.5)
    end)
    local curve = abut.ringdown { time = time, values = values, points = 6 }
    assert(#curve == 6 and curve[1].amplitude < 0.05 and curve[1].amplitude > 0.005)
    for _, point in ipairs(curve) do near(point.damping, 0.01, 0.003 / point.amplitude) end -- the noise's share
  end)

  it("picks each of two modes out of a CSV file", function()
    local lines = { "time (s),force,acceleration" }
    for i = 0, 5000 do
      local t = i * 1e-3
      lines[i + 2] = ("%.3f,0,%.9g"):format(t, decay(20, 0.004, t) + decay(70, 0.002, t))
    end
    local file = support.file("decay.csv", table.concat(lines, "\r\n"))
    for _, mode in ipairs { { 20, 0.004, { 14, 28 } }, { 70, 0.002, { 55, 100 } } } do
      local curve = abut.ringdown { file = file, column = 3, quantity = "acceleration", band = mode[3], points = 1 }
      local omega = 2 * math.pi * mode[1]
      assert_constant(curve, mode[1], mode[2], 0.005)
      near(curve[1].amplitude, math.exp(-mode[2] * omega * 2.5) / omega ^ 2, 0.03)
    end
    fails("no clear decay", abut.ringdown, { file = file, column = 3 })
    fails("no clear decay", abut.ringdown, { file = file })
    fails("at 70 Hz, outside it", abut.ringdown, { file = file, column = 3, band = { 90, 200 }, points = 1 })
    fails("column 4 holds no values", abut.ringdown, { file = file, column = 4 })
  end)

  it("says what is wrong with a record", function()
    fails("bad.csv:3", abut.ringdown, { file = support.file("bad.csv", "t,u\n0,1\n1,oops\n") })
    fails("sample 3 is at 1", abut.ringdown, { time = { 0, 1, 1 }, values = { 1, 2, 3 } })
    fails("2 times, but 1 values", abut.ringdown, { time = { 0, 1 }, values = { 1 } })
    fails("even samples", abut.ringdown, { time = { 0, 1, 9 }, values = { 1, 2, 3 }, band = { 0.01, 0.1 } })
    fails("give either", abut.ringdown, { time = { 0, 1 } })
  end)
end)
