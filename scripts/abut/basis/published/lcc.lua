local abut = require "abut"
local arguments = require "abut.basis.arguments"

--- Local characteristic constraint modes: the lowest `modes` of each part of the interface alone,
--- without its links, and a constraint mode for each active DOF.
---@param m abut.model a superelement
---@param options {modes: integer, parts: integer[][]?} `parts` lists the coordinates of each part;
---  by default they are the two sides of the links
---@return abut.matrix
function abut.basis.lcc(m, options)
  local o, s = arguments("lcc", m, options, { parts = "count[][]?" })
  local K = m:stiffness()
  local M = m:mass()
  local place = abut.eye(m:size()):sub(s.interface, nil)
  local shapes = {}
  local left = {}
  for _, dof in ipairs(s.interface) do
    left[dof] = true
  end
  for _, part in ipairs(o.parts or { s.first, s.second }) do
    local dofs = {}
    for _, dof in ipairs(part) do
      if left[dof] then
        dofs[#dofs + 1] = dof
        left[dof] = nil
      end
    end
    if #dofs > 0 then
      local modes = abut.eigs(K:sub(dofs, dofs), M:sub(dofs, dofs), { count = math.min(o.modes, #dofs) })
      shapes[#shapes + 1] = place:sub(nil, dofs) * modes.shapes
    end
  end
  if next(left) then
    abut.fail("abut.basis.lcc", "some of the interface is in no part: list it all in `parts`")
  end
  return abut.basis.assemble(m, abut.hcat(shapes), abut.basis.constraint_modes(m))
end
