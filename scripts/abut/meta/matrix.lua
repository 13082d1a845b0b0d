---@meta
-- What luabind/matrix/matrix.c, algebra.c and complex.c define.
-- luacheck: no unused

---@class abut
local abut = {}

--- A real matrix, dense or sparse, which never changes. `+`, `-`, `*` and `/` by a number work on both
--- kinds. A vector is a matrix of one column, and has `#v` and `v[i]`.
---@class abut.matrix
---@operator add(abut.matrix): abut.matrix
---@operator sub(abut.matrix): abut.matrix
---@operator mul(abut.matrix|number): abut.matrix
---@operator div(number): abut.matrix
---@operator unm: abut.matrix
---@operator len: integer
local Matrix = {}

--- A matrix, a list of its rows, or a list of numbers for a vector.
---@alias abut.matrix_like abut.matrix|number[]|number[][]

--- A dense matrix from a list of rows: `abut.matrix{{1, 2}, {3, 4}}`. A matrix is returned as it is.
---@param rows abut.matrix_like
---@return abut.matrix
function abut.matrix(rows) end

--- A dense vector.
---@param values abut.matrix_like one column
---@return abut.matrix
function abut.vector(values) end

--- A dense matrix of zeros.
---@param rows integer
---@param cols? integer 1
---@return abut.matrix
function abut.zeros(rows, cols) end

--- A dense matrix of ones.
---@param rows integer
---@param cols? integer 1
---@return abut.matrix
function abut.ones(rows, cols) end

--- A vector from first to last, in equal steps.
---@param first number
---@param last number
---@param count integer
---@return abut.matrix
function abut.linspace(first, last, count) end

--- A vector from first to last, in equal ratios. The ends are the values themselves, not their logarithms.
---@param first number
---@param last number
---@param count integer
---@return abut.matrix
function abut.logspace(first, last, count) end

--- Kronecker's product: a block A(i, j) B for each entry of A. It is sparse if either is.
---@param A abut.matrix_like
---@param B abut.matrix_like
---@return abut.matrix
function abut.kron(A, B) end

--- The identity, sparse.
---@param size integer
---@return abut.matrix
function abut.eye(size) end

--- A sparse diagonal matrix.
---@param diagonal abut.matrix_like a vector
---@return abut.matrix
function abut.diag(diagonal) end

--- Matrices side by side. They are the arguments, or the entries of one list.
---@param ... abut.matrix_like|abut.matrix[]
---@return abut.matrix
function abut.hcat(...) end

--- Matrices one above another. They are the arguments, or the entries of one list.
---@param ... abut.matrix_like|abut.matrix[]
---@return abut.matrix
function abut.vcat(...) end

--- Which modes to find. With neither `count` nor `below`, all of them.
---@class abut.mode_options
---@field count? integer how many, from the lowest
---@field near? number takes those nearest to this frequency instead, in Hz
---@field below? number a cut-off, in Hz

--- Modes of vibration, in ascending order.
---@class abut.modes
---@field hz abut.matrix frequencies in Hz
---@field omega abut.matrix frequencies in rad/s
---@field shapes abut.matrix a column each, mass-normalised, with its largest entry positive
---@field residuals abut.matrix the relative residual of each

--- Solves K x = ω² M x. The structure may be free, and DOFs may lack mass.
--- Those whose rows are empty in both matrices are left out, and are zero in the shapes.
---@param K abut.matrix_like symmetric and positive semi-definite
---@param M abut.matrix_like likewise
---@param options? abut.mode_options
---@return abut.modes
function abut.eigs(K, M, options) end

--- The numbers of rows and of columns.
---@return integer rows
---@return integer cols
function Matrix:size() end

--- The entry in row i and column j.
---@param i integer
---@param j integer
---@return number
function Matrix:get(i, j) end

--- The entries in these rows and columns, in the order given.
---@param rows? integer|integer[] nil for all
---@param cols? integer|integer[] nil for all
---@return abut.matrix
function Matrix:sub(rows, cols) end

--- The same entries, read and placed column by column.
---@param rows integer
---@param cols integer
---@return abut.matrix
function Matrix:reshape(rows, cols) end

--- The transpose.
---@return abut.matrix
function Matrix:t() end

--- AᵀB, without forming the transpose.
---@param B abut.matrix_like
---@return abut.matrix
function Matrix:inner(B) end

--- The same matrix, stored dense.
---@return abut.matrix
function Matrix:dense() end

--- The same matrix, stored sparse.
---@return abut.matrix
function Matrix:sparse() end

--- Whether it is stored sparse.
---@return boolean
function Matrix:is_sparse() end

--- The number of entries that are not zero.
---@return integer
function Matrix:nonzeros() end

--- The diagonal, as a vector.
---@return abut.matrix
function Matrix:diagonal() end

--- The Frobenius norm; of a vector, its length.
---@return number
function Matrix:norm() end

--- Applies a function to each stored entry. The zeros of a sparse matrix stay zero.
---@param f fun(value: number, i: integer, j: integer): number
---@return abut.matrix
function Matrix:map(f) end

--- The X with A X = B; by least squares if A is not square. A singular matrix is an error.
---@param B abut.matrix_like
---@return abut.matrix X
function Matrix:solve(B) end

--- Factorises a square matrix once, for many solves.
---@return abut.factor
function Matrix:factor() end

--- A = U diag(s) Vᵀ, of economy size.
---@return abut.matrix U
---@return abut.matrix s descending
---@return abut.matrix V
function Matrix:svd() end

--- A = Q R, of economy size.
---@return abut.matrix Q
---@return abut.matrix R
function Matrix:qr() end

--- A = V diag(values) Vᵀ, for a symmetric A.
---@return abut.matrix values ascending
---@return abut.matrix V
function Matrix:eig() end

--- A complex matrix, in two parts.
---@class abut.complex
---@field real abut.matrix
---@field imaginary abut.matrix

--- Solves A x = λ x, or A x = λ B x, for any square matrices. Infinite values are left out.
---@param B? abut.matrix_like
---@return abut.complex values in ascending magnitude; of a pair, the positive imaginary part is first
---@return abut.complex vectors a column each, whose largest entry is 1
function Matrix:complex_eig(B) end

--- Orthonormal columns that span the x with A x = 0.
---@param tolerance? number singular values up to this share of the largest count as zero; rounding by default
---@return abut.matrix
function Matrix:null(tolerance) end

--- A factorised matrix.
---@class abut.factor
local Factor = {}

--- The X with A X = B.
---@param B abut.matrix_like
---@return abut.matrix X
function Factor:solve(B) end
