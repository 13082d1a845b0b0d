--- Shapes close to the lowest modes, from a block Krylov space. A sparse factor solves for a block several times faster
--- than for one column at a time, and training mends what these shapes lack. Private.
local abut = require "abut"
local principal = require "abut.basis.principal"

local DEPTH, SMALLEST_BLOCK = 4, 8
local DOFS_A_MODE = 200 -- with fewer, the true modes cost little

--- Columns that follow no pattern of a mesh's.
---@param rows integer
---@param count integer
---@return abut.matrix
local function scattered(rows, count)
  return (abut.linspace(1, rows, rows):power(1.5) * abut.linspace(1, count, count):sqrt():t()):map(math.sin)
end

--- Orthonormal by mass, and less any that rounding alone tells apart.
---@param X abut.matrix
---@param M abut.matrix
---@return abut.matrix columns
---@return abut.matrix momenta M times those
local function orthonormal(X, M)
  local momenta = M:inner(X)
  local mixes, amplitudes = principal(X:inner(momenta), nil, 2)
  mixes = mixes:over(amplitudes:t())
  return X * mixes, momenta * mixes
end

---@param metric abut.metric
---@param M abut.matrix over the free DOFs
---@param count integer
---@return abut.matrix
return function(metric, M, count)
  if #metric.free < DOFS_A_MODE * count or 5 * metric.held:nonzeros() > (#metric.free) ^ 2 then
    return abut.eigs(metric.held, M, { count = count }).shapes
  end
  local block = math.max(math.ceil(0.6 * count), SMALLEST_BLOCK)
  local Q, MQ = abut.zeros(#metric.free, 0), abut.zeros(#metric.free, 0)
  local forces = M:inner(scattered(#metric.free, block))
  for _ = 1, DEPTH do
    local X = metric.factor:solve(forces)
    X = X - Q * MQ:inner(X)
    X, forces = orthonormal(X - Q * MQ:inner(X), M)
    Q, MQ = abut.hcat(Q, X), abut.hcat(MQ, forces)
  end
  local W, mass = Q:inner(metric.held:inner(Q)), Q:inner(MQ)
  return Q * abut.eigs((W + W:t()) / 2, (mass + mass:t()) / 2, { count = math.min(count, (W:size())) }).shapes
end
