local abut, support = require "abut", require "support"

local ROWS = { { 1, 0, -3 }, { 0, 0, -6 }, { 4, 0, -1 }, { 0, 5, -2 } }

local function in_both_forms(check)
  check(abut.matrix(ROWS))
  check(abut.matrix(ROWS):sparse())
end

describe("arithmetic entry by entry", function()
  it("is that of Lua, for each form and shape of operand", function()
    local operations = {
      plus = function(a, b)
        return a + b
      end,
      minus = function(a, b)
        return a - b
      end,
      times = function(a, b)
        return a * b
      end,
      at_least = math.max,
      at_most = math.min,
    }
    local full = abut.matrix { { 0, 2, 1 }, { -3, 0, 0 }, { 7, 0, -4 }, { 0, 0, 2 } }
    local operands = { full, full:col(1), full:sub(3, nil), full:sub(1, 2), full:sub(1, 1) }
    in_both_forms(function(A)
      for name, f in pairs(operations) do
        for _, B in ipairs(operands) do
          local rows, cols = B:size()
          local want = A:dense():map(function(a, i, j)
            return f(a, B:get(math.min(i, rows), math.min(j, cols)))
          end)
          assert.same(want:totable(), A[name](A, B):totable())
          assert.same(want:totable(), A[name](A, B:sparse()):totable())
        end
      end
      for _, name in ipairs { "abs", "exp", "sin", "cos" } do
        assert.same(
          A:dense()
            :map(function(x)
              return math[name](x)
            end)
            :totable(),
          A[name](A):totable()
        )
      end
      support.near(A:power(2):sqrt(), A:abs(), 0)
      support.near(A:exp():log(), A, 1e-15)
      support.near(A:over(4), A / 4, 0)
    end)
  end)

  it("keeps a large matrix sparse", function()
    local K = support.chain(100000, 2, 1)
    for _, B in ipairs { K:abs(), K:times(K), K:over(abut.ones(100000)), K:at_least(0), K:minus(abut.eye(100000)) } do
      assert.is_true(B:is_sparse())
    end
    assert.same({ 2, 4, -2 }, { K:sum(), K:max(), K:min() })
  end)

  it("names the entry that has no result", function()
    in_both_forms(function(A)
      support.fails("entry (1, 3) is -3, which gives no finite result", A.sqrt, A)
      support.fails("entry (2, 1) is 0", A.log, A)
      support.fails("at (2, 1), 0 and 0 give no finite result", A.over, A, A)
      support.fails("cannot combine a 4 by 3 matrix and a 3 by 1 one", A.times, A, { 1, 2, 3 })
    end)
  end)
end)

describe("sums, extremes and searches", function()
  it("are of the whole, of each row or of each column, with the zeros of a sparse matrix", function()
    in_both_forms(function(A)
      assert.same({ -2, -2 / 12, 5, -6, 6 }, { A:sum(), A:mean(), A:max(), A:min(), A:peak() })
      assert.same({ -2, -6, 3, 3 }, A:sum("rows"):totable())
      assert.same({ { 1.25, 1.25, -3 } }, A:mean("columns"):totable())
      assert.same({ 1, 0, 4, 5 }, A:max("rows"):totable())
      assert.same({ { 0, 0, -6 } }, A:min("columns"):totable())
      assert.same({ { 4, 2 }, { 2, 3 }, { 3 } }, { { A:argmax() }, { A:argmin() }, { A:sub(1, nil):argmin() } })
      assert.same({ { 1, 1, 1, 2 }, { 2, 1, 2 } }, { A:argmax "rows", A:argmin "columns" })
      assert.same({ { 1, 3, 4 }, { 1, 1, 2 } }, { A:find(function(x)
        return x > 0
      end) })
      assert.same({ { 1, 2 } }, { A:sub(2, nil):find(function(x)
        return x == 0
      end) })
      assert.same({ { 1, 3 } }, { A:col(1):find() })
    end)
    assert.equal(0, abut.zeros(0, 0):sum())
    support.fails("the matrix is empty", abut.eye(0).max, abut.eye(0))
  end)
end)

describe("new matrices", function()
  it("are spaced evenly, with exact ends", function()
    assert.same({ 1, 0.5, 0, -0.5 }, abut.linspace(1, -0.5, 4):totable())
    assert.same({ 0.001, 0.01, 0.1, 1, 10 }, abut.logspace(1e-3, 10, 5):totable())
    assert.same({ { 1, 1 } }, abut.ones(1, 2):totable())
  end)

  it("obey vec(A X B) = kron(B', A) vec(X)", function()
    local X, B = support.random_basis(3, 1):sub(nil, { 1, 2 }), abut.matrix { { 1, 2, 0 }, { 0, -1, 3 } }
    in_both_forms(function(A)
      support.near(abut.kron(B:t(), A) * X:reshape(6, 1), (A * X * B):reshape(12, 1), 1e-15)
      assert.same({ { 1, 4, 0, 0, -3, -1 }, { 0, 0, 0, 5, -6, -2 } }, A:reshape(2, 6):totable())
      assert.equal(A:is_sparse(), abut.kron(A, B):is_sparse())
      support.fails("cannot reshape a 4 by 3 matrix to 5 by 2", A.reshape, A, 5, 2)
    end)
  end)

  it("span a null space", function()
    local rigid = support.chain(9, 1e9, 1, true):null()
    support.near(rigid:abs(), abut.ones(9) / 3, 1e-13)
    local wide = support.random_basis(5, 2):sub({ 1, 2 }, nil)
    support.near(wide:null():inner(wide:null()), abut.eye(3), 1e-14)
    support.below((wide * wide:null()):norm(), 1e-14)
    assert.same({ 2, 0 }, { abut.diag({ 1, 1e-9 }):null():size() })
    assert.same({ 2, 1 }, { abut.diag({ 1, 1e-9 }):null(1e-6):size() })
    assert.same({ 2, 2 }, { abut.zeros(0, 2):null():size() })
  end)
end)

describe("abut.interpolate", function()
  it("follows straight lines, and holds the ends only if asked", function()
    assert.equal(3, abut.interpolate({ 0, 1, 3 }, { 0, 2, 4 }, 2))
    local held = abut.interpolate({ 0, 2 }, { { 0, 1 }, { 4, 3 } }, { -1, 0.5, 9 }, { hold = true })
    assert.same({ { 0, 1 }, { 1, 1.5 }, { 4, 3 } }, held:totable())
    support.fails("9 is outside x, which runs from 0 to 2", abut.interpolate, { 0, 2 }, { 0, 1 }, 9)
    support.fails("x must ascend, but entry 3 is 1", abut.interpolate, { 0, 1, 1 }, { 0, 1, 2 }, 0)
  end)

  it("converges at the fourth order by a spline, on uneven points", function()
    local at = abut.linspace(0, math.pi, 1001)
    local function miss(count)
      local even = abut.linspace(0, math.pi, count)
      local x = even + 0.3 * even:sin()
      return (abut.interpolate(x, x:sin(), at, { spline = true }) - at:sin()):peak()
    end
    support.near(miss(21) / miss(41), 16, 0.1)
  end)
end)
