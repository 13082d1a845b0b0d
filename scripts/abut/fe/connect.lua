--- What joins the parts of an assembly: spiders, ties, springs and point masses. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local space = require "abut.fe.space"

local connect = {}

--- A hub, a new node of six DOFs that `name` stands for, joined to `nodes`. It lies `at` a point, or at their centroid.
--- A "rigid" spider (RBE2) moves the nodes with the hub; an "average" one (RBE3) moves the hub with the nodes.
---@alias abut.spider {name: string, nodes: abut.selector, at: abut.point?, kind: "rigid"|"average"|nil}

--- The nodes `first` follow the nodes of `second` that they coincide with, or else the faces that they lie on.
---@alias abut.tie {first: abut.selector, second: abut.selector, tolerance: number?}

--- Springs along the axes, from each of the nodes `first` to the ground or to its like in `second`. `k` is one
--- stiffness for x, y and z, or three, or six with the rotations.
---@alias abut.spring {first: abut.selector, second: abut.selector?, k: number|number[]}

--- A mass at each node, with moments of inertia about x, y and z.
---@alias abut.point_mass {nodes: abut.selector, mass: number, inertia: number[]?}

--- The first DOF of a node that must have at least so many, and how many it has.
---@param where string
---@param assembly abut.assembly
---@param node integer
---@param needed integer
---@return integer first
---@return integer count
function connect.first_dof(where, assembly, node, needed)
  local first, count = choose.dofs(assembly.geometry, node)
  if count < needed then
    local lack = count == 0 and "belongs to no element" or "has no rotations: put a spider's hub there"
    abut.fail(where, ("node %d %s"):format(node, lack))
  end
  return first, count
end

local first_dof = connect.first_dof

local function centroid(points, nodes, shares)
  local sum = { 0, 0, 0 }
  for i, node in ipairs(nodes) do
    sum = space.add(sum, shares and shares[i] or 1 / #nodes, points[node])
  end
  return sum
end

--- Checks a spider, and finds its nodes and its hub's place.
---@param where string
---@param assembly abut.assembly
---@param spider abut.spider
---@return integer[] nodes
---@return abut.point
function connect.hub(where, assembly, spider)
  abut.options(where, spider, { name = "string", nodes = choose.kind, at = "number[]?", kind = "'rigid'|'average'?" })
  local nodes = choose.nodes(where, assembly.geometry, spider.nodes)
  return nodes, spider.at and space.point(where, "at", spider.at) or centroid(assembly.points, nodes)
end

--- Subtracts from `weights` the motion along `direction` of a point held rigidly, at `arm`, by the node whose
--- DOFs begin at `first`.
local function subtract_rigid(weights, first, arm, direction)
  local moment = space.cross(arm, direction)
  for d = 1, 3 do
    weights[first + d - 1] = (weights[first + d - 1] or 0) - direction[d]
    weights[first + d + 2] = (weights[first + d + 2] or 0) - moment[d]
  end
  return weights
end

connect.subtract_rigid = subtract_rigid

local function rigid_spider(where, assembly, hub, nodes)
  local centre = choose.dofs(assembly.geometry, hub)
  for _, node in ipairs(nodes) do
    local first, count = first_dof(where, assembly, node, 3)
    local arm = space.add(assembly.points[node], -1, assembly.points[hub])
    for d = 1, count do
      local own = first + d - 1
      local weights = d <= 3 and subtract_rigid({ [own] = 1 }, centre, arm, space.axis(d))
      table.insert(assembly.equations, { own = own, weights = weights or { [own] = 1, [centre + d - 1] = -1 } })
    end
  end
end

local function check_spread(where, points, nodes)
  local origin = centroid(points, nodes)
  local inertia = abut.zeros(3, 3)
  for _, node in ipairs(nodes) do
    local arm = abut.vector(space.add(points[node], -1, origin))
    inertia = inertia + arm * arm:t()
  end
  local moments = inertia:eig()
  if moments[2] <= 1e-12 * moments[3] then
    abut.fail(where, "its nodes lie on a line, so the hub could spin")
  end
end

--- The hub moves as the rigid body that fits the nodes best: what is left over has no resultant and no moment.
--- Moments are taken about the centroid, which keeps the six equations apart.
---@param where string
---@param assembly abut.assembly
---@param hub integer
---@param nodes integer[]
---@param shares? number[] the weights of the nodes, which sum to one; by default they are alike
function connect.average(where, assembly, hub, nodes, shares)
  local points = assembly.points
  local centre = choose.dofs(assembly.geometry, hub)
  local middle = centroid(points, nodes, shares)
  check_spread(where, points, nodes)
  for d = 1, 6 do
    local weights = {}
    for n, node in ipairs(nodes) do
      local first = first_dof(where, assembly, node, 3)
      local direction = d <= 3 and space.axis(d) or space.cross(space.axis(d - 3), space.add(points[node], -1, middle))
      direction = shares and space.add({ 0, 0, 0 }, shares[n], direction) or direction
      for i = 1, 3 do
        weights[first + i - 1] = (weights[first + i - 1] or 0) + direction[i]
      end
      subtract_rigid(weights, centre, space.add(points[node], -1, points[hub]), direction)
    end
    table.insert(assembly.equations, { weights = weights })
  end
end

---@param where string
---@param assembly abut.assembly
---@param spider abut.spider
function connect.spiders(where, assembly, spider)
  local hub = choose.nodes(where, assembly.geometry, spider.name)[1]
  local first = choose.dofs(assembly.geometry, hub)
  for d = 0, 5 do
    assembly.spared[first + d] = true
  end
  local join = spider.kind == "average" and connect.average or rigid_spider
  join(where, assembly, hub, assembly.legs[hub])
end

--- Makes a node follow a weighted sum of others. Where they have rotations it follows those too, and is carried
--- across any distance between as on a rigid arm.
local function follow(where, assembly, node, leaders, shares)
  local first, count = first_dof(where, assembly, node, 3)
  local arm, turning = assembly.points[node], true
  for a, leader in ipairs(leaders) do
    arm = space.add(arm, -shares[a], assembly.points[leader])
    turning = turning and select(2, first_dof(where, assembly, leader, 3)) == 6
  end
  for d = 1, turning and count or 3 do
    local weights = { [first + d - 1] = 1 }
    for a, leader in ipairs(leaders) do
      local start = choose.dofs(assembly.geometry, leader)
      if turning and d <= 3 then
        subtract_rigid(weights, start, arm, space.add({ 0, 0, 0 }, shares[a], space.axis(d)))
      else
        weights[start + d - 1] = (weights[start + d - 1] or 0) - shares[a]
      end
    end
    table.insert(assembly.equations, { own = first + d - 1, weights = weights })
  end
end

--- A search for the face under a point, which gives the face and the values of its shape functions there.
local function face_finder(points, faces, tolerance)
  local boxes, cell = {}, 0
  for f, face in ipairs(faces) do
    local corners = {}
    for a, node in ipairs(face) do
      corners[a] = points[node]
    end
    local low, high, size = space.bounds(corners)
    local margin = tolerance + (#face > 4 and size / 4 or 0) -- a curved face bulges beyond its nodes
    boxes[f] = { space.add(low, -margin, { 1, 1, 1 }), space.add(high, margin, { 1, 1, 1 }), corners }
    cell = math.max(cell, size + margin)
  end
  local file, find = space.grid(cell / 2)
  for f, box in ipairs(boxes) do
    file(box[1], box[2], f)
  end
  return function(point)
    local best, values, least = nil, nil, tolerance
    for _, f in ipairs(find(point)) do
      local distance, shares = fe.project(boxes[f][3], point)
      if distance <= least then
        best, values, least = faces[f], shares, distance
      end
    end
    return best, values
  end
end

--- Ties each of some nodes to the node of `second` that it coincides with, or else to the face that it lies on.
---@param where string
---@param assembly abut.assembly
---@param nodes integer[]
---@param second {nodes: integer[], faces: integer[][]}
---@param tolerance number
---@return integer[] missed those that lie on none
function connect.tie_nodes(where, assembly, nodes, second, tolerance)
  local points, missed = assembly.points, {}
  local add, nearest = space.neighbours(points, math.min(tolerance, space.tolerance(points)))
  for _, node in ipairs(second.nodes) do
    add(node)
  end
  local face_under = face_finder(points, second.faces, tolerance)
  for _, node in ipairs(nodes) do
    local leaders = { nearest(points[node]) }
    local shares = { 1 }
    if not leaders[1] then
      leaders, shares = face_under(points[node])
    end
    if leaders then
      follow(where, assembly, node, leaders, shares)
    else
      missed[#missed + 1] = node
    end
  end
  return missed
end

---@param where string
---@param assembly abut.assembly
---@param tie abut.tie
function connect.ties(where, assembly, tie)
  abut.options(where, tie, { first = choose.kind, second = choose.kind, tolerance = "positive?" })
  local geometry = assembly.geometry
  local tolerance = tie.tolerance or space.tolerance(assembly.points)
  local covered, faces = pcall(choose.faces, where, geometry, tie.second)
  local second = { nodes = choose.nodes(where, geometry, tie.second), faces = covered and faces or {} }
  local missed = connect.tie_nodes(where, assembly, choose.nodes(where, geometry, tie.first), second, tolerance)[1]
  if missed then
    local x, y, z = table.unpack(assembly.points[missed])
    local message = "node %d, at (%g, %g, %g), is not within %g of `second`; choose fewer, or give a tolerance"
    abut.fail(where, message:format(missed, x, y, z, tolerance))
  end
end

---@param where string
---@param assembly abut.assembly
---@param spring abut.spring
function connect.springs(where, assembly, spring)
  abut.options(where, spring, { first = choose.kind, second = choose.kind .. "?", k = "nonnegative|nonnegative[]" })
  local k = type(spring.k) == "table" and spring.k or { spring.k, spring.k, spring.k }
  local K = assembly.stiffness
  if #k ~= 3 and #k ~= 6 then
    abut.fail(where, ("k has 1, 3 or 6 entries, not %d"):format(#k))
  end
  local nodes = choose.nodes(where, assembly.geometry, spring.first)
  local others = spring.second and choose.nodes(where, assembly.geometry, spring.second)
  if others and #others ~= #nodes then
    abut.fail(where, ("first is %d nodes, but second is %d"):format(#nodes, #others))
  end
  for n, node in ipairs(nodes) do
    local a = first_dof(where, assembly, node, #k)
    local b = others and first_dof(where, assembly, others[n], #k)
    for d, stiffness in ipairs(k) do
      local i = a + d - 1
      local j = b and b + d - 1
      K[#K + 1] = { i, i, stiffness }
      if j then
        table.move({ { j, j, stiffness }, { i, j, -stiffness }, { j, i, -stiffness } }, 1, 3, #K + 1, K)
      end
    end
  end
end

---@param where string
---@param assembly abut.assembly
---@param point abut.point_mass
function connect.masses(where, assembly, point)
  abut.options(where, point, { nodes = choose.kind, mass = "nonnegative", inertia = "nonnegative[]?" })
  local inertia = point.inertia and space.point(where, "inertia", point.inertia) or {}
  local diagonal = { point.mass, point.mass, point.mass, table.unpack(inertia) }
  for _, node in ipairs(choose.nodes(where, assembly.geometry, point.nodes)) do
    local first = first_dof(where, assembly, node, #diagonal)
    for d, mass in ipairs(diagonal) do
      table.insert(assembly.mass, { first + d - 1, first + d - 1, mass })
    end
  end
end

return connect
