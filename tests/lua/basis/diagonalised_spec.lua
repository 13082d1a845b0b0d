-- A model in the coordinates of its own modes, against the model itself.
local abut, support, lap = require "abut", require "support", require "support.lap_joint"
local near, below, fails = support.near, support.below, support.fails

local SIZE = 40

local function chain()
  local K, M = support.chain(SIZE, 1e6, 0.01)
  local m = abut.model { K = K, M = M }:output { name = "end", dof = SIZE }
  m:link { name = "clips", first = { 10, 20 }, gap = 1e-5, law = abut.law.spring { k = 2e5 } }
  m:link { name = "stop", first = SIZE, gap = 1e-4, law = abut.law.penalty { k = 1e6 } }
  m:output { name = "blow", link = "stop" }:load { name = "push", dofs = { 30 }, values = { -1 } }
  return abut.preload(m, { loads = { push = 0.5 } }):damped(abut.damping.rayleigh { alpha = 5, beta = 1e-6 })
end

local push = { loads = { push = abut.signal.haversine { amplitude = 30, duration = 0.01 } }, duration = 0.02 }
push.sample, push.method, push.dt, push.velocity = 1e-4, "hht", 5e-5, abut.linspace(0, 0.01, SIZE)

local function same_runs(m, load, names)
  local modal, modes = m:diagonalised()
  local found, known = abut.transient(modal, abut.basis.carry(m, modes, load)), abut.transient(m, load)
  for _, name in ipairs(names) do
    below(0, known:peak(name))
    below((found:history(name) - known:history(name)):peak(), 1e-5 * known:peak(name), name)
  end
  return modal
end

describe("model:diagonalised", function()
  it("takes in the springs, and runs as the model does", function()
    local modal = same_runs(chain(), push, { "end", "blow", "clips.force", "stop.force" })
    assert.equal(1, #modal:links())
    for _, matrix in ipairs { modal:mass(), modal:damping(), modal:stiffness() } do
      assert.equal(SIZE, matrix:nonzeros())
    end
    near(modal:modes { count = 5 }.hz, chain():modes { count = 5 }.hz, 1e-9)
  end)

  it("keeps springs that an output reads", function()
    local m = chain():output { name = "hardest clip", link = "clips" }
    assert.equal(2, #same_runs(m, push, { "end", "hardest clip", "blow" }):links())
  end)

  it("leaves the stiffness of a closed joint coupled", function()
    same_runs(lap.superelement(), lap.tap(200), { "tip", "joint.dissipation" })
  end)

  it("refuses a motion without mass", function()
    local m = abut.model { K = support.chain(3, 1, 1), M = abut.diag(abut.vector { 1, 0, 1 }) }
    fails("has no mass", m.diagonalised, m)
  end)
end)
