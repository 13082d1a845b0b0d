---@meta
-- What luabind/core.c and luabind/base/ define.
-- luacheck: no unused

---@class abut
local abut = {}

--- The version of the library, as "major.minor.patch".
abut.version = ""

--- Checks a value as the library checks its own arguments. A kind is a Lua type, an abut type such
--- as `matrix`, a quoted word, or one of `any`, `number`, `positive`, `nonnegative`, `fraction`,
--- `integer`, `whole` and `count`; with `[]` for a list, `|` between choices and `?` if it may be nil.
---@param where string the function that a message names
---@param what string the argument that it names
---@param value any
---@param kind string such as "positive[]|matrix?"
---@return any value
function abut.expect(where, what, value, kind) end

--- Checks a table of options. An unknown key is an error that suggests a near one, or lists the known ones.
---@param where string the function that a message names
---@param given? table
---@param kinds table<string, string> the kind of each option, as for `abut.expect`
---@return table given or an empty table for nil
function abut.options(where, given, kinds) end

--- Raises an error that begins with the file and line of the nearest caller outside the library.
---@param where string the function that the message names
---@param message string
function abut.fail(where, message) end

--- Wall time in seconds, from an arbitrary start.
---@return number
function abut.clock() end
