---@meta
-- What luabind/matrix/entrywise.c defines.
-- luacheck: no unused

---@class abut
local abut = {}

---@class abut.matrix
local Matrix = {}

--- A number, a matrix of the same size, or one row or column, which is repeated.
---@alias abut.operand number|abut.matrix|number[]|number[][]

--- The magnitude of each entry.
---@return abut.matrix
function Matrix:abs() end

--- The square root of each entry.
---@return abut.matrix
function Matrix:sqrt() end

--- The exponential of each entry.
---@return abut.matrix
function Matrix:exp() end

--- The natural logarithm of each entry.
---@return abut.matrix
function Matrix:log() end

--- The sine of each entry.
---@return abut.matrix
function Matrix:sin() end

--- The cosine of each entry.
---@return abut.matrix
function Matrix:cos() end

--- The sum, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:plus(B) end

--- The difference, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:minus(B) end

--- The product, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:times(B) end

--- The quotient, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:over(B) end

--- A to the power B, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:power(B) end

--- The greater of A and B, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:at_least(B) end

--- The lesser of A and B, entry by entry.
---@param B abut.operand
---@return abut.matrix
function Matrix:at_most(B) end

--- The sum of all entries; or that of each row, as a column; or that of each column, as a row.
---@param each? "rows"|"columns"
---@return number|abut.matrix
function Matrix:sum(each) end

--- The mean of all entries; or that of each row, as a column; or that of each column, as a row.
---@param each? "rows"|"columns"
---@return number|abut.matrix
function Matrix:mean(each) end

--- The greatest of all entries; or that of each row, as a column; or that of each column, as a row.
---@param each? "rows"|"columns"
---@return number|abut.matrix
function Matrix:max(each) end

--- The least of all entries; or that of each row, as a column; or that of each column, as a row.
---@param each? "rows"|"columns"
---@return number|abut.matrix
function Matrix:min(each) end

--- Where the greatest entry first is: a vector's index, or a matrix's row and column; or a list, with its
--- place in each row or column.
---@param each? "rows"|"columns"
---@return integer|integer[] index
---@return integer? column
function Matrix:argmax(each) end

--- Where the least entry first is: a vector's index, or a matrix's row and column; or a list, with its
--- place in each row or column.
---@param each? "rows"|"columns"
---@return integer|integer[] index
---@return integer? column
function Matrix:argmin(each) end

--- Where the entries pass a test, column by column: a vector's indices, or a matrix's rows and columns.
---@param test? fun(value: number): any by default, that they are not zero
---@return integer[] indices
---@return integer[]? columns
function Matrix:find(test) end

---@class abut.interpolate_options
---@field spline? boolean a natural cubic spline, in place of straight lines
---@field hold? boolean the end values hold beyond the ends, where a point is otherwise an error

--- The values of y, which are given at x, at other points: a row for each, or a number for one value.
---@param x abut.matrix_like ascending
---@param y abut.matrix_like a row for each x
---@param at abut.matrix_like|number
---@param options? abut.interpolate_options
---@return abut.matrix|number
function abut.interpolate(x, y, at, options) end
