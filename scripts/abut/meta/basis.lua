---@meta
-- What luabind/matrix/algebra.c and luabind/model/derive.c define for the writers of bases.
-- luacheck: no unused

---@class abut.matrix
local Matrix = {}

---@class abut.model
local Model = {}

--- The upper triangular R with Rᵀ R = A, for a symmetric positive definite A.
---@return abut.matrix
function Matrix:cholesky() end

--- The columns that `abut.reduce` keeps: they span the others to within a millionth of each one's length.
---@return integer[]
function Matrix:independent() end

--- The constant force that holds the state of rest: the preloads, less the share that K carries.
---@return abut.matrix
function Model:standing_load() end

--- The force of a unit ground acceleration, with a column for each direction.
---@return abut.matrix
function Model:ground_load() end
