--- A building on an isolator, between two moat walls (Hughes 2020, section 3.3), shaken along a line.
--- It is a shear building, or any fixed-base model.
local abut = require "abut"
local core = require "abut.core"
local form = require "abut.buildings.form"
local outputs = require "abut.buildings.outputs"
local layer = require "abut.buildings.layer"
local wall = require "abut.buildings.wall"
local superstructure = require "abut.model.superstructure"
local where = "abut.models.isolated_building"

---@class abut.storey
---@field mass number of the floor above it
---@field k number
---@field c? number
---@field fy? number yield force; without it the storey is elastic
---@field hardening? number
---@field height? number

---@class abut.moat: abut.wall
---@field gap number|number[] on both sides, or {positive, negative}

---@class abut.isolated_building
---@field base_mass number
---@field isolator abut.law
---@field moat? abut.moat
---@field floor_outputs? boolean records the floors' accelerations, the storeys' shears and overturning; false
---@field units? abut.units
---@field storeys? abut.storey[] a shear building; or
---@field superstructure? abut.model any model that is fixed at its base, with
---@field floors? integer[] the DOF that follows each of its floors, from the lowest,
---@field heights? number[] its storeys' heights,
---@field direction? integer and which of its ground directions is shaken; 1

---@param d abut.isolated_building
---@param walls {mass: number[], k: number[], c: number[]}
---@return abut.model
local function shear_building(d, walls)
  local size = 1 + #d.storeys + #walls.mass
  local masses = { d.base_mass }
  local K = { rows = size }
  local C = { rows = size }
  local rigid = {}
  for i, storey in ipairs(d.storeys) do
    local drift = { [i + 1] = 1, [i] = -1 }
    masses[i + 1] = storey.mass
    rigid[i] = 1
    form.add(K, storey.fy and 0 or storey.k, drift)
    form.add(C, storey.c or 0, drift)
  end
  for i, mass in ipairs(walls.mass) do
    masses[#masses + 1] = mass
    form.add(K, walls.k[i], { [#masses] = 1 })
    form.add(C, walls.c[i], { [#masses] = 1 })
  end
  local m = abut.model { M = abut.diag(masses), K = abut.sparse(K), C = abut.sparse(C) }
  superstructure.mark(m, abut.vector(rigid))
  return m
end

---@param m abut.model
---@param storeys abut.storey[]
local function add_yielding(m, storeys)
  local yielding = { name = "storeys", first = {}, second = {}, law = {} }
  for i, storey in ipairs(storeys) do
    if storey.fy then
      local n = #yielding.law + 1
      yielding.first[n] = i + 1
      yielding.second[n] = i
      yielding.law[n] = abut.law.bilinear { k = storey.k, fy = storey.fy, hardening = storey.hardening }
    end
  end
  if #yielding.law > 0 then
    m:link(yielding)
  end
end

--- The ground moves the base and the walls in full, and the superstructure as it did before.
---@param d abut.isolated_building
---@param walls {mass: number[], k: number[], c: number[]}
---@return abut.model
local function any_building(d, walls)
  layer.check_floors(where, d, "count[]")
  local influence = d.superstructure:influence()
  local direction = d.direction or 1
  local directions = select(2, influence:size())
  if direction > directions then
    abut.fail(where, ("direction is %d, but the superstructure moves in %d"):format(direction, directions))
  end
  local rigid = influence:col(direction)
  for _, dof in ipairs(d.floors) do
    if rigid[dof] ~= 1 then
      abut.fail(where, ("floors holds DOF %d, which is not along the shaking"):format(dof))
    end
  end
  local m = layer.stand(where, {
    base = abut.diag { d.base_mass },
    superstructure = d.superstructure,
    rigid = rigid,
    walls = walls,
  })
  return m:ground(abut.zeros(m:size()):map(function(_, i)
    return i > 1 and i <= #rigid + 1 and rigid[i - 1] or 1
  end))
end

--- Link 1 is the wall on the positive side, link 2 that on the negative.
---@param m abut.model
---@param add abut.add_output
---@param moat abut.moat
---@param elements abut.wall_element[]
local function add_moat(m, add, moat, elements)
  local positive = m:size() - 1
  local negative = m:size()
  m:link { name = "moat", first = { positive, 1 }, second = { 1, negative }, gap = moat.gap, law = moat.contact }
  add { name = "impact_force", link = "moat", scale = -1 }
  add { name = "wall_displacement", dof = { positive, negative } }
  elements[1].outward = { [positive] = 1 }
  elements[2].outward = { [negative] = -1 }
  wall.add_links(m, elements)
end

---@param m abut.model
---@param add abut.add_output
---@param d abut.isolated_building
---@param heights table<integer, number>
local function add_floor_forces(m, add, d, heights)
  local rigid = core.fe.attached(m).superstructure
  if #rigid > 0 then
    local own = abut.range(2, #rigid + 1)
    local sway = { floors = d.floors or abut.range(1, #rigid), rigid = rigid, heights = heights }
    layer.add_floor_forces(m, add, 1, m:mass():sub(own, own), sway)
  end
end

---@param description abut.isolated_building
---@return abut.isolated_building
local function checked(description)
  local d = abut.options(where, description, {
    base_mass = "positive",
    storeys = "table[]?",
    isolator = "law",
    moat = "table?",
    floor_outputs = "boolean?",
    units = "table?",
    superstructure = "model?",
    floors = "count[]?",
    heights = "positive[]?",
    direction = "count?",
  })
  layer.check_choice(where, d, { "floors", "heights", "direction" })
  for i, storey in ipairs(d.storeys or {}) do
    abut.options(("%s: storey %d"):format(where, i), storey, {
      mass = "positive",
      k = "positive",
      c = "nonnegative?",
      fy = "positive?",
      hardening = "fraction?",
      height = "positive?",
    })
  end
  if not d.moat then
    return d
  end
  wall.check(where .. ": moat", d.moat, { gap = "number|number[]" })
  if type(d.moat.gap) == "table" and #d.moat.gap ~= 2 then
    abut.fail(where, "gap is one number, or two")
  end
  if d.moat.contact.components > 1 then
    abut.fail(where, "friction along a wall needs three dimensions")
  end
  return d
end

--- A shear building, or any fixed-base model, on an isolator between two moat walls.
--- DOF 1 is the base, then come the floors or the superstructure's DOFs, then the two walls.
--- Displacements are relative to the ground; accelerations are total.
---@param description abut.isolated_building
---@return abut.model
function abut.models.isolated_building(description)
  local d = checked(description)
  local elements = d.moat and { { wall = d.moat, length = 1 }, { wall = d.moat, length = 1 } } or {}
  local m = (d.storeys and shear_building or any_building)(d, wall.linear_part(elements))
  local levels = { [0] = 1 }
  local heights = {}
  for i, level in ipairs(d.storeys or d.floors) do
    levels[i] = 1 + (d.storeys and i or level)
    heights[i] = d.storeys and level.height or d.heights and d.heights[i]
  end
  local add = outputs.adder(where, m, d.units)
  m:link { name = "isolator", first = 1, law = d.isolator }
  add { name = "base_displacement", dof = 1 }
  add { name = "base_acceleration", dof = 1, quantity = "acceleration" }
  layer.add_floor_outputs(m, add, levels, heights)
  add_yielding(m, d.storeys or {})
  if d.moat then
    add_moat(m, add, d.moat, elements)
  end
  add { name = "bearing_travel", dof = 1 }
  add { name = "base_shear", link = "isolator" }
  core.name_dofs(m, "base.x", 1)
  if d.floor_outputs then
    add_floor_forces(m, add, d, heights)
  end
  return m
end
