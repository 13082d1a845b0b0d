local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails
local steel = { E = 210e9, nu = 0.3, rho = 7850 }

local function at_rest(m, output)
  return abut.transient(m, { duration = 1e-9, sample = 1e-9 }):history(output)[1]
end

-- Two free plates with a bolt at each of `places` along them. Lengths are in `unit`s to the metre.
local function lap(places, bolt, gap, unit)
  local s = unit or 1
  local material = { E = steel.E / s ^ 2, nu = steel.nu, rho = steel.rho / s ^ 4 }
  local function plate(z)
    local mesh = abut.mesh.box { size = { 0.06 * s, 0.02 * s, 0.008 * s }, cells = { 6, 2, 1 }, origin = { 0, 0, z } }
    return { mesh = mesh, material = material }
  end
  local fittings = { spiders = {}, bolts = {} }
  for i, x in ipairs(places) do
    local box = { { (x - 0.01) * s, -s, -s }, { (x + 0.01) * s, s, s } }
    table.insert(fittings.spiders, { name = "head" .. i, nodes = { of = "top.zmax", box = box } })
    table.insert(fittings.spiders, { name = "nut" .. i, nodes = { of = "bottom.zmin", box = box } })
    fittings.bolts[i] = { first = "head" .. i, second = "nut" .. i, diameter = 0.008 * s, material = material }
    for key, value in pairs(bolt) do
      fittings.bolts[i][key] = value
    end
  end
  local m = abut.assemble({ top = plate(0), bottom = plate(-0.008 * s) }, fittings)
  return m:join {
    name = "joint",
    pairs = m:pairs { first = "top.zmin", second = "bottom.zmax" },
    gap = gap and gap * s,
    law = abut.law.td3 { kn = 1e14 / s ^ 3, kt = 6e13 / s ^ 3, mu = 0.6 },
  }
end

local function tightened(m, ...)
  for _, loads in ipairs { ... } do
    m = abut.preload(m, { loads = loads })
  end
  return m
end

describe("a bolt with a tension", function()
  it("clamps with it across any gap, in any units", function()
    for _, unit in ipairs { 1, 1000 } do
      for _, gap in ipairs { -1e-6, 0, 4e-5, 1e-3 } do
        local tight = tightened(lap({ 0.03 }, { tension = 1e4 }, gap, unit), { "bolts" })
        near(at_rest(tight, "joint.force"), -1e4, 1e-7)
        near(at_rest(tight, "bolt1.force"), 1e4, 1e-12)
      end
    end
  end)

  it("is locked afterwards, and takes its share of a load as in the joint diagram", function()
    local m = lap({ 0.03 }, { tension = 1e4 })
    m:load { name = "pull", dofs = { m:dofs("head1", "z")[1], m:dofs("nut1", "z")[1] }, values = { 1e3, -1e3 } }
    local tight = tightened(m, { "bolts" })
    local pulled = tightened(tight, { "pull" })
    local function grip(model)
      return select(2, model:motion("head1", "z"))[1] - select(2, model:motion("nut1", "z"))[1]
    end
    local stiffness = steel.E * math.pi * 0.004 ^ 2 / 0.016
    near(at_rest(pulled, "bolt1.force") - 1e4, stiffness * (grip(pulled) - grip(tight)), 1e-7)
    near(at_rest(pulled, "bolt1.force") + at_rest(pulled, "joint.force"), 1e3, 1e-7)
    near(at_rest(tightened(pulled, { pull = 19 }), "bolt1.force"), 2e4, 1e-7) -- the joint has opened
  end)

  it("loses some when its neighbour is tightened, in either order, and can be tightened again", function()
    local m = lap({ 0.02, 0.04 }, { tension = 1e4 })
    local forth, back = tightened(m, { "bolt1" }, { "bolt2" }), tightened(m, { "bolt2" }, { "bolt1" })
    near(at_rest(forth, "bolt2.force"), 1e4, 1e-12)
    below(at_rest(forth, "bolt1.force"), 0.99e4)
    near(at_rest(forth, "bolt1.force"), at_rest(back, "bolt2.force"), 1e-6)
    near(at_rest(forth, "joint.force"), -1e4 - at_rest(forth, "bolt1.force"), 1e-7)
    near(at_rest(tightened(forth, { "bolts" }), "joint.force"), -2e4, 1e-7)
    near(at_rest(tightened(forth, { bolt1 = 0.25, bolt2 = 0.5 }), "joint.force"), -7.5e3, 1e-7)
  end)

  it("is not propped by a neighbour that is still loose", function()
    local m = lap({ 0.01, 0.05 }, { tension = 1e4 }, 4e-5)
    local first = tightened(m, { "bolt1" })
    below(0, at_rest(first, "bolt2.force"))
    near(at_rest(first, "joint.force"), -1e4 - at_rest(first, "bolt2.force"), 1e-7)
    near(at_rest(tightened(first, { "bolt2" }), "joint.force"), at_rest(tightened(m, { "bolts" }), "joint.force"), 0.02)
  end)

  it("is tightened in a superelement, in a saved one, and by the dynamic method", function()
    local m = lap({ 0.03 }, { tension = 1e4, name = "m8" }, 1e-5)
    local whole = tightened(m, { "m8" }):modes { count = 8 }.hz
    abut.save(support.file "bolted.h5", abut.craig_bampton(m, { modes = 40 }))
    local reduced = tightened(abut.load(support.file "bolted.h5"), { "bolts" })
    near(at_rest(reduced, "joint.force"), -1e4, 1e-7)
    near(reduced:modes { count = 8 }.hz[7], whole[7], 1e-3)
    local settled = abut.preload(m, { loads = { "bolts" }, method = "dynamic", duration = 2e-3 })
    near(at_rest(settled, "joint.force"), -1e4, 1e-3)
  end)

  it("is tightened further in a free joint whose interface is reduced", function()
    local m = lap({ 0.03 }, { tension = 1e4 })
    local tight = tightened(abut.craig_bampton(m, { modes = 10, keep = m:dofs "head1" }), { "bolts" })
    local reduced = abut.reduce(tight, abut.basis.scc(tight, { modes = 30 }))
    near(at_rest(tightened(reduced, { bolts = 1.1 }), "joint.force"), -1.1e4, 0.01)
  end)

  it("differs from a preload, which the bolt's beam shares", function()
    local m = lap({ 0.03 }, { preload = 1e4, name = "m8" }, 1e-5)
    local tight = tightened(m, { bolts = 0.5 }, { bolts = 0.5 })
    below(at_rest(tight, "m8.force"), 0.6e4)
    near(at_rest(tight, "m8.force"), -at_rest(tight, "joint.force"), 1e-7)
  end)

  it("says what is wrong", function()
    local m = lap({ 0.03 }, { tension = 1e4 })
    fails("either tension or preload", lap, { 0.03 }, { tension = 1, preload = 1 })
    fails("the name 'a' is taken", lap, { 0.01, 0.05 }, { tension = 1, name = "a" })
    fails("did you mean 'bolts'", tightened, m, { "boltss" })
    fails("'bolt1.force' is set twice", tightened, m, { "bolts", "bolt1" })
    fails("cannot be negative", tightened, m, { bolts = -1 })
    fails("the bolt's ends are held", tightened, m:copy():fix "head1":fix "nut1", { "bolts" })
  end)
end)

describe("inertia relief", function()
  it("gives a free chain the forces of a uniform acceleration, about its centre of mass", function()
    local masses = { 1, 0, 2, 5 }
    local m = abut.model { K = support.chain(4, 100, 1, true), M = abut.diag(masses) }
    m:load { name = "pull", dofs = 4, values = 16 }
    local u = abut.preload(m, { loads = { "pull" } }):recover(abut.zeros(4), { total = true })
    near(abut.vector { u[2] - u[1], u[3] - u[2], u[4] - u[3] }, { 0.02, 0.02, 0.06 }, 1e-12)
    below(math.abs(u:dot(masses)), 1e-14)
  end)

  it("bends a free beam that is pushed at its middle, whole or reduced", function()
    local section = { width = 0.02, height = 0.01 }
    local mesh = abut.mesh.line { from = { 0, 0, 0 }, to = { 1, 0, 0 }, cells = 20 }
    local m = abut.assemble { beam = { mesh = mesh, material = steel, section = section } }
    m:load { name = "push", dofs = m:dofs(11, "z"), values = 100 }
    local function sag(model)
      local z = select(2, abut.preload(model, { loads = { "push" } }):motion({ 1, 11 }, "z"))
      return z[2] - z[1]
    end
    local cantilever = 100 * 0.5 ^ 4 / (8 * steel.E * 0.02 * 0.01 ^ 3 / 12)
    near(sag(m), cantilever, 1e-3)
    near(sag(abut.craig_bampton(m, { modes = 4, keep = m:dofs { 1, 21 } })), cantilever, 1e-3)
    near(sag(abut.reduce(m, m:modes { count = 40 }.shapes)), cantilever, 1e-3)
  end)

  it("holds each of several bodies, and one whose matrices have few digits", function()
    local function block(x, size)
      return { mesh = abut.mesh.box { size = size, cells = { 7, 3, 2 }, origin = { x, 0, 0 } }, material = steel }
    end
    local m =
      abut.assemble { a = block(0, { 0.13, 0.03, 0.017 }), b = block(1, { 1, 0.3, 0.2 }), c = block(3, { 1, 1, 1 }) }
    m:pressure { name = "squeeze", faces = "a", value = 1e6 }
    local rounded = m:stiffness():map(function(k)
      return tonumber(("%.9e"):format(k))
    end)
    local exported =
      abut.model { K = rounded, M = m:mass() }:load { name = "squeeze", values = m:load_vector "squeeze" }
    for _, model in ipairs { m, exported } do
      local u = abut.preload(model, { loads = { "squeeze" } }):recover(abut.zeros(m:size()), { total = true })
      near(m:field { stress = "mean", nodes = 1, shapes = u }[1], -1e6, 1e-6)
    end
  end)

  it("leaves a structure on very soft springs to sag on them", function()
    local K, M = support.chain(5, 1e9, 1, true)
    local m = abut.model { K = K + abut.diag { 1, 0, 0, 0, 0 }, M = M }:load { name = "weight", values = 1 }
    near(abut.preload(m, { loads = { "weight" } }):recover(abut.zeros(5), { total = true })[1], 5, 1e-5)
  end)

  it("gives a free joint the backbone of one on soft springs", function()
    local m = lap({ 0.03 }, { tension = 1e4 })
    local function backbone(model)
      return abut.qsma(model, { mode = 8, amplitudes = { 3e-6 }, cycles = 1 })[1]
    end
    local hung = m:copy():link { name = "cords", first = abut.range(1, m:size()), law = abut.law.spring { k = 10 } }
    local tight = tightened(m, { "bolts" })
    local free, held = backbone(tight), backbone(tightened(hung, { "bolts" }))
    below(0.01, free.damping)
    for _, key in ipairs { "hz", "damping", "loss" } do
      near(free[key], held[key], 1e-5, key)
    end
    local damped = tight:damped(abut.damping.rayleigh { alpha = 10 })
    local stuck = abut.qsma(damped, { mode = 8, amplitudes = { 1e-12 } })[1]
    near(stuck.damping, 10 / (4 * math.pi * stuck.hz), 1e-4)
  end)
end)
