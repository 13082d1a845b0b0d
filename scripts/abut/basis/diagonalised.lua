--- A small model in the coordinates of its own modes.
local abut = require "abut"
local core = require "abut.core"
local where = "model:diagonalised"

local MOST_DOFS = 3000 -- as the work is dense

---@class abut.model
local Model = core.methods.model

--- The same model, with all its modes at rest for coordinates. Its mass is then diagonal, and so are its damping, if
--- that is proportional, and its stiffness, if its contacts are open at rest. Its steps cost far less. Each set of
--- linear springs joins the stiffness and leaves only its output `NAME.force`, unless another output reads its links.
---@return abut.model
---@return abut.matrix modes for `abut.basis.carry` to restate initial states
function Model:diagonalised()
  local size = abut.expect(where, "the model", self, "model"):size()
  if size > MOST_DOFS then
    abut.fail(where, ("the model has %d DOFs: reduce it first"):format(size))
  end
  local tangent = self:tangent()
  local found = abut.eigs((tangent + tangent:t()) / 2, self:mass())
  if #found.hz < size then
    abut.fail(where, "some motion of the model has no mass, and so no mode: reduce it first")
  end
  -- A run reads its guards only when the coordinates have moved far. That test is sharpest with modes scaled midway
  -- between unit mass and unit energy.
  local highest = found.hz:max()
  local modes = highest > 0 and found.shapes:over((found.hz / highest):at_least(1e-4):sqrt():t()) or found.shapes
  return core.sampling.diagonalised(self, modes), modes
end
