--- An interface basis from the rigid motions of patches.
local abut = require "abut"
local Boundary = require "abut.joints.boundary"

--- Coppolino's basis (Singh, Allen and Kuether, appendix B): the interface's static response to six loads on each of
--- the `patches`, shaped as its rigid motions. The shapes are made orthonormal, and come last.
---@param m abut.model a superelement, at rest under its preload
---@param options {patches: abut.patch[]}
---@return abut.matrix
function abut.basis.coppolino(m, options)
  local where, loads = "abut.basis.coppolino", {}
  local boundary = Boundary.of(abut.expect(where, "the model", m, "model"))
  for i, patch in ipairs(abut.options(where, options, { patches = "patch[]" }).patches) do
    if patch.loads:size() ~= m:size() then
      abut.fail(where, ("patch %d is of another model"):format(i))
    end
    loads[i] = patch.loads:sub(boundary.interface, nil)
    if loads[i]:nonzeros() < patch.loads:nonzeros() then
      abut.fail(where, ("patch %d has DOFs outside the interface"):format(i))
    end
  end
  if #loads == 0 then
    abut.fail(where, "there are no patches")
  end
  local independent = abut.basis.orthonormalise(abut.hcat(loads))
  local K = boundary:condense(m:tangent())
  local M = boundary:condense(m:mass())
  return boundary:basis((Boundary.deflect(K, M, independent):qr()))
end
