local abut, support = require "abut", require "support"
local law, near, fails = abut.law, support.near, support.fails

local physical = { kh = 7.4e9, e = 0.7, mass = 128, indentation = 6.4e-4 }

local function restitution(contact, speed)
  local m = abut.model { M = { { physical.mass } } }
  m:link { name = "wall", first = 1, gap = 1e-4, law = contact }
  m:output { name = "v", dof = 1, quantity = "velocity" }
  local r = abut.transient(m, { velocity = { -speed }, duration = 0.02, tolerance = 1e-9 })
  local rebound = r:history "v"[#r.time]
  near(r:history "wall.dissipation"[#r.time] + physical.mass * rebound ^ 2 / 2, physical.mass * speed ^ 2 / 2, 1e-5)
  return rebound / speed, r
end

describe("restitution in a free impact", function()
  it("is 1 for the linear law, with the force and time of a half sine", function()
    local k = physical.kh * math.sqrt(physical.indentation)
    local e, r = restitution(law.impact("linear", physical), 0.5)
    near(e, 1, 1e-8)
    near(r.impacts[1].force, 0.5 * math.sqrt(k * physical.mass), 1e-7)
    near(r.impacts[1].duration, math.pi * math.sqrt(physical.mass / k), 1e-7)
    near(r.impacts[1].time, 2e-4, 1e-8)
    near(r.impacts[1].velocity, 0.5, 1e-8)
  end)

  it("is e for Kelvin-Voigt, pulling or not, and past critical damping", function()
    for _, case in ipairs { { 0.7 }, { 0.7, true }, { 0.3, true }, { 0.05 } } do
      near(restitution(law.kelvin_voigt {
        k = 2e8, mass = physical.mass, e = case[1], tension = case[2],
      }, 1), case[1], 1e-6)
    end
  end)

  it("is within 1% of e for Jankowski", function()
    near(restitution(law.impact("jankowski", physical), 0.5), 0.7, 0.01)
  end)

  it("solves Hunt and Crossley's equation for Hertzdamp, at any speed", function()
    local ratio = 1.6 * 0.3 / 0.7
    for _, speed in ipairs { 0.1, 2 } do
      local e = restitution(law.impact("hertzdamp", physical), speed)
      near(ratio * (1 + e), math.log((1 + ratio) / (1 - ratio * e)), 1e-6)
    end
  end)

  it("follows from the loop's area for Muthukumar", function()
    local m = law.impact("muthukumar", physical)
    local strength, energy = (m.k1 - m.k2) * m.yield, physical.mass / 2
    local depth = (-strength + math.sqrt(strength ^ 2 + m.k2 * (2 * energy + strength * m.yield))) / m.k2
    near(restitution(m, 1) ^ 2, 1 - strength * (depth - m.yield) / energy, 1e-7)
  end)

  it("gives Hertz's depth and time", function()
    local e, r = restitution(law.hertz { kh = physical.kh }, 1)
    local depth = (1.25 * physical.mass / physical.kh) ^ 0.4
    near(e, 1, 1e-7)
    near(r.impacts[1].force, physical.kh * depth ^ 1.5, 1e-6)
    near(r.impacts[1].duration, 2.94327 * depth, 1e-5)
  end)
end)

local td3 = law.td3 { kn = 5, kt = 3, mu = 0.6 }
local cubic = law.custom {
  force = function(d, rate) return d ^ 3 + 0.1 * rate end,
  energy = function(d) return d ^ 4 / 4 end,
}

describe("a tangent", function()
  local soft = { kh = 3, e = 0.7, mass = 2, indentation = 1 }
  local slider = { { 0.2 }, { 3 }, { 3, 2.8 }, { 3, -4 } }
  local contact = { { 1 }, { -0.01, -0.05 }, { -0.5, -1 }, { -0.5, -1, -0.96 }, { -0.5, -1, -0.6 }, { -0.5, -3, -0.1 } }
  local surface = {
    { { 1, 1, 1 } }, { { -1, 0.1, 0.2 } }, { { -1, 3, -2 } }, { { -1, 3, -2 }, { -0.5, 3.2, -1 } },
    { { -1, 3, -2 }, { -1.1, 2.9, -1.9 } },
  }
  local cases = {
    { law.spring { k = 2 }, slider }, { law.dashpot { c = 2 }, slider }, { law.jenkins { k = 2, fs = 1 }, slider },
    { law.bilinear { k = 2, fy = 1, hardening = 0.1 }, slider }, { cubic, slider },
    { law.friction_pendulum { weight = 9, radius = 2, mu = 0.1, yield = 0.5 }, slider },
    { law.penalty { k = 2 }, contact }, { law.hertz { kh = 2 }, contact },
    { td3, surface }, { law.triaxial { kn = 5, kt = 3 }, surface },
  }
  for _, name in ipairs(law.impact_names) do table.insert(cases, { law.impact(name, soft), contact }) end

  -- Moving the last point changes the rate too, so two steps tell stiffness and damping apart.
  for _, case in ipairs(cases) do
    it("of " .. case[1].name .. " matches finite differences in each state", function()
      local n = case[1].components
      for _, points in ipairs(case[2]) do
        for _, dt in ipairs { 1, 5 } do
          local path, last = abut.matrix(points), #points
          local _, at = law.trace(case[1], path, { dt = dt })
          for j = 1, n do
            local nudge = path:map(function(_, row, col) return row == last and col == j and 1e-6 or 0 end)
            local slope = (law.trace(case[1], path + nudge, { dt = dt })
              - law.trace(case[1], path - nudge, { dt = dt })) / 2e-6
            for i = 1, n do
              local k = (i - 1) * n + j
              local tangent = at.stiffness:get(last, k) + at.damping:get(last, k) / dt
              support.below(math.abs(slope:get(last, i) - tangent), 1e-6 * (1 + math.abs(tangent)))
            end
          end
        end
      end
    end)
  end
end)

describe("TD3", function()
  it("drags its slider round a smaller circle, at the limiting force", function()
    local radius, path, turn = 4, {}, 2000
    for k = 1, 3 * turn do
      path[k] = { -1, radius * math.cos(2 * math.pi * k / turn), radius * math.sin(2 * math.pi * k / turn) }
    end
    local forces, at = law.trace(td3, path)
    local limit, leash = 0.6 * 5, 0.6 * 5 / 3
    near(forces:sub(3 * turn, { 2, 3 }):norm(), limit, 1e-12)
    near(forces:get(3 * turn, 2), limit * leash / radius, 0.01) -- the leash is tangent to the slider's circle
    near(at.lost[3 * turn] - at.lost[2 * turn], limit * 2 * math.pi * math.sqrt(radius ^ 2 - leash ^ 2), 1e-3)
  end)

  it("follows a falling normal load, keeps its force as that rises, and forgets on opening", function()
    local forces = law.trace(td3, { { -1, 0.8, 0 }, { -0.5, 0.8, 0 }, { -2, 0.8, 0 }, { 0.1, 2, 0 }, { -1, 2, 0 } })
    near(forces, { { -5, 2.4, 0 }, { -2.5, 1.5, 0 }, { -10, 1.5, 0 }, { 0, 0, 0 }, { -5, 0, 0 } }, 1e-14)
  end)
end)

describe("laws", function()
  it("give the Hertz stiffnesses of Hughes's table 3.2", function()
    local block = { E = 28e9, nu = 0.2, volume = 0.0688 }
    near(law.hertz_stiffness({ E = 28e9, nu = 0.2, volume = 0.17 }, block), 7.4e9, 0.01)
    near(law.hertz_stiffness({ E = 200e9, nu = 0.3, volume = 0.07 }, block), 1.2e10, 0.03)
  end)

  it("harden kinematically", function()
    near(law.trace(law.bilinear { k = 10, fy = 10, hardening = 0.1 }, { 3, 1, -3 }), { 12, -8, -12 }, 1e-14)
  end)

  it("may be written in Lua, with a memory", function()
    local jenkins = law.custom {
      memory = 1,
      force = function(d, _, slider)
        local force = math.max(-1, math.min(1, 50 * (d - slider[1])))
        slider[1] = d - force / 50
        return force
      end,
    }
    local histories = {}
    for i, joint in ipairs { jenkins, law.jenkins { k = 50, fs = 1 } } do
      local m = abut.model { M = { { 1 } }, K = { { 20 } } }
      m:link { name = "joint", first = 1, law = joint }:output { name = "u", dof = 1 }
      histories[i] = abut.transient(m, { velocity = { 2 }, duration = 5, sample = 0.05 }):history "u"
    end
    near(histories[1], histories[2], 1e-4)
  end)

  it("report what is wrong", function()
    fails("unknown law 'herzdamp'; did you mean 'hertzdamp'?", law.impact, "herzdamp", physical)
    fails("unknown key 'hardning'; did you mean 'hardening'?", law.bilinear, { k = 1, fy = 1, hardning = 0 })
    fails("k must be a positive number, not NaN", law.penalty, { k = 0 / 0 })
    fails("mass is missing", law.impact, "jankowski", { kh = 1, e = 0.5 })
    fails("a must be below", law.impact, "muthukumar", { kh = 1, e = 0.5, indentation = 1, a = 0.8 })
    fails("returned NaN", law.trace, law.custom { force = function() return 0 / 0 end }, { 1 })
    fails("snapped", law.trace, law.custom { force = function() error "snapped" end }, { 1 })
  end)
end)
