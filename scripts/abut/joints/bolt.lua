local abut = require "abut"

--- The axial force that a torque puts in a bolt, by DIN 946 as Hughes et al. give it (their eq. 31).
---@param bolt {torque: number, pitch: number, diameter: number, head_diameter: number,
---  thread_friction: number, head_friction: number} `head_diameter` is the effective one in contact
---@return number
function abut.bolt_force(bolt)
  local b = abut.options("abut.bolt_force", bolt, {
    torque = "nonnegative",
    pitch = "positive",
    diameter = "positive",
    head_diameter = "positive",
    thread_friction = "nonnegative",
    head_friction = "nonnegative",
  })
  return b.torque / (0.159 * b.pitch + 0.578 * b.diameter * b.thread_friction + 0.5 * b.head_diameter * b.head_friction)
end
