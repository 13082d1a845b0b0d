--- Choosing nodes and faces, of a mesh or of a model. Private.
---
--- A model's geometry is a table of matrices, which the kernel hands on to every model derived from it:
---   points          x, y and z of each node
---   dofs            each node's first original DOF, and how many it has
---   nodes:NAME      the nodes of a part, a set or a hub
---   faces:PART      the nodes of each outer face, padded with zeros
---   facing:PART     the thickness and the modulus behind each of those faces
---   sides:PART.SET  which of them a set holds, if its file said so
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

local function named(where, geometry, name)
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
---@field [integer] integer 3, 4 or 6 nodes, anticlockwise from outside, corners first
---@field part string
---@field thickness number of a shell; 0 on a solid
---@field modulus number

--- The outer faces whose nodes are all chosen, of which there must be some.
---@param where string
---@param geometry abut.geometry
---@param selector abut.selector
---@return abut.face[]
function choose.faces(where, geometry, selector)
  local chosen, faces = {}, {}
  for _, node in ipairs(choose.nodes(where, geometry, selector)) do
    chosen[node] = true
  end
  while type(selector) == "table" do
    selector = selector.of
  end
  local sides = type(selector) == "string" and geometry["sides:" .. selector]
  for _, part in ipairs(sides and { selector:match "^[^.]*" } or choose.names(geometry, "faces")) do
    local skin = fe.rows(geometry["faces:" .. part], true)
    local facing = geometry["facing:" .. part]
    for _, f in ipairs(sides and choose.list(sides) or abut.range(1, #skin)) do
      local face, whole = skin[f], true
      for _, node in ipairs(face) do
        whole = whole and chosen[node]
      end
      if whole then
        faces[#faces + 1] = face
        face.part = part
        face.thickness = facing:get(f, 1)
        face.modulus = facing:get(f, 2)
      end
    end
  end
  if #faces == 0 then
    abut.fail(where, "the chosen nodes cover no outer face")
  end
  return faces
end

--- Faces as a matrix of six columns, padded with zeros.
---@param faces integer[][]
---@return abut.matrix
function choose.face_table(faces)
  local rows = {}
  for i, f in ipairs(faces) do
    rows[i] = { f[1], f[2], f[3], f[4] or 0, f[5] or 0, f[6] or 0 }
  end
  return #rows > 0 and abut.matrix(rows) or abut.zeros(0, 6)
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
