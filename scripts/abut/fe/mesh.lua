--- Meshes: nodes, elements and named sets. A mesh never changes; its methods return new ones.
local abut = require "abut"
local arity = require "abut.util.arity"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local space = require "abut.fe.space"
local sorted_keys = require "abut.util.literal".sorted_keys
local merged = require "abut.util.merged"

abut.mesh = {}

---@class abut.mesh
---@field points abut.matrix x, y and z of each node
---@field blocks {type: string, dimension: integer, nodes: abut.matrix, numbers: abut.matrix}[] one for each type
---@field sets table<string, {nodes: abut.matrix, faces: abut.matrix?}> faces, where a file lists them
local Mesh = arity.class "mesh"
debug.getregistry()[Mesh.__name] = Mesh -- where abut.load looks for a class

local HEX20_MIRROR = { 1, 4, 3, 2, 5, 8, 7, 6, 12, 11, 10, 9, 16, 15, 14, 13, 17, 20, 19, 18 }

--- The types that can be assembled. `mirror` reorders the nodes of an element's mirror image.
local types = {
  hex8 = { dimension = 3, mirror = { 1, 4, 3, 2, 5, 8, 7, 6 }, vtk = 12 },
  hex20 = { dimension = 3, mirror = HEX20_MIRROR, vtk = 25 },
  hex20r = { dimension = 3, mirror = HEX20_MIRROR, vtk = 25 },
  wedge6 = { dimension = 3, mirror = { 1, 3, 2, 4, 6, 5 }, vtk = 13, vtk_mirrors = true },
  wedge15 = { dimension = 3, mirror = { 1, 3, 2, 4, 6, 5, 9, 8, 7, 12, 11, 10, 13, 15, 14 }, vtk = 26 },
  tet4 = { dimension = 3, mirror = { 1, 3, 2, 4 }, vtk = 10 },
  tet10 = { dimension = 3, mirror = { 1, 3, 2, 4, 7, 6, 5, 8, 10, 9 }, vtk = 24 },
  quad4 = { dimension = 2, mirror = { 1, 4, 3, 2 }, vtk = 9 },
  quad8 = { dimension = 2, mirror = { 1, 4, 3, 2, 8, 7, 6, 5 }, vtk = 23 },
  tri3 = { dimension = 2, mirror = { 1, 3, 2 }, vtk = 5 },
  line2 = { dimension = 1, mirror = { 1, 2 }, vtk = 3 },
}

local function new(points, blocks, sets)
  return setmetatable({ points = points, blocks = blocks, sets = sets }, Mesh)
end

local function node_set(nodes)
  local distinct = {}
  for _, node in ipairs(nodes) do
    distinct[node] = true
  end
  return { nodes = abut.vector(sorted_keys(distinct)) }
end

--- A mesh from lists: `abut.mesh.new{points = {{x, y, z}, ...}, elements = {tri3 = {{1, 2, 3}, ...}}}`.
--- The types are hex8, hex20, hex20r, wedge6, wedge15, tet4, tet10, quad4, quad8, tri3 and line2, with nodes in
--- Abaqus's order.
---@param description {points: abut.point[], elements: table<string, integer[][]>}
---@return abut.mesh
function abut.mesh.new(description)
  local where = "abut.mesh.new"
  local kinds = {}
  local blocks = {}
  local count = 0
  local d = abut.options(where, description, { points = "table[]", elements = "table" })
  for name in pairs(types) do
    kinds[name] = "count[][]?"
  end
  local points = abut.matrix(d.points)
  if select(2, points:size()) ~= 3 then
    abut.fail(where, "each point is {x, y, z}")
  end
  for _, name in ipairs(sorted_keys(abut.options(where .. ": elements", d.elements, kinds))) do
    local nodes = abut.matrix(d.elements[name])
    local wanted = #types[name].mirror
    local rows, cols = nodes:size()
    if cols ~= wanted then
      abut.fail(where, ("each %s has %d nodes"):format(name, wanted))
    end
    if nodes:peak() > #d.points then
      abut.fail(where, ("a %s has node %d, but there are %d points"):format(name, nodes:peak(), #d.points))
    end
    local numbers = abut.vector(abut.range(count + 1, count + rows))
    blocks[#blocks + 1] = { type = name, dimension = types[name].dimension, nodes = nodes, numbers = numbers }
    count = count + rows
  end
  if count == 0 then
    abut.fail(where, "there are no elements")
  end
  return new(points, blocks, {})
end

--- The number of nodes, and of elements of the highest dimension.
---@return integer nodes
---@return integer elements
function Mesh:counts()
  local counts, highest = {}, 0
  for _, block in ipairs(self.blocks) do
    counts[block.dimension] = (counts[block.dimension] or 0) + #block.numbers
    highest = math.max(highest, block.dimension)
  end
  return (self.points:size()), counts[highest] or 0
end

--- The numbers of the chosen nodes, which are rows of `mesh.points`.
---@param selector abut.selector
---@return integer[]
function Mesh:nodes(selector)
  local geometry = { points = self.points }
  for name, set in pairs(self.sets) do
    geometry["nodes:" .. name] = set.nodes
  end
  return choose.nodes("mesh:nodes", geometry, selector)
end

--- The mesh with one more named set, or with that set replaced.
---@param name string
---@param selector abut.selector
---@return abut.mesh
function Mesh:named(name, selector)
  local sets = merged(self.sets)
  sets[abut.expect("mesh:named", "the name", name, "string")] = node_set(self:nodes(selector))
  return new(self.points, self.blocks, sets)
end

--- The mesh with each node moved to where a function says.
---@param map fun(x: number, y: number, z: number): number, number, number
---@return abut.mesh
function Mesh:mapped(map)
  abut.expect("mesh:mapped", "the map", map, "function")
  local points = fe.rows(self.points)
  for i, p in ipairs(points) do
    points[i] = space.point("mesh:mapped", "what the map returns", { map(p[1], p[2], p[3]) })
  end
  return new(abut.matrix(points), self.blocks, self.sets)
end

local function moved(mesh, move)
  return mesh:mapped(function(...)
    return table.unpack(move { ... })
  end)
end

--- The mesh moved by a vector.
---@param by abut.point
---@return abut.mesh
function Mesh:translated(by)
  space.point("mesh:translated", "the shift", by)
  return moved(self, function(p)
    return space.add(p, 1, by)
  end)
end

--- The mesh enlarged about the origin, as for a change of units.
---@param factor number
---@return abut.mesh
function Mesh:scaled(factor)
  return new(abut.expect("mesh:scaled", "the factor", factor, "positive") * self.points, self.blocks, self.sets)
end

--- The mesh turned by `angle` radians about an axis through `point`, or through the origin.
---@param rotation {axis: abut.point, angle: number, point: abut.point?}
---@return abut.mesh
function Mesh:rotated(rotation)
  local where = "mesh:rotated"
  local r = abut.options(where, rotation, { axis = "number[]", angle = "number", point = "number[]?" })
  local axis = space.direction(where, "axis", r.axis)
  local centre = space.point(where, "point", r.point or { 0, 0, 0 })
  return moved(self, function(p)
    local across = space.cross(axis, space.add(p, -1, centre))
    return space.add(space.add(p, math.sin(r.angle), across), 1 - math.cos(r.angle), space.cross(axis, across))
  end)
end

--- The mirror image in a plane through `point`, or through the origin; its elements are not inverted.
---@param plane {normal: abut.point, point: abut.point?}
---@return abut.mesh
function Mesh:mirrored(plane)
  local where, blocks = "mesh:mirrored", {}
  abut.options(where, plane, { normal = "number[]", point = "number[]?" })
  local normal = space.direction(where, "normal", plane.normal)
  local height = space.dot(normal, space.point(where, "point", plane.point or { 0, 0, 0 }))
  for i, block in ipairs(self.blocks) do
    blocks[i] = merged(block)
    if types[block.type] then
      blocks[i].nodes = block.nodes:sub(nil, types[block.type].mirror)
    end
  end
  local image = moved(self, function(p)
    return space.add(p, 2 * (height - space.dot(normal, p)), normal)
  end)
  local sets = {}
  for name, set in pairs(self.sets) do
    sets[name] = merged(set)
    local faces = set.faces and fe.rows(set.faces, true)
    for f, face in ipairs(faces or {}) do
      faces[f] = choose.reversed(face)
    end
    sets[name].faces = faces and choose.face_table(faces)
  end
  return new(image.points, blocks, sets)
end

--- The points of all the meshes, and for each mesh the new numbers of its nodes. Nodes of one mesh stay apart.
local function weld(meshes, tolerance)
  local all, points, numbering = {}, {}, {}
  for i, mesh in ipairs(meshes) do
    all[i] = mesh.points
  end
  local add, nearest = space.neighbours(points, tolerance or space.tolerance(fe.rows(abut.vcat(all))))
  for i, mesh in ipairs(meshes) do
    local numbers = { [0] = 0 }
    local before = #points
    for node, p in ipairs(fe.rows(mesh.points)) do
      numbers[node] = nearest(p) or #points + 1
      if numbers[node] > #points then
        points[#points + 1] = p
      end
    end
    for node = before + 1, i < #meshes and #points or 0 do
      add(node)
    end
    numbering[i] = numbers
  end
  return abut.matrix(points), numbering
end

local function stacked(above, below)
  return above and abut.vcat(above, below) or below
end

--- One mesh from several, in which nodes that coincide become one. Sets of the same name are joined, and elements
--- are numbered anew, mesh by mesh.
---@param meshes abut.mesh[]
---@param options? {tolerance: number?} by default a millionth of the size of the whole
---@return abut.mesh
function abut.mesh.merge(meshes, options)
  local where = "abut.mesh.merge"
  local blocks = {}
  local of_type = {}
  local sets = {}
  local count = 0
  if #abut.expect(where, "the meshes", meshes, "mesh[]") == 0 then
    abut.fail(where, "there are no meshes")
  end
  local points, numbering = weld(meshes, abut.options(where, options, { tolerance = "positive?" }).tolerance)
  for i, mesh in ipairs(meshes) do
    local function renumbered(A)
      return A:map(function(node)
        return numbering[i][node]
      end)
    end
    for _, block in ipairs(mesh.blocks) do
      local into = of_type[block.type] or { type = block.type, dimension = block.dimension }
      if not into.nodes then
        of_type[block.type] = into
        blocks[#blocks + 1] = into
      end
      into.nodes = stacked(into.nodes, renumbered(block.nodes))
      into.numbers = stacked(into.numbers, abut.vector(abut.range(count + 1, count + #block.numbers)))
      count = count + #block.numbers
    end
    for name, set in pairs(mesh.sets) do
      local before = sets[name] or {}
      sets[name] = node_set(choose.list(stacked(before.nodes, renumbered(set.nodes))))
      if set.faces and (before.faces or not before.nodes) then
        local faces = before.faces and fe.rows(before.faces, true) or {}
        local more = fe.rows(renumbered(set.faces), true)
        sets[name].faces = choose.face_table(table.move(more, 1, #more, #faces + 1, faces))
      end
    end
  end
  return new(points, blocks, sets)
end

---@return string
function Mesh:__tostring()
  local parts = { ("mesh of %d nodes"):format(self.points:size()) }
  local names = sorted_keys(self.sets)
  for i, block in ipairs(self.blocks) do
    parts[i + 1] = ("%d %s"):format(#block.numbers, block.type)
  end
  return table.concat(parts, ", ") .. (#names > 0 and "\n  sets: " .. table.concat(names, ", ") or "")
end

return { new = new, types = types, node_set = node_set, MOST_NODES = 1000000 }
