--- A body as several coupled superelements (Coffin et al., section 2.3).
local abut = require "abut"
local core = require "abut.core"
local at_most = require "abut.util.at_most"

--- Craig-Bampton's reduction of a model cut into `pieces` by METIS. The DOFs on the cuts are kept too, so a
--- kept DOF is coupled only to those of the pieces that it borders, and the matrices stay sparse. `modes` counts
--- the lowest fixed-interface modes of all pieces together.
---@param m abut.model
---@param options {pieces: integer, modes: integer?, below: number?, keep: integer[]?}
---@return abut.model
function abut.split(m, options)
  abut.expect("abut.split", "the model", m, "model")
  local o =
    abut.options("abut.split", options, { pieces = "count", modes = "whole?", below = "positive?", keep = "count[]?" })
  at_most("abut.split", "pieces", o.pieces, m:size() // 4)
  local keep = core.separators(m, o.pieces)
  for _, dof in ipairs(o.keep or {}) do
    keep[#keep + 1] = dof
  end
  return abut.craig_bampton(m, { modes = o.modes, below = o.below, keep = keep })
end
