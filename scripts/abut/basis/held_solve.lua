--- A static solve with a stiffness that a free joint leaves singular. Private.
local abut = require "abut"

---@param where string
---@param K abut.matrix
---@param forces abut.matrix
---@return abut.matrix
return function(where, K, forces)
  local solved, shapes = pcall(K.solve, K, forces)
  if solved then
    return shapes
  elseif not tostring(shapes):find "singular" then
    error(shapes, 0)
  end
  local cause = "the joint can move freely, as a whole or in part, so it has no static shapes"
  abut.fail(where, cause .. ". Support it and close it with a preload, or use abut.basis.gsi or abut.basis.adaptive")
end
