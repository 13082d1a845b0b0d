local abut, support = require "abut", require "support"
local calculix, near, below = require "support.calculix", support.near, support.below

local steel = { E = 200e9, nu = 0.3, rho = 8000 }
local shear_modulus = steel.E / 2.6

local function one(mesh, more, options)
  local part = more or {}
  part.mesh, part.material = mesh, part.material or steel
  return abut.assemble({ it = part }, options)
end

local function each_near(got, want, tolerance, skipped)
  for i, hz in ipairs(want) do near(got[i + (skipped or 0)], hz, tolerance, "mode " .. i) end
end

-- The same mesh with its inner corners moved at random; the middles of edges stay in the middle.
local function distorted(mesh, by, flat)
  local random, block, points = 12345, mesh.blocks[1], mesh.points:totable()
  for _, p in ipairs(points) do
    for d = 1, flat and 2 or 3 do
      random = random * 16807 % 2147483647
      if p[d] > 1e-9 and p[d] < 1 - 1e-9 then p[d] = p[d] + by * (2 * random / 2147483647 - 1) end
    end
  end
  for _, nodes in ipairs(block.type == "tet10" and block.nodes:totable() or {}) do
    for e, edge in ipairs { { 1, 2 }, { 2, 3 }, { 3, 1 }, { 1, 4 }, { 2, 4 }, { 3, 4 } } do
      for d = 1, 3 do points[nodes[4 + e]][d] = (points[nodes[edge[1]]][d] + points[nodes[edge[2]]][d]) / 2 end
    end
  end
  local next_point = 0
  return mesh:mapped(function()
    next_point = next_point + 1
    return table.unpack(points[next_point])
  end)
end

-- A field of uniform strain leaves the inner nodes in balance, and stores the energy that theory gives it.
local function patch(model, u, twice_energy, flat)
  local function inner(x, y, z)
    return math.min(x, y, flat and 1 or z) > 1e-9 and math.max(x, y, z) < 1 - 1e-9
  end
  local force = model:stiffness() * u
  below(force:sub(model:dofs { where = inner }):norm(), 1e-10 * force:norm(), "the force on inner nodes")
  near(u:dot(force), twice_energy, 1e-9)
end

local function deflection(model, load, ...)
  return (model:motion(...) * model:stiffness():solve(model:load_vector(load)))[1]
end

describe("a solid", function()
  for _, element in ipairs { "hex8", "tet4", "tet10" } do
    local cube = distorted(abut.mesh.box { size = { 1, 1, 1 }, cells = { 3, 3, 3 }, element = element }, 0.08)

    it(element .. " passes the patch test", function()
      local m = one(cube)
      local u = support.field(m, function(x, y, z) return x + 2 * y, 3 * y - z, x - 2 * z end)
      patch(m, u, shear_modulus * (1.5 * 2 ^ 2 + 2 * (1 + 9 + 4) + 4 + 1 + 1))
    end)

    it(element .. " has six rigid modes, and the right mass", function()
      for _, mass in ipairs { "consistent", "lumped" } do
        local m = one(cube, nil, { mass = mass })
        local hz = m:modes { count = 7 }.hz
        below(hz[6], 1e-5 * hz[7])
        near(m:influence():inner(m:mass() * m:influence()), 8000 * abut.eye(3), 1e-12)
        if mass == "lumped" then assert.equal(m:size(), m:mass():nonzeros()) end
      end
    end)

    it(element .. " has CalculiX's frequencies within 0.5%", function()
      -- CalculiX integrates mass in other ways, so the mesh must resolve the torsion mode across the section.
      local cells = ({ hex8 = { 36, 6, 4 }, tet4 = { 30, 11, 7 }, tet10 = { 12, 2, 2 } })[element]
      local mesh = abut.mesh.box { size = { 1, 0.1, 0.06 }, cells = cells, element = element, grading = { 2, 1, 1 } }
        :mapped(function(x, y, z) return x, y * (1 - 0.4 * x), z + 0.1 * x * y end)
      local path = support.file(element .. ".inp", calculix.deck(mesh, steel, 8))
      local theirs = calculix.run(support.file(element))
      assert.equal(8, #theirs)
      each_near(one(abut.read_mesh(path)):fix "it.xmin":modes { count = 8 }.hz, theirs, 5e-3)
    end)
  end

  it("meets NAFEMS FV52, the simply supported solid plate", function()
    local mesh = abut.mesh.box { size = { 10, 10, 1 }, cells = { 8, 8, 3 }, origin = { 0, 0, -0.5 } }
    local m = one(mesh):fix({ of = "it.zmin", where = function(x, y) return x * y * (10 - x) * (10 - y) == 0 end }, "z")
    -- NAFEMS's values are from plate theory. The ratios to them are those published for OptiStruct on this mesh.
    local hz, ratios = m:modes { count = 10 }.hz, { 0.9874, 1.0413, 1.0413, 1.0322, 1.0164, 1.0164, 1.0164 }
    for i, want in ipairs { 45.897, 109.44, 109.44, 167.89, 193.59, 206.19, 206.19 } do
      near(hz[3 + i] / want, ratios[i], 1e-3)
    end
  end)
end)

describe("a shell", function()
  for element, tolerance in pairs { quad4 = 0.015, tri3 = 0.03 } do
    local function plate(a, b, m, n) return abut.mesh.plate { size = { a, b }, cells = { m, n }, element = element } end

    it(element .. " passes the membrane and bending patch tests", function()
      local t = 0.1
      local m, modulus = one(distorted(plate(1, 1, 4, 4), 0.07, true), { thickness = t }), steel.E / 0.91
      local stretch = support.field(m, function(x, y) return x + 2 * y, 3 * y, 0, 0, 0, -1 end)
      patch(m, stretch, t * (modulus * (1 + 9 + 0.6 * 3) + shear_modulus * 4), true)
      local bend = support.field(m, function(x, y) return 0, 0, x * x / 2 + x * y + y * y, x + 2 * y, -x - y, 0 end)
      patch(m, bend, t ^ 3 / 12 * (modulus * (1 + 4 + 0.6 * 2) + shear_modulus * 4), true)
    end)

    it(element .. " has six rigid modes when warped", function()
      local saddle = plate(1, 1, 3, 3):mapped(function(x, y) return x, y, 0.6 * x * y end)
      local hz = one(saddle:rotated { axis = { 1, 2, 3 }, angle = 1 }, { thickness = 0.05 }):modes { count = 7 }.hz
      below(hz[6], 1e-4 * hz[7])
    end)

    it(element .. " does not lock at a span of 10,000 thicknesses", function()
      local m = one(plate(1, 1, 12, 12), { thickness = 1e-4 })
      for _, side in ipairs { "xmin", "xmax", "ymin", "ymax" } do m:fix("it." .. side) end
      m:pressure { name = "load", faces = "it", value = 1 }
      near(deflection(m, "load", 85, "z"), -0.001265 * 12 * 0.91 / (steel.E * 1e-12), 2 * tolerance)
    end)

    it(element .. " gives the Scordelis-Lo roof's 0.3024", function()
      local quarter = plate(25, math.rad(40), 20, 20):mapped(function(x, angle)
        return x, 25 * math.sin(angle), 25 * math.cos(angle)
      end)
      local m = one(quarter, { thickness = 0.25, material = { E = 4.32e8, nu = 0, rho = 360 } })
      m:fix("it.xmin", { "y", "z" }):fix("it.xmax", { "x", "ry", "rz" }):fix("it.ymin", { "y", "rx", "rz" })
      m:gravity { acceleration = { 0, 0, -1 } }
      near(deflection(m, "gravity", 21 * 21, "z"), -0.3024, element == "tri3" and 0.04 or 0.01)
    end)

    it(element .. " meets NAFEMS FV12 and FV16, the free and the cantilevered plate", function()
      local square = plate(10, 10, 20, 20)
      local free = one(square, { thickness = 0.05 }):modes { count = 12 }.hz
      each_near(free, { 1.622, 2.360, 2.922, 4.233, 4.233, 7.416 }, tolerance, 6)
      local held = one(square, { thickness = 0.05 }, { mass = "lumped" }):fix "it.xmin":modes { count = 6 }.hz
      each_near(held, { 0.421, 1.029, 2.582, 3.306, 3.753, 6.555 }, 0.03)
    end)
  end

  it("gives the twisted beam's deflections (MacNeal and Harder 1985)", function()
    local strip = abut.mesh.plate { size = { 12, 1.1 }, cells = { 12, 2 }, origin = { 0, -0.55, 0 } }
      :mapped(function(x, y) return x, y * math.cos(x * math.pi / 24), y * math.sin(x * math.pi / 24) end)
    local m = one(strip, { thickness = 0.32, material = { E = 29e6, nu = 0.22, rho = 1 } }):fix "it.xmin"
    for axis, want in pairs { z = 5.424e-3, y = 1.754e-3 } do
      m:load { name = axis, dofs = m:dofs("it.xmax", axis), values = { 0.25, 0.5, 0.25 } }
      near(deflection(m, axis, 26, axis), want, 0.03)
    end
  end)
end)

describe("a beam", function()
  it("bends, shears, stretches and twists as theory says, in any direction", function()
    local section = { area = 0.02, Iy = 3e-5, Iz = 8e-5, J = 5e-5, shear = 0.7, up = { 2, -2, 1 } }
    local m = one(abut.mesh.line { from = { 0, 0, 0 }, to = { 1, 2, 2 }, cells = 2 }, { section = section })
    local turn = abut.matrix { { 1, 2, 2 }, { -2, -1, 2 }, { 2, -2, 1 } } / 3
    local B = abut.block { { turn, 0 }, { 0, turn } }
      * m:fix "it.from":motion("it.to", { "x", "y", "z", "rx", "ry", "rz" })
    local flexibility, E, shear = (B * m:stiffness():solve(B:t())):diagonal(), steel.E, 3 / (0.014 * shear_modulus)
    each_near(flexibility, {
      3 / (E * 0.02), 9 / (E * 8e-5) + shear, 9 / (E * 3e-5) + shear,
      3 / (shear_modulus * 5e-5), 3 / (E * 3e-5), 3 / (E * 8e-5),
    }, 1e-9)
  end)

  it("has six rigid modes, and a free bar's first frequency", function()
    local rod = abut.mesh.line { from = { 0, 0, 0 }, to = { 0, 0, 2 }, cells = 8 }
    local hz = one(rod, { section = { diameter = 0.01 } }):modes { count = 7 }.hz
    below(hz[6], 1e-4 * hz[7])
    near(hz[7], 4.730041 ^ 2 / (8 * math.pi) * 0.0025 * 5000, 1e-3)
  end)

  for _, mass in ipairs { "consistent", "lumped" } do
    it("meets NAFEMS FV5, the deep simply supported beam, with " .. mass .. " mass", function()
      local line = abut.mesh.line { from = { 0, 0, 0 }, to = { 10, 0, 0 }, cells = 40 }
      local m = one(line, { section = { width = 2, height = 2 } }, { mass = mass })
      m:fix("it.from", { "x", "y", "z", "rx" }):fix("it.to", { "y", "z" })
      -- The closed-form values on NAFEMS's sheet of 1989.
      each_near(m:modes { count = 7 }.hz, { 42.650, 42.650, 71.20, 125.00, 148.15, 148.15, 213.61 }, 5e-3)
    end)
  end
end)
