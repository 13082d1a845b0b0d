---@meta
-- What luabind/files.c and luabind/store.c define.
-- luacheck: no unused

---@class abut
local abut = {}

--- Reads a matrix from a file, whose format is told by its content.
---@param path string
---@param options? {name: string?} which one, of a file that holds several
---@return abut.matrix
function abut.read_matrix(path, options) end

--- Writes a matrix as Matrix Market, with every digit.
---@param path string
---@param A abut.matrix_like
function abut.write_matrix(path, A) end

--- Writes a file whole or not at all, and makes its folder if need be.
---@param path string
---@param contents string
function abut.write_file(path, contents) end

--- Saves a value as HDF5: matrices, laws, signals, motions, models, results, rows, numbers, strings,
--- booleans, and tables of these. Functions, and so custom laws, cannot be saved.
---@param path string
---@param value any
function abut.save(path, value) end

--- Reads what `abut.save` wrote.
---@param path string
---@return any
function abut.load(path) end
