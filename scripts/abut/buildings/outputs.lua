--- The outputs of the building models, with what tables and plots call them.
local outputs = {}

--- The unit and the label of each. A storey's number stands in for %d.
local NAMES = {
  base_displacement = { "m", "Base displacement" },
  base_x = { "m", "Base displacement in x" },
  base_y = { "m", "Base displacement in y" },
  base_z = { "m", "Base rise" },
  base_twist = { "rad", "Base twist" },
  base_acceleration = { "m/s²", "Base acceleration" },
  roof_acceleration = { "m/s²", "Roof acceleration" },
  ["drift_%d"] = { "m", "Drift of storey %d" },
  drift_ratio = { nil, "Drift ratio" },
  impact_force = { "N", "Impact force" },
  wall_displacement = { "m", "Wall displacement" },
}

--- Adds an output, with its unit and its label.
---@param m abut.model
---@param output abut.output_options
---@param number? integer of the storey or the floor, for a name that holds %d
function outputs.add(m, output, number)
  local names = NAMES[output.name]
  output.name = output.name:format(number)
  output.unit = names[1]
  output.label = names[2]:format(number)
  m:output(output)
end

return outputs
