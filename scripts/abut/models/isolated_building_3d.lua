--- An isolated building in three dimensions (Hughes 2020, chapter 5), with the walls that section 8.2
--- asks for: rows of impact elements. Its base is rigid, and its rotations are small.
local abut = require "abut"
local devices = require "abut.buildings.devices"
local form = require "abut.buildings.form"
local outputs = require "abut.buildings.outputs"
local outputs_3d = require "abut.buildings.outputs_3d"
local plan = require "abut.buildings.plan"
local layer = require "abut.buildings.layer"
local wall = require "abut.buildings.wall"
local storeys_3d = require "abut.buildings.storeys_3d"
local at_most = require "abut.util.at_most"
local where = "abut.models.isolated_building_3d"
local BASE = 6

---@class abut.moat_side: abut.wall with its masses, stiffnesses and forces per unit length
---@field gap number
---@field elements? integer from corner to corner; 3, and at most 1000

---@class abut.isolated_building_3d
---@field plan number[]|number[][] {length in x, in y} about the origin, or corners anticlockwise
---@field base_mass number spread evenly over the plan
---@field bearings abut.bearing[]
---@field dampers? abut.damper[]
---@field moat? abut.moat_side|(abut.moat_side|false)[] all round, or one for each side of the plan
---@field gravity? number abut.g; it must be given with `units` of another length
---@field floor_outputs? boolean records the floors' accelerations, the storeys' shears and overturning; true
---@field units? abut.units
---@field storeys? abut.storey_3d[] a shear building, with
---@field eccentricity? number[] the shift {x, y} of every mass, as shares of the plan's lengths; or
---@field superstructure? abut.model any model that is fixed at its base, with
---@field rigid? abut.matrix its DOFs' motion under each of the base's six,
---@field floors? integer[][] the {x, y} DOFs that follow each of its floors,
---@field heights? number[] and its storeys' heights

---@param description abut.isolated_building_3d
---@return abut.isolated_building_3d
local function checked(description)
  local d = abut.options(where, description, {
    plan = "positive[]|number[][]",
    base_mass = "positive",
    bearings = "table[]",
    dampers = "table[]?",
    moat = "table?",
    gravity = "nonnegative?",
    floor_outputs = "boolean?",
    units = "table?",
    eccentricity = "number[]?",
    storeys = "table[]?",
    superstructure = "model?",
    rigid = "matrix?",
    floors = "count[][]?",
    heights = "positive[]?",
  })
  layer.check_choice(where, d, { "rigid", "floors", "heights" })
  devices.check(where, d.bearings, d.dampers or {})
  if d.units and type(d.units.length) == "string" and d.units.length ~= "m" and not d.gravity then
    abut.fail(where, ("give `gravity` in %s/s²: `units` converts nothing"):format(d.units.length))
  end
  if d.eccentricity and not d.storeys then
    abut.fail(where, "eccentricity goes with storeys: the masses of a superstructure are its own")
  end
  return d
end

--- The user's own model, in the shape that a shear building has.
---@param d abut.isolated_building_3d
---@return abut.superstructure_3d
local function given_superstructure(d)
  layer.check_floors(where, d, "count[][]")
  local rows, cols = abut.expect(where, "rigid", d.rigid, "matrix"):size()
  if rows ~= d.superstructure:size() or cols ~= BASE then
    abut.fail(where, ("rigid must be %d by 6, not %d by %d"):format(d.superstructure:size(), rows, cols))
  end
  local drifts, below = {}, {}
  for i, floor in ipairs(d.floors) do
    if #floor ~= 2 then
      abut.fail(where, ("floor %d must be {x DOF, y DOF}"):format(i))
    end
    local here = { { [floor[1]] = 1 }, { [floor[2]] = 1 } }
    drifts[i] = { form.sum(1, here[1], -1, below[1] or {}), form.sum(1, here[2], -1, below[2] or {}) }
    below = here
  end
  return {
    model = d.superstructure,
    rigid = d.rigid,
    carried = abut.zeros(BASE, BASE),
    drifts = drifts,
    heights = d.heights or {},
    floors = d.floors,
  }
end

--- Elements stand evenly along a side, those at the corners for half as much of it.
---@param elements table[] to add to
---@param side abut.moat_side
---@param from number[]
---@param to number[]
---@param first integer the DOF before the first wall's
local function add_side(elements, side, from, to, first)
  local dx = to[1] - from[1]
  local dy = to[2] - from[2]
  local count = side.elements or 3
  local length = math.sqrt(dx * dx + dy * dy)
  for i = 1, count do
    local share = count == 1 and 0.5 or (i - 1) / (count - 1)
    local x, y, z = plan.motion_at(from[1] + share * dx, from[2] + share * dy, 0)
    local at_corner = count > 1 and (i == 1 or i == count)
    local outward = { [first + #elements + 1] = 1 }
    elements[#elements + 1] = {
      wall = side,
      outward = outward,
      normal = { dy / length, -dx / length, 0 },
      length = length / math.max(count - 1, 1) / (at_corner and 2 or 1),
      form.sum(1, outward, -dy / length, x, dx / length, y),
      form.sum(dx / length, x, dy / length, y),
      z,
    }
  end
end

--- Each element lists its link's three components: normal, along the wall and vertical.
---@param moat? table
---@param corners number[][]
---@param first integer
---@return abut.wall_element[]
local function wall_elements(moat, corners, first)
  local elements = {}
  local listed = moat and #moat > 0
  if listed and #abut.expect(where, "moat", moat, "any[]") ~= #corners then
    abut.fail(where, ("the plan has %d sides, but moat lists %d"):format(#corners, #moat))
  end
  for i, from in ipairs(corners) do
    local side = moat
    local place = ("%s: moat, side %d"):format(where, i)
    if listed then
      side = moat[i]
    end
    if side then
      wall.check(place, side, { gap = "nonnegative", elements = "count?" })
      at_most(place, "elements", side.elements, 1000)
      add_side(elements, side, from, corners[i % #corners + 1], first)
    end
  end
  return elements
end

---@param m abut.model
---@param add abut.add_output
---@param elements abut.wall_element[]
local function add_moat(m, add, elements)
  local moat = { name = "moat", law = {}, gap = {}, area = {} }
  local rows = {}
  local outward = {}
  for i, element in ipairs(elements) do
    table.move(element, 1, element.wall.contact.components, #rows + 1, rows)
    moat.law[i] = element.wall.contact
    moat.gap[i] = element.wall.gap
    moat.area[i] = element.length
    outward[i] = element.outward
  end
  moat.B = form.rows(rows, m:size())
  m:link(moat)
  add { name = "impact_force", link = "moat", scale = -1 }
  add { name = "wall_displacement", weights = form.rows(outward, m:size()) }
  wall.add_links(m, elements)
end

--- How x, y and z of the ground move every DOF.
---@param rigid abut.matrix
---@param elements abut.wall_element[]
---@return abut.matrix
local function influence(rigid, elements)
  local rows = { abut.eye(BASE):sub(nil, { 1, 2, 3 }):dense(), rigid:sub(nil, { 1, 2, 3 }):dense() }
  for i, element in ipairs(elements) do
    rows[2 + i] = abut.matrix { element.normal }
  end
  return abut.vcat(rows)
end

--- An isolated building that twists between walls, at rest under its weight.
--- Shake it with `ground = {x, y, vertical}`. Its DOFs are the base's x, y, z and rotations about them
--- at the origin, the superstructure's, then the walls'.
---@param description abut.isolated_building_3d
---@return abut.model
function abut.models.isolated_building_3d(description)
  local d = checked(description)
  local corners = plan.corners(where, d.plan)
  local inertia = plan.inertia(plan.shifted(where, corners, d.eccentricity or { 0, 0 }))
  local above = d.storeys and storeys_3d(where, d.storeys, corners, inertia) or given_superstructure(d)
  local elements = wall_elements(d.moat, corners, BASE + above.model:size())
  local m = layer.stand(where, {
    base = d.base_mass * inertia + above.carried,
    superstructure = above.model,
    rigid = above.rigid,
    walls = wall.linear_part(elements),
  })
  m:ground(influence(above.rigid, elements))
  local add = outputs.adder(where, m, d.units)
  local shear = {}
  devices.add(where, m, d.bearings, shear)
  devices.add(where, m, d.dampers or {}, shear)
  outputs_3d.add_motions(m, add, above, corners)
  if #elements > 0 then
    add_moat(m, add, elements)
  end
  outputs_3d.add_isolation(m, add, d.bearings, shear)
  if d.floor_outputs ~= false then
    outputs_3d.add_floors(m, add, above)
  end
  outputs_3d.name_dofs(m, above)
  local weight = -(d.gravity or abut.g) * (m:mass() * m:influence():col(3))
  m:load { name = "gravity", values = devices.gravity(where, weight, layer.rigid_motion(m), d.bearings) }
  return abut.preload(m, { loads = { "gravity" } })
end
