local abut = require "abut"
local arguments = require "abut.basis.arguments"

--- Extended SCC modes (Hughes et al., section 2.2): `modes` of the interface with its links as they
--- are at rest, and as many without links, for when they open.
---@param m abut.model a superelement, at rest under its preload
---@param options {modes: integer, preload: string[]?} `preload` names loads whose static shapes are added
---@return abut.matrix
function abut.basis.scce(m, options)
  local o, s = arguments("scce", m, options, { preload = "string[]?" })
  local r = s.interface
  local Mrr = m:mass():sub(r, r)
  local constrained = abut.eigs(m:tangent():sub(r, r), Mrr, { count = o.modes }).shapes -- eq. 12
  local unconstrained = abut.eigs(m:stiffness():sub(r, r), Mrr, { count = o.modes }).shapes -- eq. 14
  local phi = abut.basis.orthonormalise(abut.hcat(constrained, unconstrained))
  local T = abut.basis.assemble(m, phi, abut.basis.constraint_modes(m)) -- eq. 17
  if not o.preload then
    return T
  end
  return abut.basis.orthonormalise(abut.hcat(T, abut.basis.static(m, o.preload))) -- eqs. 21 and 23
end
