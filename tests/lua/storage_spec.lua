local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local function tap(m)
  local loads = { push = abut.signal.haversine { amplitude = -5, duration = 0.05 } }
  return abut.transient(m, { loads = loads, duration = 0.2, sample = 0.01, states = true })
end

local function superelement()
  local K, M = support.chain(8, 1e4, 0.1)
  local m = abut.model { K = K, M = M }:load { name = "push", dofs = 4, values = -1 }:output { name = "u", dof = 4 }
  m:link { name = "stop", first = 8, law = abut.law.muthukumar { k1 = 2e3, k2 = 1e3, yield = 1e-5 } }
  return abut.preload(abut.craig_bampton(m, { modes = 2 }), { loads = { "push" } }):damped(abut.damping.modal(0.02))
end

local function check(saved)
  local m = superelement()
  local r = tap(m)
  near(saved.dense, { { 1, 2, 3 }, { 4, 5, 6 } }, 0)
  near(saved.sparse, support.chain(3, 2, 1), 0)
  assert(saved.sparse:is_sparse())
  near(tap(saved.model):history "u", r:history "u", 1e-6)
  near(saved.model:recover(abut.zeros(4), { total = true }), m:recover(abut.zeros(4), { total = true }), 1e-9)
  assert.same(m:sets(), saved.model:sets())
  near(saved.result:history "stop.dissipation", r:history "stop.dissipation", 1e-4)
  near(saved.result:states("force", "stop"), r:states("force", "stop"), 1e-4)
  near(saved.result.impacts[1].force, r.impacts[1].force, 1e-4)
  assert.equal("adaptive", saved.result.stats.method)
  assert.same({ 1, 2.5, "three", true, ["a/b"] = { 1, 2 }, ["#1"] = { 0.5 }, [""] = {} }, saved.plain)
  assert.equal(1.5, saved.motion:scaled(3):pga())
end

local function everything()
  return {
    dense = abut.matrix { { 1, 2, 3 }, { 4, 5, 6 } }, sparse = support.chain(3, 2, 1), model = superelement(),
    result = tap(superelement()), motion = abut.motion { dt = 0.1, values = { 0, 0.5 } },
    plain = { 1, 2.5, "three", true, ["a/b"] = { 1, 2 }, ["#1"] = { 0.5 }, [""] = {} },
  }
end

describe("a saved file", function()
  local path = support.file "all.h5"
  abut.save(path, everything())

  it("loads whole", function() check(abut.load(path)) end)

  it("of layout 1 still loads whole", function() check(abut.load "tests/lua/samples/layout-1.h5") end)

  it("opens in h5py and scipy", function()
    support.file("peek.py", [[
import h5py, scipy.sparse
f = h5py.File("all.h5")
s = f["sparse/matrix"]
K = scipy.sparse.csc_matrix((s["data"], s["indices"], s["indptr"]))
print(f.attrs["format"], f.attrs["version"], f["dense/matrix"][()].T[0, 2], K[2, 1], f["model/M"].shape)]])
    assert.equal("abut 1.0 3.0 -2.0 (4, 4)\n", (support.shell "/usr/bin/python3 peek.py"))
  end)

  it("survives a failed save over it", function()
    fails("a function cannot be saved", abut.save, path, { print })
    local law = abut.law.custom { force = function(d) return d end }
    fails("not built in", abut.save, path, abut.model { M = { { 1 } } }:link { name = "a", first = 1, law = law })
    check(abut.load(path))
    assert.equal("", (support.shell "ls | grep part"))
  end)

  it("is refused if it is cut short, foreign or from a later release", function()
    fails("cut short", abut.load, support.file("short.h5", support.read(path):sub(1, 3000)))
    fails("No such file", abut.load, support.file "none.h5")
    support.shell [[cp all.h5 later.h5; /usr/bin/python3 -c 'import h5py
with h5py.File("later.h5", "a") as f: f.attrs["version"] = 2
h5py.File("foreign.h5", "w").close()']]
    fails("a later abut saved it", abut.load, support.file "later.h5")
    fails("not a file that abut saved", abut.load, support.file "foreign.h5")
  end)
end)
