local abut = require "abut"
local arguments = require "abut.basis.arguments"

--- Joint interface modes (Hughes 2020, section 7.2.3): SCC modes of an interface whose first side
--- follows the second so that the static forces on the two are equal and opposite.
---@param m abut.model a superelement, at rest under its preload, whose links join pairs of DOFs
---@param options {modes: integer}
---@return abut.matrix
function abut.basis.ji(m, options)
  local o, s = arguments("ji", m, options)
  local r = s.interface
  local r1 = s.first
  local r2 = s.second
  local a = s.active
  if #r1 ~= #r2 or #r1 + #r2 ~= #r then
    abut.fail("abut.basis.ji", "each interface DOF must be in one link, paired with one on the other side")
  end
  local K = m:stiffness()
  local Kc = m:tangent()
  local I = abut.eye(m:size())
  local sum = K:sub(r1, nil) + K:sub(r2, nil) -- eq. 7.17
  local found, follow = pcall(sum.factor, sum:sub(nil, r1))
  if not found then
    abut.fail("abut.basis.ji", "equal and opposite forces do not fix the motion of the first side")
  end
  local function locked(dofs) -- columns of L, eqs. 7.20 and 7.21
    return I:sub(nil, dofs) - I:sub(nil, r1) * follow:solve(sum:sub(nil, dofs))
  end
  local L2 = locked(r2)
  local La = locked(a)
  local K22 = L2:inner(Kc * L2)
  local phi = abut.eigs(K22, L2:inner(m:mass() * L2), { count = o.modes }).shapes -- eq. 7.23
  local psi = -K22:solve(L2:inner(Kc * La)) -- eq. 7.25
  return abut.basis.assemble(m, (L2 * phi):sub(r, nil), (L2 * psi + La):sub(r, nil))
end
