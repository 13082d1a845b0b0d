---@meta
-- What luabind/io/files.c and luabind/io/store.c define.
-- luacheck: no unused

---@class abut
local abut = {}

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
