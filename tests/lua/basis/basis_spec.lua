-- The building blocks of bases, and the published bases.
local abut, support, lap = require "abut", require "support", require "support.lap_joint"
local basis, near, below, fails = abut.basis, support.near, support.below, support.fails

local function width(X) return (select(2, X:size())) end

local function waves(rows, cols)
  return abut.zeros(rows, cols):map(function(_, i, j) return math.sin(i * j + j * j) end)
end

-- The share of X that lies outside the span of T, by least squares.
local function outside(X, T) return (X - T * T:solve(X)):norm() / X:norm() end

describe("the building blocks", function()
  local W, X = support.chain(12, 5, 1), waves(12, 4)

  it("orthonormalise as Gram-Schmidt does", function()
    local Q = basis.orthonormalise(abut.hcat(X, X:col(2) * 1e9, abut.zeros(12)), W)
    near(Q:inner(W * Q), abut.eye(4), 1e-13)
    for j = 1, 4 do below(outside(Q:col(j), X:sub(nil, abut.range(1, j))), 1e-13) end
    near(basis.normalise(X, W):col(3), X:col(3) / math.sqrt(X:col(3):dot(W * X:col(3))), 1e-14)
    assert.equal(0, basis.normalise(abut.zeros(3, 2)):norm())
  end)

  it("deflate by a projection", function()
    local T = X:sub(nil, { 1, 2 })
    local rest = basis.deflate(X, T, W)
    below(T:inner(W * rest):norm(), 1e-12)
    below(outside(X - rest, T), 1e-13)
  end)

  it("find the SVD's vectors by POD", function()
    local R = W:cholesky()
    near(R:inner(R), W, 1e-14)
    local U, s = (R * X):svd()
    local V, amplitudes = basis.pod(X, { weight = W, count = 3 })
    near(amplitudes, s:sub({ 1, 2, 3 }, nil), 1e-12)
    near(abut.mac(R * V, U):diagonal(), { 1, 1, 1 }, 1e-12)
    local two = (s[1] ^ 2 + s[2] ^ 2) / s:norm() ^ 2
    assert.equal(2, width((basis.pod(X, { weight = W, energy = two - 1e-9 }))))
    assert.equal(3, width((basis.pod(X, { weight = W, energy = two + 1e-9 }))))
    assert.equal(4, width((basis.pod(abut.hcat(X, X)))))
    assert.equal(0, width((basis.pod(abut.zeros(5, 2)))))
  end)

  it("give a chain's static shape", function()
    local K, M = support.chain(4, 2, 1)
    local m = abut.model { K = K, M = M }:load { name = "end", dofs = { 4 }, values = { 1 } }
    near(basis.static(m, { "end" }), { 0.5, 1, 1.5, 2 }, 1e-14)
  end)

  it("say so if a joint is free, and name bases that serve one", function()
    local K, M = support.chain(6, 2, 1, true)
    local m = abut.model { K = abut.block { { K, 0 }, { 0, K } }, M = abut.block { { M, 0 }, { 0, M } } }
    m:link { name = "open", first = { 5, 6 }, second = { 7, 8 }, gap = 0.1, law = abut.law.penalty { k = 9 } }
    m = abut.craig_bampton(m:output { name = "end", dof = 1 }, { modes = 2 })
    for _, name in ipairs { "scc", "scce", "ari", "poimd" } do
      fails("the joint can move freely", basis[name], m, { modes = 2 })
    end
    below(abut.reduce(m, basis.gsi(m, { modes = 3 })):modes().hz[2], 1e-6)
  end)

  it("refuse what does not fit", function()
    local m = lap.superelement()
    fails("12 rows, but the weight is 3 by 3", basis.pod, X, { weight = abut.eye(3) })
    fails("not positive definite", basis.orthonormalise, X, -W)
    fails("phi has 12 rows, but the interface has 72", basis.assemble, m, X)
    fails("psi must be 72 by 3", basis.assemble, m, waves(72, 2), waves(72, 2))
    fails("modes is 73, but the interface has 72", basis.scc, m, { modes = 73 })
    fails("no links", basis.gsi, abut.model { M = W, K = W }, { modes = 1 })
    fails("either step or change", basis.poimd, m, { modes = 1, step = 1, change = 0.1 })
    fails("in no part", basis.lcc, m, { modes = 1, parts = { m:sets().first } })
    local grounded = abut.model { M = W, K = W }:link { name = "stop", first = 3, law = abut.law.spring { k = 1 } }
    fails("paired", basis.ji, grounded, { modes = 1 })
  end)
end)

describe("reduce", function()
  it("drops dependent columns, dense or sparse, and says so", function()
    local output, status = support.shell(support.abut .. " run " .. support.file("dependent.lua", [[
      local abut = require "abut"
      local m = abut.model { M = abut.eye(3), K = abut.diag { 1, 4, 9 } }
      local T = abut.matrix { { 1, 0, 1e8, 0 }, { 0, 0, 0, 1e-9 }, { 0, 0, 0, 0 } }
      for _, form in ipairs { T, T:sparse() } do
        print(("%.6f %.6f"):format(table.unpack(abut.reduce(m, form):modes().omega)))
      end
    ]]))
    assert.equal(0, status)
    assert.equal(2, select(2, output:gsub("dropped 2 of 4 columns, which depend on the others: 2 3\n", "")))
    assert.equal(2, select(2, output:gsub("1.000000 2.000000", "")))
    fails("every column of the basis is zero", abut.reduce, abut.model { M = abut.eye(2) }, abut.zeros(2, 2))
  end)

  it("keeps the rank, however the columns are mixed", function()
    assert.equal(5, #(waves(30, 5) * waves(5, 40)):independent())
  end)
end)

describe("the published bases", function()
  local m = lap.superelement()
  local s, K, Kc, M = m:sets(), m:stiffness(), m:tangent(), m:mass()
  local hz = m:modes { count = 6 }.hz
  local function frequency_error(T) return (abut.reduce(m, T):modes { count = 6 }.hz - hz):norm() / hz:norm() end

  it("are exact when complete, and converge from above", function()
    for name, all in pairs { scc = 72, lcc = 36, scce = 72 } do
      below(frequency_error(basis[name](m, { modes = all })), 1e-9, name)
    end
    for _, name in ipairs { "scc", "gsi", "lcc", "scce" } do
      local few, many = basis[name](m, { modes = 6 }), basis[name](m, { modes = 24 })
      below(frequency_error(many), frequency_error(few) / 2, name)
      for i, bound in ipairs(abut.reduce(m, few):modes { count = 6 }.hz) do below(hz[i], bound * (1 + 1e-9), name) end
    end
  end)

  it("SCC is statically exact at the active DOFs, which it keeps", function()
    local reduced = abut.reduce(m, basis.scc(m, { modes = 3 }))
    assert.equal(8 + 3 + 3, reduced:size())
    near(reduced:recover(basis.static(reduced, { "tap" })), m:recover(basis.static(m, { "tap" })), 1e-8)
    assert.equal(14, reduced:index(120))
  end)

  it("JI puts equal and opposite forces on the two sides", function()
    local forces = K * basis.ji(m, { modes = 5 }):sub(nil, abut.range(9, 16))
    near(forces:sub(s.first, nil), -forces:sub(s.second, nil), 1e-8)
  end)

  it("LCC moves one side at a time", function()
    local T = basis.lcc(m, { modes = 4 })
    assert.equal(0, T:sub(s.second, abut.range(9, 12)):norm() + T:sub(s.first, abut.range(13, 16)):norm())
  end)

  it("SCCe holds the unconstrained modes and the preload", function()
    local T, r = basis.scce(m, { modes = 4, preload = { "bolt" } }), s.interface
    local open = abut.eigs(K:sub(r, r), M:sub(r, r), { count = 4 }).shapes
    below(outside(abut.eye(m:size()):sub(nil, r) * open, T), 1e-5)
    below(outside(basis.static(m, { "bolt" }), T), 1e-9)
  end)

  it("ARI on SCC is eq. 7.66", function()
    local r, i, a, T = s.interface, s.modal, s.active, basis.scc(m, { modes = 6 })
    local all = abut.eigs(Kc:sub(r, r), M:sub(r, r))
    local left_out = abut.range(7, #r)
    local half = (all.shapes * abut.diag(all.omega:map(function(w) return 1 / w end))):sub(nil, left_out)
    local R, kept = T:inner(M * T):solve(T:inner(Kc * T)), abut.range(15, 17)
    local load = M:sub(r, i) * R:sub(i, nil) + (M:sub(r, a) + M:sub(r, r) * T:sub(r, kept)) * R:sub(kept, nil)
    near((basis.ari(m, { modes = 6 }) - T):sub(r, nil), half * half:inner(load), 1e-6)
  end)

  it("ARI improves each basis at the same size", function()
    for _, name in ipairs { "scc", "gsi", "ji" } do
      local plain, enriched = basis[name](m, { modes = 12 }), basis.ari(m, { modes = 12, base = basis[name] })
      assert.equal(width(plain), width(enriched))
      below(frequency_error(enriched), frequency_error(plain) / 2, name)
    end
  end)

  it("POIMD holds the derivative of a static shape as links open", function()
    local T = basis.scc(m, { modes = 3 })
    local shape, step = T:col(9), 1e-3
    local moved = m:tangent(step * shape)
    local derivative = Kc:solve((moved - Kc) * T:col(12))
    below(0.01, outside(derivative, T))
    below(outside(derivative, basis.poimd(m, { modes = 3, step = step, energy = 1 })), 1e-4)
    assert.equal(width(T) + 5, width(basis.poimd(m, { modes = 3, count = 5 })))
  end)

  it("POIMD steps just far enough to change the contact area as asked", function()
    -- Four stops at gaps of 1 to 4, on a bar that its lowest mode moves as one. The one derivative is the
    -- static response to the stops that have closed.
    local Kbar, Mbar = support.chain(4, 1e3, 1, true)
    local bar = abut.model { K = Kbar + abut.eye(4), M = Mbar }
    bar:link { name = "stops", first = { 1, 2, 3, 4 }, gap = { 1, 2, 3, 4 }, law = abut.law.penalty { k = 1e3 } }
    for change, closed in pairs { [0.25] = { 1, 0, 0, 0 }, [0.5] = { 1, 1, 0, 0 }, [0.7] = { 1, 1, 1, 0 } } do
      local T = basis.poimd(bar, { modes = 1, change = change })
      assert.equal(2, width(T))
      below(outside(bar:tangent():solve(closed), T), 1e-9)
    end
  end)
end)
