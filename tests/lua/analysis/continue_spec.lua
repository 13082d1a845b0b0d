-- A run that goes on from the end of another.
local abut, support = require "abut", require "support"
local near, below, fails, law = support.near, support.below, support.fails, abut.law

local maxwell = law.custom {
  memory = 1,
  force = function(_, _, memory)
    return memory[1]
  end,
  rates = function(_, rate, memory)
    return { 300 * (rate - memory[1] / 4) }
  end,
}

local function rig(damper)
  local m = abut.model { M = abut.diag { 1, 2 }, K = { { 300, -100 }, { -100, 100 } }, C = abut.diag { 0.2, 0.1 } }
  m:link { name = "joint", first = 1, law = law.iwan { fs = 3, kt = 900, chi = -0.4, beta = 0.8 } }
  m:link { name = "stop", first = 2, gap = 0.03, law = law.hertzdamp { kh = 1e5, e = 0.7 } }
  m:link { name = "damper", first = 2, second = 1, law = damper or law.oil_damper { c = 1, relief = 0.2, ratio = 0.1 } }
  return m:output { name = "u", dof = 2 }
end

local sine = abut.signal.sine { amplitude = 4, period = 0.9 }

local function last(r, name)
  local history = r:history(name)
  return history[#history]
end

local function assert_same_end(cut, whole, tolerance)
  for _, name in ipairs { "u", "joint.force", "joint.dissipation", "stop.dissipation", "damper.dissipation" } do
    below(math.abs(last(cut, name) - last(whole, name)), tolerance * whole:peak(name), name)
  end
  for _, key in ipairs { "input", "damping", "links" } do
    near(cut.energy[key], whole.energy[key], tolerance, key)
  end
end

describe("a run that is cut in two", function()
  for method, tolerance in pairs { adaptive = 1e-4, central_difference = 2e-3, generalized_alpha = 1e-3 } do
    it("equals the whole, with a rate state, by " .. method, function()
      local m = rig(maxwell)
      local first = abut.transient(m, { ground = sine, duration = 1.3, method = method })
      local second = abut.transient(m, { ground = sine, duration = 1.7, method = method, from = first })
      near(second.time[1], 1.3, 1e-15)
      assert_same_end(second, abut.transient(m, { ground = sine, duration = 3, method = method }), tolerance)
    end)
  end

  it("goes on after saving and loading, and by another method", function()
    local m = rig()
    abut.save(support.file "first.h5", { m = m, r = abut.transient(m, { ground = sine, duration = 1.3 }) })
    local kept = abut.load(support.file "first.h5")
    local second = abut.transient(kept.m, { ground = sine, duration = 1.7, from = kept.r, method = "newmark" })
    assert_same_end(second, abut.transient(m, { ground = sine, duration = 3 }), 1e-3)
    assert.matches("^adaptive", kept.r.stats.reason)
  end)

  it("finishes the impact that it was cut in", function()
    local m = rig()
    local whole = abut.transient(m, { ground = sine, duration = 3 })
    local impact = whole.impacts[1]
    local first = abut.transient(m, { ground = sine, duration = impact.time + impact.duration / 5 })
    local second = abut.transient(m, { ground = sine, duration = 3 - first.time[#first.time], from = first })
    assert.equal(#whole.impacts, #first.impacts + #second.impacts)
    for _, key in ipairs { "time", "velocity", "force", "duration" } do
      near(second.carried_impacts[1][key], impact[key], 1e-4, key)
    end
  end)

  it("goes on from a stop, with other loads", function()
    local m = abut.model { M = { { 1 } }, K = { { 100 } } }:output { name = "u", dof = 1 }
    m:load { name = "hold", dofs = { 1 }, values = { 5 } }
    local first = abut.transient(m, { velocity = { 1 }, duration = 1, stop = { u = 0.05 } })
    local second = abut.transient(m, { from = first, duration = 1, loads = { hold = support.steady } })
    near(second:peak "u", 0.05 + math.sqrt(3) / 20, 1e-6)
    below(second.energy.error, 1e-6)
  end)

  it("starts a new link set fresh, and refuses one that has changed", function()
    local first = abut.transient(rig(), { ground = sine, duration = 1 })
    local more = rig():link { name = "far", first = 1, gap = 5, law = law.penalty { k = 1 } }
    assert.equal(0, abut.transient(more, { from = first, duration = 1 }):peak "far.force")
    fails("link set 'damper' had the law", abut.transient, rig(maxwell), { from = first, duration = 1 })
    fails("it had 2 DOFs", abut.transient, abut.model { M = { { 1 } } }, { from = first, duration = 1 })
    fails(
      "takes no displacement or velocity",
      abut.transient,
      rig(),
      { from = first, duration = 1, velocity = { 1, 1 } }
    )
  end)
end)
