--- The outputs of the building models, with what tables and plots call them.
local abut = require "abut"
local outputs = {}

---@class abut.units what outputs are labelled with; nothing is converted
---@field length string "m"
---@field force string "N"

--- The dimension and the label of each, where a number may stand in for %d. A default gives way to a user's own
--- output of that name.
local KNOWN = {
  base_displacement = { "length", "Base displacement" },
  base_x = { "length", "Base displacement in x" },
  base_y = { "length", "Base displacement in y" },
  base_z = { "length", "Base rise" },
  base_twist = { "angle", "Base twist" },
  base_acceleration = { "acceleration", "Base acceleration" },
  roof_acceleration = { "acceleration", "Roof acceleration" },
  ["drift_%d"] = { "length", "Drift of storey %d" },
  drift_ratio = { "ratio", "Drift ratio" },
  impact_force = { "force", "Impact force" },
  wall_displacement = { "length", "Wall displacement" },
  bearing_travel = { "length", "Bearing travel", default = true },
  base_shear = { "force", "Base shear", default = true },
  base_shear_x = { "force", "Base shear in x", default = true },
  base_shear_y = { "force", "Base shear in y", default = true },
  overturning = { "moment", "Overturning moment", default = true },
  overturning_x = { "moment", "Overturning moment from sway in x", default = true },
  overturning_y = { "moment", "Overturning moment from sway in y", default = true },
  base_acceleration_x = { "acceleration", "Base acceleration in x", default = true },
  base_acceleration_y = { "acceleration", "Base acceleration in y", default = true },
  ["shear_%d"] = { "force", "Shear in storey %d", default = true },
  ["shear_x_%d"] = { "force", "Shear in storey %d, in x", default = true },
  ["shear_y_%d"] = { "force", "Shear in storey %d, in y", default = true },
  ["acceleration_%d"] = { "acceleration", "Acceleration of floor %d", default = true },
  ["acceleration_x_%d"] = { "acceleration", "Acceleration of floor %d in x", default = true },
  ["acceleration_y_%d"] = { "acceleration", "Acceleration of floor %d in y", default = true },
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
