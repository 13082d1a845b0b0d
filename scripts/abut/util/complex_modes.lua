--- The modes of a model with any viscous damping.
local abut = require "abut"
local core = require "abut.core"

---@class abut.model
local Model = core.methods.model

--- Damped modes, in ascending order of `omega`.
---@class abut.complex_modes
---@field omega abut.matrix |λ|, the undamped frequencies in rad/s
---@field hz abut.matrix the same in Hz
---@field damping abut.matrix the ratios −Re λ / |λ|: 1 for a real root, and negative for a mode that grows
---@field values abut.complex the roots λ; the imaginary parts are the damped frequencies in rad/s
---@field shapes abut.complex a column each, whose largest entry is 1
local Modes = { __name = "abut.complex_modes" }
debug.getregistry()[Modes.__name] = Modes -- where abut.load looks for a class

---@return string
function Modes:__tostring()
  local rows = {}
  for i, hz in ipairs(self.hz) do
    rows[i] = { mode = i, hz = hz, damping = self.damping[i] }
  end
  return tostring(abut.rows(rows, { "mode", "hz", "damping" }))
end

--- Solves (λ² M + λ C + K) x = 0 about the state of rest, with the links' tangents in K and C. Each conjugate
--- pair is one mode, and so is each real root. Rigid motions, with λ = 0, are left out.
---@param options? {count: integer?, below: number?} how many, from the lowest, or a cut-off in Hz; all by default
---@return abut.complex_modes
function Model:complex_modes(options)
  abut.expect("model:complex_modes", "the model", self, "model")
  local _, link_damping = self:link_tangents()
  local values, shapes = core.complex_modes(self:tangent(), self:damping() + link_damping, self:mass(), options)
  local omega = (values.real:power(2) + values.imaginary:power(2)):sqrt()
  local damping = -values.real:over(omega)
  return setmetatable(
    { omega = omega, hz = omega / (2 * math.pi), damping = damping, values = values, shapes = shapes },
    Modes
  )
end
