local abut = require "abut"
local arguments = require "abut.basis.arguments"
local held_solve = require "abut.basis.held_solve"

--- Approximate residual interface modes (Hughes 2020, section 7.3.1). Each column of another basis
--- gains the static response, of the interface shapes that it left out, to the force that it
--- leaves unbalanced in free vibration. The size stays the same.
---@param m abut.model a superelement, at rest under its preload
---@param options {modes: integer, base: function?} `base` is a basis of the form that
---  `abut.basis.assemble` gives, such as `abut.basis.gsi`; SCC by default
---@return abut.matrix
function abut.basis.ari(m, options)
  local o, s = arguments("ari", m, options, { base = "function?" })
  local T = (o.base or abut.basis.scc)(m, { modes = o.modes })
  local r = s.interface
  local Kc = m:tangent()
  local phi = T:sub(r, abut.range(#s.modal + 1, select(2, T:size()) - #s.active))
  local MT = m:mass() * T
  local KT = Kc * T
  local Krr = Kc:sub(r, r)
  local R = T:inner(MT):solve(T:inner(KT)) -- stands for omega^2, eq. 7.63
  -- The residual flexibility of eq. 7.50 ignores KT for SCC, which leaves eq. 7.66.
  local residual = abut.basis.deflate(held_solve("abut.basis.ari", Krr, (MT * R - KT):sub(r, nil)), phi, Krr)
  return T + abut.eye(m:size()):sub(nil, r) * residual
end
