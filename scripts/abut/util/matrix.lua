--- The parts of the matrix interface that are plain to write in Lua.
local abut = require "abut"
local core = require "abut.core"

---@class abut.matrix
local Matrix = core.methods.matrix

for _, name in ipairs { "ones", "linspace", "logspace", "kron", "interpolate" } do
  abut[name] = core[name]
end

--- The list first, first + step, ..., as far as last.
---@param first integer
---@param last integer
---@param step? integer 1
---@return integer[]
function abut.range(first, last, step)
  first = math.tointeger(abut.expect("abut.range", "first", first, "integer"))
  abut.expect("abut.range", "last", last, "integer")
  step = math.tointeger(abut.expect("abut.range", "step", step, "integer?") or 1)
  if step == 0 then
    abut.fail("abut.range", "step cannot be 0")
  end
  if (last - first) / step >= 1e8 then
    abut.fail("abut.range", ("%d to %d is over the limit of 100000000 numbers"):format(first, last))
  end
  local list = {}
  for i = first, last, step do
    list[#list + 1] = i
  end
  return list
end

--- A sparse matrix from entries: `abut.sparse{rows = 2, cols = 2, {i, j, value}, ...}`.
--- Entries in the same place add up. Without `cols` it is square.
---@param description {rows: integer, cols: integer?, [integer]: number[]}
---@return abut.matrix
function abut.sparse(description)
  abut.expect("abut.sparse", "the argument", description, "table")
  local size = {}
  for key, value in pairs(description) do
    if math.type(key) ~= "integer" then
      size[key] = value
    end
  end
  abut.options("abut.sparse", size, { rows = "whole", cols = "whole?" })
  return core.sparse(size.rows, size.cols or size.rows, table.move(description, 1, #description, 1, {}))
end

--- A matrix from rows of blocks: `abut.block{{A, 0}, {B, C}}`, where 0 is a zero block.
---@param rows (abut.matrix_like|0)[][]
---@return abut.matrix
function abut.block(rows)
  abut.expect("abut.block", "the rows of blocks", rows, "any[][]")
  local heights, widths, strips = {}, {}, {}
  for i, row in ipairs(rows) do
    for j, block in ipairs(row) do
      if block ~= 0 then
        heights[i], widths[j] = abut.matrix(abut.expect("abut.block", "a block", block, "matrix|table")):size()
      end
    end
  end
  for i, row in ipairs(rows) do
    local blocks = {}
    for j, block in ipairs(row) do
      if not (heights[i] and widths[j]) then
        abut.fail("abut.block", ("nothing gives the size of block (%d, %d)"):format(i, j))
      end
      blocks[j] = block ~= 0 and abut.matrix(block) or core.sparse(heights[i], widths[j], {})
    end
    strips[i] = abut.hcat(blocks)
  end
  return abut.vcat(strips)
end

--- Column j, as a vector.
---@param j integer
---@return abut.matrix
function Matrix:col(j)
  return self:sub(nil, abut.expect("matrix:col", "the column", j, "count"))
end

--- Row i, as a vector.
---@param i integer
---@return abut.matrix
function Matrix:row(i)
  return self:sub(abut.expect("matrix:row", "the row", i, "count"), nil):t()
end

--- The scalar product of two vectors.
---@param other abut.matrix|number[]
---@return number
function Matrix:dot(other)
  return abut.vector(self):inner(abut.vector(other))[1]
end

--- A vector as a list of numbers; any other matrix as a list of rows.
---@return number[]|number[][]
function Matrix:totable()
  local rows, cols = Matrix.size(self)
  if cols == 1 then
    return table.move(self, 1, rows, 1, {})
  end
  local list = {}
  for i = 1, rows do
    list[i] = table.move(self:sub(i, nil), 1, cols, 1, {})
  end
  return list
end

--- The largest magnitude of any entry.
---@return number
function Matrix:peak()
  return Matrix.nonzeros(self) > 0 and math.max(self:max(), -self:min()) or 0
end

--- The modal assurance criterion of each column of A with each of B.
---@param A abut.matrix
---@param B abut.matrix
---@param weight? abut.matrix such as the mass matrix
---@return abut.matrix
function abut.mac(A, B, weight)
  A = abut.matrix(A):dense()
  B = abut.matrix(B):dense()
  weight = weight and abut.matrix(weight)
  local WA = weight and weight * A or A
  local WB = weight and weight * B or B
  local a = A:inner(WA):diagonal()
  local b = B:inner(WB):diagonal()
  return A:inner(WB):map(function(x, i, j)
    return x == 0 and 0 or x * x / (a[i] * b[j])
  end)
end
