--- Stands a fixed-base model on a rigid base. Its DOFs then count from the ground, not from the base,
--- so its mass stays as it was, and its stiffness, damping and links act on u - rigid * base.
local abut = require "abut"
local core = require "abut.core"
local form = require "abut.buildings.form"
local shears = require "abut.buildings.shears"
local at_most = require "abut.util.at_most"
local superstructure = require "abut.model.superstructure"
local layer = {}

local MOST_STOREYS = 1000

--- What a model knows of its rest state, or of the ground's pull on its modes, cannot be carried over.
---@param where string
---@param model abut.model
local function check_plain(where, model)
  if #model:sets().modal > 0 then
    abut.fail(where, "the superstructure has generalised coordinates: reduce the building once it stands")
  end
  if model:recover(abut.zeros(model:size()), { total = true }):norm() > 0 then
    abut.fail(where, "the superstructure is preloaded: preload the building once it stands")
  end
end

--- The superstructure's motion relative to the base, from all the DOFs.
---@param rigid abut.matrix
---@param walls integer how many DOFs follow the superstructure's
---@return abut.matrix
function layer.relative(rigid, walls)
  local n = rigid:size()
  return abut.hcat(-rigid:sparse(), abut.eye(n):sparse(), abut.sparse { rows = n, cols = walls })
end

--- Weights on the superstructure's DOFs, as weights on all.
---@param m abut.model
---@param before integer how many DOFs precede the superstructure's
---@param row abut.matrix
---@return abut.matrix
function layer.placed(m, before, row)
  local after = m:size() - before - select(2, row:size())
  return abut.hcat(abut.zeros(1, before), row, abut.zeros(1, after)):sparse()
end

--- The motion of every DOF of a building that moves as one with its base. The walls stay still.
---@param m abut.model
---@return abut.matrix # a column for each of the base's DOFs
function layer.rigid_motion(m)
  local rigid = core.fe.attached(m).superstructure
  local count, base = rigid:size()
  return abut.vcat(abut.eye(base):dense(), rigid:dense(), abut.zeros(m:size() - base - count, base))
end

---@class abut.layer_parts
---@field base abut.matrix the base's mass matrix
---@field superstructure abut.model
---@field rigid abut.matrix how each DOF of the superstructure moves with each of the base
---@field walls {mass: number[], k: number[], c: number[]} of DOFs that stand on the ground

--- The DOFs are the base's, the superstructure's, then the walls'.
---@param where string
---@param parts abut.layer_parts
---@return abut.model
function layer.stand(where, parts)
  local above, walls = parts.superstructure, parts.walls
  check_plain(where, above)
  local standing = parts.base:size() + above:size()
  local relative = layer.relative(parts.rigid, #walls.mass)
  local function joined(matrix, of_walls)
    local entries = { rows = standing + #of_walls }
    for i, value in ipairs(of_walls) do
      entries[i] = { standing + i, standing + i, value }
    end
    return relative:t() * (matrix:sparse() * relative) + abut.sparse(entries)
  end
  local m = abut.model {
    M = form.along_diagonal { parts.base, above:mass(), #walls.mass > 0 and abut.diag(walls.mass) or nil },
    K = joined(above:stiffness(), walls.k),
    C = joined(above:damping(), walls.c),
  }
  for _, set in ipairs(above:links()) do
    m:link { name = set.name, B = set.B:sparse() * relative, gap = set.gap, area = set.area, law = set.law }
  end
  superstructure.mark(m, parts.rigid)
  return m
end

--- Adds `drift_1`..., `drift_ratio` and `roof_acceleration` to a building that sways in a line, and names its
--- floors' DOFs.
---@param m abut.model
---@param add abut.add_output
---@param levels integer[] the DOF of each floor, with the base's (or 0, the ground) at index 0
---@param heights table<integer, number> of those storeys that have one
function layer.add_floor_outputs(m, add, levels, heights)
  local ratio = { name = "drift_ratio", dof = {}, relative_to = {}, scale = {} }
  add { name = "roof_acceleration", dof = levels[#levels], quantity = "acceleration" }
  core.name_dofs(m, "roof.x", levels[#levels])
  for i, dof in ipairs(levels) do
    core.name_dofs(m, ("floor_%d.x"):format(i), dof)
    add({ name = "drift_%d", dof = dof, relative_to = levels[i - 1] }, i)
    if heights[i] then
      local n = #ratio.dof + 1
      ratio.dof[n] = dof
      ratio.relative_to[n] = levels[i - 1]
      ratio.scale[n] = 1 / heights[i]
    end
  end
  if #ratio.dof > 0 then
    add(ratio)
  end
end

--- Adds `acceleration_1`..., `shear_1`... and `overturning` to it.
---@param m abut.model
---@param add abut.add_output
---@param base integer the base's DOF, which the superstructure's follow; or 0 for the ground
---@param mass abut.matrix the superstructure's
---@param sway abut.sway
function layer.add_floor_forces(m, add, base, mass, sway)
  for i, dof in ipairs(sway.floors) do
    add({ name = "acceleration_%d", dof = base + dof, quantity = "acceleration" }, i)
  end
  local rows, overturning = shears.weights(mass, sway)
  for i, row in ipairs(rows) do
    add({ name = "shear_%d", weights = layer.placed(m, base, row), quantity = "acceleration" }, i)
  end
  if overturning then
    add { name = "overturning", weights = layer.placed(m, base, overturning), quantity = "acceleration" }
  end
end

--- A building has storeys or a superstructure, and some keys go with the second alone.
---@param where string
---@param d {storeys: table?, superstructure: abut.model?}
---@param keys string[]
function layer.check_choice(where, d, keys)
  if (d.storeys == nil) == (d.superstructure == nil) then
    abut.fail(where, "give either storeys or superstructure")
  end
  at_most(where, "the number of storeys", d.storeys and #d.storeys, MOST_STOREYS)
  for _, key in ipairs(d.storeys and keys or {}) do
    if d[key] then
      abut.fail(where, key .. " goes with superstructure, not with storeys")
    end
  end
end

--- Checks a superstructure's list of floors against its size and its storeys' heights.
---@param where string
---@param d {superstructure: abut.model, floors: table?, heights: number[]?}
---@param kind string of the list
function layer.check_floors(where, d, kind)
  if #abut.expect(where, "floors", d.floors, kind) == 0 then
    abut.fail(where, "floors is empty")
  end
  at_most(where, "the number of floors", #d.floors, MOST_STOREYS)
  if d.heights and #d.heights ~= #d.floors then
    abut.fail(where, ("there are %d floors, but %d heights"):format(#d.floors, #d.heights))
  end
  for _, floor in ipairs(d.floors) do
    local highest = type(floor) == "table" and math.max(0, table.unpack(floor)) or floor
    if highest > d.superstructure:size() then
      abut.fail(where, ("floors holds DOF %d, but the superstructure has %d"):format(highest, d.superstructure:size()))
    end
  end
end

return layer
