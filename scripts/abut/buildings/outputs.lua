--- The outputs of the building models, with what tables and plots call them.
local abut = require "abut"
local outputs = {}

---@class abut.units what outputs are labelled with; nothing is converted
---@field length string "m"
---@field force string "N"

--- The dimension and the label of each, where a number may stand in for %d. A default gives way to a user's own
--- output of that name.
local KNOWN = {
  base_displacement = { "length", "base displacement" },
  base_x = { "length", "base displacement in x" },
  base_y = { "length", "base displacement in y" },
  base_z = { "length", "base rise" },
  base_twist = { "angle", "base twist" },
  base_acceleration = { "acceleration", "base acceleration" },
  roof_acceleration = { "acceleration", "roof acceleration" },
  ["drift_%d"] = { "length", "drift of storey %d" },
  drift_ratio = { "ratio", "drift ratio" },
  impact_force = { "force", "impact force" },
  wall_displacement = { "length", "wall displacement" },
  bearing_travel = { "length", "bearing travel", default = true },
  base_shear = { "force", "base shear", default = true },
  base_shear_x = { "force", "base shear in x", default = true },
  base_shear_y = { "force", "base shear in y", default = true },
  overturning = { "moment", "overturning moment", default = true },
  overturning_x = { "moment", "overturning moment from sway in x", default = true },
  overturning_y = { "moment", "overturning moment from sway in y", default = true },
  base_acceleration_x = { "acceleration", "base acceleration in x", default = true },
  base_acceleration_y = { "acceleration", "base acceleration in y", default = true },
  ["shear_%d"] = { "force", "shear in storey %d", default = true },
  ["shear_x_%d"] = { "force", "shear in storey %d, in x", default = true },
  ["shear_y_%d"] = { "force", "shear in storey %d, in y", default = true },
  ["acceleration_%d"] = { "acceleration", "acceleration of floor %d", default = true },
  ["acceleration_x_%d"] = { "acceleration", "acceleration of floor %d in x", default = true },
  ["acceleration_y_%d"] = { "acceleration", "acceleration of floor %d in y", default = true },
}

---@param units abut.units
---@return table<string, string> by dimension
local function derived(units)
  return {
    length = units.length,
    force = units.force,
    angle = "rad",
    acceleration = units.length .. "/s²",
    moment = units.force .. " " .. units.length,
  }
end

local SI = derived { length = "m", force = "N" }

---@alias abut.add_output fun(output: abut.output_options, number: integer?) the number is for a name that holds %d

--- A function that adds an output to the model, with its unit and its label.
---@param where string
---@param m abut.model
---@param units? abut.units
---@return abut.add_output
function outputs.adder(where, m, units)
  local unit_of = units and derived(abut.options(where .. ": units", units, { length = "string", force = "string" }))
    or SI
  return function(output, number)
    local known = KNOWN[output.name]
    output.name = output.name:format(number)
    output.unit = unit_of[known[1]]
    output.label = known[2]:format(number)
    output.default = known.default
    m:output(output)
  end
end

return outputs
