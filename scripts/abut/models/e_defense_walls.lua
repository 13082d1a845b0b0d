--- The E-Defense building in finite elements, between solid walls (Hughes 2020, chapter 5). x points south and y east.
--- Its plan, storeys and devices are those of abut.models.e_defense. What is marked as assumed is not in the source.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local test = require "abut.models.e_defense"
local where = "abut.models.e_defense_walls"

local X, Y = table.unpack(test.half)
local THICKNESS, HEIGHT = 0.4, 2.3
local CONCRETE = { E = 26.7e9, nu = 0.2, rho = 2400, fc = 50e6, ft = 3.1e6, fracture_energy = 148 } -- the last assumed
local BARS = { E = 200e9, rho = 7850, fy = 414e6, kinematic = 4.08e9 }
local LENGTH, RATIO, COVER, CONTACT = 2, 0.005, 0.06, 2e9 -- assumed, of each wall
local DEPTH, SLAB, COLUMN = 0.8, 0.5, 0.6 -- assumed: the base's depth, a floor's with its beams, and a column's side
local WALLS = { "north_west", "south_west", "north_east", "south_east" }

local function elastic(rho)
  return { E = CONCRETE.E, nu = CONCRETE.nu, rho = rho }
end

--- Nine columns, set into the base, under flat slabs. Its density brings the building to its stated mass.
local function frame()
  local meshes = {}
  local top = HEIGHT + test.storeys * test.height
  for storey = 1, test.storeys do
    local origin = { -X, -Y, HEIGHT + storey * test.height }
    table.insert(meshes, abut.mesh.plate { size = { 2 * X, 2 * Y }, cells = { 4, 4 }, origin = origin })
  end
  for column = 0, 8 do
    local x = (column % 3 - 1) * X
    local y = (column // 3 - 1) * Y
    table.insert(meshes, abut.mesh.line { from = { x, y, HEIGHT - DEPTH }, to = { x, y, HEIGHT }, cells = 1 })
    table.insert(meshes, abut.mesh.line { from = { x, y, HEIGHT }, to = { x, y, top }, cells = test.storeys })
  end
  local volume = test.storeys * 4 * X * Y * SLAB + 9 * COLUMN ^ 2 * (top - HEIGHT + DEPTH)
  local mass = test.mass - CONCRETE.rho * 4 * X * Y * DEPTH
  local mesh = abut.mesh.merge(meshes):named("feet", { box = { { -X, -Y, 0 }, { X, Y, HEIGHT } } })
  return {
    mesh = mesh,
    material = elastic(mass / volume),
    thickness = SLAB,
    section = { width = COLUMN, height = COLUMN },
  }
end

--- Assumed: two a side, each half a metre in from a corner, and struck over their top 0.8 m.
local function wall(name, n)
  local x = name:find "north" and 0.5 - X or X - 0.5 - LENGTH
  local y = name:find "west" and -Y - test.gaps[1] - THICKNESS or Y + test.gaps[3]
  return abut.models.reinforced_wall {
    size = { THICKNESS, LENGTH, HEIGHT },
    cells = { 2 + n, n, 6 * n },
    origin = { x, y, 0 },
    turned = true,
    concrete = CONCRETE,
    steel = BARS,
    ratio = RATIO,
    cover = COVER,
  }
end

--- The motion of the base's underside at a point of the plan.
local function motion_at(m, at, components)
  local point = { at[1], at[2], HEIGHT - DEPTH }
  return (m:motion({ of = "base", box = { point, point } }, components))
end

local function add_devices(m)
  for i, bearing in ipairs(test.bearings()) do
    m:link { name = "bearing" .. i, B = motion_at(m, bearing.at, { "z", "x", "y" }), law = bearing.law }
  end
  local rows = {}
  local laws = {}
  for i, damper in ipairs(test.dampers()) do
    rows[i] = motion_at(m, damper.at, damper.degrees == 0 and "x" or "y")
    laws[i] = damper.law
  end
  m:link { name = "dampers", B = abut.vcat(rows), law = laws }
end

local function add_contact(m, name)
  local west = name:find "west"
  local face = name .. (west and ".ymax" or ".ymin")
  local side = west and "base.ymin" or "base.ymax"
  local blow = name .. "_blow"
  local place = name:gsub("_", " ")
  local links = m:contact { name = blow, first = face, second = side, law = abut.law.penalty { k = CONTACT } }
  local top = (west and -1 or 1) * m:motion(name .. ".zmax", "y")
  local total = { [blow] = -abut.ones(1, #links) }
  m:output { name = name .. "_force", forces = total, unit = "N", label = "force " .. place }
  m:output { name = name .. "_top", weights = top, unit = "m", label = "deflection " .. place }
end

local function add_outputs(m)
  local roof = { 0, 0, HEIGHT + test.storeys * test.height }
  local along = motion_at(m, { 0, 0 }, "x")
  local reason = "the base has reached the north or south wall, which this model leaves out"
  m:output { name = "base_x", weights = along, unit = "m" }
  m:output { name = "base_y", weights = motion_at(m, { 0, 0 }, "y"), unit = "m" }
  m:output { name = "travel_x", weights = along, limit = test.gaps[2], reason = reason }
  local sway = m:motion({ box = { roof, roof } }, "y")
  m:output { name = "roof_acceleration", weights = sway, quantity = "acceleration", unit = "m/s²" }
end

--- An elastic frame and base, reduced by Craig and Bampton's method, on the test's bearings and dampers, at rest under
--- its weight. Four reinforced walls stand to the west and east. Each has the outputs NAME_force and NAME_top.
---@param options? {refine: integer?, modes: integer?} `refine` multiplies the walls' cells, 1; the modes are 20
---@return abut.model
---@return string[] walls their names
function abut.models.e_defense_walls(options)
  local o = abut.options(where, options, { refine = "count?", modes = "whole?" })
  at_most(where, "refine", o.refine, 10)
  local base =
    abut.mesh.box { size = { 2 * X, 2 * Y, DEPTH }, cells = { 4, 4, 1 }, origin = { -X, -Y, HEIGHT - DEPTH } }
  local parts = { base = { mesh = base, material = elastic(CONCRETE.rho) }, frame = frame() }
  for _, name in ipairs(WALLS) do
    parts[name] = wall(name, o.refine or 1)
  end
  local m = abut.assemble(parts, { ties = { { first = "frame.feet", second = "base" } }, mass = "lumped" })
  for _, name in ipairs(WALLS) do
    m:fix(name .. ".zmin")
  end
  add_devices(m)
  for _, name in ipairs(WALLS) do
    add_contact(m, name)
  end
  add_outputs(m)
  m:gravity { acceleration = { 0, 0, -abut.g } }
  local reduced = abut.craig_bampton(m, { modes = o.modes or 20 })
  return abut.preload(reduced, { loads = { "gravity" } }), table.move(WALLS, 1, #WALLS, 1, {})
end
