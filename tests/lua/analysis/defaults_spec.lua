-- What a transient gets right with no option but its loads.
local abut, support = require "abut", require "support"
local near, below, law = support.near, support.below, abut.law

local function oscillator(mass, k)
  return abut.model { M = { { mass } }, K = { { k } } }:output { name = "u", dof = 1 }
end

-- Of unit strength, written in Lua.
local function slider(k)
  return law.custom {
    memory = 1,
    force = function(d, _, memory)
      local force = math.max(-1, math.min(1, k * (d - memory[1])))
      memory[1] = d - force / k
      return force
    end,
  }
end

describe("a peak", function()
  it("does not overshoot the corner of a law written in Lua", function()
    local m = oscillator(1, 10):link { name = "slider", first = 1, law = slider(5e3) }
    near(abut.transient(m, { velocity = { 5 }, duration = 5 }):peak "slider.force", 1, 1e-12)
  end)

  it("of a Hertz impact is the closed form's in any units, by any method", function()
    for _, unit in ipairs { { 1, 1 }, { 1e3, 1e-6 }, { 1e-6, 1e9 } } do
      local metre, kilogram = table.unpack(unit)
      local kh = 1e8 * kilogram / math.sqrt(metre)
      local m = abut.model { M = { { kilogram } } }
      m:link { name = "wall", first = 1, gap = 0.3 * metre, law = law.hertz { kh = kh } }
      local force = kh * (1.25 * kilogram * metre ^ 2 / kh) ^ 0.6
      for method, tolerance in pairs { adaptive = 3e-5, chung_lee = 2e-3, generalized_alpha = 2e-3 } do
        near(
          abut.transient(m, { velocity = { -metre }, duration = 1, method = method }):peak "wall.force",
          force,
          tolerance,
          method
        )
      end
    end
  end)

  it("is the same beside heavy parts that it does not touch", function()
    local function peak(others)
      local masses, velocity = { 1e-6 }, { -1 }
      for i = 2, others + 1 do
        masses[i], velocity[i] = 1e6, 100
      end
      local m = abut.model { M = abut.diag(masses), K = 100 * abut.diag(masses) }
      m:link { name = "stop", first = 1, gap = 0.05, law = law.hertzdamp { kh = 1e3, e = 0.6 } }
      return abut.transient(m, { velocity = velocity, duration = 2 }):peak "stop.dissipation"
    end
    near(peak(150), peak(0), 1e-4)
  end)
end)

describe("a DOF without mass", function()
  it("follows its neighbours, by any method that can run", function()
    local m = abut.model { M = abut.diag { 1, 0 }, K = { { 200, -200 }, { -200, 400 } } }
    m:output { name = "a", dof = 2, quantity = "acceleration" }
    for _, method in ipairs { false, "generalized_alpha", "hht" } do
      near(abut.transient(m, { velocity = { 1, 0 }, duration = 2, method = method or nil }):peak "a", 5, 2e-3)
    end
  end)

  it("carries a link: two springs in series with a stop", function()
    local m = abut.model { M = abut.diag { 1, 0 }, K = { { 300, -300 }, { -300, 300 } } }
    m:link { name = "stop", first = 2, gap = 0.1, law = law.penalty { k = 150 } }
    near(abut.transient(m, { velocity = { -1, 0 }, duration = 1 }):peak "stop.force", 10, 1e-3)
  end)

  it("carries a dashpot: a Maxwell element", function()
    local m = abut.model { M = abut.diag { 1, 0 }, K = { { 400, -400 }, { -400, 400 } }, C = abut.diag { 0, 20 } }
    local u = abut.transient(m:output { name = "u", dof = 1 }, { velocity = { 1, 0 }, duration = 3 }):history "u"
    near(u[#u], 1 / 20, 1e-4)
  end)
end)

describe("a contact under a steady load", function()
  for name, contact in pairs {
    kelvin_voigt = law.kelvin_voigt { k = 1e7, e = 0.5, mass = 1 },
    hertzdamp = law.hertzdamp { kh = 1e9, e = 0.5 },
    jankowski = law.jankowski { kh = 1e9, e = 0.5, mass = 1 },
  } do
    it("settles, with " .. name, function()
      for _, idle in ipairs { 0, 120 } do
        local m = abut.model { M = abut.eye(1 + idle) }
        m:link { name = "floor", first = 1, gap = 0.05, law = contact }
        m:load { name = "weight", dofs = { 1 }, values = { -10 } }
        local r = abut.transient(m, { loads = { weight = support.steady }, duration = 3 })
        local force = r:history "floor.force"
        near(force[#force], -10, 0.02)
        below(#r.impacts, 25)
        near(r:peak "floor.force", r.impacts[1].force, 1e-9)
      end
    end)
  end
end)

describe("the choice of method", function()
  it("leaves the adaptive one when a very stiff link closes for good", function()
    local m = oscillator(1, 100)
    m:link { name = "seat", first = 1, gap = 0.01, law = law.kelvin_voigt { k = 1e14, e = 0.1, mass = 1 } }
    m:load { name = "weight", dofs = { 1 }, values = { -10 } }
    local r = abut.transient(m, { loads = { weight = support.steady }, duration = 10 })
    assert.equal("generalized_alpha", r.stats.method)
    assert.matches("took over", r.stats.reason)
    below(r.stats.steps, 1e5)
    near(r:history "seat.force"[#r.time], -9, 1e-4)
  end)

  it("does not turn on the count of links or DOFs", function()
    for _, count in ipairs { 50, 51, 101 } do
      local velocity = {}
      for i = 1, count do
        velocity[i] = -1
      end
      local m = abut.model { M = abut.eye(count), K = 100 * abut.eye(count) }
      m:link { name = "stops", first = abut.range(1, count), gap = 0.05, law = law.penalty { k = 1e5 } }
      below(abut.transient(m, { velocity = velocity, duration = 2 }).energy.error, 1e-5)
    end
  end)

  it("gives a short tap short steps only while it lasts", function()
    local m = oscillator(1, 100):load { name = "tap", dofs = { 1 }, values = { 1 } }
    local tap = abut.signal.haversine { amplitude = 1e4, duration = 1e-5, start = 1.2345 }
    for _, method in ipairs { "adaptive", "chung_lee", "generalized_alpha" } do
      local r = abut.transient(m, { loads = { tap = tap }, duration = 5, method = method })
      near(r:peak "u", 0.005, 2e-3, method)
      below(r.stats.steps, 1e4, method)
    end
  end)
end)

describe("a tight tolerance", function()
  it("works from rest, on a contact that just touches", function()
    local m = oscillator(1, 100):link { name = "stop", first = 1, gap = 0, law = law.hertz { kh = 1e7 } }
    local function peak(tolerance, method)
      local ground = abut.signal.sine { amplitude = 1, period = 1 }
      return abut.transient(m, { ground = ground, duration = 1, tolerance = tolerance, method = method }):peak "u"
    end
    near(peak(1e-13), peak(1e-9), 1e-7)
    near(peak(1e-8, "generalized_alpha"), peak(1e-9), 1e-6)
    near(peak(1e-8, "central_difference"), peak(1e-9), 1e-6)
  end)
end)

describe("friction in a plane", function()
  local m = abut.model { M = abut.eye(3) }:output { name = "x", dof = 2 }
  local bearing = law.rubber_bearing { kv = 100, k = 4, strength = 0.5, yield = 0.02 }
  m:link { name = "bearing", B = abut.eye(3), law = bearing }
  local function path(options)
    options.displacement, options.velocity, options.duration, options.sample = { 0, 0.5, 0 }, { 0, 0, 1.5 }, 4, 0.1
    return abut.transient(m, options):history "x"
  end
  local exact = path { method = "central_difference", dt = 1e-5 }

  it("is of second order", function()
    local function miss(dt)
      return (path { method = "central_difference", dt = dt } - exact):norm()
    end
    near(math.log(miss(4e-3) / miss(1e-3), 4), 2, 0.1)
  end)

  it("is inside the error control", function()
    near(path {}, exact, 3e-4)
    near(path { tolerance = 1e-10 }, exact, 1e-6)
  end)

  it("has a bearing's lift-off and landing as events", function()
    local block = abut.model { M = abut.eye(3) }:output { name = "speed", dof = 2, quantity = "velocity" }
    block:link { name = "seat", B = abut.eye(3), gap = 0.1, law = law.sliding_bearing { kv = 1e6, k = 1e7, mu = 0.2 } }
    local r = abut.transient(block, { velocity = { -1, 3, 0 }, duration = 0.2 })
    assert.equal(2, r.stats.events)
    near(r:history "speed"[#r.time], 3 - 2 * 0.2, 1e-4)
  end)
end)

describe("doubts", function()
  local m = abut.model { M = { { 1 } } }:link { name = "wall", first = 1, gap = 0.1, law = law.penalty { k = 1e6 } }

  it("are sized by a finer run", function()
    local r =
      abut.transient(m, { velocity = { -1 }, duration = 0.2, sample = 0.1, method = "hht", dt = 9e-4, verify = true })
    near(r.errors["wall.force"], math.abs(r:peak "wall.force" / 1e3 - 1), 0.5)
    assert.matches("finer run", table.concat(r.warnings))
    local sound = abut.transient(m, { velocity = { -1 }, duration = 0.2, verify = true })
    below(sound.errors["wall.force"], 1e-5)
    assert.same({}, sound.warnings)
  end)

  it("are said once on standard error", function()
    support.file(
      "hides.lua",
      [[local abut = require "abut"
      local m = abut.model { M = { { 1 } } }:link { name = "stop", first = 1, law = abut.law.spring { k = 1 } }
      m:output { name = "stop.force", dof = 1 }
      for _ = 1, 3 do assert(#abut.transient(m, { duration = 1 }).warnings == 1) end
      for _ = 1, 3 do abut.eye(2, 3, 4):norm(nil, nil) abut.range(1, 2, 1, "more") end]]
    )
    local said = support.shell(support.abut .. " run hides.lua")
    assert.equal(3, select(2, said:gsub("abut: warning", "")), said)
    assert.matches("'stop.force' hides", said)
    assert.matches("hides.lua:5: abut.range takes 3 arguments, and ignores another: 'more'", said, 1, true)
    assert.matches("abut.eye takes", said, 1, true)
  end)
end)

describe("outputs", function()
  it("give the closed share by area and by count", function()
    local m = abut.model { M = abut.eye(2) }
    m:link { name = "bed", first = { 1, 2 }, gap = { -0.1, 9 }, area = { 1, 3 }, law = law.penalty { k = 1 } }
    local r = abut.transient(m, { duration = 0.1 })
    assert.same({ 0.5, 0.25 }, { r:peak "bed.contact_area", r:peak "bed.contact_fraction" })
  end)

  it("can be a resultant of the original DOFs, with a unit, through reducing and saving", function()
    local T = abut.vcat(support.random_basis(2, 1), abut.zeros(1, 2))
    local m = abut.reduce(abut.model { M = abut.eye(3), K = abut.eye(3) }, T)
    m:output { name = "radius", original_weights = abut.eye(3), resultant = 3, unit = "m", label = "Radius" }
    abut.save(support.file "orbit.h5", m)
    local velocity = support.random_basis(2, 1):solve(abut.vector { 3, 4 })
    abut.save(
      support.file "orbit.h5",
      abut.transient(abut.load(support.file "orbit.h5"), { velocity = velocity, duration = 2 })
    )
    local r = abut.load(support.file "orbit.h5")
    near(r:peak "radius", 5, 1e-6)
    assert.same({ "m", "Radius" }, { r.units.radius, r.labels.radius })
  end)

  it("can follow the one column that governs", function()
    local m =
      abut.model { M = abut.eye(2), K = abut.diag { 1, 9 } }:output { name = "u", dof = { 1, 2 }, governing = true }
    local r = abut.transient(m, { velocity = { 1, 2 }, duration = 7 })
    near(
      r:history "u",
      r.time:map(function(t)
        return math.sin(t)
      end),
      1e-6
    )
  end)
end)

describe("a preload", function()
  it("finds no equilibrium for a slider that is pushed past its friction", function()
    local m = abut.model { M = abut.eye(3) }
    m:link { name = "seat", B = abut.eye(3), gap = -1, law = law.sliding_bearing { kv = 10, k = 1e3, mu = 0.04 } }
    m:load { name = "push", values = { -10, 0.41, 0 } }
    support.fails("of the load", abut.preload, m, { loads = { "push" } })
  end)

  it("refuses an unstable equilibrium", function()
    local m = oscillator(1, 100):load { name = "push", dofs = 1, values = 1 }
    m:link { name = "column", first = 1, law = law.leaning_column { weight = 150, height = 1 } }
    support.fails("unstable", abut.preload, m, { loads = { "push" } })
  end)

  it("seats a Hertz contact that just touches", function()
    local m = oscillator(1, 0):load { name = "weight", dofs = 1, values = -1e3 }
    m:link { name = "seat", first = 1, gap = 0, law = law.hertz { kh = 1e9 } }
    near(abut.preload(m, { loads = { "weight" } }):recover({ 0 }, { total = true })[1], -1e-4, 1e-8)
  end)
end)

describe("damping an isolated building", function()
  local storey = { mass = 4800, k = 6e6 }
  local m = abut.models.isolated_building {
    base_mass = 8400,
    storeys = { storey },
    isolator = law.friction_pendulum { weight = 13200 * abut.g, radius = 2, mu = 0.06, yield = 5e-4 },
  }
  local c = 2 * 0.03 * math.sqrt(storey.k * storey.mass)

  it("puts a dashpot across the storey, and none across the isolator", function()
    local hz = math.sqrt(storey.k / storey.mass) / (2 * math.pi)
    for _, damping in ipairs { abut.damping.modal(0.03), abut.damping.rayleigh { { hz, 0.03 }, { 3 * hz, 0.03 } } } do
      near(m:damped(damping):damping(), { { c, -c }, { -c, c } }, 1e-12)
    end
  end)

  it("does the same after a reduction", function()
    local T = support.random_basis(2, 3)
    near(
      abut.reduce(m, T):damped(abut.damping.modal(0.03)):damping(),
      T:inner(abut.matrix { { c, -c }, { -c, c } } * T),
      1e-9
    )
  end)
end)

describe("quasi-static damping", function()
  it("is that of the loop of a slider written in Lua, by Masing's rules too", function()
    local m = oscillator(1, 100):link { name = "slider", first = 1, law = slider(100) }
    for _, cycles in ipairs { 0, 2 } do
      near(abut.qsma(m, { mode = 1, amplitudes = { 0.05 }, cycles = cycles })[1].loss, 0.16, 1e-3)
    end
  end)
end)
