--- Choosing nodes and faces, of a mesh or of a model. Private.
---
--- A model's geometry is a table of matrices, which the kernel hands on to every model derived from it:
---   points          x, y and z of each node
---   dofs            each node's first original DOF, and how many it has
---   nodes:NAME      the nodes of a part, a set or a hub
---   faces:PART      the nodes of each outer face, padded with zeros
---   facing:PART     the thickness and the modulus behind each of those faces
---   sides:PART.SET  which of them a set holds, if its file said so; negative for the back of a shell
---   elements:TYPE   the nodes of each element
---   made_of:TYPE    the properties of each run of those elements
---   tightens:NAME   the output, axial stiffness and force of each bolt that a preload of this name tightens
---   pairs:LINKS     for each link that m:join or m:contact made, its first node, area and normal
---   between:LINKS   the faces of that interface, by link
local abut = require "abut"
local core = require "abut.core"
local space = require "abut.fe.space"
local fe = core.fe
local sorted_keys = require "abut.util.literal".sorted_keys

local choose = {}

---@alias abut.geometry table<string, abut.matrix>

--- A name, a node's number, a list of numbers, or conditions that must all hold.
---@alias abut.selector string|integer|integer[]|{of: abut.selector?, box: abut.point[]?,
---  plane: {point: abut.point, normal: abut.point}?, where: (fun(x: number, y: number, z: number): boolean)?}

choose.kind = "string|count|table"

--- A vector of node numbers as a list of integers.
---@param vector abut.matrix
---@return integer[]
function choose.list(vector)
  return fe.rows(vector:t(), true)[1]
end

--- The names that follow a prefix in a geometry, in order.
---@param geometry abut.geometry
---@param prefix string
---@return string[]
function choose.names(geometry, prefix)
  local names = {}
  for _, key in ipairs(sorted_keys(geometry)) do
    names[#names + 1] = key:match("^" .. prefix .. ":(.*)")
  end
  return names
end

--- The geometry of an assembled model.
---@param where string
---@param model abut.model
---@return abut.geometry
function choose.geometry(where, model)
  local geometry = fe.attached(abut.expect(where, "the model", model, "model"))
  if not geometry.points then
    abut.fail(where, "this model has no nodes: it does not come from abut.assemble")
  end
  return geometry
end

local function tests_of(where, selector, tolerance)
  local tests, box, plane = {}, selector.box, selector.plane
  if box then
    local a = space.point(where, "a corner of box", box[1])
    local b = space.point(where, "a corner of box", box[2])
    local low, high = space.bounds { a, b }
    for d = 1, 3 do
      tests[d] = function(p)
        return p[d] >= low[d] - tolerance and p[d] <= high[d] + tolerance
      end
    end
  end
  if plane then
    abut.options(where .. ": plane", plane, { point = "number[]", normal = "number[]" })
    local normal = space.direction(where, "normal", plane.normal)
    local height = space.dot(normal, space.point(where, "point", plane.point))
    tests[#tests + 1] = function(p)
      return math.abs(space.dot(normal, p) - height) <= tolerance
    end
  end
  tests[#tests + 1] = selector.where and function(p)
    return selector.where(p[1], p[2], p[3])
  end
  return tests
end

local function filtered(where, geometry, selector)
  abut.options(where, selector, { of = choose.kind .. "?", box = "table[]?", plane = "table?", where = "function?" })
  local points = fe.rows(geometry.points)
  local nodes = selector.of and choose.nodes(where, geometry, selector.of) or abut.range(1, #points)
  for _, passes in ipairs(tests_of(where, selector, space.tolerance(points))) do
    local kept = {}
    for _, node in ipairs(nodes) do
      if passes(points[node]) then
        kept[#kept + 1] = node
      end
    end
    nodes = kept
  end
  return nodes
end

--- The one part of a model that was read from a deck. Its sets can be named without it.
choose.DECK = "deck"

local function full_name(geometry, name)
  local in_deck = choose.DECK .. "." .. name
  return not geometry["nodes:" .. name] and geometry["nodes:" .. in_deck] and in_deck or name
end

local function named(where, geometry, name)
  name = full_name(geometry, name)
  if geometry["nodes:" .. name] then
    return choose.list(geometry["nodes:" .. name])
  end
  core.unknown(where, "set of nodes", name, choose.names(geometry, "nodes"))
end

local function listed(where, geometry, list)
  local nodes = {}
  local count = geometry.points:size()
  for i, node in ipairs(abut.expect(where, "the nodes", list, "count[]")) do
    if node > count then
      abut.fail(where, ("there is no node %d: there are %d"):format(node, count))
    end
    nodes[i] = math.tointeger(node)
  end
  return nodes
end

--- The nodes that a selector stands for, of which there must be some.
---@param where string
---@param geometry abut.geometry
---@param selector abut.selector
---@return integer[]
function choose.nodes(where, geometry, selector)
  local kind = type(abut.expect(where, "the choice of nodes", selector, choose.kind))
  local nodes
  if kind == "string" then
    nodes = named(where, geometry, selector)
  elseif kind == "number" then
    nodes = listed(where, geometry, { selector })
  elseif selector[1] or not next(selector) then
    nodes = listed(where, geometry, selector)
  else
    nodes = filtered(where, geometry, selector)
  end
  if #nodes == 0 then
    abut.fail(where, "no node was chosen")
  end
  return nodes
end

---@class abut.face
---@field [integer] integer 3, 4, 6 or 8 nodes, anticlockwise from outside, corners first
---@field part string
---@field thickness number of a shell; 0 on a solid
---@field modulus number

--- How many of a face's nodes are corners.
---@param face integer[]
---@return integer
function choose.corners(face)
  return #face > 4 and #face // 2 or #face
end

--- A face as seen from its other side.
---@param face integer[]
---@return integer[]
function choose.reversed(face)
  local corners = choose.corners(face)
  local back = { face[1] }
  for a = 2, #face do
    back[a] = face[a <= corners and corners + 2 - a or 3 * corners + 1 - a]
  end
  return back
end

--- Some of a part's outer faces, by their numbers; or all of them.
local function outer_faces(geometry, part, sides)
  local skin = fe.rows(geometry["faces:" .. part], true)
  local facing = geometry["facing:" .. part]
  local faces = {}
  for i, side in ipairs(sides or abut.range(1, #skin)) do
    local f = math.tointeger(math.abs(side))
    faces[i] = side < 0 and choose.reversed(skin[f]) or skin[f]
    faces[i].part = part
    faces[i].thickness = facing:get(f, 1)
    faces[i].modulus = facing:get(f, 2)
  end
  return faces
end

--- The faces that a selector chooses among, and a geometry in which its set stands for their nodes: a file may give
--- one name to some nodes and to a surface elsewhere.
local function candidates(geometry, selector)
  while type(selector) == "table" do
    selector = selector.of
  end
  local name = type(selector) == "string" and full_name(geometry, selector)
  local faces = {}
  if not (name and geometry["sides:" .. name]) then
    for _, part in ipairs(choose.names(geometry, "faces")) do
      local more = outer_faces(geometry, part)
      table.move(more, 1, #more, #faces + 1, faces)
    end
    return faces, geometry
  end
  faces = outer_faces(geometry, name:match "^[^.]*", fe.rows(geometry["sides:" .. name]:t())[1])
  local nodes = {}
  for _, face in ipairs(faces) do
    table.move(face, 1, #face, #nodes + 1, nodes)
  end
  return faces, setmetatable({ ["nodes:" .. name] = nodes[1] and abut.vector(nodes) }, { __index = geometry })
end

--- The outer faces whose nodes are all chosen, of which there must be some.
---@param where string
---@param geometry abut.geometry
---@param selector abut.selector
---@return abut.face[]
function choose.faces(where, geometry, selector)
  local chosen, faces = {}, {}
  local among, seen = candidates(geometry, selector)
  for _, node in ipairs(choose.nodes(where, seen, selector)) do
    chosen[node] = true
  end
  for _, face in ipairs(among) do
    local whole = true
    for _, node in ipairs(face) do
      whole = whole and chosen[node]
    end
    faces[#faces + 1] = whole and face or nil
  end
  if #faces == 0 then
    abut.fail(where, "the chosen nodes cover no outer face")
  end
  return faces
end

--- Faces as a matrix padded with zeros: of six columns, or of eight if a face needs them.
---@param faces integer[][]
---@return abut.matrix
function choose.face_table(faces)
  local width = 6
  for _, face in ipairs(faces) do
    width = math.max(width, #face)
  end
  return abut.zeros(#faces, width):map(function(_, f, a)
    return faces[f][a] or 0
  end)
end

--- A node's first original DOF, and how many it has: 0, 3 or 6.
---@param geometry abut.geometry
---@param node integer
---@return integer first
---@return integer count
function choose.dofs(geometry, node)
  return math.tointeger(geometry.dofs:get(node, 1)), math.tointeger(geometry.dofs:get(node, 2))
end

--- Each node's translation in column j of a matrix over the original DOFs.
---@param geometry abut.geometry
---@param originals abut.matrix
---@param j integer
---@return abut.point[]
function choose.translations(geometry, originals, j)
  local u = fe.rows(originals:col(j):t())[1]
  local motions = {}
  for node, dofs in ipairs(fe.rows(geometry.dofs, true)) do
    motions[node] = dofs[2] and { table.unpack(u, dofs[1], dofs[1] + 2) } or { 0, 0, 0 }
  end
  return motions
end

return choose
