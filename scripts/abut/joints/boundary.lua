--- Private: a superelement seen from its interface alone, with the active DOFs following statically. Were they held, or
--- counted as boundary, the place of a sensor would change the shapes.
local abut = require "abut"
local arity = require "abut.util.arity"

---@class abut.boundary
---@field interface integer[]
---@field private sets table
---@field private following abut.matrix the active DOFs' motion for each of the interface's
local Boundary = arity.class "boundary"

---@param m abut.model
---@return abut.boundary
function Boundary.of(m)
  local s = m:sets()
  local K = m:stiffness()
  local following = #s.active > 0 and -K:sub(s.active, s.active):solve(K:sub(s.active, s.interface))
  return setmetatable({ interface = s.interface, sets = s, following = following }, Boundary)
end

--- A mass or stiffness matrix as the interface feels it.
---@param A abut.matrix
---@return abut.matrix
function Boundary:condense(A)
  local i = self.interface
  local a = self.sets.active
  local X = self.following
  if not X then
    return A:sub(i, i)
  end
  local half = X:inner(A:sub(a, i) + A:sub(a, a) * X / 2)
  return A:sub(i, i) + half + half:t()
end

--- The basis of the modal and the active coordinates, then the shapes (Singh, Allen and Kuether, eqs. 13 and 21).
---@param shapes abut.matrix a row for each DOF of the interface
---@return abut.matrix
function Boundary:basis(shapes)
  local s = self.sets
  local I = abut.eye(#s.modal + #s.active + #s.interface)
  local placed = I:sub(nil, s.interface) * shapes
  if self.following then
    placed = placed + I:sub(nil, s.active) * (self.following * shapes)
  end
  return abut.hcat(I:sub(nil, s.modal), I:sub(nil, s.active), placed):dense()
end

--- K^-1 loads, for a structure that may be free: a trace of M holds it.
---@param K abut.matrix
---@param M abut.matrix
---@param loads abut.matrix
---@return abut.matrix
function Boundary.deflect(K, M, loads)
  return (K + 1e-13 * K:norm() / M:norm() * M):solve(loads)
end

return Boundary
