-- The adaptive basis, the error indicator and compare_bases, each against unreduced runs.
local abut, support, lap, lfs = require "abut", require "support", require "support.lap_joint", require "lfs"
local basis, near, below, fails = abut.basis, support.near, support.below, support.fails

local function width(X) return (select(2, X:size())) end
local function run(m, T, load) return abut.transient(abut.reduce(m, T), basis.carry(m, T, load)) end
local function loss(result) return result:history "joint.dissipation"[#result.time] end

local function miss(result, truth, name)
  local history = truth:history(name)
  return (result:history(name) - history):norm() / history:map(function(x) return x - history[1] end):norm()
end

local sparse, joint, tap = lap.sparse(), lap.superelement(), lap.tap(200)

describe("the adaptive basis", function()
  it("beats SCC of its size, from the superelement or the sparse model", function()
    local scc = miss(run(joint, basis.scc(joint, { modes = 29 }), tap), abut.transient(joint, tap), "tip")
    for _, m in ipairs { joint, sparse } do
      local T, truth = basis.adaptive(m, { size = 40, train = tap }), abut.transient(m, tap)
      below(width(T), 40)
      below(miss(run(m, T, tap), truth, "tip"), scc / 10)
      below(1e-4, loss(truth))
      near(loss(run(m, T, tap)), loss(truth), 0.01)
    end
  end)

  it("meets a tolerance on each of several loads, and grows as that tightens", function()
    local loads = { lap.tap(60), lap.tap(-200) }
    local loose = basis.adaptive(joint, { tolerance = 0.05, modes = 8, train = loads })
    local tight = basis.adaptive(joint, { tolerance = 2e-3, modes = 8, train = loads })
    below(width(loose) + 1, width(tight))
    below(width(tight), 50)
    for _, load in ipairs(loads) do below(basis.indicator(joint, tight, load).error, 2e-3) end
    fails("over the tolerance of 1e-12", basis.adaptive, joint, { tolerance = 1e-12, rounds = 1, train = tap })
  end)

  it("keeps the basis that it starts from", function()
    local scc = basis.scc(joint, { modes = 4 })
    local T = basis.adaptive(joint, { size = 25, start = scc, rounds = 1, train = tap })
    assert.equal(25, width(T))
    below(basis.deflate(scc, T):norm(), 1e-9 * scc:norm())
  end)

  describe("follows a chain that rattles", function()
    local function chain(free)
      local K, M = support.chain(60, 1e6, 0.01, free)
      local m = abut.model { K = K, M = M }:output { name = "end", dof = 60 }
      m:link { name = "stop", first = { 40, 60 }, gap = 1e-4, law = abut.law.penalty { k = 2e4 } }
      return m:damped(abut.damping.rayleigh { beta = 1e-5 })
    end
    local sine = abut.signal.sine { amplitude = -30, hz = 40 }
    local record = abut.motion { dt = 0.01, values = { 0, 30, -30, 30, 0, 0 } }
    local falling = abut.zeros(60):map(function() return -0.1 end)
    for name, case in pairs {
      ["on shaking ground"] = { ground = record, sample = 5e-4 },
      ["that is free, and thrown"] = { velocity = falling, duration = 0.05, sample = 5e-4 },
      ["that is free, and driven"] = {
        enforce = { root = { dofs = { 1, 2 }, acceleration = sine } }, duration = 0.05, sample = 5e-4,
      },
    } do
      it(name, function()
        local m = chain(not case.ground)
        case.method, case.dt = "newmark", 1e-4
        local T, truth = basis.adaptive(m, { size = 14, modes = 3, train = case }), abut.transient(m, case)
        local modal = basis.adaptive(m, { size = 14, modes = case.velocity and 14 or 13, train = case })
        local trained, untrained = run(m, T, case), run(m, modal, case)
        below(1, #truth.impacts)
        for _, output in ipairs { "end", "stop.force" } do
          below(miss(trained, truth, output), miss(untrained, truth, output) / 10, output)
        end
        below(basis.indicator(m, T, case).error, 1e-2)
      end)
    end
  end)

  it("refuses what it cannot do", function()
    fails("either size or tolerance", basis.adaptive, joint, { train = tap })
    fails("starting basis alone has 11 columns", basis.adaptive, joint, { size = 5, modes = 10, train = tap })
    local still = abut.model { M = abut.eye(4), K = abut.diag { 1, 2, 3, 4 } }
    fails("does not move the model", basis.adaptive, still, { size = 3, train = { duration = 1 } })
    local held = { enforce = { tip = { dofs = 9, displacement = tap.loads.tap } } }
    fails("DOF 9 is enforced", basis.carry, joint, basis.scc(joint, { modes = 4 }), held)
    fails("must enforce the same DOFs", basis.adaptive, joint, { size = 9, train = { tap, held } })
  end)
end)

describe("the error indicator", function()
  local function true_error(m, T, load)
    load.states = true
    local R, u = m:tangent():cholesky(), abut.transient(m, load):states "displacement"
    return (R * (T * run(m, T, load):states "displacement" - u)):norm() / (R * u):norm()
  end

  it("is the true error of a linear model under a slow load", function()
    local K, M = support.chain(30, 1e4, 1e-4)
    local m = abut.model { K = K, M = M }:load { name = "push", dofs = { 11 }, values = { 1 } }
    local slow = { loads = { push = abut.signal.haversine { amplitude = 1, duration = 4 } }, duration = 4 }
    slow.method, slow.dt, slow.sample = "newmark", 0.02, 0.02
    local T = m:modes { count = 12 }.shapes
    near(basis.indicator(m, T, slow).error, true_error(m, T, slow), 0.02)
  end)

  it("vanishes for a complete basis, preloaded or not", function()
    below(basis.indicator(joint, abut.eye(joint:size()), tap).error, 1e-9)
  end)

  it("tracks the true error of a joint, and warns of a load outside the training", function()
    local T, light = basis.adaptive(joint, { size = 30, train = lap.tap(80) }), nil
    for _, amplitude in ipairs { 80, 300 } do
      local said, truth = basis.indicator(joint, T, lap.tap(amplitude)).error, true_error(joint, T, lap.tap(amplitude))
      below(math.abs(math.log(said / truth, 10)), 1, "decades apart")
      light = light or said
      if amplitude > 80 then below(10 * light, said) end
    end
  end)

  it("takes a run that was already made", function()
    local T = basis.scc(joint, { modes = 6 })
    local first = basis.indicator(joint, T, tap)
    assert.equal(first.error, basis.indicator(joint, T, tap, first.result).error)
    assert.equal(#first.result.time, #first.history)
    fails("does not fit", basis.indicator, joint, basis.scc(joint, { modes = 5 }), tap, first.result)
  end)
end)

describe("compare_bases", function()
  local folder = support.file "comparison"
  local function scc(m, size) return basis.scc(m, { modes = size }) end
  local function compare(bases, amplitude)
    local loads = { tap = lap.tap(amplitude) }
    return abut.compare_bases { model = joint, bases = bases, loads = loads, out = folder, modes = 4 }
  end
  local function kept()
    local files = {}
    for name in lfs.dir(folder .. "/reference") do
      files[#files + 1] = name:find "%.h5$" and lfs.attributes(folder .. "/reference/" .. name, "ino") or nil
    end
    return files
  end

  it("reports the errors of a run made by hand, and none for a complete basis", function()
    local rows = compare({ scc = { build = scc, sizes = { 6, 72 } } }, 200)
    local result, truth = run(joint, scc(joint, 6), tap), abut.transient(joint, tap)
    assert.same({ 17, 83 }, rows:column "dofs")
    near(rows[1].response_error, miss(result, truth, "tip"), 1e-9)
    near(rows[1].loss_error, loss(result) / loss(truth) - 1, 1e-9)
    near(rows[1].stable_step, abut.reduce(joint, scc(joint, 6)):stable_step(), 1e-9)
    for _, key in ipairs { "frequency_error", "response_error", "loss_error", "contact_area_error", "indicator" } do
      below(math.abs(rows[2][key]), 1e-6, key)
    end
    near(rows[2].mac, 1, 1e-9)
    assert.matches("^load,basis,size,dofs,frequency_error", support.read(folder .. "/table.csv"))
    assert.matches("<img", support.read(folder .. "/report.html"))
  end)

  it("keeps the reference until the load changes, and reports a basis that fails", function()
    local before, broken = kept(), { broken = { build = function() error("no good", 0) end, sizes = { 1 } } }
    assert.equal("no good", compare(broken, 200)[1].error)
    assert.same(before, kept())
    compare(broken, 201)
    assert.equal(#before + 1, #kept())
  end)

  for change, setup in pairs {
    ["a model that a function added to abut also holds"] = [[
      m:link { name = "spring", first = 1, law = abut.law.spring { k = tonumber(arg[1]) } }
      function abut.basis.mine() return abut.eye(m:size()) end]],
    ["a global that a custom law reads"] = [[
      stiffness = tonumber(arg[1])
      m:link { name = "spring", first = 1, law = abut.law.custom { force = function(d) return stiffness * d end } }]],
  } do
    it("runs the reference again after a change in " .. change, function()
      local script = support.file("changed.lua", ([[
        local abut = require "abut"
        local m = abut.model { M = abut.eye(1), K = abut.eye(1) }
        m:output { name = "u", dof = 1 }
        %s
        local kick = { velocity = abut.vector { 1 }, duration = 1, sample = 0.1, method = "newmark", dt = 0.01 }
        local bases = { whole = function() return abut.eye(1) end }
        local rows = abut.compare_bases { model = m, bases = bases, sizes = { 1 }, loads = { kick = kick }, out = "c" }
        print(rows[1].response_error)]]):format(setup))
      for _, stiffness in ipairs { 3, 30 } do
        local output = support.shell(("%s run %s %d"):format(support.abut, script, stiffness))
        below(assert(tonumber(output:match "(%S+)%s*$"), output), 1e-9, "the error of a complete basis")
      end
    end)
  end

  it("refuses a comparison of nothing", function()
    fails("no basis", compare, {}, 200)
    fails("sizes is missing", compare, { scc = scc }, 200)
    fails("the reference for 'bad'", abut.compare_bases, {
      model = joint, bases = { scc = scc }, sizes = { 1 }, loads = { bad = { duraton = 1 } }, out = folder,
    })
  end)
end)

describe("the study", function()
  for name, rows in pairs { interface_bases = 18, frictionless_bases = 4, new_basis = 3 } do
    it(name .. " runs at its smallest size", function()
      local output, status = support.shell(("%s run %s/studies/%s.lua tiny"):format(support.abut, support.root, name))
      assert(status == 0 and not output:find "cases failed", output)
      assert.equal(rows + 1, select(2, support.read(support.file("out/" .. name .. "/table.csv")):gsub("\n", "")))
    end)
  end
end)
