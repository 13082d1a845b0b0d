local abut, support = require "abut", require "support"
local law, near, below = abut.law, support.near, support.below

local function rubber(changes)
  local p = { a1 = 1e6, a2 = -4e6, a3 = 4e7, b1 = 2e4, b2 = 4e5, b3 = 60, c1 = 4, c2 = 20, c3 = 0.7, c4 = 0.5 }
  for key, value in pairs(changes or {}) do
    p[key] = value
  end
  return p
end
local bearing = law.high_damping_bearing(rubber { kv = 1e9 })

-- Three cycles that grow to 0.3 in x, and a figure of eight of this width in y.
local function growing(points, width)
  local path = {}
  for i = 1, points do
    local t = 3 * i / points
    path[i] = { 0, 0.1 * t * math.sin(2 * math.pi * t), 0.1 * width * t * math.sin(4 * math.pi * t) }
  end
  return abut.matrix(path)
end

local function last_force(driven, path)
  local forces = law.trace(driven, path)
  return forces:row((forces:size()))
end

describe("high-damping rubber", function()
  it("has its closed forms when fresh, and once unloaded", function()
    local forces = law.trace(law.high_damping_rubber(rubber()), { 0.3, 0.1 })
    local function elastic(u)
      return 1e6 * u - 4e6 * u ^ 3 + 4e7 * u ^ 5
    end
    local peak = 2e4 + 4e5 * 0.09 - 2e4 * math.exp(-18)
    near(forces[1], elastic(0.3) + peak, 1e-13)
    local softened = math.exp(-4 * 0.008) * (0.7 + 0.3 * math.exp(-0.5 * 0.008))
    local bound = 2e4 + math.exp(-20 * 0.008) * 4e5 * 0.01
    near(forces[2], softened * elastic(0.1) - bound + (peak + 5.6e4) * math.exp(-12), 1e-13)
  end)

  it("loses 4 b1 (u - tanh(b3 u) / b3) in a steady cycle", function()
    local _, at = law.trace(law.high_damping_rubber { a1 = 1e6, b1 = 2e4, b3 = 60 }, {
      0.05,
      -0.05,
      0.05,
      -0.05,
      0.05,
      -0.05,
      0.05,
    })
    near(at.lost[7] - at.lost[5], 8e4 * (0.05 - (1 - math.exp(-6)) / (1 + math.exp(-6)) / 60), 1e-7)
  end)

  it("stays softer once stretched, and stiffens at large strain", function()
    local line = law.high_damping_rubber(rubber { b1 = 0, b2 = 0, c3 = 1 })
    near(last_force(line, { 0.4, 0, 0.05 })[1] / last_force(line, { 0.05 })[1], math.exp(-4 * 0.4 ^ 3), 1e-13)
    below(1.3 * last_force(line, { 0.2 })[1] / 0.2, last_force(line, { 0.4 })[1] / 0.4)
  end)

  it("gives the same force by one straight step as by many", function()
    local corners = { { 0, 0.3, 0.1 }, { 0, -0.2, 0.05 }, { 0, 0.1, -0.3 } }
    local path, from = {}, abut.vector { 0, 0, 0 }
    for _, corner in ipairs(corners) do
      for i = 1, 50 do
        path[#path + 1] = (from + i / 50 * (abut.vector(corner) - from)):totable()
      end
      from = abut.vector(corner)
    end
    near(last_force(bearing, corners), last_force(bearing, path), 1e-12)
  end)

  it("is the same along any line in its plane", function()
    local x = growing(300, 0):col(2)
    local along = law.trace(law.high_damping_rubber(rubber()), x)
    near(law.trace(bearing, abut.hcat(0 * x, 0.6 * x, -0.8 * x)), abut.hcat(0 * x, 0.6 * along, -0.8 * along), 1e-12)
  end)

  -- OpenSees 3.8.0, element HDR, in 120,000 steps; at t = 0.23, 0.53, ... 2.93.
  it("agrees with OpenSees along a line, and on a figure of eight", function()
    local at = abut.range(92, 1200, 120)
    near(law.trace(bearing, growing(1200, 0)):sub(at, 2), {
      37892,
      -26362,
      -84490,
      102818,
      39454,
      -187146,
      57160,
      164540,
      -191846,
      -80714,
    }, 1e-4)
    near(law.trace(bearing, growing(1200, 0.5)):sub(at, { 2, 3 }), {
      { 36706, 1138 },
      { -23493, 21683 },
      { -68687, -55486 },
      { 100880, 60678 },
      { 38534, -45787 },
      { -166323, -9143 },
      { 51491, 50129 },
      { 160660, -119734 },
      { -193000, 112335 },
      { -77091, -77040 },
    }, 0.01)
  end)

  it("converges on a curved path at second order", function()
    local function miss(points)
      return (last_force(bearing, growing(points, 0.5)) - last_force(bearing, growing(2 * points, 0.5))):norm()
    end
    near(miss(1200) / miss(2400), 4, 0.1)
  end)

  it("moves a mass in two directions alike by each method, and balances its energy", function()
    local m = abut.model { M = 1.5e5 * abut.eye(3) }:link { name = "bearing", first = { { 1, 2, 3 } }, law = bearing }
    m:ground { { 0, 0 }, { 1, 0 }, { 0, 1 } }:output { name = "x", dof = 2 }
    local ground = { abut.signal.sine { amplitude = 1, hz = 0.4 }, abut.signal.sine { amplitude = 0.7, hz = 0.55 } }
    local function run(method, dt)
      return abut.transient(m, { ground = ground, duration = 6, sample = 0.1, method = method, dt = dt })
    end
    local fine = run("newmark", 5e-4):history "x"
    for method, tolerance in pairs { adaptive = 1e-3, generalized_alpha = 2e-3, chung_lee = 5e-3 } do
      local r = run(method)
      near(r:history "x", fine, tolerance, method)
      below(math.abs(r.energy.error), tolerance, method)
    end
  end)

  it("carries a building in three dimensions as it does along a line", function()
    local bearings = {}
    for i, at in ipairs { { -4, -3 }, { 4, -3 }, { 4, 3 }, { -4, 3 } } do
      bearings[i] = { at = at, law = law.high_damping_bearing(rubber { kv = 1e11, cv = 1e7 }) }
    end
    local storeys = { { mass = 3e5, k = 1e8, c = 1e6, height = 3 } }
    local solid =
      abut.models.isolated_building_3d { plan = { 8, 6 }, base_mass = 2e5, bearings = bearings, storeys = storeys }
    local four = law.high_damping_rubber(rubber { a1 = 4e6, a2 = -16e6, a3 = 16e7, b1 = 8e4, b2 = 16e5 })
    local plane = abut.models.isolated_building { base_mass = 2e5, isolator = four, storeys = storeys }
    local pulse = abut.pulse_motion { velocity = 0.4, period = 2, duration = 6 }
    local expected = abut.transient(plane, { ground = pulse }):history "base_displacement"
    near(abut.transient(solid, { ground = { pulse, false, false } }):history "base_x", expected, 2e-3)
  end)

  it("warns of travel beyond the top of its elastic force, at sqrt(a1 / (-3 a2))", function()
    local function warnings(speed)
      local m = abut.model { M = { { 1 } } }
      m:link { name = "rubber", first = 1, law = law.high_damping_rubber { a1 = 3, a2 = -1, b1 = 0, b3 = 1 } }
      return abut.transient(m, { velocity = { speed }, duration = 2 }).warnings
    end
    assert.same({}, warnings(0.99 * math.sqrt(2.5)))
    assert.matches("elastic force falls", warnings(1.01 * math.sqrt(2.5))[1])
  end)
end)
