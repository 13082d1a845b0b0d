local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local steel = { E = 200e9, nu = 0, rho = 8000 }

local function block(x, cells, element)
  local mesh = abut.mesh.box { origin = { x, 0, 0 }, size = { 1, 0.2, 0.1 }, cells = cells, element = element }
  return { mesh = mesh, material = steel }
end

local function solve(m, load) return m:tangent():solve(m:load_vector(load)) end

local function all_near(values, want, tolerance) near(values, values:map(function() return want end), tolerance) end

describe("an assembly", function()
  it("stretches uniformly under pressure, and hangs under its weight", function()
    for _, element in ipairs { "hex8", "tet4", "tet10" } do
      local m = abut.assemble { bar = block(0, { 3, 2, 2 }, element) }:fix "bar.xmin"
      m:pressure { name = "push", faces = "bar.xmax", value = 1e6 }:gravity { acceleration = { 10, 0, 0 } }
      all_near(m:motion("bar.xmax", "x") * solve(m, "push"), -1e6 / steel.E, 1e-9)
      if element ~= "tet4" then all_near(m:motion("bar.xmax", "x") * solve(m, "gravity"), 4e4 / steel.E, 1e-9) end
    end
  end)

  it("carries ports through m:fix, which may be repeated", function()
    local m = abut.assemble { bar = block(0, { 3, 1, 1 }) }
    m:link { name = "end", first = m:dofs("bar.xmax", "x"), law = abut.law.spring { k = 1 } }
    m:fix("bar.xmin", "x"):fix "bar.xmin":fix "bar.xmin"
    assert.equal(36, m:size())
    assert.same({}, m:dofs "bar.xmin")
    assert.same(m:dofs("bar.xmax", "x"), m:sets().first)
    assert.same({}, m:sets().modal)
    assert.same({ m:dof { name = "extra" } }, m:dofs "extra")
  end)

  it("keeps its geometry through preload, reduction and a file", function()
    local m = abut.assemble { bar = block(0, { 4, 1, 1 }) }:fix "bar.xmin"
    m:pressure { name = "push", faces = "bar.xmax", value = 1e6 }
    local small = abut.craig_bampton(abut.preload(m, { loads = { "push" } }), { modes = 2, keep = m:dofs "bar.xmax" })
    abut.save(support.file "bar.h5", small)
    small = abut.load(support.file "bar.h5")
    assert.same(abut.range(3, 14), small:dofs "bar.xmax")
    assert.same(m:faces "bar.ymax", small:faces "bar.ymax")
    all_near(select(2, small:motion({ box = { { 0.5, 0, 0 }, { 0.5, 1, 1 } } }, "x")), -0.5e6 / steel.E, 1e-8)
    fails("follows other DOFs", small.dofs, small, "bar")
  end)

  it("gives each part the loads of its own mass", function()
    local m = abut.assemble { a = block(0, { 2, 1, 1 }), b = block(2, { 1, 1, 1 }) }
    local motion = m:mass():solve(m:load_vector "b.y")
    all_near(m:motion("b", "y") * motion, 1, 1e-10)
    near(motion:norm(), math.sqrt(8), 1e-10)
  end)

  it("ties meshes, matched or not, so that they carry a uniform stress", function()
    for _, case in ipairs { { { 2, 2, 2 }, "hex8" }, { { 2, 4, 6 }, "hex8" }, { { 1, 2, 2 }, "tet10" } } do
      local parts = { a = block(0, { 2, 2, 2 }), b = block(1, table.unpack(case)) }
      local m = abut.assemble(parts, { ties = { { first = "b.xmin", second = "a.xmax" } } }):fix "a.xmin"
      m:pressure { name = "push", faces = "b.xmax", value = 1e6 }
      all_near(m:motion("b.xmax", "x") * solve(m, "push"), -2e6 / steel.E, case[2] == "hex8" and 1e-9 or 5e-3)
    end
  end)

  it("ties shells across a gap without hindering rigid motion", function()
    local function sheet(z, n)
      local mesh = abut.mesh.plate { size = { 1, 1 }, cells = { n, n }, origin = { 0, 0, z } }
      return { mesh = mesh, material = steel, thickness = 0.02 }
    end
    local tie = { first = "top", second = "bottom", tolerance = 0.021 }
    local hz = abut.assemble({ top = sheet(0.02, 3), bottom = sheet(0, 2) }, { ties = { tie } }):modes { count = 7 }.hz
    below(hz[6], 1e-4 * hz[7])
  end)

  it("turns a moment on a spider into pure bending", function()
    for _, kind in ipairs { "rigid", "average" } do
      local spider = { name = "hub", nodes = "bar.xmax", at = { 1.5, 0.1, 0.05 }, kind = kind }
      local m = abut.assemble({ bar = block(0, { 4, 1, 1 }) }, { spiders = { spider } }):fix "bar.xmin"
      m:load { name = "moment", dofs = m:dofs("hub", "rz"), values = 1 }
      local angle = 12 / (steel.E * 0.1 * 0.2 ^ 3)
      near(m:motion("hub", { "y", "rz" }) * solve(m, "moment"), { angle, angle }, 1e-8)
    end
  end)

  it("is not stiffened by an averaging spider", function()
    local bare = abut.assemble { bar = block(0, { 4, 2, 2 }) }:fix "bar.xmin"
    local spider = { name = "hub", nodes = "bar.ymax", kind = "average" }
    local m = abut.assemble({ bar = block(0, { 4, 2, 2 }) }, { spiders = { spider } }):fix "bar.xmin"
    near(m:modes { count = 6 }.hz, bare:modes { count = 6 }.hz, 1e-8)
  end)

  it("has springs and point masses", function()
    local rigid = { mesh = block(0, { 1, 1, 1 }).mesh, material = { E = 1e9, nu = 0, rho = 0 } }
    local m = abut.assemble({ a = rigid, b = rigid }, {
      spiders = { { name = "A", nodes = "a" }, { name = "B", nodes = "b" } },
      masses = { { nodes = "A", mass = 2, inertia = { 1, 4, 9 } } },
      springs = { { first = "A", second = "B", k = { 2, 8, 18, 16, 100, 324 } } },
    }):fix "B"
    near(m:modes { count = 6 }.omega, { 1, 2, 3, 4, 5, 6 }, 1e-6)
  end)

  it("shares a bolt's preload between the bolt and what it clamps", function()
    local m = abut.assemble({ a = block(0, { 1, 2, 2 }), b = block(1, { 1, 2, 2 }) }, {
      spiders = { { name = "head", nodes = "a.xmin" }, { name = "nut", nodes = "b.xmax" } },
      bolts = { { first = "head", second = "nut", diameter = 0.02, material = steel, preload = 1e4 } },
    }):fix "head"
    local found = m:pairs { first = "a.xmax", second = "b.xmin" }
    near(found.normals[5], { -1, 0, 0 }, 1e-12)
    near(abut.vector(found.areas) * 800, { 1, 2, 1, 2, 4, 2, 1, 2, 1 }, 1e-12)
    m:join { name = "joint", pairs = found, law = abut.law.penalty { k = 1e12 } }
    local clamped, bolt = 0.02 / (2 / steel.E + 1e-12), steel.E * math.pi * 1e-4 / 2
    local state = abut.interface_state(abut.preload(m, { loads = { "bolts" } }), { link = "joint" })
    all_near(abut.vector(state.pressure), 1e4 * clamped / (clamped + bolt) / 0.02, 1e-8)
  end)

  it("pairs a shell on the side where the other surface lies, whichever way it faces", function()
    local function normal(mesh, thickness, z)
      local sheet = abut.mesh.plate { size = { 1, 1 }, cells = { 1, 1 }, origin = { 0, 0, z } }
      local m = abut.assemble {
        a = { mesh = sheet, material = steel, thickness = 0.01 },
        b = { mesh = mesh, material = steel, thickness = thickness },
      }
      local second = { of = "b", plane = { point = { 0, 0, 0 }, normal = { 0, 0, 1 } } }
      return m:pairs { first = "a", second = second, tolerance = 0.02 }.normals[1]
    end
    local plate = abut.mesh.plate { size = { 1, 1 }, cells = { 1, 1 } }
    local cube = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
    near(normal(plate, 0.01, 0.01), { 0, 0, 1 }, 1e-15)
    near(normal(plate, 0.01, -0.01), { 0, 0, -1 }, 1e-15)
    near(normal(cube:translated { 0, 0, -1 }, nil, 0), { 0, 0, 1 }, 1e-15)
    near(normal(cube, nil, 0), { 0, 0, -1 }, 1e-15)
  end)

  it("tells slip from stick", function()
    local m = abut.assemble { a = block(0, { 1, 1, 1 }), b = block(1, { 1, 1, 1 }) }:fix "a"
    local law = abut.law.td3 { kn = 1e12, kt = 1e12, mu = 0.3 }
    m:join { name = "joint", pairs = m:pairs { first = "b.xmin", second = "a.xmax" }, law = law, gap = -1e-6 }
    m:fix("b", { "x", "z" }):fix "b.xmax":load { name = "shear", dofs = m:dofs "b.xmin", values = 1 }
    for force, state in pairs { [1e2] = "stick", [1e4] = "slip" } do
      local found = abut.interface_state(abut.preload(m, { loads = { shear = force } }), { link = "joint" })
      assert.same({ state, state, state, state }, found.state)
      near(found.pressure[1], 1e6, 1e-9)
    end
  end)

  it("says what is wrong", function()
    local part = block(0, { 2, 1, 1 })
    local function with(options) return abut.assemble, { a = part, b = block(5, { 1, 1, 1 }) }, options end
    local folded = part.mesh:mapped(function(x, y, z) return x > 0.9 and 0.2 or x, y, z end)
    fails("part 'a': element 2 (hex8) is inverted", abut.assemble, { a = { mesh = folded, material = steel } })
    fails("nu must lie", abut.assemble, { a = { mesh = part.mesh, material = { E = 1, nu = 0.5, rho = 1 } } })
    local sheet = abut.mesh.plate { size = { 1, 1 }, cells = { 1, 1 } }
    fails("need a thickness", abut.assemble, { a = { mesh = sheet, material = steel } })
    fails("did you mean 'a.xmin'", with { springs = { { first = "a.xmn", k = 1 } } })
    fails("is not within", with { ties = { { first = "a.xmax", second = "b.xmin" } } })
    fails("lie on a line", with { spiders = { { name = "hub", nodes = { 1, 2, 3 }, kind = "average" } } })
    fails("has no rotations", with { bolts = { { first = 1, second = 2, diameter = 1, material = steel } } })
    local m = abut.assemble { a = part }
    fails("has no rx", m.fix, m, "a.xmin", "rx")
    fails("no node was chosen", m.fix, m, { box = { { 5, 5, 5 }, { 6, 6, 6 } } })
    fails("no DOF would be left", m.fix, m, "a")
    fails("does not come from abut.assemble", m.fix, abut.model { K = { { 1 } } }, "a")
  end)
end)

describe("the S4 beam", function()
  local beam = abut.models.s4_beam { mesh = { pad = 6, span = 14, width = 4, depth = 1 }, bolt_mass = 0.35 }
  local bolted = abut.preload(beam, { loads = { "bolts" } })

  it("has the frequencies of Hughes's Table 7.2, on a coarse mesh within 7%", function()
    local loose, tight = abut.eigs(beam:stiffness(), beam:mass(), { count = 12 }).hz, bolted:modes { count = 12 }.hz
    for i, hz in ipairs { 152, 195, 398, 444, 464, 480 } do near(loose[6 + i], hz, 0.07) end
    for i, hz in ipairs { 284, 289, 447, 466, 777, 834 } do near(tight[6 + i], hz, 0.07) end
  end)

  it("keeps the joint, the bolts and the drive in a superelement", function()
    local sets = abut.craig_bampton(beam, { modes = 4 }):sets()
    assert.same({ 4, 210, 210, 5 }, { #sets.modal, #sets.first, #sets.second, #sets.active })
    fails("beneath a washer", abut.models.s4_beam, { mesh = { pad = 4, width = 2 } })
  end)

  it("sticks under the bolts and gaps at the ends, and is written for ParaView", function()
    local r = abut.transient(bolted, { duration = 2e-6, sample = 1e-6, dt = 1e-6, method = "newmark", states = true })
    local rest = abut.interface_state(bolted, { link = "joint" })
    near(abut.interface_state(bolted, { link = "joint", result = r }).pressure, rest.pressure, 1e-6)
    assert.same({ "gap", "stick" }, { rest.state[1], rest.state[18] })
    abut.write_vtu(support.file "a&b.pvd", bolted, { result = r, every = 2 })
    support.file("read.py", [[
import xml.etree.ElementTree as xml
last = xml.parse("a&b.pvd").findall(".//DataSet")[1]
data = {a.get("Name"): a.text.split() for a in xml.parse(last.get("file")).iter("DataArray")}
assert len(data["connectivity"]) == int(data["offsets"][-1]) and min(map(int, data["connectivity"])) == 0
print(last.get("timestep"), len(data["points"]) // 3, sum(float(u) ** 2 for u in data["displacement"]) ** 0.5)]])
    local time, nodes, norm = support.shell "python3 read.py":match "(%S+) (%S+) (%S+)"
    assert.same({ 2e-6, (beam:points():size()) }, { tonumber(time), tonumber(nodes) })
    near(tonumber(norm), select(2, bolted:motion { where = function() return true end }):norm(), 1e-6)
  end)

  it("has a study that runs", function()
    local output, status = support.shell(("%s run %s/studies/s4_beam_modes.lua 6"):format(support.abut, support.root))
    assert(status == 0, output)
    for _, name in ipairs { "modes.png", "pressure.png", "state.png", "modes.vtu" } do
      assert(#support.read(support.file("out/s4_" .. name)) > 5e3)
    end
  end)
end)
