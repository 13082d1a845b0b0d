--- The base of the Buffalo specimen, whose concrete block strikes a wall (Hughes 2020, chapter 4). It moves along x.
--- What is marked as assumed is not in the source.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local where = "abut.models.wall_impact"

local BASE_MASS, WIDTH, PLATE, WEDGE, FRICTION = 8400, 1.52, 0.0254, 0.36, 0.65
local BLOCK = { 0.37, 1.22, 0.15 }
local STEEL = { E = 200e9, nu = 0.3, rho = 7850, fy = 248e6, kinematic = 4.08e9 }
local CONCRETE = { E = 28e9, nu = 0.2, rho = 2400, fc = 34e6, ft = 3.2e6, fracture_energy = 138 } -- last two assumed
local BARS = { E = 200e9, rho = 7850, fy = 414e6, kinematic = 4.08e9 } -- assumed
local GAP, LOAD_CELLS, CONTACT, SOIL = 1e-3, 2e9, 1e11, 2e7 -- assumed
local PASSIVE = 3 * 18e3 -- assumed: Rankine's pressure per metre of depth, for sand at 30 degrees
local PEDESTAL = 4 * 0.3 * 86.3 + STEEL.rho * WIDTH * WEDGE * PLATE -- four W8x58, and the wedge's floor

--- An upright plate, and one that slopes from its top to the floor behind it. Assumed: the pedestal is rigid.
local function steel_wall(n)
  local face = abut.mesh.box { size = { PLATE, WIDTH, WEDGE }, cells = { 2, 5 * n, 6 * n } }
  local depth = PLATE * math.sqrt(2)
  local run = WEDGE - PLATE
  local level = abut.mesh.box { size = { run, WIDTH, depth }, cells = { 3 * n, 5 * n, 2 }, origin = { PLATE, 0, 0 } }
  local brace = level:mapped(function(x, y, z)
    return x, y, z + (WEDGE - depth) * (WEDGE - x) / run
  end)
  local function is_foot(x, _, z)
    return z < 1e-9 or x > WEDGE - 1e-9
  end
  return {
    parts = { wall = { mesh = face, material = STEEL }, brace = { mesh = brace, material = STEEL } },
    ties = { { first = "brace.xmin", second = "wall.xmax" } },
    spiders = { { name = "pedestal", nodes = { where = is_foot }, kind = "rigid" } },
    masses = { { nodes = "pedestal", mass = PEDESTAL } },
    foot = "pedestal",
    struck = WEDGE / 2,
  }
end

--- Table 3.2 gives the thickness and the volume. Assumed: the steel wall's width, 0.5% of steel, and a blow at the top.
local function concrete_wall(n)
  local height = 0.17 / (0.15 * WIDTH)
  local wall = abut.models.reinforced_wall {
    size = { 0.15, WIDTH, height },
    cells = { 3, 5 * n, 5 * n },
    concrete = CONCRETE,
    steel = BARS,
    ratio = 0.005,
    cover = 0.03,
  }
  local function passive(_, _, z)
    return PASSIVE * (height - z)
  end
  return {
    parts = { wall = wall },
    foot = "wall.zmin",
    struck = height - BLOCK[3] / 2,
    soil = { name = "soil", faces = "wall.xmax", k = SOIL, fy = passive },
  }
end

--- Assumed: it stays elastic.
local function block_at(height, n)
  local origin = { -BLOCK[1] - GAP, (WIDTH - BLOCK[2]) / 2, height - BLOCK[3] / 2 }
  local mesh = abut.mesh.box { size = BLOCK, cells = { 3 * n, 4 * n, 2 * n }, origin = origin }
  return { mesh = mesh, material = { E = CONCRETE.E, nu = CONCRETE.nu, rho = CONCRETE.rho } }
end

--- The base's mass, less the block's, behind the load cells.
local function add_base(m)
  local rear = m:dofs("block.xmin", "x")
  local base = m:dof { name = "base", mass = BASE_MASS - CONCRETE.rho * BLOCK[1] * BLOCK[2] * BLOCK[3] }
  local bases = (base * abut.ones(#rear)):totable()
  m:link { name = "cells", first = rear, second = bases, law = abut.law.spring { k = LOAD_CELLS / #rear } }
  m:output { name = "base_displacement", dof = base, unit = "m", label = "base" }
  m:output {
    name = "load_cells",
    forces = { cells = -abut.ones(1, #rear) },
    unit = "N",
    label = "force in the load cells",
  }
  return base
end

--- The block, its load cells and the base's mass, 1 mm from a solid wall: the steel wedge, or the concrete wall with
--- soil behind it. The outputs are `load_cells`, `impact_force`, `base_displacement` and `wall_displacement`.
---@param options {wall: "steel"|"concrete", refine: integer?, free: boolean?} `refine` multiplies the cells, 1; if
---  `free`, nothing holds the steel wall's pedestal along the blow
---@return abut.model
---@return abut.matrix approach the velocities with which the base and the block move at unit speed
function abut.models.wall_impact(options)
  local o = abut.options(where, options, { wall = "'steel'|'concrete'", refine = "count?", free = "boolean?" })
  if o.free and o.wall ~= "steel" then
    abut.fail(where, "only the steel wall has a pedestal that can be free")
  end
  at_most(where, "refine", o.refine, 20)
  local n = o.refine or 1
  local wall = (o.wall == "steel" and steel_wall or concrete_wall)(n)
  wall.parts.block = block_at(wall.struck, n)
  local m =
    abut.assemble(wall.parts, { ties = wall.ties, spiders = wall.spiders, masses = wall.masses, mass = "lumped" })
  m:fix(wall.foot, o.free and { "y", "z", "rx", "ry", "rz" } or nil)
  m:fix("block.xmin", { "y", "z" })
  local law = abut.law.td3 { kn = CONTACT, kt = CONTACT, mu = FRICTION }
  local links = m:contact { name = "blow", first = "block.xmax", second = "wall.xmin", law = law }
  if wall.soil then
    m:soil(wall.soil)
  end
  local base = add_base(m)
  local normals = abut.kron(abut.ones(1, #links), abut.matrix { { -1, 0, 0 } })
  m:output { name = "impact_force", forces = { blow = normals }, unit = "N", label = "force on the wall" }
  m:output { name = "wall_displacement", weights = m:motion("wall.xmin", "x"), unit = "m", label = "wall" }
  local approach = abut.zeros(m:size()):totable()
  approach[base] = 1
  for _, dof in ipairs(m:dofs("block", "x")) do
    approach[dof] = 1
  end
  return m, abut.vector(approach)
end
