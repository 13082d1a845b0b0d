local abut, support = require "abut", require "support"
local near, fails, pi = support.near, support.fails, math.pi

local function random_matrix(rows, cols, seed)
  local random = abut.random(seed)
  return abut.zeros(rows, cols):map(function() return random() < 0.6 and random() - 0.5 or 0 end)
end

describe("matrices", function()
  local A, B = abut.matrix { { 1, 2 }, { 0, 4 } }, abut.matrix { { 0, 1 }, { 5, 2 } }

  it("give the same answers dense, sparse or mixed", function()
    for _, a in ipairs { A, A:sparse() } do
      for _, b in ipairs { B, B:sparse() } do
        near(a + b, { { 1, 3 }, { 5, 6 } }, 0)
        near(-a - 2 * b / 4, { { -1, -2.5 }, { -2.5, -5 } }, 0)
        near(a * b, { { 10, 5 }, { 20, 8 } }, 0)
        near(a:inner(b), a:t() * b, 0)
        near(a:solve(a * b), B, 1e-14)
        near(abut.block { { a, 0 }, { b, a } }:sub({ 4, 1 }, { 1, 4 }), { { 5, 4 }, { 1, 0 } }, 0)
        near(abut.block { { a, { 7, 8 } }, { 0, { 9 } } }:col(3), { 7, 8, 9 }, 0)
        assert.equal(a:is_sparse() and b:is_sparse(), (a * b):is_sparse())
      end
      assert.same({ 2, 4 }, a:col(2):totable())
      near(a:norm(), math.sqrt(21), 1e-15)
    end
    near(abut.sparse { rows = 2, { 1, 2, 1 }, { 1, 2, 1 }, { 1, 1, 1 }, { 2, 2, 4 } }, A, 0)
  end)

  it("add sparse ones of unlike patterns, and project one on any number of columns", function()
    local P, Q = random_matrix(30, 25, 1), random_matrix(30, 25, 2)
    near(P:sparse() - Q:sparse(), P - Q, 0)
    for _, columns in ipairs { 7, 8, 16, 37 } do
      local X = random_matrix(30, columns, 3)
      near(P:sparse():inner(X), P:t() * X, 1e-14)
    end
  end)

  it("are factorised by the method that suits them", function()
    local K = support.chain(40, 3, 1)
    local x = random_matrix(40, 200, 1)
    for method, matrix in pairs {
      diagonal = abut.eye(40), ["sparse Cholesky"] = K, ["dense Cholesky"] = K:dense(),
      ["sparse LU"] = K - abut.eye(40), ["dense LU"] = K + random_matrix(40, 40, 2),
    } do
      local factor = matrix:factor()
      assert.equal(method .. " factor of size 40", tostring(factor))
      near(factor:solve(matrix * x), x, 1e-11)
      near(factor:solve(matrix * x:col(3)), x:col(3), 1e-11)
    end
  end)

  it("decompose", function()
    local X = random_matrix(9, 5, 3)
    local U, s, V = X:svd()
    local Q, R = X:qr()
    near(U * abut.diag(s) * V:t(), X, 1e-14)
    near(Q * R, X, 1e-14)
    near(Q:inner(Q), abut.eye(5), 1e-14)
    near(X:inner(X):eig()[5], s[1] ^ 2, 1e-13)
    near(abut.matrix { { 0, 1 }, { 1, 1 }, { 2, 1 } }:solve { 0, 0, 3 }, { 1.5, -0.5 }, 1e-14)
  end)

  it("refuse what has no answer", function()
    local free = 0.1 * support.chain(30, 1 / 3, 1, true)
    for _, singular in ipairs { free, free:dense() } do fails("singular", singular.solve, singular, abut.zeros(30)) end
    fails("a 2 by 2 matrix by a 3 by 3 one", function() return A * abut.eye(3) end)
    fails("row 2 of the matrix has 1 entries", abut.matrix, { { 1, 2 }, { 3 } })
    fails("entry 2 is NaN", abut.vector, { 1, 0 / 0 })
    fails("row 3 is outside 1 to 2", A.sub, A, { 3 })
    fails("overflows", function() return 1e300 * (1e300 * A) end)
    fails("not enough memory", abut.zeros, 1e6, 1e6)
    fails("rows is at most 100000000, not 2000000000", abut.zeros, 2e9)
    fails("the size is at most 100000000, not 1000000000", abut.eye, 1e9)
    fails("cols is at most 100000000, not 2000000000", abut.sparse, { rows = 1, cols = 2e9 })
  end)

  local function resident() return tonumber(support.read "/proc/self/status":match "VmRSS:%s*(%d+)") / 1024 end

  for _, mode in ipairs { "incremental", "generational" } do
    it("are freed as they fall out of use, however old, by a collector that is " .. mode, function()
      local usual, before, recent = collectgarbage(mode), resident(), {}
      for i = 1, 300 do recent[i % 5] = abut.eye(1000):dense() end
      collectgarbage(usual)
      assert.equal(1000, recent[0]:size())
      support.below(resident() - before, 1000, "growth in MB, of 2,400 allocated")
    end)
  end
end)

describe("eigs", function()
  local function fixed_free(n, j) return 2 * math.sin((2 * j - 1) * pi / (4 * n + 2)) end

  it("finds a tenth of a dense problem's modes, each of them repeated", function()
    local K = support.chain(300, 1, 1)
    local modes = abut.eigs(abut.block { { K, 0 }, { 0, K } }:dense(), abut.eye(600), { count = 60 })
    near(modes.omega, abut.zeros(60):map(function(_, j) return fixed_free(300, (j + 1) // 2) end), 1e-10)
    near(modes.shapes:inner(modes.shapes), abut.eye(60):dense(), 1e-9)
  end)

  for _, n in ipairs { 40, 600 } do -- LAPACK, then ARPACK
    describe("of size " .. n, function()
      local K, M = support.chain(n, 2, 2)

      it("gives a chain's modes, mass-normalised, with the same signs each time", function()
        local modes = abut.eigs(K, M, { count = 8 })
        for j = 1, 8 do near(modes.omega[j], fixed_free(n, j), 1e-9) end
        near(modes.shapes:inner(M * modes.shapes), abut.eye(8), 1e-9)
        near(abut.eigs(K, M, { count = 8 }).shapes, modes.shapes, 0)
        near(abut.eigs(K:dense(), M:dense(), { count = 12 }).shapes:col(1), modes.shapes:col(1), 1e-7)
        near(abut.mac(modes.shapes, -3 * modes.shapes, M), abut.eye(8), 1e-9)
        support.below(modes.residuals:peak(), 1e-10)
      end)

      it("takes a free structure", function()
        local omega = abut.eigs(support.chain(n, 2, 2, true), M, { count = 4 }).omega
        support.below(omega[1], 1e-7)
        near(omega[4], 2 * math.sin(3 * pi / (2 * n)), 1e-9)
      end)

      it("takes a singular mass", function()
        local sparse_mass = M:map(function(x, i) return i % 2 == 0 and x or 0 end)
        near(abut.eigs(K, sparse_mass, { count = 3 }).omega[3], fixed_free(n // 2, 3) / math.sqrt(2), 1e-9)
        fails(("there are only %d"):format(n // 2), abut.eigs, K, sparse_mass, { count = n // 2 + 1 })
      end)

      it("finds every copy of a repeated mode", function()
        local part = support.chain(n // 5, 2, 2)
        local rows = {}
        for i = 1, 5 do
          rows[i] = { 0, 0, 0, 0, 0 }
          rows[i][i] = part
        end
        local omega = abut.eigs(abut.block(rows), M, { count = 11 }).omega
        for j = 1, 11 do near(omega[j], fixed_free(n // 5, (j + 4) // 5), 1e-9) end
      end)

      it("finds modes near a frequency, even on one, and below a cut-off", function()
        local omega = abut.eigs(K, M, { count = 3, near = fixed_free(n, 20) / (2 * pi) }).omega
        near(omega, { fixed_free(n, 19), fixed_free(n, 20), fixed_free(n, 21) }, 1e-9)
        assert.equal(35, #abut.eigs(K, M, { below = fixed_free(n, 35.5) / (2 * pi) }).hz)
      end)
    end)
  end

  it("names what is wrong with the matrices", function()
    fails("K is not symmetric: (2, 1) is 2", abut.eigs, { { 1, 0 }, { 2, 1 } }, abut.eye(2))
    local shapes = abut.eigs(abut.diag { 0, 9, 0, 4 }, abut.diag { 0, 1, 0, 4 }).shapes
    near(shapes:t(), abut.matrix { { 0, 0, 0, 0.5 }, { 0, 1, 0, 0 } }, 1e-14)
    fails("DOF 3 can move with neither", abut.eigs, abut.diag { 0, 1, -1 }, abut.diag { 0, 1, 0 })
    fails("M is 3 by 3, not 2 by 2", abut.eigs, abut.eye(2), abut.eye(3))
  end)
end)
