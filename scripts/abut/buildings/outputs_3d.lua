--- The outputs and the names of the DOFs of a building in three dimensions.
local abut = require "abut"
local core = require "abut.core"
local devices = require "abut.buildings.devices"
local form = require "abut.buildings.form"
local layer = require "abut.buildings.layer"
local plan = require "abut.buildings.plan"
local shears = require "abut.buildings.shears"
local outputs_3d = {}

local BASE = 6
local AXES = { "x", "y" }

--- The greatest in x or y, of the base's corners, of the storeys and of the roof.
---@param m abut.model
---@param add abut.add_output
---@param above abut.superstructure_3d
---@param corners number[][]
function outputs_3d.add_motions(m, add, above, corners)
  local at_corners = {}
  local ratios = {}
  local n = above.model:size()
  for i, name in ipairs { "base_x", "base_y", "base_z" } do
    add { name = name, dof = i }
  end
  add { name = "base_twist", dof = 6 }
  for i, corner in ipairs(plan.bounds(corners)) do
    at_corners[2 * i - 1], at_corners[2 * i] = plan.motion_at(corner[1], corner[2], 0)
  end
  add { name = "base_displacement", weights = form.rows(at_corners, m:size()), governing = true }
  add { name = "base_acceleration", dof = { 1, 2 }, quantity = "acceleration", governing = true }
  local roof = above.floors[#above.floors]
  add {
    name = "roof_acceleration",
    dof = { BASE + roof[1], BASE + roof[2] },
    quantity = "acceleration",
    governing = true,
  }
  local relative = layer.relative(above.rigid, m:size() - BASE - n)
  for i, drifts in ipairs(above.drifts) do
    local weights = form.rows(drifts, n) * relative
    add({ name = "drift_%d", weights = weights, governing = true }, i)
    ratios[#ratios + 1] = above.heights[i] and weights / above.heights[i]
  end
  if #ratios > 0 then
    add { name = "drift_ratio", weights = abut.vcat(ratios), governing = true }
  end
end

--- The travel of the bearings, and the force through them and the dampers.
---@param m abut.model
---@param add abut.add_output
---@param bearings abut.bearing[]
---@param shear table<string, abut.matrix> for each set, the rows that give its force in x and in y
function outputs_3d.add_isolation(m, add, bearings, shear)
  add { name = "bearing_travel", weights = form.rows(devices.travels(bearings), m:size()), resultant = 2 }
  add { name = "base_shear", forces = shear, resultant = 2 }
  for c, axis in ipairs(AXES) do
    local along = {}
    for name, rows in pairs(shear) do
      along[name] = rows:sub(c, nil)
    end
    add { name = "base_shear_" .. axis, forces = along }
  end
end

--- The accelerations and the shears in one direction.
---@param m abut.model
---@param add abut.add_output
---@param above abut.superstructure_3d
---@param c integer 1 for x, 2 for y
---@return abut.matrix? overturning its weights
local function add_sway(m, add, above, c)
  local sway = { floors = {}, rigid = above.rigid:col(c):dense(), heights = above.heights }
  add { name = "base_acceleration_" .. AXES[c], dof = c, quantity = "acceleration" }
  for i, floor in ipairs(above.floors) do
    sway.floors[i] = floor[c]
    add({ name = "acceleration_" .. AXES[c] .. "_%d", dof = BASE + floor[c], quantity = "acceleration" }, i)
  end
  local rows, overturning = shears.weights(above.model:mass(), sway)
  for i, row in ipairs(rows) do
    add({ name = "shear_" .. AXES[c] .. "_%d", weights = layer.placed(m, BASE, row), quantity = "acceleration" }, i)
  end
  return overturning and layer.placed(m, BASE, overturning)
end

--- The signed accelerations of the floors, the storeys' shears and the overturning moment.
---@param m abut.model
---@param add abut.add_output
---@param above abut.superstructure_3d
function outputs_3d.add_floors(m, add, above)
  local from_x = add_sway(m, add, above, 1)
  local from_y = add_sway(m, add, above, 2)
  if from_x and from_y then
    add { name = "overturning", weights = abut.vcat(from_x, from_y), quantity = "acceleration", resultant = 2 }
    add { name = "overturning_x", weights = from_x, quantity = "acceleration" }
    add { name = "overturning_y", weights = from_y, quantity = "acceleration" }
  end
end

--- Names "base.x" and so on, "floor_1.x" and so on, and the top floor's again as the roof's.
---@param m abut.model
---@param above abut.superstructure_3d
function outputs_3d.name_dofs(m, above)
  for dof, name in ipairs { "x", "y", "z", "rx", "ry", "twist" } do
    core.name_dofs(m, "base." .. name, dof)
  end
  for i, floor in ipairs(above.floors) do
    for c, dof in ipairs(floor) do
      local component = AXES[c] or "twist"
      core.name_dofs(m, ("floor_%d.%s"):format(i, component), BASE + dof)
      if i == #above.floors then
        core.name_dofs(m, "roof." .. component, BASE + dof)
      end
    end
  end
end

return outputs_3d
