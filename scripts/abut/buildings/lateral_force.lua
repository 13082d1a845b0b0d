--- The equivalent lateral force procedure for an isolated building (ASCE 7-16, section 17.5). The isolators' effective
--- stiffness and damping come from a cycle of their own laws, so it serves any of them.
local abut = require "abut"
local core = require "abut.core"
local devices = require "abut.buildings.devices"
local layer = require "abut.buildings.layer"
local plan = require "abut.buildings.plan"
local records = require "abut.signal.records"
local target = require "abut.signal.target"
local units = require "abut.report.units"
local where = "abut.lateral_force"

local SI = { length = "m", force = "N" }
local QUARTER = 100 -- steps in a quarter of a cycle

--- Table 17.5-1, which divides the spectrum: {effective damping, coefficient}.
local DAMPING = { { 0.02, 0.8 }, { 0.05, 1 }, { 0.1, 1.2 }, { 0.2, 1.5 }, { 0.3, 1.7 }, { 0.4, 1.9 }, { 0.5, 2 } }

---@param damping number
---@return number
local function coefficient_of(damping)
  for i = 2, #DAMPING do
    local low, high = DAMPING[i - 1], DAMPING[i]
    if damping < high[1] then
      return low[2] + (high[2] - low[2]) * math.max(0, damping - low[1]) / (high[1] - low[1])
    end
  end
  return DAMPING[#DAMPING][2]
end

---@class abut.isolation_system
---@field description abut.isolated_building_3d
---@field loads number[] on the bearings, at rest
---@field mass number
---@field centre number[] of the mass, in plan
---@field fixed_period number the superstructure's first
---@field corners number[][]
---@field metre number in the building's unit of length, since a target is in m/s²

--- A metre in the building's unit of length, which its gravity must bear out.
---@param description abut.isolated_building_3d
---@return number
local function metre_of(description)
  local length = (description.units or SI).length
  local metre = units.factor("m", length)
    or abut.fail(where, ("the target is in m/s², which cannot be turned into %s/s²"):format(length))
  local gravity = description.gravity or abut.g
  if math.abs(gravity / (metre * abut.g) - 1) > 0.05 then
    abut.fail(where, ("a gravity of %g is not in %s/s²: state the building's `units`"):format(gravity, length))
  end
  return metre
end

---@param description abut.isolated_building_3d
---@return abut.isolation_system
local function system_of(description)
  local m = abut.models.isolated_building_3d(description)
  local rigid = layer.rigid_motion(m)
  local inertia = rigid:inner(m:mass() * rigid)
  local mass = inertia:get(1, 1)
  local above = abut.range(7, 6 + core.fe.attached(m).superstructure:size())
  local fixed = abut.model { M = m:mass():sub(above, above), K = m:tangent():sub(above, above) }
  return {
    description = description,
    loads = devices.loads(m, description.bearings),
    mass = mass,
    centre = { inertia:get(2, 6) / mass, -inertia:get(1, 6) / mass },
    fixed_period = 1 / fixed:modes { count = 1 }.hz[1],
    corners = plan.corners(where, description.plan),
    metre = metre_of(description),
  }
end

--- The force along an axis with which a device resists a motion of the base along it.
---@param device abut.bearing|abut.damper
---@param load? number that a bearing carries
---@param axis integer
---@param motion number[]
---@param dt number
---@return abut.matrix
local function resistance(device, load, axis, motion, dt)
  if not load then
    local share = (axis == 1 and math.cos or math.sin)(math.rad(device.degrees))
    return share * abut.law.trace(device.law, share * abut.vector(motion), { dt = dt })
  end
  local path = {}
  for i, u in ipairs(motion) do
    path[i] = { 0, 0, 0 }
    path[i][1 + axis] = u
  end
  return devices.hold_load(where, device.law, load, path, dt):col(1 + axis)
end

--- A rise to the amplitude, then one whole cycle (section 17.2.8.6).
---@param system abut.isolation_system
---@param axis integer
---@param amplitude number
---@param period number
---@return {stiffness: number, damping: number, rigidity: number} cycle the last is the centre's place across the axis
local function cycle(system, axis, amplitude, period)
  local motion = {}
  for i = 1, 5 * QUARTER do
    motion[i] = amplitude * math.sin(i * math.pi / (2 * QUARTER))
  end
  local stiffness, moment, energy = 0, 0, 0
  local known = {} -- most bearings are like another
  for _, list in ipairs { system.description.bearings, system.description.dampers } do
    for n, device in ipairs(list) do
      local load = not device.degrees and system.loads[n] or nil
      local kind = ("%p %.6g"):format(device.law, load or device.degrees)
      known[kind] = known[kind] or resistance(device, load, axis, motion, period / (4 * QUARTER)):totable()
      local force = known[kind]
      local own = (force[5 * QUARTER] - force[3 * QUARTER]) / (2 * amplitude)
      stiffness = stiffness + own
      moment = moment + own * device.at[3 - axis]
      for i = QUARTER + 1, 5 * QUARTER do
        energy = energy + (force[i] + force[i - 1]) / 2 * (motion[i] - motion[i - 1])
      end
    end
  end
  if stiffness <= 0 then
    abut.fail(where, ("the isolators have no stiffness at a displacement of %.3g"):format(amplitude))
  end
  return {
    stiffness = stiffness,
    damping = energy / (2 * math.pi * stiffness * amplitude ^ 2),
    rigidity = moment / stiffness,
  }
end

--- The displacement at which the spectrum, for the period and the damping there, asks for that same displacement.
---@param system abut.isolation_system
---@param axis integer
---@param spectrum abut.target
---@return table
local function settle(system, axis, spectrum)
  local longest = spectrum.periods[#spectrum.periods]
  local function demand(period)
    return system.metre * target.at(where, spectrum, period) * (period / (2 * math.pi)) ^ 2
  end
  local period = math.min(3, longest)
  local displacement = demand(period)
  for _ = 1, 200 do
    local found = cycle(system, axis, displacement, period)
    found.period = 2 * math.pi * math.sqrt(system.mass / found.stiffness)
    found.coefficient = coefficient_of(found.damping)
    period = math.min(found.period, longest)
    local wanted = demand(period) / found.coefficient
    if math.abs(wanted / displacement - 1) < 1e-4 then
      found.displacement = demand(found.period) / found.coefficient
      return found
    end
    displacement = wanted
  end
  return abut.fail(
    where,
    ("the displacement does not settle; it is near %.3g, so the isolators may not yield"):format(displacement)
  )
end

--- By how much torsion raises the displacement at the plan's edge (section 17.5.3.3).
---@param system abut.isolation_system
---@param axis integer
---@param rigidity number
---@param accidental number
---@return number
local function torsion(system, axis, rigidity, accidental)
  local across = 3 - axis
  local lengths = plan.lengths(system.corners)
  local least, greatest = table.unpack(plan.bounds(system.corners))
  local bearings = system.description.bearings
  local gyration = (lengths[1] ^ 2 + lengths[2] ^ 2) / 12 -- this and the spread are squares of radii
  local spread = 0
  for _, bearing in ipairs(bearings) do
    spread = spread + ((bearing.at[1] - system.centre[1]) ^ 2 + (bearing.at[2] - system.centre[2]) ^ 2) / #bearings
  end
  local eccentricity = math.abs(system.centre[across] - rigidity) + accidental * lengths[across]
  local edge = math.max(greatest[across] - rigidity, rigidity - least[across])
  return math.max(1.15, 1 + edge * eccentricity / math.max(spread, gyration))
end

--- What the bearings' force gains over the second half of a steady push (section 17.2.4.4).
---@param system abut.isolation_system
---@param axis integer
---@param found {displacement: number, period: number}
---@return number
local function restoring_force(system, axis, found)
  local motion = {}
  for i = 1, QUARTER do
    motion[i] = found.displacement * i / QUARTER
  end
  local gain = 0
  for n, bearing in ipairs(system.description.bearings) do
    local force = resistance(bearing, system.loads[n], axis, motion, found.period / (4 * QUARTER))
    gain = gain + force[QUARTER] - force[QUARTER // 2]
  end
  return gain
end

-- stylua: ignore
local COLUMNS = {
  "direction", "period", "damping", "coefficient", "stiffness", "displacement", "total_displacement", "base_shear",
  "restoring_force", "fixed_period", "weight",
}

--- The equivalent lateral force estimate of ASCE 7 for a building in three dimensions: a row for x and one for y, with
--- the effective `period`, `damping` and `stiffness`, the `displacement` of the centre, the `total_displacement` with
--- torsion, the `base_shear`, and the `restoring_force` gained over the displacement's second half. The target
--- is in m/s², whatever the building's `units`.
---@param building abut.isolated_building_3d
---@param options {target: abut.target, eccentricity: number?} the accidental eccentricity is 0.05 of the plan
---@return abut.rows
function abut.lateral_force(building, options)
  local o = abut.options(where, options, { target = "table", eccentricity = "fraction?" })
  target.check_order(where, records.target(where .. ": target", o.target))
  local system = system_of(abut.expect(where, "the building", building, "table"))
  local rows = {}
  for axis, direction in ipairs { "x", "y" } do
    local row = settle(system, axis, o.target)
    row.direction = direction
    row.total_displacement = row.displacement * torsion(system, axis, row.rigidity, o.eccentricity or 0.05)
    row.rigidity = nil
    row.base_shear = row.stiffness * row.displacement
    row.restoring_force = restoring_force(system, axis, row)
    row.fixed_period = system.fixed_period
    row.weight = system.mass * (building.gravity or abut.g)
    rows[axis] = row
  end
  local own = building.units or SI
  return abut.rows(rows, COLUMNS):with_units {
    period = "s",
    fixed_period = "s",
    damping = "1",
    stiffness = own.force .. "/" .. own.length,
    displacement = own.length,
    total_displacement = own.length,
    base_shear = own.force,
    restoring_force = own.force,
    weight = own.force,
  }
end

--- The gravity load on each bearing of a building in three dimensions, with its place, and its `index` in its `set`.
---@param building abut.isolated_building_3d
---@return abut.rows
function abut.bearing_loads(building)
  local m = abut.models.isolated_building_3d(abut.expect("abut.bearing_loads", "the building", building, "table"))
  local loads = devices.loads(m, building.bearings)
  local rows = {}
  for _, set in ipairs(devices.sets(building.bearings)) do
    for i, n in ipairs(set.numbers) do
      rows[n] = { bearing = n, set = set.name, index = i, x = set[i].at[1], y = set[i].at[2], load = loads[n] }
    end
  end
  local own = building.units or SI
  abut.rows(rows, { "bearing", "set", "index", "x", "y", "load" })
  return rows:with_units { x = own.length, y = own.length, load = own.force }
end
