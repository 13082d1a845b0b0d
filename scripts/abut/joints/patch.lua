--- Patches of nodes, seen through their rigid motions: along x, y and z, and about them.
local abut = require "abut"

---@class abut.patch
---@field loads abut.matrix six columns: forces on the nodes in the shape of each rigid motion
---@field spider abut.matrix six rows, which give the rigid motion nearest to the patch's own
local Patch = { __name = "abut.patch" }
debug.getregistry()[Patch.__name] = Patch -- where abut.load looks for a class

---@return string
function Patch:__tostring()
  return ("patch in a model of %d DOFs"):format((self.loads:size()))
end

--- The operator that gives each node's x, y and z in turn, and a row of position for each node.
---@param where string
---@param m abut.model
---@param o table the options
---@return abut.matrix motion
---@return abut.matrix positions
local function nodes_of(where, m, o)
  if (o.nodes and (o.dofs or o.positions)) or not (o.nodes or o.dofs and o.positions) then
    abut.fail(where, "give either nodes, or dofs and positions")
  end
  if o.nodes then
    return m:motion(o.nodes), m:points():sub(m:nodes(o.nodes), nil)
  end
  local dofs = {}
  local positions = abut.matrix(o.positions)
  for node, own in ipairs(o.dofs) do
    if #own ~= 3 or math.max(table.unpack(own)) > m:size() then
      abut.fail(where, ("node %d needs three DOFs, from 1 to %d"):format(node, m:size()))
    end
    table.move(own, 1, 3, #dofs + 1, dofs)
  end
  if positions:size() ~= #o.dofs or #positions:t():col(1) ~= 3 then
    abut.fail(where, ("each of the %d nodes needs a position {x, y, z}"):format(#o.dofs))
  end
  return abut.eye(m:size()):sub(dofs, nil), positions
end

---@param positions abut.matrix
---@param centre number[]|abut.matrix
---@return abut.matrix
local function rigid_motions(positions, centre)
  local rows = {}
  for node = 1, positions:size() do
    local x, y, z = table.unpack((positions:row(node) - abut.vector(centre)):totable())
    table.move({ { 1, 0, 0, 0, z, -y }, { 0, 1, 0, -z, 0, x }, { 0, 0, 1, y, -x, 0 } }, 1, 3, #rows + 1, rows)
  end
  return abut.matrix(rows)
end

--- A patch of the `nodes` of a meshed model; or of nodes given by their x, y and z `dofs` and their `positions`. Turns
--- are about `centre`, by default the centroid. The spider averages by least squares, as an RBE3 element does, with
--- `weights` such as the nodes' areas.
---@param m abut.model
---@param options {nodes: abut.selector?, dofs: integer[][]?, positions: number[][]|abut.matrix|nil,
---  centre: number[]?, weights: number[]?}
---@return abut.patch
function abut.joints.patch(m, options)
  local where = "abut.joints.patch"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    nodes = "string|count|table?",
    dofs = "count[][]?",
    positions = "number[][]|matrix?",
    centre = "number[]?",
    weights = "positive[]?",
  })
  local motion, positions = nodes_of(where, m, o)
  local ones = positions:col(1):map(function()
    return 1
  end)
  local weights = abut.vector(o.weights or ones)
  if #weights ~= #ones then
    abut.fail(where, ("there are %d weights for %d nodes"):format(#weights, #ones))
  end
  if o.centre and #o.centre ~= 3 then
    abut.fail(where, "centre is {x, y, z}")
  end
  local centroid = positions:inner(weights) / weights:dot(ones)
  local _, extents = (positions - ones * centroid:t()):svd()
  if #extents < 3 or extents[2] <= 1e-6 * extents[1] then
    abut.fail(where, "the nodes lie in one line")
  end
  local rigid = rigid_motions(positions, o.centre or centroid)
  local weighted = rigid:map(function(x, row)
    return x * weights[(row + 2) // 3]
  end)
  local spider = rigid:inner(weighted):solve(weighted:t()):sparse() * motion
  return setmetatable({ loads = motion:inner(weighted), spider = spider }, Patch)
end
