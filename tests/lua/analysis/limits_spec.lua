-- Stops and guards: on any quantity, by any method, located in time, and free while they are idle.
local abut, support = require "abut", require "support"
local near, below, fails, law = support.near, support.below, support.fails, abut.law

local methods = { "adaptive", "chung_lee", "central_difference", "newmark", "hht", "generalized_alpha" }

-- Thrown at 1, it moves as sin(10 t) / 10.
local function thrown()
  local m = abut.model { M = { { 1 } }, K = { { 50 } } }
  return m:link { name = "spring", first = 1, law = law.spring { k = 50 } }
end

local quantities = {
  displacement = { output = { dof = 1 }, peak = 0.1 },
  acceleration = { output = { dof = 1, quantity = "acceleration" }, peak = 10 },
  force = { output = { link = "spring" }, peak = 5 },
}

local function with_output(description, limit)
  local output = { name = "x", limit = limit, reason = limit and "too much" }
  for key, value in pairs(description) do
    output[key] = value
  end
  return thrown():output(output)
end

describe("a limit", function()
  for _, method in ipairs(methods) do
    it("is located within a step of " .. method, function()
      local run = { velocity = { 1 }, duration = 1, sample = 1, method = method }
      for name, quantity in pairs(quantities) do
        run.stop = { x = quantity.peak / 2 }
        local r = abut.transient(with_output(quantity.output), run)
        near(r.time[#r.time], math.pi / 60, 1e-3, name)
        near(r:peak "x", quantity.peak / 2, 1e-7, name)
        run.stop = nil
        fails("at t = 0.052", abut.transient, with_output(quantity.output, quantity.peak / 2), run)
      end
    end)

    it("is not missed if only a crest passes it, with " .. method, function()
      local run = { velocity = { 1 }, duration = 0.3, sample = 0.3, method = method }
      for _, quantity in pairs(quantities) do
        fails("too much", abut.transient, with_output(quantity.output, 0.997 * quantity.peak), run)
        abut.transient(with_output(quantity.output, 1.003 * quantity.peak), run)
      end
    end)
  end

  it("on a velocity does not test the displacement", function()
    local run = { displacement = { 0.1 }, duration = 1 }
    fails("too much", abut.transient, with_output({ dof = 1, quantity = "velocity" }, 0.5), run)
    abut.transient(with_output({ dof = 1, quantity = "velocity" }, 1.01), run)
  end)

  it("catches a damped swing between distant samples", function()
    local m = abut.model { M = { { 1 } }, C = { { 6 } }, K = { { 100 } } }
    m:output { name = "u", dof = 1, limit = 0.04, reason = "too far" }
    fails("too far", abut.transient, m, { velocity = { 1 }, duration = 30 })
  end)

  it("holds in a preload and in a quasi-static analysis", function()
    local m = with_output(quantities.force.output, 1):load { name = "push", dofs = { 1 }, values = { 3 } }
    fails("too much", abut.preload, m, { loads = { "push" } })
    fails("too much", abut.qsma, m, { mode = 1, amplitudes = { 0.03 } })
  end)

  it("that is never reached leaves exact steps on, and changes no sample", function()
    local function building()
      return abut.models.isolated_building {
        base_mass = 8400,
        storeys = { { mass = 4800, k = 6e6, c = 1.5e4 } },
        isolator = law.friction_pendulum { weight = 13200 * abut.g, radius = 2, mu = 0.08, yield = 5e-4 },
      }
    end
    local ground = abut.pulse_motion { velocity = 0.5, period = 1.5, duration = 20 }
    local plain = abut.transient(building(), { ground = ground })
    local guarded = building():output { name = "guard", link = "isolator", limit = 1e9 }
    local limited = abut.transient(guarded, { ground = ground, stop = { drift_1 = 1, ["isolator.dissipation"] = 1e9 } })
    assert.equal("used", limited.stats.fast_paths.exact_steps)
    assert.equal(plain.stats.evaluations, limited.stats.evaluations)
    near(limited:history "drift_1", plain:history "drift_1", 1e-12)
  end)

  it("leaves a reduced joint's links idle, and still sees each one's force", function()
    local function run(m, stop)
      local tap = abut.signal.haversine { amplitude = 10, duration = 4e-4 }
      return abut.transient(m, {
        loads = { tap = tap },
        duration = 1e-3,
        sample = 1e-4,
        method = "chung_lee",
        dt = 2.5e-7,
        stop = stop,
      })
    end
    local function bed(limit)
      return dofile "tests/bench/bed.lua"(120, 15):output { name = "each", link = "joint", limit = limit }
    end
    local all = run(bed())
    local guarded = run(bed(1.001 * all:peak "each"), { drive = 1 })
    assert.equal("used", guarded.stats.fast_paths.idle_links)
    near(guarded:history "drive", all:history "drive", 1e-8)
    fails("'each' is over its limit", run, bed(0.999 * all:peak "each"))
  end)

  it("warns of a slider that leaves its dish", function()
    local m = abut.model { M = { { 1 } } }
    m:link {
      name = "pendulum",
      first = 1,
      law = law.friction_pendulum { weight = 10, radius = 1, mu = 0.01, yield = 1e-3 },
    }
    assert.same({}, abut.transient(m, { velocity = { 1 }, duration = 1 }).warnings)
    assert.matches("'pendulum'.*dish", abut.transient(m, { velocity = { 3 }, duration = 1 }).warnings[1])
    below(#abut.transient(m, { velocity = { 3 }, duration = 9 }).warnings, 1)
  end)
end)
