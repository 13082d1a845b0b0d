--- Linear forms in a model's DOFs, as tables from DOF to weight, and the matrices made of them.
local abut = require "abut"
local core = require "abut.core"
local form = {}

---@alias abut.form table<integer, number>

--- `form.sum(a, f, b, g, ...)` is a f + b g + ...
---@param ... number|abut.form
---@return abut.form
function form.sum(...)
  local terms = { ... }
  local total = {}
  for i = 1, #terms, 2 do
    for dof, weight in pairs(terms[i + 1]) do
      total[dof] = (total[dof] or 0) + terms[i] * weight
    end
  end
  return total
end

--- Adds value f' g to a list of entries; g is f by default.
---@param entries table
---@param value number
---@param f abut.form
---@param g? abut.form
function form.add(entries, value, f, g)
  for i, left in pairs(f) do
    for j, right in pairs(g or f) do
      local product = value * (left * right)
      entries[#entries + 1] = product ~= 0 and { i, j, product } or nil
    end
  end
end

--- A matrix with a row for each form.
---@param forms abut.form[]
---@param size integer the number of DOFs
---@return abut.matrix
function form.rows(forms, size)
  local entries = {}
  for i, f in ipairs(forms) do
    for dof, weight in pairs(f) do
      if weight ~= 0 then
        entries[#entries + 1] = { i, dof, weight }
      end
    end
  end
  return core.sparse(#forms, size, entries)
end

--- A block-diagonal matrix.
---@param matrices abut.matrix[]
---@return abut.matrix
function form.along_diagonal(matrices)
  local blocks = {}
  for i, matrix in ipairs(matrices) do
    blocks[i] = {}
    for j = 1, #matrices do
      blocks[i][j] = i == j and matrix:sparse() or 0
    end
  end
  return abut.block(blocks)
end

return form
