local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local function strip(changes)
  local d = { size = { 0.2, 0.5, 2 }, cells = { 2, 1, 6 }, ratio = 0.01, cover = 0.04 }
  d.concrete = { E = 30e9, nu = 0, rho = 2400 }
  d.steel = { E = 200e9, rho = 7850 }
  for key, value in pairs(changes or {}) do
    d[key] = value
  end
  return abut.models.reinforced_wall(d)
end

local function sum(vector)
  return vector:dot(abut.ones(#vector))
end

describe("a reinforced wall", function()
  it("weighs what its concrete and its ratios of steel do, whichever way it faces", function()
    for _, turned in ipairs { false, true } do
      local m = abut.assemble { wall = strip { turned = turned, horizontal = 0.004, origin = { 1, 2, 3 } } }
      near(sum(m:load_vector "wall.x"), 0.2 * (2400 + 7850 * (2 * 0.01 + 2 * 0.004 + 0.002)), 1e-9)
    end
    fails("cover", strip, { cover = 0.11 })
  end)
end)

describe("the simple wall", function()
  it("is recovered from a model that is one", function()
    local m = abut.model()
    m:dof { mass = 300 }
    m:link { name = "wall", first = 1, law = abut.law.bilinear { k = 2e6, fy = 5e4, hardening = 0.05 } }
    local wall, pushover = abut.models.simple_wall(m, { dof = 1, to = 0.1 })
    near({ wall.mass / 300, wall.k / 2e6, wall.fy / 5e4, wall.hardening / 0.05 }, { 1, 1, 1, 1 }, 1e-5)
    assert.equal(41, #pushover)
  end)

  it("has the stiffness and Rayleigh's mass of an elastic cantilever", function()
    local part = strip { steel = { E = 200e9, rho = 0 } }
    local m = abut.assemble({ wall = part }, { spiders = { { name = "top", nodes = "wall.zmax", kind = "rigid" } } })
    m:fix "wall.zmin"
    local wall, pushover = abut.models.simple_wall(m, { dof = m:dofs("top", "x")[1], to = 0.01, steps = 4 })
    local EI = 30e9 * 0.5 * 0.2 ^ 3 / 12 + 2 * 200e9 * 0.001 * 0.06 ^ 2
    near(pushover[5].simple / 0.01, 3 * EI / 8, 0.01)
    near(wall.mass, 33 / 140 * 480, 0.01)
  end)
end)

describe("the solid models of the tests", function()
  it("give the base its momentum, which an elastic blow turns round", function()
    local m, approach = abut.models.wall_impact { wall = "steel" }
    near(approach:dot(m:mass() * approach), 8400, 1e-9)
    local blow = { velocity = 0.1 * approach, duration = 0.02, sample = 1e-4, dt = 1e-4, method = "generalized_alpha" }
    near(sum(abut.transient(m, blow):history "impact_force") * 1e-4, 2 * 840, 0.02)
  end)

  it("throw a free pedestal off, with no more than an elastic blow's momentum", function()
    local m, approach = abut.models.wall_impact { wall = "steel", free = true }
    local blow = { velocity = approach, duration = 0.004, sample = 1e-5, method = "central_difference" }
    blow.dt = 0.8 * m:stable_step()
    local impulse = sum(abut.transient(m, blow):history "impact_force") * 1e-5
    local wall = 4 * 0.3 * 86.3 + 7850 * 1.52 * 0.0254 * (2 * 0.36 + 0.3346 * math.sqrt(2))
    local plastic = wall * 8400 / (wall + 8400)
    assert(impulse > 1.5 * plastic and impulse < 2 * plastic, impulse / plastic)
    fails("only the steel wall", abut.models.wall_impact, { wall = "concrete", free = true })
  end)

  it("hinge a struck concrete wall at its foot, and spare its top", function()
    local m, approach = abut.models.wall_impact { wall = "concrete" }
    local blow = { velocity = approach, duration = 0.04, sample = 1e-3, method = "central_difference" }
    blow.dt = 0.8 * m:stable_step()
    local r = abut.transient(m, blow)
    below(1e-3, m:field { result = r, nodes = "wall.zmin", damage = "crack_width" }:max(), "the crack at the foot")
    local top = m:field { result = r, nodes = "wall.zmax", damage = "total" }
    below(sum(top) / #top, 0.5, "the damage at the top, which is 0.98 if the mesh rings")
  end)

  it("rest the stated weight on the bearings", function()
    local m = abut.models.e_defense_walls()
    local r = abut.transient(m, { duration = 0.002, dt = 0.001, sample = 0.001, method = "generalized_alpha" })
    local weight = 0
    for i = 1, 4 do
      weight = weight + r:peak(("bearing%d.force"):format(i))
    end
    near(weight, 676.6e3 * abut.g, 1e-4)
    below(r:peak "roof_acceleration", 1e-3)
  end)
end)

describe("the studies of solid walls", function()
  local function run(study, arguments, expected)
    local command = ("%s run %s/studies/%s.lua %s"):format(support.abut, support.root, study, arguments)
    local output, status = support.shell(command)
    assert(status == 0, output)
    assert.matches(expected, output)
    assert.is_true(#support.read(support.file("out/" .. study .. ".png")) > 1e4)
  end

  it("strike the walls of chapter 4", function()
    run("wall_impact", "--refine=1 --duration=0.03", "concrete wall +5%d%d")
  end)
  it("shake the building of chapter 5", function()
    run("e_defense_walls", "--duration=0.04", "north_west +[1-9]")
  end)
  it("fit a simple wall", function()
    run("fitted_wall", "--cells=5 --duration=0.05", "hardening.*solid.*simple")
  end)
end)
