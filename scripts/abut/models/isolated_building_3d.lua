--- An isolated building in three dimensions (Hughes 2020, chapter 5), with the walls that section 8.2
--- asks for: rows of impact elements. Its base is rigid, and its rotations are small.
local abut = require "abut"
local form = require "abut.buildings.form"
local outputs = require "abut.buildings.outputs"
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
---@field bearings {at: number[], law: abut.law}[] laws of {vertical, x, y}
---@field dampers? {at: number[], degrees: number, law: abut.law}[] `degrees` from x to the axis of each
---@field moat? abut.moat_side|(abut.moat_side|false)[] all round, or one for each side of the plan
---@field gravity? number abut.g
---@field storeys? abut.storey_3d[] a shear building; or
---@field superstructure? abut.model any model that is fixed at its base, with
---@field rigid? abut.matrix its DOFs' motion under each of the base's six,
---@field floors? integer[][] the {x, y} DOFs that follow each of its floors,
---@field heights? number[] and its storeys' heights

---@param list table[]
---@param what string
---@param kinds table<string, string>
---@param components integer of their laws
local function check_devices(list, what, kinds, components)
  for i, device in ipairs(list) do
    local place = ("%s: %s %d"):format(where, what, i)
    plan.check_point(place, "at", abut.options(place, device, kinds).at)
    if device.law.components ~= components then
      abut.fail(place, ("it takes a law of %d components, not %s"):format(components, device.law.name))
    end
  end
end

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
    storeys = "table[]?",
    superstructure = "model?",
    rigid = "matrix?",
    floors = "count[][]?",
    heights = "positive[]?",
  })
  layer.check_choice(where, d, { "rigid", "floors", "heights" })
  if #d.bearings < 3 then
    abut.fail(where, ("it takes three bearings or more, not %d"):format(#d.bearings))
  end
  check_devices(d.bearings, "bearing", { at = "number[]", law = "law" }, 3)
  check_devices(d.dampers or {}, "damper", { at = "number[]", degrees = "number", law = "law" }, 1)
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
    roof = d.floors[#d.floors],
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
---@param elements abut.wall_element[]
local function add_moat(m, elements)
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
  outputs.add(m, { name = "impact_force", link = "moat", scale = -1 })
  outputs.add(m, { name = "wall_displacement", weights = form.rows(outward, m:size()) })
  wall.add_links(m, elements)
end

--- One link set for each kind of law, named after it.
---@param m abut.model
---@param devices table[]
local function add_devices(m, devices)
  local sets = {}
  for _, device in ipairs(devices) do
    local name = device.law.name
    local x, y, z = plan.motion_at(device.at[1], device.at[2], 0)
    if not sets[name] then
      sets[name] = { name = name, law = {}, B = {} }
      sets[#sets + 1] = sets[name]
    end
    local angle = math.rad(device.degrees or 0)
    local set = sets[name]
    local rows = device.degrees and { form.sum(math.cos(angle), x, math.sin(angle), y) } or { z, x, y }
    table.move(rows, 1, #rows, #set.B + 1, set.B)
    table.insert(set.law, device.law)
  end
  for _, set in ipairs(sets) do
    m:link { name = set.name, law = set.law, B = form.rows(set.B, m:size()) }
  end
end

---@param m abut.model
---@param above abut.superstructure_3d
---@param corners number[][]
local function add_outputs(m, above, corners)
  local at_corners = {}
  local ratios = {}
  local n = above.model:size()
  for i, name in ipairs { "base_x", "base_y", "base_z" } do
    outputs.add(m, { name = name, dof = i })
  end
  outputs.add(m, { name = "base_twist", dof = 6 })
  for i, corner in ipairs(corners) do
    at_corners[2 * i - 1], at_corners[2 * i] = plan.motion_at(corner[1], corner[2], 0)
  end
  outputs.add(m, { name = "base_displacement", weights = form.rows(at_corners, m:size()), governing = true })
  outputs.add(m, { name = "base_acceleration", dof = { 1, 2 }, quantity = "acceleration", governing = true })
  local roof = { BASE + above.roof[1], BASE + above.roof[2] }
  outputs.add(m, { name = "roof_acceleration", dof = roof, quantity = "acceleration", governing = true })
  local relative = layer.relative(above.rigid, m:size() - BASE - n)
  for i, drifts in ipairs(above.drifts) do
    local weights = form.rows(drifts, n) * relative
    outputs.add(m, { name = "drift_%d", weights = weights, governing = true }, i)
    ratios[#ratios + 1] = above.heights[i] and weights / above.heights[i]
  end
  if #ratios > 0 then
    outputs.add(m, { name = "drift_ratio", weights = abut.vcat(ratios), governing = true })
  end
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
  local above = d.storeys and storeys_3d(where, d.storeys, corners) or given_superstructure(d)
  local elements = wall_elements(d.moat, corners, BASE + above.model:size())
  local m = layer.stand(where, {
    base = d.base_mass * plan.inertia(corners) + above.carried,
    superstructure = above.model,
    rigid = above.rigid,
    walls = wall.linear_part(elements),
  })
  m:ground(influence(above.rigid, elements))
  add_devices(m, d.bearings)
  add_devices(m, d.dampers or {})
  add_outputs(m, above, corners)
  if #elements > 0 then
    add_moat(m, elements)
  end
  m:load { name = "gravity", values = -(d.gravity or abut.g) * (m:mass() * m:influence():col(3)) }
  return abut.preload(m, { loads = { "gravity" } })
end
