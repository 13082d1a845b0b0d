local abut = require "abut"
local arguments = require "abut.basis.arguments"

--- Gram-Schmidt interface modes (Hughes 2020, section 7.2.2): the interface's rows of the lowest
--- modes of the whole boundary, made orthonormal. There are no constraint modes.
---@param m abut.model a superelement, at rest under its preload
---@param options {modes: integer}
---@return abut.matrix
function abut.basis.gsi(m, options)
  local o, s = arguments("gsi", m, options)
  local b = table.move(s.active, 1, #s.active, #s.interface + 1, table.move(s.interface, 1, #s.interface, 1, {}))
  local shapes = abut.eigs(m:tangent():sub(b, b), m:mass():sub(b, b), { count = o.modes }).shapes -- eq. 7.7
  return abut.basis.assemble(m, abut.basis.orthonormalise(shapes:sub(abut.range(1, #s.interface), nil)))
end
