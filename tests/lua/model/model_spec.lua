local abut, support = require "abut", require "support"
local near, fails, pi = support.near, support.fails, math.pi

local function bar()
  local K, M = support.chain(60, 1e4, 0.1)
  local m = abut.model { K = K, M = M }
  m:link { name = "stop", first = 60, gap = 1e-3, law = abut.law.penalty { k = 500 } }
  m:load { name = "push", dofs = { 30 }, values = { -2 } }
  return m:output { name = "middle", dof = 30 }:output { name = "shake", dof = 30, quantity = "acceleration" }
end

-- A block on a row of TD3 pairs, pressed down and pulled sideways by a soft spring's worth of support.
local function pad()
  local K = support.chain(4, 300, 1, true) + 10 * abut.eye(4)
  local m = abut.model { K = abut.block { { K, 0, 0 }, { 0, K, 0 }, { 0, 0, K } }, M = 1e-3 * abut.eye(12) }
  local pairs_of_dofs = { { 1, 5, 9 }, { 2, 6, 10 }, { 3, 7, 11 }, { 4, 8, 12 } }
  m:link {
    name = "pad", first = pairs_of_dofs, law = abut.law.td3 { kn = 1e3, kt = 600, mu = 0.5 }, area = { 1, 2, 2, 1 },
  }
  m:load { name = "press", dofs = { 1, 4 }, values = { -10, 1 } }
  m:load { name = "pull", dofs = { 5, 9 }, values = { 3.5, 1 } }
  return m:output { name = "slide", dof = 5 }
end

local function at_rest(m, name) return abut.transient(m, { duration = 1e-3, sample = 1e-3 }):history(name)[2] end

describe("Craig-Bampton", function()
  local m = bar()

  it("converges to the full model from above", function()
    local full, before = m:modes { count = 2 }.hz, { math.huge, math.huge }
    for _, count in ipairs { 0, 1, 2, 4, 8, 16, 32 } do
      local hz = abut.craig_bampton(m, { modes = count }):modes { count = 2 }.hz
      for j = 1, 2 do assert(hz[j] > full[j] and hz[j] <= before[j] * (1 + 1e-12)) end
      before = hz
    end
    near(abut.craig_bampton(m, { modes = 58 }):modes().hz, m:modes().hz, 1e-9)
  end)

  it("keeps the DOFs that are named, after the modes", function()
    local reduced = abut.craig_bampton(m, { modes = 3, keep = { 10 } })
    assert.same({
      modal = { 1, 2, 3 }, active = { 4, 5 }, interface = { 6 }, first = { 6 }, second = {},
    }, reduced:sets())
    assert.same({ 5, 4 }, reduced:index { 30, 10 })
    assert.equal(2 + 4, abut.craig_bampton(m, { below = math.sqrt(1e5) * math.sin(2.5 * pi / 60) / pi }):size())
    assert.equal(60, m:size())
  end)

  it("recovers any DOF through a preload and a second reduction", function()
    local exact = abut.preload(m, { loads = { "push" } }):recover(abut.zeros(60), { total = true })
    local superelement = abut.preload(abut.craig_bampton(m, { modes = 20 }), { loads = { "push" } })
    local reduced = abut.reduce(superelement, superelement:modes { count = 12 }.shapes)
    near(reduced:recover(abut.zeros(12), { total = true }), exact, 1e-10)
    local ground = abut.signal.haversine { amplitude = 0.2, duration = 0.3 }
    local runs = {}
    for i, model in ipairs { reduced, abut.preload(m, { loads = { "push" } }) } do
      model:output { name = "inside", original = 17 }:output { name = "felt", original = 17, quantity = "acceleration" }
      runs[i] = abut.transient(model, { ground = ground, duration = 0.5, sample = 0.01, states = true })
    end
    for _, name in ipairs { "inside", "middle" } do near(runs[1]:history(name), runs[2]:history(name), 1e-3, name) end
    near(runs[1]:history "felt", runs[2]:history "felt", 0.03)
    near(reduced:recover(runs[1]:states "displacement", { total = true }):row(17), runs[1]:history "inside", 1e-12)
  end)

  it("gives what projecting on its shapes gives, for a damped solid", function()
    local mesh = abut.mesh.box { size = { 1, 0.2, 0.1 }, cells = { 12, 4, 3 } }
    local solid = abut.assemble { block = { mesh = mesh, material = { E = 2e11, nu = 0.3, rho = 7800 } } }
      :damped(abut.damping.rayleigh { alpha = 3, beta = 1e-5 })
    local reduced = abut.craig_bampton(solid, { modes = 5, keep = solid:dofs "block.zmax" })
    local T = reduced:recover(abut.eye(reduced:size()))
    for _, part in ipairs { "mass", "damping", "stiffness" } do
      local wanted = T:inner(solid[part](solid) * T)
      local unit = abut.diag(wanted:diagonal():map(function(x) return x ^ -0.5 end))
      near(unit * reduced[part](reduced) * unit, unit * wanted * unit, 1e-9, part)
    end
  end)

  it("gives an original DOF's total acceleration under a ground that was set afterwards", function()
    local reduced = abut.preload(abut.craig_bampton(m, { modes = 2, keep = { 10 } }), { loads = { "push" } })
    reduced:ground(abut.zeros(reduced:size(), 2):map(function(_, i, j) return i > 2 and j or 0 end))
    reduced:output { name = "kept", dof = reduced:index(10), quantity = "acceleration" }
    reduced:output { name = "original", original = 10, quantity = "acceleration" }
    local shake = abut.signal.haversine { amplitude = 0.2, duration = 0.3 }
    local r = abut.transient(reduced, { ground = { false, shake }, duration = 0.3 })
    near(r:history "original", r:history "kept", 1e-12)
  end)

  it("condenses an interior that needs pivoting", function()
    local K = abut.matrix { { 0, 1, 1 }, { 1, 0, 2 }, { 1, 2, 9 } }
    local reduced = abut.guyan(abut.model { K = K, M = abut.eye(3) }, { keep = 3 }) -- its shape is -2, -1, 1
    near({ reduced:stiffness():get(1, 1), reduced:mass():get(1, 1) }, { 5, 6 }, 1e-14)
  end)

  it("refuses a loose interior by naming a DOF of it", function()
    local K = abut.block { { support.chain(3, 1, 1), 0 }, { 0, (support.chain(2, 1, 1, true)) } }
    local _, message = pcall(abut.guyan, abut.model { K = K, M = abut.eye(5) }, { keep = 3 })
    assert(message:find "DOF [45] can still move freely", message)
  end)
end)

describe("reduction by a complete basis", function()
  it("changes nothing, and keeps the DOFs that it does not mix", function()
    local m, run = abut.preload(pad(), { loads = { "press" } }), { duration = 0.05 }
    run.loads = { pull = abut.signal.haversine { amplitude = 2, duration = 0.02 } }
    assert.same(m:sets(), abut.reduce(m, abut.eye(12):dense()):sets())
    run.method, run.dt = "central_difference", 1e-5
    local mixed = abut.transient(abut.reduce(m, support.random_basis(12, 1)), run)
    near(mixed:history "pad.dissipation", abut.transient(m, run):history "pad.dissipation", 1e-8)
  end)
end)

describe("preload", function()
  it("holds a body that is a mechanism until its contacts close, as its superelement's does", function()
    local beam = abut.models.s4_beam { mesh = { pad = 2, span = 4, width = 4, depth = 1 } } -- its bolts are pinned
    local gaps = {}
    for i, m in ipairs { beam, abut.guyan(beam) } do
      gaps[i] = abut.preload(m, { loads = { "bolts" } }):links()[1].gap
    end
    near(gaps[1], gaps[2], 1e-6)
  end)

  it("closes a gap as the closed form says, and the loads stay on", function()
    local flexibility = 30 / 1e4 -- of the middle, and between the middle and the tip
    local contact = (2 * flexibility - 1e-3) / (2 * flexibility + 1 / 500)
    local rest = abut.preload(bar(), { loads = { "push" } })
    near(at_rest(rest, "stop.force"), -contact, 1e-10)
    near(at_rest(rest, "middle"), (contact - 2) * flexibility, 1e-10)
    near(at_rest(abut.preload(rest, { loads = { push = -0.9 } }), "middle"), -0.2 * flexibility, 1e-9)
    near(rest:tangent():get(60, 60), 1e4 + 500, 0)
  end)

  it("is the same by Newton's method and by explicit dynamics, with links open, stuck and slipping", function()
    local static = abut.preload(pad(), { loads = { "press", "pull" }, steps = 100 })
    local dynamic = abut.preload(pad(), { loads = { "press", "pull" }, method = "dynamic", duration = 4 })
    local u = static:recover(abut.zeros(12), { total = true })
    near(dynamic:recover(abut.zeros(12), { total = true }), u, 0.01)
    assert.equal(0.5, at_rest(static, "pad.contact_area"))
    fails("not yet at rest", abut.preload, pad(), { loads = { "press" }, method = "dynamic", duration = 0.004 })
  end)

  it("drops a loose body onto its support", function()
    local m = abut.model { M = { { 1 } } }:load { name = "weight", dofs = 1, values = -9 }:output { name = "u",
      dof = 1 }
    m:link { name = "floor", first = 1, gap = 0.5, law = abut.law.penalty { k = 900 } }
    near(at_rest(abut.preload(m, { loads = { "weight" } }), "u"), -0.51, 1e-9)
    fails("no equilibrium was found beyond 0% of the load", abut.preload, m, { loads = { weight = -1 } })
  end)

  it("has the bolt force of Hughes et al. for their torque", function()
    near(abut.bolt_force {
      torque = 25.1, pitch = 0.00106, diameter = 0.00794, head_diameter = 0.0191, thread_friction = 0.6,
        head_friction = 0.6,
    }, 2910, 0.005)
  end)
end)

describe("damping", function()
  local m = bar()
  local modes = m:modes()
  local function ratio(model, j)
    return modes.shapes:col(j):dot(model:damping() * modes.shapes:col(j)) / (2 * modes.omega[j])
  end

  it("is modal against frequency, and is projected on reduction", function()
    local hz = modes.hz
    local damped = m:damped(abut.damping.modal { { hz[2], 0.01 }, { hz[9], 0.1 } })
    near({ ratio(damped, 1), ratio(damped, 5), ratio(damped, 40) }, {
      0.01, 0.01 + 0.09 * (hz[5] - hz[2]) / (hz[9] - hz[2]), 0.1,
    }, 1e-9)
    local T = modes.shapes:sub(nil, { 1, 2 }) * abut.matrix { { 1, 2 }, { 3, 4 } }
    near(abut.reduce(damped, T):damping(), T:inner(damped:damping() * T), 1e-12)
    assert.equal(0, m:damping():norm())
  end)

  it("is Rayleigh's through two points", function()
    local damped = m:damped(abut.damping.rayleigh { { modes.hz[1], 0.02 }, { modes.hz[4], 0.05 } })
    near({ ratio(damped, 1), ratio(damped, 4) }, { 0.02, 0.05 }, 1e-9)
  end)

  it("is Rayleigh's on K alone through points in proportion, and never negative", function()
    for hz = 2, 40 do
      local damped = m:damped(abut.damping.rayleigh { { 0.7, 0.007 }, { hz, hz / 100 } })
      near(damped:damping(), 0.01 / math.pi * m:tangent(), 1e-12)
    end
    support.fails("must be from 0.025 to 0.1, or some", abut.damping.rayleigh, { { 1, 0.05 }, { 2, 0.01 } })
  end)
end)

describe("a model", function()
  it("grows a DOF at a time", function()
    local m = abut.model {}
    m:dof { name = "base", mass = 2 }
    m:link { name = "support", first = "base", law = abut.law.spring { k = 4 } }
    assert.equal(2, m:dof { name = "top", mass = 1 })
    m:link { name = "column", first = "top", second = "base", law = abut.law.spring { k = 2 } }
    near(m:modes().omega, { 1, 2 }, 1e-12)
    assert(tostring(m):find "links column: 1 of spring")
  end)

  it("is left as it was by a mistake, which is placed in the user's script", function()
    local m, spring = bar(), abut.law.spring { k = 1 }
    fails("model_spec.lua", function() m:link { name = "a", first = 61, law = spring } end)
    fails("first holds DOF 61, but the model has 60", m.link, m, { name = "a", first = 61, law = spring })
    fails("already a link set named 'stop'", m.link, m, { name = "stop", first = 1, law = spring })
    fails("2 DOFs on one side, but 1", m.link, m, { name = "a", first = { 1, 2 }, second = { 3 }, law = spring })
    assert.equal(1, #m:links())
  end)
end)
