--- What bases are built from. A `weight` is a symmetric positive definite matrix W, such as the
--- mass or the tangent, that makes x' W y the inner product; without one it is x' y.
local abut = require "abut"
local held_solve = require "abut.basis.held_solve"
local principal = require "abut.basis.principal"
local basis = abut.basis

---@param X abut.matrix
---@return integer
local function width(X)
  return (select(2, X:size()))
end

---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix
local function gram(X, weight)
  local G = X:inner(weight and weight * X or X)
  return (G + G:t()) / 2
end

---@param where string
---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix X dense
local function checked(where, X, weight)
  local rows = abut.expect(where, "the vectors", X, "matrix"):size()
  if abut.expect(where, "the weight", weight, "matrix?") and (weight:size() ~= rows or width(weight) ~= rows) then
    abut.fail(where, ("the vectors have %d rows, but the weight is %d by %d"):format(rows, weight:size()))
  end
  return X:dense()
end

--- The basis [I 0 0; 0 phi psi; 0 0 I] over the modal, interface and active sets of `m:sets()`.
---@param m abut.model
---@param phi abut.matrix the interface's shape for each new coordinate
---@param psi? abut.matrix its shape for each active DOF; zero by default
---@return abut.matrix
function basis.assemble(m, phi, psi)
  local where = "abut.basis.assemble"
  local s = abut.expect(where, "the model", m, "model"):sets()
  psi = abut.expect(where, "psi", psi, "matrix?") or abut.zeros(#s.interface, #s.active)
  if abut.expect(where, "phi", phi, "matrix"):size() ~= #s.interface then
    abut.fail(where, ("phi has %d rows, but the interface has %d DOFs"):format(phi:size(), #s.interface))
  end
  if psi:size() ~= #s.interface or width(psi) ~= #s.active then
    abut.fail(
      where,
      ("psi must be %d by %d (interface by active), not %d by %d"):format(#s.interface, #s.active, psi:size())
    )
  end
  local I = abut.eye(m:size())
  local place = I:sub(nil, s.interface)
  return abut.hcat(I:sub(nil, s.modal), place * phi, place * psi + I:sub(nil, s.active)):dense()
end

--- The interface's static shape under a unit motion of each active DOF, with the links as they
--- are at rest (Hughes 2020, eq. 7.5).
---@param m abut.model
---@return abut.matrix psi
function basis.constraint_modes(m)
  local where = "abut.basis.constraint_modes"
  local s = abut.expect(where, "the model", m, "model"):sets()
  local K = m:tangent()
  if #s.active == 0 then
    return abut.zeros(#s.interface, 0)
  end
  return -held_solve(where, K:sub(s.interface, s.interface), K:sub(s.interface, s.active))
end

--- The static response of the tangent at rest to each column of a matrix, or to each named load.
---@param m abut.model
---@param forces abut.matrix|string[]
---@return abut.matrix
function basis.static(m, forces)
  abut.expect("abut.basis.static", "the model", m, "model")
  if type(abut.expect("abut.basis.static", "the forces", forces, "matrix|string[]")) == "table" then
    local columns = { abut.zeros(m:size(), 0) }
    for i, name in ipairs(forces) do
      columns[i + 1] = m:load_vector(name)
    end
    forces = abut.hcat(columns)
  end
  return held_solve("abut.basis.static", m:tangent(), forces)
end

--- Each column at unit length. One under a millionth of the longest is taken for rounding, and is
--- scaled only as much as that length would be.
---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix
function basis.normalise(X, weight)
  X = checked("abut.basis.normalise", X, weight)
  local squares = gram(X, weight):diagonal()
  local least = 1e-12 * squares:peak()
  return least == 0 and X or X * abut.diag(squares:map(function(x)
    return math.max(x, least) ^ -0.5
  end))
end

--- What Gram-Schmidt would give: orthonormal columns, each made of those of X up to its own.
--- Dependent columns are dropped.
---@param X abut.matrix
---@param weight? abut.matrix
---@return abut.matrix
function basis.orthonormalise(X, weight)
  X = checked("abut.basis.orthonormalise", X, weight)
  local Q = X:sub(nil, X:independent()):qr()
  for _ = 1, weight and width(Q) > 0 and 2 or 0 do -- the second pass mends the rounding of the first
    Q = Q * gram(Q, weight):cholesky():solve(abut.eye(width(Q)))
  end
  return Q
end

--- X less its part within the span of T.
---@param X abut.matrix
---@param T abut.matrix with independent columns
---@param weight? abut.matrix
---@return abut.matrix
function basis.deflate(X, T, weight)
  X = checked("abut.basis.deflate", X, weight)
  T = checked("abut.basis.deflate", T, weight)
  if width(T) == 0 then
    return X
  end
  local WT = weight and weight * T or T
  return X - T * T:inner(WT):solve(WT:inner(X))
end

--- Proper orthogonal decomposition (Hughes 2020, eqs. 7.95 to 7.97): the orthonormal vectors that
--- best span X, at most `count` of them, and no more than hold the share `energy` of its sum of
--- squares. Those under 1e-5 of the first in amplitude are left out.
---@param X abut.matrix
---@param options? {weight: abut.matrix?, count: integer?, energy: number?}
---@return abut.matrix vectors
---@return abut.matrix amplitudes their singular values, descending
function basis.pod(X, options)
  local o = abut.options("abut.basis.pod", options, { weight = "matrix?", count = "whole?", energy = "fraction?" })
  X = checked("abut.basis.pod", X, o.weight)
  local mixes, amplitudes = principal(gram(X, o.weight), o.count, o.energy)
  return X * mixes:over(amplitudes:t()), amplitudes
end
