local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails
local steel = { E = 210e9, nu = 0.3, rho = 7850 }
local G = steel.E / (2 + 2 * steel.nu)

local function distorted(x, y, z)
  return x + 0.1 * y * y + 0.05 * x * y, y + 0.1 * x * x, z * (1 + 0.2 * x)
end

-- The model's coordinates for a displacement field; rotations are its last three values.
local function shape(m, field)
  local u = {}
  for node, p in ipairs(m:points():totable()) do
    local values = { field(table.unpack(p)) }
    for d, dof in ipairs(m:dofs(node)) do
      u[dof] = values[d]
    end
  end
  return abut.vector(u)
end

local function uniform(m, u, options, want)
  options.shapes = u
  local field = m:field(options)
  near(
    field,
    abut.zeros(#field):map(function()
      return want
    end),
    1e-9,
    tostring(options.stress or options.strain)
  )
end

local function cantilever(element, cells)
  local mesh = abut.mesh.box { size = { 1, 0.05, 0.05 }, cells = cells, element = element }
  local m = abut.assemble { beam = { mesh = mesh, material = steel } }:fix "beam.xmin"
  local tip = m:dofs("beam.xmax", "z")
  return m:load { name = "tip", dofs = tip, values = -1e3 / #tip }
end

local top = { box = { { 0.5, 0.025, 0.05 }, { 0.5, 0.025, 0.05 } } }

describe("stress and strain", function()
  it("are exact for a uniform strain and a rotation, in distorted solids", function()
    for _, element in ipairs { "hex8", "tet4", "tet10" } do
      local mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 2, 2, 2 }, element = element }:mapped(distorted)
      local m = abut.assemble { block = { mesh = mesh, material = steel } }
      local u = shape(m, function(x, y, z)
        return x + 9 * y + 12 * z, 2 * y - x + 10 * z, 4 * z
      end)
      for name, want in pairs { xx = 1, yy = 2, zz = 4, xy = 4, yz = 5, xz = 6, mean = 7 / 3 } do
        uniform(m, u, { strain = name }, want)
      end
      uniform(m, u, { strain = { 1, 1, 0 } }, 5.5)
      uniform(m, u, { stress = "yy" }, 4 * G + 7 * 2 * G * 0.3 / 0.4)
      uniform(m, u, { stress = "von_mises" }, 2 * G * math.sqrt((1 + 4 + 9) / 2 + 3 * (16 + 25 + 36)))
    end
  end)

  it("are exact in a hexahedron that has been collapsed to a wedge", function()
    local points = { { 0, 0, 0 }, { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 }, { 1, 0, 1 }, { 0, 1, 1 } }
    local mesh = abut.mesh.new { points = points, elements = { hex8 = { { 1, 2, 3, 3, 4, 5, 6, 6 } } } }
    local m = abut.assemble { wedge = { mesh = mesh, material = steel } }
    uniform(
      m,
      shape(m, function(x)
        return 2 * x, 0, 0
      end),
      { strain = "xx" },
      2
    )
  end)

  it("are those of plane stress on each face of a stretched and bent shell, however it is turned", function()
    for _, element in ipairs { "quad4", "tri3" } do
      local flat = abut.mesh.plate { size = { 1, 1 }, cells = { 3, 3 }, element = element }:mapped(distorted)
      local mesh = flat:mapped(function(x, y)
        return 0, x, y
      end) -- its normal is x
      local m = abut.assemble { plate = { mesh = mesh, material = steel, thickness = 0.02 } }
      local u = shape(m, function(_, y)
        return 150 * y * y, y, 0, 0, 0, -300 * y
      end)
      local modulus = steel.E / (1 - 0.09)
      uniform(m, u, { stress = "yy", surface = "middle" }, modulus)
      uniform(m, u, { stress = "yy" }, -2 * modulus)
      uniform(m, u, { stress = "zz", surface = "bottom" }, 4 * 0.3 * modulus)
      uniform(m, u, { stress = "von_mises" }, 4 * modulus * math.sqrt(1 - 0.3 + 0.09))
      below(m:field { stress = "xx", shapes = u }:peak(), 1e-12 * modulus)
    end
  end)

  it("include the shear that a strip of shell carries", function()
    local mesh = abut.mesh.plate { size = { 1, 0.1 }, cells = { 10, 1 } }
    local m = abut.assemble { strip = { mesh = mesh, material = { E = 2e11, nu = 0, rho = 1 }, thickness = 0.02 } }
    m:fix "strip.xmin"
    local bent =
      abut.preload(m:load { name = "tip", dofs = m:dofs("strip.xmax", "z"), values = 50 }, { loads = { "tip" } })
    near(bent:field { stress = "xz", surface = "middle", nodes = 5 }[1], 1.5 * 100 / (0.1 * 0.02), 1e-8)
  end)

  it("are those of beam theory in a shaft that is pulled, bent both ways and twisted", function()
    local mesh = abut.mesh.line { from = { 0, 0, 0 }, to = { 1, 0, 0 }, cells = 2 }
    local m = abut.assemble { shaft = { mesh = mesh, material = steel, section = { diameter = 0.1 } } }:fix "shaft.from"
    m:load { name = "tip", dofs = m:dofs("shaft.to", { "x", "y", "z", "rx" }), values = { 9e3, 200, 300, 400 } }
    local loaded = abut.preload(m, { loads = { "tip" } })
    local I = math.pi * 0.1 ^ 4 / 64
    local normal = 9e3 / (math.pi * 0.05 ^ 2) - (200 * 0.03 + 300 * 0.04) / I
    local function at_root(measure)
      return loaded:field { stress = measure, nodes = 1, fibre = { 0.03, 0.04 } }[1]
    end
    near(at_root "xx", normal, 1e-9)
    near(at_root "xz", 400 * 0.03 / (2 * I), 1e-9)
    near(at_root "von_mises", math.sqrt(normal ^ 2 + 3 * (400 * 0.05 / (2 * I)) ^ 2), 1e-9)
    fails("fibre = {y, z}", loaded.field, loaded, { stress = "xx" })
  end)

  it("find Kirsch's concentration at a hole", function()
    local mesh = abut.mesh
      .box { size = { 39, math.pi / 2, 0.1 }, cells = { 40, 24, 1 }, grading = { 300, 1, 1 } }
      :mapped(function(r, angle, z)
        return (1 + r) * math.cos(angle), (1 + r) * math.sin(angle), z
      end)
    local m = abut.assemble { plate = { mesh = mesh, material = steel } }
    local rim = m:nodes "plate.xmax"
    local pull = {}
    for i, node in ipairs(rim) do
      local x, y = m:points():get(node, 1), m:points():get(node, 2)
      pull[i] = x * 0.05 * (math.pi / 48) * (y < 1e-9 and 0.5 or 1)
    end
    m:load { name = "pull", dofs = m:dofs(rim, "x"), values = pull }
    m:fix("plate.ymin", "y"):fix("plate.ymax", "x"):fix("plate.zmin", "z")
    local edge = { of = "plate.xmin", box = { { 0, 1, 0 }, { 0, 1, 0 } } }
    near(abut.preload(m, { loads = { "pull" } }):field { stress = "xx", nodes = edge }[1], 3, 0.01)
  end)

  it("are outputs of a run, added before or after a reduction and a preload", function()
    for _, element in ipairs { "hex8", "tet10" } do
      local m = cantilever(element, { 20, 2, 2 })
      m:output { name = "before", nodes = top, stress = "von_mises" }
      local rest = abut.preload(abut.craig_bampton(m, { modes = 3 }), { loads = { "tip" } })
      rest:output { name = "after", nodes = top, stress = "von_mises" }
      rest:output { name = "gauge", nodes = top, strain = { 1, 0, 0 }, scale = 1e6 }
      local r =
        abut.transient(rest, { loads = { tip = support.steady }, duration = 2e-3, sample = 5e-4, states = true })
      near(r:history "before"[1], 2.4e7, 0.01)
      near(r:history "gauge"[1], 2.4e13 / steel.E, 0.01)
      near(r:history "after", r:history "before", 1e-9)
      local field = rest:field { stress = "von_mises", nodes = top, shapes = r:states "displacement", total = true }
      near(field:t(), r:history "before", 1e-9)
    end
  end)

  it("can guard a preload, and survive saving", function()
    local m = cantilever("hex8", { 10, 2, 2 })
    abut.save(support.file "beam.h5", m)
    m = abut.load(support.file "beam.h5")
    m:output { name = "yield", nodes = "beam", stress = "von_mises", limit = 3e8, reason = "the beam yields" }
    abut.preload(m, { loads = { "tip" } })
    fails("the beam yields", abut.preload, m, { loads = { tip = 10 } })
  end)

  it("say what is wrong", function()
    local m = cantilever("hex8", { 2, 1, 1 })
    fails("either stress or strain", m.output, m, { name = "a", nodes = 1 })
    fails("nodes", m.output, m, { name = "a", stress = "xx" })
    fails("von_mises", m.output, m, { name = "a", nodes = 1, stress = "mises" })
    fails("no direction", m.field, m, { strain = { 0, 0, 0 } })
    local bare = abut.model { K = abut.eye(2) }
    fails("has no nodes", bare.output, bare, { name = "a", nodes = 1, stress = "xx" })
  end)
end)
