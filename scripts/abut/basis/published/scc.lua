local abut = require "abut"
local arguments = require "abut.basis.arguments"

--- System-level characteristic constraint modes (Hughes 2020, section 7.2.1): the lowest modes of
--- the interface with everything else held, and a constraint mode for each active DOF.
---@param m abut.model a superelement, at rest under its preload
---@param options {modes: integer}
---@return abut.matrix
function abut.basis.scc(m, options)
  local o, s = arguments("scc", m, options)
  local r = s.interface
  local phi = abut.eigs(m:tangent():sub(r, r), m:mass():sub(r, r), { count = o.modes }).shapes -- eq. 7.3
  return abut.basis.assemble(m, phi, abut.basis.constraint_modes(m))
end
