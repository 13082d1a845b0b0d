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

-- What was added to layout 2 as optional parts.
local function readings()
  local m = abut.model { M = { { 2 } }, K = { { 50 } } }
  m:link { name = "pad", first = 1, law = abut.law.jenkins { k = 100, fs = 1 } }
  m:output { name = "twice", forces = { pad = abut.matrix { { 2 } } }, unit = "N", label = "Twice the friction" }
  local r = abut.transient(m, { velocity = { 0.5 }, duration = 0.5, sample = 0.05, envelopes = true })
  return { model = m, result = r, rows = abut.rows { r:peaks { "twice" } }:with_labels { twice = "Peak" } }
end

local function bolted_plates()
  local steel = { E = 210e9, nu = 0.3, rho = 7850 }
  local function plate(z)
    local mesh = abut.mesh.box { size = { 0.12, 0.04, 0.008 }, cells = { 2, 1, 1 }, origin = { 0, 0, z } }
    return { mesh = mesh, material = steel }
  end
  local m = abut.assemble({ top = plate(0), bottom = plate(-0.008) }, {
    spiders = { { name = "head", nodes = "top.zmax" }, { name = "nut", nodes = "bottom.zmin" } },
    bolts = { { first = "head", second = "nut", diameter = 0.006, material = steel, preload = 8e3 } },
  })
  m:fix "bottom.xmin"
  local pairs = m:pairs { first = "top.zmin", second = "bottom.zmax" }
  return m:join { name = "joint", pairs = pairs, law = abut.law.td3 { kn = 1e14, kt = 6e13, mu = 0.6 } }
end

describe("a saved file", function()
  local path = support.file "all.h5"
  abut.save(path, everything())

  it("loads whole", function() check(abut.load(path)) end)

  it("of layout 1 still loads whole", function() check(abut.load "tests/lua/samples/layout-1.h5") end)

  it("of layout 1 says why its run cannot go on; one of layout 2 goes on", function()
    local old, new = abut.load "tests/lua/samples/layout-1.h5", abut.load "tests/lua/samples/layout-2.h5"
    fails("saved by version 0.1", abut.transient, old.model, { from = old.result, duration = 0.1 })
    check(new)
    local function later(m, r) return abut.transient(m, { from = r, duration = 0.1 }):history "u" end
    near(later(new.model, new.result), later(superelement(), tap(superelement())), 1e-5)
  end)

  it("with envelopes, sums of forces and the units of rows still loads", function()
    local saved, fresh = abut.load "tests/lua/samples/readings.h5", readings()
    near(saved.result:envelopes "pad"[1].travel, fresh.result:envelopes "pad"[1].travel, 1e-4)
    near(abut.transient(saved.model, { velocity = { 0.5 }, duration = 0.5 }):peak "twice", 2, 1e-6)
    assert.equal("N", saved.result.units.twice)
    assert.same({ unit = "N", label = "Peak" }, require "abut.report.captions".of(saved.rows).twice)
  end)

  it("of an assembled model keeps its sets, faces and bolts, and from layout 2 its stresses", function()
    local function bolted(m) return abut.preload(m, { loads = { "bolts" } }) end
    local old, new = abut.load "tests/lua/samples/assembled-1.h5", abut.load "tests/lua/samples/assembled-2.h5"
    local fresh, stress = bolted(bolted_plates()), { stress = "zz", nodes = "top.zmin" }
    for _, m in ipairs { old, new } do
      m:pressure { name = "end", faces = "top.xmax", value = 1 }
      near((m:influence():t() * m:load_vector "end"):get(1, 1), -0.04 * 0.008, 1e-9)
      near(bolted(m):modes { count = 1 }.hz[1], fresh:modes { count = 1 }.hz[1], 1e-6)
    end
    near(bolted(new):field(stress), fresh:field(stress), 1e-6)
    fails("saved without its materials", old.field, old, stress)
  end)

  it("opens in h5py and scipy", function()
    support.file("peek.py", [[
import h5py, scipy.sparse
f = h5py.File("all.h5")
s = f["sparse/matrix"]
K = scipy.sparse.csc_matrix((s["data"], s["indices"], s["indptr"]))
print(f.attrs["format"], f.attrs["version"], f["dense/matrix"][()].T[0, 2], K[2, 1], f["model/M"].shape)]])
    assert.equal("abut 2.0 3.0 -2.0 (4, 4)\n", (support.shell(support.python .. " peek.py")))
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
    support.shell("cp all.h5 later.h5; " .. support.python .. [[ -c 'import h5py
with h5py.File("later.h5", "a") as f: f.attrs["version"] = 3
h5py.File("foreign.h5", "w").close()']])
    fails("a later abut saved it", abut.load, support.file "later.h5")
    fails("not a file that abut saved", abut.load, support.file "foreign.h5")
    fails("not a regular file", abut.load, "tests")
  end)

  it("is refused if any byte has changed", function()
    abut.save(support.file "small.h5", { K = abut.eye(2), note = "first" })
    local bytes = support.read(support.file "small.h5")
    local damaged = support.file "damaged.h5"
    for at = 1, bytes:find "\nabut xxh3 %x+\n$" - 1, 23 do
      assert(io.open(damaged, "wb")):write(bytes:sub(1, at - 1), string.char(bytes:byte(at) ~ 1), bytes:sub(at + 1))
        :close()
      fails("its checksum does not match", abut.load, damaged)
    end
  end)
end)

describe("a saved file that h5py has edited", function()
  local cases = {
    { nil, [[f["plain/#3"].attrs["value"] = "three"]] },
    { nil, [[put("dense/matrix", f["dense/matrix"][()], compression="gzip")]] },
    { nil, [[f["plain"].attrs["class"] = "abut.library"]] },
    { "there is no layout 0", [[f.attrs["version"] = 0]] },
    { "holds itself", [[f["plain/loop"] = f["plain"] ]] },
    { "more than a file of this size can hold", "share(40)" },
    { "nested over 100 deep", [[table("plain" + "/a" * 200)]] },
    { "'link' is missing or damaged", [[f["plain/link"] = h5py.ExternalLink("all.h5", "/")]] },
    { "'matrix' is missing or damaged", [[put("dense/matrix", None, shape=(2,), external=[("all.h5", 0, 16)])]] },
    { nil, [[table("!" * 2000)]] },
    { "in /dense: 'matrix' announces 50000 by 40000", [[put("dense/matrix", None, shape=(40000, 50000))]] },
    { "announces 0 by 2000000000", [[put("dense/matrix", None, shape=(2000000000, 0))]] },
    { "'matrix' is missing or damaged", [[del f["dense/matrix"]; f["dense/matrix"] = [b"words"] ]] },
    { "'matrix' is not finite", [[f["dense/matrix"][0, 0] = float("nan")]] },
    { "out of range or out of order", [[f["sparse/matrix/indices"][1] = 3]] },
    { "out of range or out of order", [[f["sparse/matrix/indptr"][1] = 99]] },
    { "do not suit 4 columns", [[f["sparse/matrix"].attrs["cols"] = 4]] },
    { "rows cannot be 2.5", [[f["sparse/matrix"].attrs["rows"] = 2.5]] },
    { "in /plain/#3: value is missing", [[del f["plain/#3"].attrs["value"] ]] },
    { "an integer is damaged", [[f["plain/#1"].attrs["value"] = "1.5"]] },
    { "in /model/links/1: DOF 100 is outside", [[f["model/links/1/first"][0] = 99]] },
    { "M is not symmetric", [[f["model/M"][0, 3] = 9]] },
    { "does not match its law", [[f["model/links/1"].attrs["count"] = 2e9]] },
    { "out of range", [[f["result/outputs/1"].attrs.update(first=2e9, count=2e9)]] },
    { "energy is missing", [[del f["result/energy"] ]] },
    { "takes no values", [[f["sine/values"] = f["sparse/matrix"] ]] },
    { "no signal of kind 7", [[f["sine"].attrs["kind"] = 7]] },
  }

  setup(function()
    local script = { [[
import h5py, shutil
def put(name, data, **how): del f[name]; f.create_dataset(name, data=data, dtype="f8", **how)
def table(path):
    group = f
    for name in path.split("/"): group = group.require_group(name); group.attrs["type"] = "table"
    return group
def share(depth):
    for i in range(1, depth): table("plain" + "/a" * i)["b"] = table("plain" + "/a" * (i + 1))]] }
    for i, case in ipairs(cases) do
      script[i + 1] = ('with h5py.File(shutil.copy("all.h5", "edited%d.h5"), "a") as f: %s'):format(i, case[2])
    end
    local value = everything()
    value.sine = abut.signal.sine { amplitude = 1, hz = 1 }
    abut.save(support.file "all.h5", value)
    support.file("edit.py", table.concat(script, "\n"))
    assert.same({ "", 0 }, { support.shell(support.python .. " edit.py") })
  end)

  for i, case in ipairs(cases) do
    it((case[1] and "is refused after " or "loads after ") .. case[2], function()
      local path = support.file(("edited%d.h5"):format(i))
      if case[1] then fails(case[1], abut.load, path) else check(abut.load(path)) end
    end)
  end
end)
