local abut, support = require "abut", require "support"
local law, near, below, fails = abut.law, support.near, support.below, support.fails

-- Straight stretches from zero through the corners, each in equal steps.
local function path(corners, steps)
  local points, from = {}, 0
  for _, to in ipairs(corners) do
    for i = 1, steps do points[#points + 1] = from + (to - from) * i / steps end
    from = to
  end
  return points
end

local function last(v) return v[#v] end

-- The work done along a path, by the trapezoidal rule, against what is stored and lost.
local function check_energy(driven, points, tolerance, dt)
  local forces, details = law.trace(driven, points, { dt = dt })
  local d, work = abut.matrix(points), 0
  local rows, cols = d:size()
  for c = 1, cols do
    work = work + forces:get(1, c) * d:get(1, c) / 2
    for i = 2, rows do work = work + (forces:get(i, c) + forces:get(i - 1, c)) * (d:get(i, c) - d:get(i - 1, c)) / 2 end
  end
  near(last(details.stored) + last(details.lost), work, tolerance, "energy")
end

-- A step of dt changes the rate too, so the difference quotient is stiffness + damping / dt.
local function check_tangents(driven, from, to, dt)
  local _, details = law.trace(driven, { from, to }, { dt = dt })
  local columns, h = {}, 1e-8
  for j = 1, 3 do
    local function force(shift)
      local moved = { table.unpack(to) }
      moved[j] = moved[j] + shift
      return law.trace(driven, { from, moved }, { dt = dt }):row(2)
    end
    columns[j] = (force(h) - force(-h)) / (2 * h)
  end
  local tangent = details.stiffness:row(2) + details.damping:row(2) / dt
  near(abut.zeros(3, 3):map(function(_, i, j) return tangent[3 * i - 3 + j] end), abut.hcat(columns), 1e-6, "tangent")
end

describe("the IMK hinge", function()
  -- It yields at 0.01 and caps at 0.05 with 120; the slopes are 500 and -600.
  local function hinge(more)
    local given = { k = 1e4, my = 100, cap = 1.2, theta_p = 0.04, theta_pc = 0.2, residual = 0.3, theta_u = 0.3 }
    for key, value in pairs(more or {}) do given[key] = value end
    return law.imk(given)
  end

  it("follows its backbone both ways, and breaks for good", function()
    for _, sign in ipairs { 1, -1 } do
      local rotations = sign * abut.vector { 0.005, 0.01, 0.03, 0.05, 0.15, 0.2, 0.29, 0.31, 0.1 }
      near(law.trace(hinge(), rotations), sign * abut.vector { 50, 100, 110, 120, 60, 30, 30, 0, 0 }, 1e-12)
    end
  end)

  it("hardens kinematically, and does not regain strength lost beyond the cap", function()
    near(law.trace(hinge(), { 0.03, -0.03, 0 }), { 110, -110, 95 }, 1e-12)
    near(law.trace(hinge(), { 0.15, 0, 0.05 }), { 60, -95, 60 }, 1e-12)
  end)

  local first = 105 * (0.03 - 0.011) -- the mean moment times the plastic rotation, out to 0.03
  it("loses strength as a hand calculation says", function()
    local left = 1 - first / (0.2 * 100 - first)
    local back = left * (100 + 500 * (0.03 - left * 0.01))
    local onset = (1e4 * -0.019 + left * (100 - 500 * left * 0.01)) / (1e4 - 500 * left)
    local second = (1e4 * (onset + 0.019) + back) / 2 * (0.019 + 0.03 - back / 1e4)
    local ahead = 1 - second / (20 - first - second)
    local moments = law.trace(hinge { lambda_s = 0.2 }, { 0.03, -0.03, 0.03 })
    near(moments, { 110, -back, ahead * (100 + 500 * (0.03 - ahead * 0.01)) }, 1e-12)
  end)

  it("loses its cap and its stiffness likewise", function()
    local left = 1 - (first / (20 - first)) ^ 1.5
    near(law.trace(hinge { lambda_c = 0.2, exponent = 1.5 }, { 0.03, -0.1 })[2], -(left * 150 - 60), 1e-12)
    near(law.trace(hinge { lambda_k = 0.2, exponent = 1.5 }, { 0.03, 0.014 })[2], -left * 50, 1e-12)
  end)

  it("carries nothing once its energy is spent", function()
    assert.equal(0, last(law.trace(hinge { lambda_s = 0.05 }, path({ 0.04, -0.04, 0.04, -0.04 }, 5))))
  end)

  it("accounts for the work done on it", function()
    local worn = hinge { lambda_s = 1, lambda_c = 1, lambda_k = 1 }
    check_energy(worn, path({ 0.03, -0.06, 0.1, -0.02, 0.25 }, 1000), 1e-5)
  end)

  it("gives the adaptive method the answer of small fixed steps", function()
    local m = abut.model { M = abut.diag { 50 }, C = abut.diag { 20 } }
    m:link { name = "hinge", first = 1, law = hinge { lambda_s = 1, lambda_c = 1, lambda_k = 1 } }
    m:output { name = "turn", dof = 1 }
    local resonant = abut.zeros(400):map(function(_, i) return 3.6 * math.sin(i / 9) end)
    local ground = abut.motion { dt = 0.01, values = resonant }
    local exact = abut.transient(m, { ground = ground, method = "adaptive" })
    local fine = abut.transient(m, { ground = ground, method = "central_difference", dt = 5e-5 })
    assert.is_true(exact:peak "turn" > 0.05)
    near(exact:history "turn", fine:history "turn", 1e-4)
    below(exact.energy.error, 1e-6)
  end)

  it("refuses a backbone that cannot be", function()
    fails("cap must be 1 or more", hinge, { cap = 0.9 })
    fails("hardening slope", hinge, { theta_p = 1e-4 })
  end)
end)

describe("bearings", function()
  local pendulum = law.sliding_bearing { kv = 1e6, k = 1e5, mu = 0.1, radius = 2, cv = 300 }
  local lead = law.rubber_bearing { kv = 1e6, k = 800, ky = 700, cv = 50, strength = 50, yield = 0.01 }

  it("limit friction to a circle that follows the load", function()
    local slider = law.sliding_bearing { kv = 1e6, k = 1e5, mu = 0.1 }
    local points = { { -1e-3, 3e-4, 4e-4 }, { -1e-3, 0.3, 0.4 }, { -2e-3, 0.6, 0.8 }, { 1e-3, 1, 1 } }
    local forces = law.trace(slider, points)
    near(forces, { { -1000, 30, 40 }, { -1000, 60, 80 }, { -2000, 120, 160 }, { 0, 0, 0 } }, 1e-12)
  end)

  it("pull back by N x / R on a dish", function()
    near(law.trace(pendulum, { { 0.1 ^ 2 / 4 - 1e-3, 0.06, 0.08 } }), { { -1000, 90, 120 } }, 1e-12)
  end)

  it("of rubber are linear but for a core", function()
    near(law.trace(lead, { { 1e-3, 0.3, 0.4 } }), { { 1000, 240 + 30, 280 + 40 } }, 1e-12)
    fails("both strength and yield", law.rubber_bearing, { kv = 1, k = 1, strength = 1 })
  end)

  it("have the tangents of their forces", function()
    for _, bearing in ipairs { pendulum, lead } do
      check_tangents(bearing, { -1e-3, 0.05, 0.01 }, { -1.2e-3, 0.06, 0.04 }, 0.01)
      check_tangents(bearing, { -1e-3, 0.05, 0.01 }, { -1.2e-3, 0.0499, 0.0101 }, 0.01)
    end
  end)

  it("account for the work done on them, through uplift", function()
    local orbit = {}
    for i = 1, 4000 do
      local t = i / 400
      orbit[i] = { -2e-3 * math.sin(t), 0.05 * math.sin(1.3 * t), 0.03 * (1 - math.cos(2 * t)) }
    end
    check_energy(pendulum, orbit, 1e-3, 0.01)
    check_energy(lead, orbit, 1e-3, 0.01)
  end)
end)

describe("a leaning column", function()
  it("pushes its storey over until it has fallen", function()
    local column = law.leaning_column { weight = 30, height = 3 }
    near(law.trace(column, { 1, -3, -3.1 }), { -10, 30, 31 - 100 }, 1e-12)
    check_energy(column, path({ 2, -3.2 }, 520), 1e-6)
  end)
end)

describe("an oil damper", function()
  it("is linear until its valve opens", function()
    local damper = law.oil_damper { c = 100, relief = 50, ratio = 0.1 }
    near(law.trace(damper, { 0.2, 1.7, -0.8 }, { dt = 1 }), { 20, 60, -70 }, 1e-12)
    near(law.trace(law.oil_damper { c = 100 }, { 7 }, { dt = 1 }), { 700 }, 1e-12)
  end)
end)

describe("backfill", function()
  it("yields, never pulls, and stays where it was pushed", function()
    local soil = law.backfill { k = 100, fy = 10 }
    near(law.trace(soil, { 0.1, -0.05, -0.3, -0.1, -0.25 }), { 0, -5, -10, 0, -5 }, 1e-12)
    check_energy(soil, path({ -0.3, 0.1, -0.4 }, 600), 1e-5)
  end)
end)

describe("a rough contact", function()
  it("pushes as its impact law does, and slides at mu times that", function()
    local overlaps, points = path({ -1e-3, 1e-4, -5e-4 }, 20), {}
    for i, d in ipairs(overlaps) do points[i] = { d, 0.3 * i, -0.4 * i } end
    local normals = { law.hertz { kh = 1e9 }, law.penalty { k = 1e7 } }
    for i, name in ipairs(law.impact_names) do
      normals[2 + i] = law.impact(name, { kh = 1e9, e = 0.6, mass = 100, indentation = 1e-3 })
    end
    for _, normal in ipairs(normals) do
      local rough, push = law.rough { normal = normal, mu = 0.5, kt = 1e8 }, law.trace(normal, overlaps, { dt = 1e-4 })
      near(law.trace(rough, points, { dt = 1e-4 }), abut.hcat(push, -0.3 * push, 0.4 * push), 1e-12, normal.name)
    end
    check_tangents(law.rough { normal = normals[4], mu = 0.5, kt = 1e8 }, { -1e-3, 0, 0 }, { -2e-3, 1e-3, 2e-3 }, 0.01)
  end)

  it("needs an impact law", function()
    fails("not spring", law.rough, { normal = law.spring { k = 1 }, mu = 0.5, kt = 1 })
  end)
end)
