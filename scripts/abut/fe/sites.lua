--- Where the links of a set are. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local space = require "abut.fe.space"

local sites = {}

---@class (private) abut.sites
---@field [integer] {point: abut.point, normal: abut.point?, area: number?}
---@field faces integer[][] each a list of links; a link may be in none

--- Notes in a model's geometry where a new link set lies.
---@param model abut.model
---@param name string
---@param nodes integer[]
---@param areas number[]
---@param normals abut.point[]
---@param faces integer[][] each a list of links
function sites.attach(model, name, nodes, areas, normals, faces)
  fe.attach(model, "pairs:" .. name, abut.hcat(abut.vector(nodes), abut.vector(areas), abut.matrix(normals)))
  fe.attach(model, "between:" .. name, choose.face_table(faces))
end

---@param model abut.model
---@param name string
---@return abut.link_set?
function sites.set_named(model, name)
  for _, set in ipairs(model:links()) do
    if set.name == name then
      return set
    end
  end
end

local function attached(geometry, name)
  local points = fe.rows(geometry.points)
  local found = { faces = fe.rows(geometry["between:" .. name], true) }
  for i, row in ipairs(fe.rows(geometry["pairs:" .. name])) do
    found[i] = { point = points[row[1]], area = row[2], normal = { table.unpack(row, 3) } }
  end
  return found
end

--- The node of each link's first DOF, if those are all still coordinates.
local function points_of_dofs(model, geometry, set)
  local width = math.tointeger(#set.first / set.count)
  if not geometry.points or not width or width == 0 then
    return nil
  end
  local point_of = {}
  local all = fe.rows(geometry.points)
  for node, dofs in ipairs(fe.rows(geometry.dofs, true)) do
    for dof = dofs[1], dofs[1] + (dofs[2] or 0) - 1 do
      point_of[dof] = all[node]
    end
  end
  local originals = fe.originals(model)
  local points = {}
  for i = 1, set.count do
    points[i] = point_of[originals[set.first[width * (i - 1) + 1]]]
    if not points[i] then
      return nil
    end
  end
  return points
end

--- From `points` if they are given; or else from how the set was made.
---@param where string
---@param model abut.model
---@param set abut.link_set
---@param points? abut.matrix|abut.point[]
---@return abut.sites? # nil if the set has no geometry
function sites.of(where, model, set, points)
  local geometry = fe.attached(model)
  if not points and geometry["pairs:" .. set.name] then
    return attached(geometry, set.name)
  end
  points = points and fe.rows(abut.matrix(points)) or points_of_dofs(model, geometry, set)
  if not points then
    return nil
  end
  if #points ~= set.count then
    abut.fail(where, ("there are %d points for %d links"):format(#points, set.count))
  end
  local found = { faces = {} }
  for i, point in ipairs(points) do
    found[i] = { point = space.point(where, "each of the points", point) }
  end
  return found
end

return sites
