---@meta
-- What luabind/model.c defines for assembled models.
-- luacheck: no unused

---@class abut.model
local Model = {}

--- Rows of weights over the original DOFs, restated: the total of W times those DOFs is B u + offset.
---@param W abut.matrix
---@return abut.matrix B
---@return abut.matrix offset
function Model:restate(W) end
