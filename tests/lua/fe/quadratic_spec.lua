local abut, support = require "abut", require "support"
local near, below = support.near, support.below

local steel = { E = 200e9, nu = 0.3, rho = 8000 }
local solids = { "hex20", "hex20r", "wedge6", "wedge15" }

local function one(mesh, thickness, material)
  return abut.assemble { it = { mesh = mesh, material = material or steel, thickness = thickness } }
end

-- Three cells a side. The inner corners are moved, and the map is linear along every edge, so that none is a
-- parallelogram. The diagonals of wedges come out curved.
local function patch(element)
  local flat = element == "quad8"
  local mesh = flat and abut.mesh.plate { size = { 3, 3 }, cells = { 3, 3 }, element = element }
    or abut.mesh.box { size = { 3, 3, 3 }, cells = { 3, 3, 3 }, element = element }
  local function hat(x, at)
    return math.max(1 - math.abs(x - at), 0)
  end
  return mesh:mapped(function(x, y, z)
    local first = hat(x, 1) * hat(y, 1) * (flat and 1 or hat(z, 1))
    local second = hat(x, 2) * hat(y, 1) * (flat and 1 or hat(z, 2))
    return x + 0.2 * first - 0.1 * second, y - 0.15 * first + 0.25 * second, z + (flat and 0 or 0.1 * first)
  end)
end

local function field(m, at)
  local u = {}
  for _, p in ipairs(m:points():totable()) do
    local motion = at(table.unpack(p))
    table.move(motion, 1, #motion, #u + 1, u)
  end
  return abut.vector(u)
end

local function check_balance(m, u)
  local function inside(x)
    return x > 1e-9 and x < 3 - 1e-9
  end
  local flat = m:points():col(3):peak() == 0
  local inner = m:dofs {
    where = function(x, y, z)
      return inside(x) and inside(y) and (flat or inside(z))
    end,
  }
  local forces = m:stiffness() * u
  below(forces:sub(inner, nil):peak(), 1e-9 * forces:peak())
end

local function check_uniform(m, u, request, value)
  request.shapes = u
  local values = m:field(request)
  near(values:max(), value, 1e-8)
  near(values:min(), value, 1e-8)
end

local function deflection(m, load, node, component)
  return (m:motion(node, component) * m:stiffness():solve(m:load_vector(load))):get(1, 1)
end

describe("twenty-node bricks and wedges", function()
  for _, element in ipairs(solids) do
    it(element .. " passes the patch test, with its stresses", function()
      local m = one(patch(element))
      local u = field(m, function(x, y, z)
        return { x + 2 * y, 3 * z - y, 2 * x + z }
      end)
      check_balance(m, u)
      check_uniform(m, u, { stress = "yz" }, 3 * steel.E / 2.6)
      check_uniform(m, u, { strain = "yy" }, -1)
    end)

    it(element .. " has its mass and its outer faces, also when mirrored", function()
      local half = abut.mesh.box { size = { 1, 2, 3 }, cells = { 1, 2, 1 }, element = element }
      local m = one(abut.mesh.merge { half, half:mirrored { normal = { 1, 0, 0 } } })
      near(m:load_vector "it.x":dot(m:influence():col(1)), 12 * steel.rho, 1e-12)
      m:pressure { name = "all round", faces = "it", value = 1e6 }
      local swell = field(m, function(x, y, z)
        return { x, y, z }
      end)
      near(m:stiffness() * swell * (-1e6 * 0.4 / steel.E), m:load_vector "all round", 1e-10)
    end)
  end

  for _, element in ipairs { "hex20", "hex20r", "wedge15" } do
    it(element .. " bends exactly", function()
      local m = one(abut.mesh.box { size = { 3, 3, 3 }, cells = { 2, 2, 2 }, element = element })
      local u = field(m, function(x, y, z)
        return { x * z, -0.3 * y * z, -(x * x + 0.3 * (z * z - y * y)) / 2 }
      end)
      check_balance(m, u)
      check_uniform(m, u, { stress = "xx", nodes = "it.zmax" }, 3 * steel.E)
    end)
  end

  it("have no outer face where a brick meets a wedge", function()
    local brick = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 }, element = "hex20" }
    local wedges = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 }, element = "wedge15", origin = { 1, 0, 0 } }
    assert.equal(5 + 7, #one(abut.mesh.merge { brick, wedges }):faces "it")
  end)
end)

describe("the eight-node shell", function()
  local function plate(size, cells)
    return abut.mesh.plate { size = size, cells = cells, element = "quad8" }
  end

  it("passes the patch tests of stretching and bending, with their stresses", function()
    local m = one(patch "quad8", 0.05)
    local stretch = field(m, function(x, y)
      return { x + 2 * y, 4 * x - y, 0, 0, 0, 1 }
    end)
    check_balance(m, stretch)
    check_uniform(m, stretch, { stress = "xy" }, 6 * steel.E / 2.6)
    local bend = field(m, function(x, y)
      return { 0, 0, x * x + x * y + 2 * y * y, x + 4 * y, -2 * x - y, 0 }
    end)
    check_balance(m, bend)
    check_uniform(m, bend, { stress = "xx", surface = "bottom" }, 0.025 * steel.E / 0.91 * (2 + 0.3 * 4))
  end)

  it("has six rigid modes and no more, when it is curved", function()
    local mesh = plate({ 1, 1 }, { 1, 1 }):mapped(function(x, y)
      return x + 0.3 * x * y, y, 0.3 * x * x - 0.2 * x * y
    end)
    local energies = one(mesh, 0.1):stiffness():dense():eig()
    below(math.abs(energies[6]), 1e-13 * energies[48])
    below(1e-7 * energies[48], energies[7])
  end)

  it("does not lock in a clamped plate, however thin", function()
    for _, t in ipairs { 1e-2, 1e-3, 1e-5 } do
      local m = one(plate({ 1, 1 }, { 8, 8 }), t):fix "it.xmin":fix "it.xmax":fix "it.ymin":fix "it.ymax"
      m:pressure { name = "p", faces = "it", value = -1 }
      local centre = { box = { { 0.5, 0.5, 0 }, { 0.5, 0.5, 0 } } }
      near(deflection(m, "p", centre, "z") * steel.E * t ^ 3 / (12 * 0.91), 0.00126532, 0.005)
    end
  end)

  it("gives the sag of the Scordelis-Lo roof on 8 x 8", function()
    local mesh = plate({ math.rad(40), 25 }, { 8, 8 })
    local roof = mesh:mapped(function(angle, y)
      return 25 * math.sin(angle), y, 25 * math.cos(angle)
    end)
    local m = one(roof, 0.25, { E = 4.32e8, nu = 0, rho = 360 })
    m:fix("it.xmin", { "x", "ry", "rz" }):fix("it.ymin", { "y", "rx", "rz" }):fix("it.ymax", { "x", "z" })
    m:gravity { acceleration = { 0, 0, -1 } }
    near(
      deflection(m, "gravity", {
        of = "it.xmax",
        where = function(_, y)
          return y == 0
        end,
      }, "z"),
      -0.3024,
      0.005
    )
  end)

  it("bends a thin ring without stretching it", function()
    local t = 1e-3
    local mesh = plate({ math.pi / 2, 0.2 }, { 6, 1 })
    local m = one(
      mesh:mapped(function(a, y)
        return math.sin(a), y, math.cos(a)
      end),
      t,
      { E = 1e11, nu = 0, rho = 1 }
    )
    m:fix("it.xmin", { "x", "ry", "rz" }):fix("it.xmax", { "z", "rx", "ry" }):fix("it", "y")
    near(m:modes { count = 1 }.hz[1], 6 / math.sqrt(5) * math.sqrt(1e11 * t * t / 12) / (2 * math.pi), 0.002)
  end)
end)
