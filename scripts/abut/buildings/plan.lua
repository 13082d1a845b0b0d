--- A building's plan, and the rigid body that it outlines. The body's DOFs are x, y, z and the
--- rotations about those axes, all at the origin.
local abut = require "abut"
local plan = {}

---@param where string
---@param what string
---@param point number[]
function plan.check_point(where, what, point)
  if #point ~= 2 then
    abut.fail(where, ("%s must be {x, y}, not %d numbers"):format(what, #point))
  end
end

--- The motion in x, y and z of a point of the body.
---@param x number
---@param y number
---@param z number
---@return abut.form, abut.form, abut.form
function plan.motion_at(x, y, z)
  return { 1, [5] = z, [6] = -y }, { [2] = 1, [4] = -z, [6] = x }, { [3] = 1, [4] = y, [5] = -x }
end

--- Points {x, y, weight} that integrate quadratics over the plan: the midpoints of the edges of a fan
--- of signed triangles.
---@param corners number[][]
---@return number[][] points
---@return number area
local function quadrature(corners)
  local points, area, apex = {}, 0, corners[1]
  for i = 2, #corners - 1 do
    local a = corners[i]
    local b = corners[i + 1]
    local own = ((a[1] - apex[1]) * (b[2] - apex[2]) - (a[2] - apex[2]) * (b[1] - apex[1])) / 2
    for _, edge in ipairs { { apex, a }, { a, b }, { b, apex } } do
      points[#points + 1] = { (edge[1][1] + edge[2][1]) / 2, (edge[1][2] + edge[2][2]) / 2, own / 3 }
    end
    area = area + own
  end
  return points, area
end

--- The corners, anticlockwise. A rectangle's sides then face -y, +x, +y and -x.
---@param where string
---@param given number[]|number[][] the two lengths of a rectangle about the origin, or the corners
---@return number[][]
function plan.corners(where, given)
  if type(given[1]) ~= "table" then
    plan.check_point(where, "plan", given)
    local x = given[1] / 2
    local y = given[2] / 2
    return { { -x, -y }, { x, -y }, { x, y }, { -x, y } }
  end
  for i, corner in ipairs(given) do
    local after = given[i % #given + 1]
    plan.check_point(where, "a corner", corner)
    if corner[1] == after[1] and corner[2] == after[2] then
      abut.fail(where, ("side %d has no length"):format(i))
    end
  end
  if select(2, quadrature(given)) <= 0 then
    abut.fail(where, "the plan's corners must go anticlockwise")
  end
  return given
end

--- The least and the greatest x and y. No motion in x or in y is greater anywhere in the plan than at one of the two.
---@param corners number[][]
---@return number[][]
function plan.bounds(corners)
  local least = { math.huge, math.huge }
  local greatest = { -math.huge, -math.huge }
  for _, corner in ipairs(corners) do
    for c = 1, 2 do
      least[c] = math.min(least[c], corner[c])
      greatest[c] = math.max(greatest[c], corner[c])
    end
  end
  return { least, greatest }
end

--- The plan's lengths in x and in y.
---@param corners number[][]
---@return number[]
function plan.lengths(corners)
  local least, greatest = table.unpack(plan.bounds(corners))
  return { greatest[1] - least[1], greatest[2] - least[2] }
end

--- The corners, moved by shares of those lengths.
---@param where string
---@param corners number[][]
---@param shares number[]
---@return number[][]
function plan.shifted(where, corners, shares)
  plan.check_point(where, "eccentricity", shares)
  if math.max(math.abs(shares[1]), math.abs(shares[2])) >= 0.5 then
    abut.fail(where, ("eccentricity is in shares of the plan, such as 0.05, not {%g, %g}"):format(shares[1], shares[2]))
  end
  local lengths = plan.lengths(corners)
  local moved = {}
  for i, corner in ipairs(corners) do
    moved[i] = { corner[1] + shares[1] * lengths[1], corner[2] + shares[2] * lengths[2] }
  end
  return moved
end

--- The mass matrix of a unit mass that is spread evenly over the plan.
---@param corners number[][]
---@return abut.matrix
function plan.inertia(corners)
  local points, area = quadrature(corners)
  local x, y, xx, xy, yy = 0, 0, 0, 0, 0 -- the means of these over it
  for _, point in ipairs(points) do
    local share = point[3] / area
    x, y = x + share * point[1], y + share * point[2]
    xx, xy, yy = xx + share * point[1] ^ 2, xy + share * point[1] * point[2], yy + share * point[2] ^ 2
  end
  return abut.matrix {
    { 1, 0, 0, 0, 0, -y },
    { 0, 1, 0, 0, 0, x },
    { 0, 0, 1, y, -x, 0 },
    { 0, 0, y, yy, -xy, 0 },
    { 0, 0, -x, -xy, xx, 0 },
    { -y, x, 0, 0, 0, xx + yy },
  }
end

return plan
