local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local beam = abut.models.s4_beam { mesh = { pad = 6, span = 8, width = 4, depth = 1 } }
local m = abut.preload(abut.craig_bampton(beam, { modes = 12 }), { loads = { "bolts" } })
local stuck_hz = m:modes { count = 10 }.hz
local _, K_slipped = abut.joints.stiffness(m)
local slipped_hz = abut.eigs(K_slipped, m:mass(), { count = 10 }).hz
local SHEARING = 8 -- the mode in which the beams bend together

-- Where that mode's curve must end: at the slipped structure's secant under the stuck mode's load.
local inertia = m:mass() * m:modes { count = SHEARING }.shapes:col(SHEARING)
local final_hz = inertia:dot(K_slipped:solve(inertia)) ^ -0.5 / (2 * math.pi)

local function pad(part, side)
  local function on_side(x) return side * (x - 0.254) > 0 end
  return abut.joints.patch(m, { nodes = { of = part .. ".pads", where = on_side } })
end

describe("the slipped stiffness", function()
  it("is that of a contact without tangential springs", function()
    local block = abut.model { M = abut.eye(6), K = abut.eye(6) }
    local law = abut.law.triaxial { kn = 50, kt = 20 }
    block:link { name = "floor", first = { { 1, 2, 3 }, { 4, 5, 6 } }, gap = { -1, 1 }, area = 2, law = law }
    local stuck, slipped = abut.joints.stiffness(block)
    near(stuck:diagonal(), { 101, 41, 41, 1, 1, 1 }, 1e-15)
    near(slipped:diagonal(), { 101, 1, 1, 1, 1, 1 }, 1e-15)
    fails("no interface", abut.joints.stiffness, abut.model { M = { { 1 } } })
  end)

  it("keeps the shear stiffness of a rubber mount, which cannot slip", function()
    local block = abut.model { M = abut.eye(3) }
    block:link { name = "floor", first = { { 1, 2, 3 } }, gap = -1, law = abut.law.triaxial { kn = 50, kt = 20 } }
    block:link { name = "mount", first = { { 1, 2, 3 } }, law = abut.law.rubber_bearing { kv = 7, k = 3 } }
    near(select(2, abut.joints.stiffness(block)):diagonal(), { 57, 3, 3 }, 1e-15)
  end)
end)

describe("a whole joint on S-CC shapes", function()
  local joint = abut.joints.scc(m, { modes = 14 })

  it("has the superelement's frequencies, stuck and slipped", function()
    local stuck, slipped = joint.stuck:modes { count = 10 }.hz, joint.slipped:modes { count = 10 }.hz
    for i = 7, 10 do
      near(stuck[i], stuck_hz[i], 1e-3)
      near(slipped[i], slipped_hz[i], 1e-2)
    end
  end)

  it("is saved and loaded, as a patch is", function()
    abut.save(support.file "joint.h5", { joint, pad("upper", 1) })
    local loaded = abut.load(support.file "joint.h5")
    assert.equal(joint:rank { mode = SHEARING }[1].shape, loaded[1]:rank { mode = SHEARING }[1].shape)
    assert.matches("^patch in a model", tostring(loaded[2]))
  end)

  it("goes from one to the other as the amplitude grows", function()
    local model = joint:iwan { fs = 0.5, chi = -0.2, beta = 2.5 }
    local curve = abut.qsma(model, { mode = SHEARING, amplitudes = { 1e-12, 1e-2 } })
    near(curve[1].hz, stuck_hz[SHEARING], 1e-3)
    near(curve[2].hz, final_hz, 1e-2)
  end)

  it("needs links only on the shapes that a mode uses", function()
    local ranked = joint:rank { mode = SHEARING }
    local function damping(shapes)
      local model = joint:iwan { fs = 0.5, chi = -0.2, beta = 2.5, shapes = shapes }
      return abut.qsma(model, { mode = SHEARING, amplitudes = { 1e-8 } })[1].damping
    end
    local used = ranked:filter(function(row) return row.use > 0.1 end)
    assert(used[1].use == 1 and #used < 4)
    near(damping(used:column "shape"), damping(), 0.01)
    local total, omega = 0, 2 * math.pi * stuck_hz[SHEARING]
    for _, row in ipairs(ranked) do total = total + row.energy end
    local shape = joint.stuck:modes { count = SHEARING }.shapes:col(SHEARING)
    near(1 - total, shape:dot(joint.slipped:stiffness() * shape) / omega ^ 2, 1e-3)
  end)

  it("keeps the loads and outputs", function()
    local tap = { loads = { tap = abut.signal.haversine { amplitude = 1, duration = 2e-3 } }, duration = 5e-3,
      sample = 1e-4, method = "newmark", dt = 2e-5 }
    local function motion(model)
      local drive = abut.transient(model, tap):history "drive"
      return drive:map(function(u) return u - drive[1] end)
    end
    near(motion(joint:iwan { fs = 1e3, chi = 0, beta = 1 }), motion(m), 5e-3)
  end)

  it("refuses shapes and lists that do not fit", function()
    local shape = 8
    fails("no shape 15", joint.iwan, joint, { fs = 1, chi = 0, beta = 1, shapes = { 15 } })
    fails("listed twice", joint.iwan, joint, { fs = 1, kt = 1, chi = 0, beta = 1, shapes = { shape, shape } })
    fails("fs has 2 values", joint.iwan, joint, { fs = { 1, 2 }, chi = 0, beta = 1, shapes = { shape } })
    fails("the interface has", abut.joints.scc, m, { modes = 1e4 })
  end)
end)

describe("a patch", function()
  it("gives back the rigid motion of its nodes", function()
    local positions, u = { { 0, 0, 0 }, { 2, 0, 1 }, { 0, 3, 0 } }, {}
    for _, p in ipairs(positions) do -- (1, 2, 3) + (4, 5, 6) x p
      table.move({ 1 + 5 * p[3] - 6 * p[2], 2 + 6 * p[1] - 4 * p[3], 3 + 4 * p[2] - 5 * p[1] }, 1, 3, #u + 1, u)
    end
    local nodes, dofs = abut.model { M = abut.eye(9) }, { { 1, 2, 3 }, { 4, 5, 6 }, { 7, 8, 9 } }
    local patch = abut.joints.patch(nodes,
      { dofs = dofs, positions = positions, centre = { 0, 0, 0 }, weights = { 1, 2, 5 } })
    near(patch.spider * abut.vector(u), { 1, 2, 3, 4, 5, 6 }, 1e-12)
    fails("one line", abut.joints.patch, nodes, { dofs = dofs, positions = { { 0, 0, 0 }, { 1, 1, 1 }, { 2, 2, 2 } } })
  end)

  it("carries Iwan links between spiders", function()
    local pairs = { { pad("upper", 1), pad("lower", 1) }, { pad("upper", -1), pad("lower", -1) } }
    local joint = abut.joints.spidered(m, { pairs = pairs, directions = { 1, 3, 5 } })
    local curve = abut.qsma(joint:iwan { fs = 1e4, chi = -0.3, beta = 1 }, { mode = 8, amplitudes = { 1e-12, 10 } })
    near(curve[1].hz, stuck_hz[SHEARING], 0.02)
    near(curve[2].hz, final_hz, 1e-3)
    assert(joint:rank { mode = SHEARING }[1].shape % 3 == 1) -- along the beam
  end)

  it("gives Coppolino's basis, which is exact under the patches' loads", function()
    local patches = { pad("upper", 1), pad("lower", 1), pad("upper", -1), pad("lower", -1) }
    local T = abut.basis.coppolino(m, { patches = patches })
    local reduced, load = abut.reduce(m, T), patches[1].loads:col(2) - patches[2].loads:col(2)
    near(T * reduced:tangent():solve(T:inner(load)), m:tangent():solve(load), 1e-4)
    near(reduced:modes { count = 7 }.hz[7], stuck_hz[7], 0.05)
  end)
end)

describe("abut.qsma on the S4 beam's contacts", function()
  local options = { mode = SHEARING, amplitudes = { 6e-4 }, cycles = 1, steps = 4 }

  it("gives the same curve before and after reduction", function()
    local full, reduced = abut.qsma(abut.preload(beam, { loads = { "bolts" } }), options)[1], abut.qsma(m, options)[1]
    below(1e-4, full.damping)
    near(reduced.hz, full.hz, 1e-3)
    near(reduced.damping, full.damping, 0.01)
  end)

  it("agrees with a simulated ring-down", function()
    local modes, watched = m:modes { count = SHEARING }, m:copy()
    local shape = modes.shapes:col(SHEARING)
    watched:output { name = "q", weights = (m:mass() * shape):t() }
    local r = abut.transient(watched, {
      velocity = 8e-4 * modes.omega[SHEARING] * shape, duration = 0.04, sample = 1e-4,
      method = "generalized_alpha", rho = 0.8, dt = 2.5e-5,
    })
    local decay = abut.ringdown { time = r.time, values = r:history "q", points = 3 }
    for i, point in ipairs(abut.qsma(m, { mode = SHEARING, amplitudes = decay:column "amplitude" })) do
      near(decay[i].damping, point.damping, 0.05)
      near(decay[i].hz, point.hz, 0.005)
    end
  end)
end)

describe("the study", function()
  for study, says in pairs { scc_iwan = "mode 6 uses shapes", s4_damping = "residual" } do
    it(study .. " runs", function()
      local output, status = support.shell(("%s run %s/studies/%s.lua 6"):format(support.abut, support.root, study))
      assert(status == 0 and output:find(says), output)
      assert(#support.read(support.file("out/" .. study .. ".png")) > 1e4)
    end)
  end
end)
