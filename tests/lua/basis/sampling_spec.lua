-- Sampled links and compressed models, each against the model that has all its links.
local abut, support, lap = require "abut", require "support", require "support.lap_joint"
local Greedy = require "abut.basis.greedy"
local near, below, fails = support.near, support.below, support.fails

local function loss(result)
  return result:history "joint.dissipation"[#result.time]
end
local function rms(a, b, name)
  return (a:history(name) - b:history(name)):norm() / math.sqrt(#a.time)
end

local function miss(result, truth, name)
  local history = truth:history(name)
  return (result:history(name) - history):norm() / history:minus(history[1]):norm()
end

local function tap(newtons, states)
  local loads = { tap = abut.signal.haversine { amplitude = newtons, duration = 1e-3 } }
  return { loads = loads, duration = 2e-3, sample = 4e-5, method = "generalized_alpha", dt = 4e-5, states = states }
end

local function warned(result)
  return table.concat(result.warnings)
end

local beam = abut.models.s4_beam { mesh = { pad = 8, span = 4, width = 6, depth = 1 } }
beam = abut.preload(beam, { loads = { "bolts" } }):damped(abut.damping.rayleigh { beta = 3e-6 })
beam:output { name = "hardest", link = "joint" }
local reduced = abut.reduce(beam, abut.basis.adaptive(beam, { size = 36, modes = 12, train = tap(400) }))
local small, report = abut.sample_links(reduced, { count = 40, train = { tap(400), tap(150) }, outputs = { "drive" } })

describe("the greedy fit", function()
  it("finds the few positive weights that made its target", function()
    local A = abut.zeros(30, 60):map(function(_, i, j)
      return math.sin(i * j + j * j)
    end)
    local b = A:sub(nil, { 7, 22, 41 }) * abut.vector { 2, 0.5, 3 }
    local chosen, weights = Greedy.new(A:inner(b), function(some)
      return A:inner(A:sub(nil, some))
    end):extend(30)
    below((A:sub(nil, chosen) * weights - b):norm(), 1e-9)
    below(0, weights:min())
  end)
end)

describe("sample_links", function()
  local truth, result = abut.transient(reduced, tap(300, true)), abut.transient(small, tap(300, true))

  it("answers as all the links do, under a load that it was not trained on", function()
    below(small:links()[1].count, 40)
    assert.same({ joint = small:links()[1].count }, report.links)
    below(0, small:links()[1].area:min())
    below(miss(result, truth, "drive"), 1e-3)
    near(loss(result), loss(truth), 0.03)
    near(result:peak "joint.force", truth:peak "joint.force", 0.01)
    assert.equal("", warned(result))
  end)

  it("stays at rest", function()
    local still = abut.transient(small, tap(0)):history "drive"
    below(still:minus(still[1]):peak(), 1e-12)
  end)

  it("counts all the links in its outputs, and in a result that is saved", function()
    abut.save(support.file "sampled.h5", abut.transient(small, tap(300)))
    for _, r in ipairs { result, abut.load(support.file "sampled.h5") } do
      assert.equal(truth:history "joint.contact_area"[1], r:history "joint.contact_area"[1])
      below(rms(r, truth, "joint.contact_area"), 0.01)
      below(rms(r, truth, "joint.contact_fraction"), 0.01)
      below(rms(r, truth, "joint.slip_area"), 0.03)
      near(r:peak "hardest", truth:peak "hardest", 0.01)
    end
    fails("states are kept only", result.states, abut.transient(small, tap(300)), "displacement")
  end)

  it("maps all the links", function()
    local function state(m, r)
      return abut.interface_state(m, { link = "joint", result = r, loss = true })
    end
    local found, known = state(small, result), state(reduced, truth)
    for key, allowed in pairs { pressure = 0.01, gap = 0.01, loss = 0.1 } do
      below((abut.vector(found[key]) - abut.vector(known[key])):norm(), allowed * abut.vector(known[key]):norm(), key)
    end
    assert.truthy(abut.plot_interface(small, { link = "joint", result = result }))
  end)

  it("carries them through saving, reducing and preloading", function()
    abut.save(support.file "small.h5", small)
    local function derived(m)
      local turned = abut.reduce(m, abut.eye(36):sub(nil, abut.range(36, 1, -1)) * 2)
      return abut.transient(abut.preload(turned, { loads = { tap = 100 } }), tap(200))
    end
    below(rms(derived(abut.load(support.file "small.h5")), derived(reduced), "joint.contact_area"), 0.01)
  end)

  it("keeps more links for a tighter tolerance, and meets it", function()
    local counts = {}
    for k, tolerance in ipairs { 0.1, 0.002 } do
      local m, said = abut.sample_links(reduced, { tolerance = tolerance, train = tap(300), outputs = { "drive" } })
      near(said.loss_error, math.abs(loss(abut.transient(m, tap(300))) / loss(truth) - 1), 1e-6)
      below(said.loss_error, tolerance)
      counts[k] = said.links.joint
    end
    below(counts[1] + 1, counts[2])
  end)

  it("warns far outside its training", function()
    assert.matches("times as far as any", warned(abut.transient(small, tap(1000))))
    assert.matches("of the least", warned(abut.transient(small, tap(20))))
  end)

  local reach = result:states "displacement":inner(reduced:mass() * reduced:modes().shapes:col(7)):peak()

  it("serves QSMA and nonlinear modes, and warns at amplitudes far from its training", function()
    for _, analysis in ipairs { abut.qsma, abut.nonlinear_mode } do
      local options = { mode = 7, amplitudes = { 0.7 * reach } }
      local found, known = analysis(small, options), analysis(reduced, options)
      near(found[1].hz, known[1].hz, 0.01)
      near(found[1].damping, known[1].damping, 0.03)
      assert.equal("", warned(found) .. warned(known))
      local far = analysis(small, { mode = 7, amplitudes = { 0.02 * reach, 2 * reach } })
      assert.matches("times as far as any.*of the least", warned(far))
    end
  end)

  it("serves a forced response, and warns of one far over its training", function()
    local function shaken(m, newtons)
      return abut.harmonic_balance(m, { hz = 150, loads = { tap = newtons }, harmonics = 3, stability = false })
    end
    local found, known = shaken(small, 100), shaken(reduced, 100)
    for _, field in ipairs { "hardest", "hardest.mean" } do
      near(found[1][field], known[1][field], 0.02)
    end
    below(0.999, math.cos(found[1]["hardest.phase"] - known[1]["hardest.phase"]))
    near(found[1].drive, known[1].drive, 0.003)
    near(found[1].loss, known[1].loss, 0.03)
    assert.equal("", warned(found))
    assert.matches("at 150 Hz the motion goes", warned(shaken(small, 600)))
  end)

  it("counts all the links along a static path", function()
    local path =
      { loads = { tap = abut.signal.haversine { amplitude = 0.1, duration = 1 } }, duration = 1, sample = 0.1 }
    local found, known = abut.static(small, path), abut.static(reduced, path)
    assert.equal(known:history "joint.contact_area"[1], found:history "joint.contact_area"[1])
    below(rms(found, known, "joint.contact_area"), 0.01)
  end)

  it("takes a law in Lua, a law for each link, and numbers impacts as in the whole set", function()
    local laws, gaps = {}, {}
    for i = 1, 30 do
      laws[i], gaps[i] = abut.law.penalty { k = 100 + i }, 0.01 + 1e-4 * i
    end
    local custom = abut.law.custom {
      contact = true,
      force = function(d)
        return 100 * d
      end,
    }
    for _, law in ipairs { laws, custom } do
      local m = abut.model { M = abut.eye(1), K = abut.eye(1) }:output { name = "u", dof = 1 }
      m:link { name = "stop", B = abut.ones(30, 1), gap = gaps, law = law }
      local throw = { velocity = { -0.3 }, duration = 0.2, sample = 2e-3, method = "newmark", dt = 5e-4 }
      local few, all =
        abut.transient(abut.sample_links(m, { count = 5, train = throw }), throw), abut.transient(m, throw)
      below(miss(few, all, "u"), 1e-3)
      below(#few.impacts, 5)
      for _, impact in ipairs(few.impacts) do
        near(impact.time, all.impacts[impact.index].time, 0.01)
        near(impact.force, all.impacts[impact.index].force, 0.01)
      end
    end
  end)

  it("takes a set from m:contact, with its areas", function()
    local function block(z)
      local mesh = abut.mesh.box { origin = { 0, 0, z }, size = { 1, 1, 0.2 }, cells = { 6, 6, 1 } }
      return { mesh = mesh, material = { E = 1e6, nu = 0.3, rho = 1e3 } }
    end
    local m = abut.assemble { floor = block(0), slab = block(0.201) }:fix "floor.zmin"
    m:fix "slab.xmin"
    m:contact { name = "touch", first = "slab.zmin", second = "floor.zmax", law = abut.law.penalty { k = 1e6 } }
    local press = { ["slab.z"] = abut.signal.haversine { amplitude = -2, duration = 0.4 } }
    local load = { loads = press, duration = 0.4, sample = 0.01, method = "hht", dt = 0.01 }
    local modal = abut.reduce(m, m:modes({ count = 8 }).shapes)
    local few = abut.transient(abut.sample_links(modal, { count = 12, train = load }), load)
    local all = abut.transient(modal, load)
    below(0.2, all:peak "touch.contact_fraction")
    near(few:peak "touch.force", all:peak "touch.force", 0.01)
    below(rms(few, all, "touch.contact_fraction"), 0.02)
  end)

  it("refuses what it cannot do", function()
    fails("either count or tolerance", abut.sample_links, reduced, { train = tap(1) })
    fails("did you mean 'joint'", abut.sample_links, reduced, { train = tap(1), count = 5, links = { "join" } })
    local stopped = tap(300)
    stopped.stop = { ["joint.slip_area"] = 0.1 }
    fails("found after the run", abut.transient, small, stopped)
    local guarded = reduced:copy():output { name = "crush", link = "joint", limit = 1e9 }
    fails("watches every link", abut.sample_links, guarded, { train = tap(100), count = 5 })
  end)
end)

describe("training", function()
  local function trained(m, load)
    return abut.basis.adaptive(m, { size = 30, modes = 12, rounds = 2, train = load })
  end

  it("learns as much with idle links in the stiffness as when a guard or a stop makes all act", function()
    below(100, beam:links()[1].count)
    local stopped = tap(400)
    stopped.stop = { ["joint.slip_area"] = 2 }
    local guarded = beam:copy():output { name = "crush", link = "joint", limit = 1e9 }
    local screened = loss(abut.transient(abut.reduce(beam, trained(beam, tap(400))), tap(400)))
    for _, T in ipairs { trained(guarded, tap(400)), trained(beam, stopped) } do
      near(screened, loss(abut.transient(abut.reduce(beam, T), tap(400))), 0.01)
    end
  end)

  it("starts a large model from shapes close to its lowest modes", function()
    local K, M = support.chain(2000, 1e6, 0.01)
    local m = abut.model { K = K, M = M }
    local shapes = require "abut.basis.low_modes"(require("abut.basis.metric").new(m, { duration = 1 }), M, 6)
    near(abut.reduce(m, shapes):modes().hz, m:modes { count = 6 }.hz, 1e-3)
  end)
end)

describe("with_law", function()
  it("is the model made with that law", function()
    local function spring(k)
      local m = abut.model { M = abut.eye(1), K = abut.eye(1) }:load { name = "push", values = 6 }
      m:link { name = "spring", first = 1, law = abut.law.spring { k = k } }
      return abut.preload(m, { loads = { "push" } })
    end
    near(spring(1):with_law("spring", abut.law.spring { k = 2 }):links()[1].gap[1], 2, 1e-9)
    fails("cannot replace it", small.with_law, small, "joint", abut.law.penalty { k = 1 })
  end)
end)

describe("compress", function()
  it("meets its tolerance from a sparse model, at light loads too", function()
    local m, said = abut.compress(beam, { train = tap(400), tolerance = 0.03, outputs = { "drive" } })
    assert(said.met and said.dofs == m:size() and #said.runs == 4)
    below(m:size(), 80)
    for _, newtons in ipairs { 30, 280 } do
      local result, truth = abut.transient(m, tap(newtons)), abut.transient(beam, tap(newtons))
      near(loss(result), loss(truth), 0.03)
      below(miss(result, truth, "drive"), 0.003)
    end
  end)

  it("serves variants between those that it was trained on", function()
    local function variant(mu, tension)
      return function(m)
        local law = abut.law.td3 { kn = 3e7, kt = 2e7, mu = mu }
        return abut.preload(m:with_law("joint", law), { loads = { bolt = tension - 1 } })
      end
    end
    local joint, load = lap.sparse(), lap.tap(150)
    local m =
      abut.compress(joint, { train = load, amplitudes = { 1 }, variants = { variant(0.3, 0.8), variant(0.5, 1.2) } })
    local between = variant(0.35, 1.1)
    near(loss(abut.transient(between(m), load)), loss(abut.transient(between(joint), load)), 0.03)
  end)

  it("scales enforced motions and initial states, and gives the basis to carry them by", function()
    local K, M = support.chain(40, 1e6, 0.01, true)
    local m = abut.model { K = K, M = M }:output { name = "end", dof = 40 }
    m:link { name = "drag", first = abut.range(2, 40), law = abut.law.jenkins { k = 1e4, fs = 0.05 } }
    local root = { dofs = 1, displacement = abut.signal.haversine { amplitude = 1e-4, duration = 0.01 } }
    local load = { enforce = { root = root }, velocity = abut.linspace(0, 0.01, 40), duration = 0.02 }
    load.sample, load.method, load.dt = 2e-4, "hht", 5e-5
    local compressed, said = abut.compress(m, { train = load, amplitudes = { 1, 0.5 }, modes = 4 })
    local result, truth = abut.transient(compressed, abut.basis.carry(m, said.basis, load)), abut.transient(m, load)
    below(miss(result, truth, "end"), 0.003)
    near(result:peak "drag.dissipation", truth:peak "drag.dissipation", 0.03)
  end)

  it("says when it falls short", function()
    local _, said =
      abut.compress(lap.sparse(), { train = lap.tap(200), tolerance = 1e-6, rounds = 1, amplitudes = { 1 } })
    assert.is_false(said.met)
    below(1e-6, said.loss_error)
  end)
end)

describe("the indicator's loss error", function()
  it("is near the true one, where the energy norm sees little", function()
    local joint, load = lap.superelement(), lap.tap(200)
    local truth = loss(abut.transient(joint, load))
    for _, modes in ipairs { 6, 20, 45 } do
      local found = abut.basis.indicator(joint, abut.basis.scc(joint, { modes = modes }), load)
      below(math.abs(found.loss_error - (loss(found.result) / truth - 1)), 0.02)
    end
  end)
end)

describe("compare_bases", function()
  it("samples a user's basis, and counts the build", function()
    local function own(m, size)
      return abut.basis.adaptive(m, { size = size, modes = 12, train = tap(400) })
    end
    local folder = support.file "sampled"
    local row = abut.compare_bases {
      model = beam,
      loads = { tap = tap(300) },
      out = folder,
      outputs = { "drive" },
      sizes = { 36 },
      bases = { own = { build = own, sample = { count = 40, train = tap(400) } } },
    }[1]
    assert.is_nil(row.error)
    below(row.links, 40)
    below(row.response_error, 0.003)
    local full = row.speed_up * row.run_time
    near(row.speed_up_with_build, full / (row.build_time + row.run_time), 1e-9)
    below(row.build_time + row.runs_to_pay * row.run_time, row.runs_to_pay * full)
    assert.matches("PNG", support.read(folder .. "/costs.png"))
  end)
end)
