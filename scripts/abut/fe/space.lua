--- Points and directions, each a list {x, y, z}. Private.
local abut = require "abut"

local space = {}

---@alias abut.point number[] x, y and z

---@param a abut.point
---@param b abut.point
---@return number
function space.dot(a, b)
  return a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
end

---@param a abut.point
---@param b abut.point
---@return abut.point
function space.cross(a, b)
  return { a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1] }
end

--- a + factor b
---@param a abut.point
---@param factor number
---@param b abut.point
---@return abut.point
function space.add(a, factor, b)
  return { a[1] + factor * b[1], a[2] + factor * b[2], a[3] + factor * b[3] }
end

---@param a abut.point
---@return abut.point direction
---@return number length
function space.unit(a)
  local length = math.sqrt(space.dot(a, a))
  return { a[1] / length, a[2] / length, a[3] / length }, length
end

--- The unit vector along axis d.
---@param d integer
---@return abut.point
function space.axis(d)
  return { d == 1 and 1 or 0, d == 2 and 1 or 0, d == 3 and 1 or 0 }
end

--- Two tangents of a unit normal. The first is nearest to the first axis that is not close to the normal.
---@param normal abut.point
---@return abut.point
---@return abut.point
function space.tangents(normal)
  local d = math.abs(normal[1]) < 0.9 and 1 or 2
  local first = space.unit(space.add(space.axis(d), -normal[d], normal))
  return first, space.cross(normal, first)
end

--- Checks that an argument is a point.
---@param where string
---@param what string
---@param value any
---@return abut.point
function space.point(where, what, value)
  if #abut.expect(where, what, value, "number[]") ~= 3 then
    abut.fail(where, ("%s is {x, y, z}, but it has %d entries"):format(what, #value))
  end
  return value
end

--- Checks that an argument is a direction, and gives it unit length.
---@param where string
---@param what string
---@param value any
---@return abut.point
function space.direction(where, what, value)
  local direction, length = space.unit(space.point(where, what, value))
  if length == 0 then
    abut.fail(where, what .. " has no direction: it is zero")
  end
  return direction
end

--- The box that holds the points, and the length of its diagonal.
---@param points abut.point[]
---@return abut.point low
---@return abut.point high
---@return number size
function space.bounds(points)
  local low = { math.huge, math.huge, math.huge }
  local high = { -math.huge, -math.huge, -math.huge }
  for _, p in ipairs(points) do
    for d = 1, 3 do
      if p[d] < low[d] then
        low[d] = p[d]
      end
      if p[d] > high[d] then
        high[d] = p[d]
      end
    end
  end
  return low, high, select(2, space.unit(space.add(high, -1, low)))
end

--- How near two of these points must be to count as one, unless the user says: a millionth of their extent.
---@param points abut.point[]
---@return number
function space.tolerance(points)
  return math.max(1e-6 * select(3, space.bounds(points)), 1e-300)
end

--- A grid that files values under boxes, and finds those whose box may hold a point.
---@param cell number the side of a cell; about that of a box
---@return fun(low: abut.point, high: abut.point, value: any) file
---@return fun(point: abut.point): any[] find
function space.grid(cell)
  local cells, none = {}, {}
  local function index(x)
    return math.tointeger(x // cell) or 0
  end
  local function key(i, j, k)
    return i * 73856093 ~ j * 19349663 ~ k * 83492791
  end
  local function file(low, high, value)
    for i = index(low[1]), index(high[1]) do
      for j = index(low[2]), index(high[2]) do
        for k = index(low[3]), index(high[3]) do
          local list = cells[key(i, j, k)] or {}
          cells[key(i, j, k)], list[#list + 1] = list, value
        end
      end
    end
  end
  return file, function(p)
    return cells[key(index(p[1]), index(p[2]), index(p[3]))] or none
  end
end

--- A search for the nearest, within a tolerance, of the nodes that have been added to it.
---@param points abut.point[]
---@param tolerance number
---@return fun(node: integer) add
---@return fun(point: abut.point): integer? nearest
function space.neighbours(points, tolerance)
  local file, find = space.grid(8 * tolerance)
  local function add(node)
    file(space.add(points[node], -tolerance, { 1, 1, 1 }), space.add(points[node], tolerance, { 1, 1, 1 }), node)
  end
  return add,
    function(point)
      local best = nil
      local least = tolerance ^ 2
      for _, node in ipairs(find(point)) do
        local apart = space.add(points[node], -1, point)
        if space.dot(apart, apart) <= least then
          best = node
          least = space.dot(apart, apart)
        end
      end
      return best
    end
end

return space
