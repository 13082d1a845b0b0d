--- The bearings and dampers under a rigid base: their link sets, their gravity loads and what is read off them.
local abut = require "abut"
local core = require "abut.core"
local form = require "abut.buildings.form"
local plan = require "abut.buildings.plan"
local devices = {}

---@class abut.bearing
---@field at number[] {x, y}
---@field law abut.law of {vertical, x, y}
---@field load? number the gravity load that it carries; give it for all bearings or for none

---@class abut.damper
---@field at number[] {x, y}
---@field degrees number from x to its axis
---@field law abut.law

---@param where string
---@param list table[]
---@param what string
---@param kinds table<string, string>
---@param components integer of their laws
local function check_each(where, list, what, kinds, components)
  for i, device in ipairs(list) do
    local place = ("%s: %s %d"):format(where, what, i)
    plan.check_point(place, "at", abut.options(place, device, kinds).at)
    if device.law.components ~= components then
      abut.fail(place, ("it takes a law of %d components, not %s"):format(components, device.law.name))
    end
    if (device.load == nil) ~= (list[1].load == nil) then
      abut.fail(place, "give a load for every bearing, or for none")
    end
  end
end

---@param where string
---@param bearings abut.bearing[]
---@param dampers abut.damper[]
function devices.check(where, bearings, dampers)
  if #bearings < 3 then
    abut.fail(where, ("it takes three bearings or more, not %d"):format(#bearings))
  end
  check_each(where, bearings, "bearing", { at = "number[]", law = "law", load = "positive?" }, 3)
  check_each(where, dampers, "damper", { at = "number[]", degrees = "number", law = "law" }, 1)
end

--- The vertical deformations at which a bearing carries a load, along a horizontal path; by Newton's method.
---@param where string
---@param law abut.law
---@param load number
---@param path number[][] a row {vertical, x, y} for each point; the verticals are found
---@param dt? number between them
---@return abut.matrix forces
function devices.hold_load(where, law, load, path, dt)
  for _ = 1, 100 do
    local forces, tangents = abut.law.trace(law, path, { dt = dt })
    local stiffness = tangents.stiffness:col(1):totable()
    local damping = tangents.damping:col(1):totable()
    local worst = 0
    local change = 0 -- at one point, which a dashpot feels at the next
    for i, force in ipairs(forces:col(1):totable()) do
      local viscous = dt and damping[i] / dt or 0
      local to_seat = -3 * math.abs(path[i][1]) - 1e-9
      change = stiffness[i] > 0 and (viscous * change - force - load) / (stiffness[i] + viscous) or to_seat
      path[i][1] = path[i][1] + change
      worst = math.max(worst, math.abs(force + load))
    end
    if worst < 1e-6 * load then
      return forces
    end
  end
  return abut.fail(where, ("a bearing of %s cannot be made to carry a load of %g"):format(law.name, load))
end

--- A bearing with a given load is shortened by it while the base is level, as it is once the grout has set.
---@param where string
---@param device abut.bearing|abut.damper
---@return number
local function gap_of(where, device)
  local rest = { { 0, 0, 0 } }
  if device.load then
    devices.hold_load(where, device.law, device.load, rest)
  end
  return rest[1][1]
end

--- The devices by the names of their laws, in the order of their first use.
---@param list (abut.bearing|abut.damper)[]
---@return {name: string, [integer]: abut.bearing|abut.damper, numbers: integer[]}[] with their places in the list
function devices.sets(list)
  local sets = {}
  local named = {}
  for i, device in ipairs(list) do
    local name = device.law.name
    if not named[name] then
      named[name] = { name = name, numbers = {} }
      table.insert(sets, named[name])
    end
    table.insert(named[name], device)
    table.insert(named[name].numbers, i)
  end
  return sets
end

--- The sets of bearings whose landings, after they lift off, are among a result's impacts.
local LANDING = { triple_pendulum = true, double_pendulum = true }

--- The number of a run's impacts, without its bearings' landings.
---@param result abut.result
---@return integer
function devices.impacts_without_landings(result)
  local count = 0
  for _, impact in ipairs(result.impacts) do
    count = count + (LANDING[impact.link] and 0 or 1)
  end
  return count
end

--- The direction in plan of each of a device's components.
---@param device abut.bearing|abut.damper
---@return number[][]
local function directions_of(device)
  if device.degrees then
    return { { math.cos(math.rad(device.degrees)), math.sin(math.rad(device.degrees)) } }
  end
  return { { 0, 0 }, { 1, 0 }, { 0, 1 } }
end

--- Adds one link set for each kind of law, named after it.
---@param where string
---@param m abut.model
---@param list (abut.bearing|abut.damper)[]
---@param shear table<string, abut.matrix> gets, for each set, the rows that give its force in x and in y
function devices.add(where, m, list, shear)
  for _, set in ipairs(devices.sets(list)) do
    local laws, gaps, rows, directions = {}, {}, {}, {}
    for i, device in ipairs(set) do
      local x, y, z = plan.motion_at(device.at[1], device.at[2], 0)
      laws[i] = device.law
      gaps[i] = gap_of(where, device)
      for c, along in ipairs(directions_of(device)) do
        local is_vertical = c == 1 and not device.degrees
        table.insert(rows, is_vertical and z or form.sum(along[1], x, along[2], y))
        table.insert(directions, along)
      end
    end
    m:link { name = set.name, law = laws, gap = gaps, B = form.rows(rows, m:size()) }
    shear[set.name] = abut.matrix(directions):t()
  end
end

--- Whether a point is the last along some direction, so that the others lie within half a turn of it.
---@param point number[]
---@param bearings abut.bearing[]
---@return boolean
local function is_outermost(point, bearings)
  local angles = {}
  for _, other in ipairs(bearings) do
    if other.at[1] ~= point[1] or other.at[2] ~= point[2] then
      table.insert(angles, math.atan(other.at[2] - point[2], other.at[1] - point[1]))
    end
  end
  table.sort(angles)
  for i, angle in ipairs(angles) do
    if (angles[i + 1] or angles[1] + 2 * math.pi) - angle > math.pi + 1e-9 then
      return true
    end
  end
  return #angles == 0
end

--- The motion in x and y of each bearing that could travel furthest. Under a rigid base, those are the outermost.
---@param bearings abut.bearing[]
---@return abut.form[]
function devices.travels(bearings)
  local rows = {}
  for _, bearing in ipairs(bearings) do
    if is_outermost(bearing.at, bearings) then
      rows[#rows + 1], rows[#rows + 2] = plan.motion_at(bearing.at[1], bearing.at[2], 0)
    end
  end
  return rows
end

--- The weight; with a force on the base that makes up the difference, if the bearings' loads are given.
---@param where string
---@param weight abut.matrix on each DOF
---@param rigid abut.matrix the motion of each DOF under the base's six
---@param bearings abut.bearing[]
---@return abut.matrix
function devices.gravity(where, weight, rigid, bearings)
  if not bearings[1].load then
    return weight
  end
  local given = {}
  for _, bearing in ipairs(bearings) do
    given = form.sum(1, given, -bearing.load, select(3, plan.motion_at(bearing.at[1], bearing.at[2], 0)))
  end
  local own = rigid:inner(weight)
  if own[3] ~= 0 and math.abs(math.log(given[3] / own[3])) > math.log(3) then
    abut.fail(where, ("the bearings' loads add up to %g, but the building weighs %g"):format(-given[3], -own[3]))
  end
  return weight + abut.vcat(form.rows({ given }, 6):t():dense() - own, abut.zeros(#weight - 6))
end

--- The load of each bearing at rest.
---@param m abut.model
---@param bearings abut.bearing[]
---@return number[]
function devices.loads(m, bearings)
  local loads = {}
  for _, set in ipairs(devices.sets(bearings)) do
    local forces = core.fe.rest_forces(m, set.name)
    for i, number in ipairs(set.numbers) do
      loads[number] = -forces[3 * i - 2]
    end
  end
  return loads
end

return devices
