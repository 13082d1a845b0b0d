local abut, support = require "abut", require "support"

-- The largest residual of the sum of coefficients[k] lambda^(k - 1) x, by Horner's rule.
local function residual(coefficients, values, vectors)
  local a, b = values.real:t(), values.imaginary:t()
  local re, im, size = 0 * vectors.real, 0 * vectors.real, 0
  for k = #coefficients, 1, -1 do
    local A = coefficients[k]
    re, im = re:times(a) - im:times(b) + A * vectors.real, re:times(b) + im:times(a) + A * vectors.imaginary
    size = math.max(size, A:peak())
  end
  return math.max(re:peak(), im:peak()) / size
end

describe("matrix:complex_eig", function()
  it("finds the roots of a companion matrix, in order", function()
    local values = abut.matrix({ { 5, -11, 15 }, { 1, 0, 0 }, { 0, 1, 0 } }):complex_eig()
    support.near(values.real, { 1, 1, 3 }, 1e-14)
    support.near(values.imaginary, { 2, -2, 0 }, 1e-14)
  end)

  it("solves a pencil, without its infinite values", function()
    local A, B = support.random_basis(8, 1), support.random_basis(8, 2) * abut.diag { 1, 1, 0, 1, 1, 1, 0, 1 }
    support.below(residual({ A, -abut.eye(8) }, A:complex_eig()), 1e-13)
    local values, vectors = A:complex_eig(B)
    assert.equal(6, #values.real)
    support.below(residual({ A, -B }, values, vectors), 1e-12)
    support.fails("singular for every lambda", B.complex_eig, B, B)
  end)
end)

describe("model:complex_modes", function()
  local function chain_omega(n, j, free)
    return 2 * math.sin(free and j * math.pi / (2 * n) or (2 * j - 1) * math.pi / (4 * n + 2))
  end

  it("gives Rayleigh's ratios: small or large, fixed or free, in any units", function()
    for _, n in ipairs { 6, 2000 } do
      for _, free in ipairs { false, true } do
        for _, rate in ipairs { 1e-3, 1e5 } do
          local K, M = support.chain(n, 7 * rate ^ 2, 7, free)
          local beta = 0.02 / (rate * chain_omega(n, 1, free))
          local modes = abut.model({ K = K, M = M, C = beta * K }):complex_modes { count = 4 }
          for j = 1, 4 do
            support.near(modes.omega[j], rate * chain_omega(n, j, free), 1e-8)
            support.near(modes.damping[j], beta * modes.omega[j] / 2, 1e-7)
          end
        end
      end
    end
  end)

  it("takes in a dashpot, and finds the same by ARPACK as by LAPACK", function()
    local K, M = support.chain(120, 1, 1)
    local C = abut.sparse { rows = 120, { 120, 120, 0.5 } }
    local m = abut.model { K = K, M = M }
    m:link { name = "dashpot", first = 120, law = abut.law.dashpot { c = 0.5 } }
    local all, some = m:complex_modes(), m:complex_modes { count = 5 }
    support.below(residual({ m:tangent(), C, M }, all.values, all.shapes), 1e-10)
    support.near(some.damping, all.damping:sub(abut.range(1, 5)), 1e-9)
    support.near(some.shapes.imaginary, all.shapes.imaginary:sub(nil, abut.range(1, 5)), 1e-7)
    support.near(m:complex_modes({ below = 1.01 * all.hz[20] }).hz, all.hz:sub(abut.range(1, 20)), 1e-9)
  end)

  it("finds each copy of a repeated mode", function()
    local K = abut.kron(abut.eye(3), (support.chain(200, 1, 1)))
    local modes = abut.model({ K = K, M = abut.eye(600), C = 0.1 * K }):complex_modes { count = 6 }
    support.near(modes.omega, abut.kron({ chain_omega(200, 1), chain_omega(200, 2) }, abut.ones(3)), 1e-9)
  end)

  it("solves a free superelement, whose stiffness is singular only to within its rounding", function()
    local mesh = abut.mesh.box { size = { 1, 0.02, 0.02 }, cells = { 40, 2, 2 } }
    local bar = abut.assemble { bar = { mesh = mesh, material = { E = 2e11, nu = 0.3, rho = 7800 } } }
    local m = abut.craig_bampton(bar, { modes = 20, keep = { 1, 2, 3, 4, 5, 6, 30, 31, 32, 1000, 1001, 1002 } })
    local omega = m:complex_modes().omega
    local elastic = omega:sub(omega:find(function(x)
      return x > 1
    end))
    support.near(elastic:sub(abut.range(1, 10)), m:modes().omega:sub(abut.range(7, 16)), 1e-6)
  end)

  it("lists real roots, and a mode that grows", function()
    local overdamped = abut.model({ M = { { 1 } }, C = { { 5 } }, K = { { 4 } } }):complex_modes()
    support.near(overdamped.values.real, { -1, -4 }, 1e-13)
    support.near(overdamped.damping, { 1, 1 }, 1e-15)
    local growing = abut.model({ M = { { 1 } }, C = { { -0.2 } }, K = { { 1 } } }):complex_modes()
    support.near(growing.damping[1], -0.1, 1e-13)
    assert.matches("mode +hz +damping\n1 +0.1592 +%-0.1", tostring(growing))
  end)

  it("has no mode for a massless DOF, in any coordinates", function()
    for _, n in ipairs { 4, 300 } do
      local M = abut.sparse { rows = n, { n, n, 2 } }
      local m = abut.model { K = support.chain(n, 200 * n, 1), M = M, C = 4 * M }
      for _, model in ipairs { m, n == 4 and abut.reduce(m, support.random_basis(n, 3)) or nil } do
        local modes = model:complex_modes { below = 1e9 }
        support.near(modes.omega, { 10 }, 1e-9)
        support.near(modes.damping, { 0.2 }, 1e-9)
        support.fails("2 modes were asked for, but there are only 1", model.complex_modes, model, { count = 2 })
      end
    end
  end)
end)
