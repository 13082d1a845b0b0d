local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local iwan = abut.law.iwan { fs = 400, kt = 2e7, chi = -0.4, beta = 0.8 }

-- Masses on springs, with a joint beside the third spring.
local function jointed_chain(free)
  local K, M = support.chain(4, 5e7, 2.5, free)
  return abut.model { M = M, K = K }:link { name = "joint", first = 3, second = 2, law = iwan }
end

-- A block of 2 kg on a spring, pressed with 100 N onto a rough floor.
local function pressed_block()
  local m = abut.model { M = 2 * abut.eye(3), K = abut.diag { 0, 1e4, 1e8 } }
  m:link { name = "floor", first = { { 1, 2, 3 } }, law = abut.law.td3 { kn = 1e7, kt = 3e4, mu = 0.5 } }
  m:load { name = "weight", dofs = { 1 }, values = { -100 } }
  m:load { name = "push", dofs = { 2 }, values = { 100 } }
  return m
end

describe("abut.qsma", function()
  it("gives damping that grows as amplitude to the power chi + 1", function()
    for _, chi in ipairs { -0.7, -0.2, 0.4 } do
      local K, M = support.chain(4, 5e7, 2.5)
      local m = abut.model { M = M, K = K }
      m:link { name = "joint", first = 2, second = 1, law = abut.law.iwan { fs = 400, kt = 2e7, chi = chi, beta = 2 } }
      local curve = abut.qsma(m, { mode = 1, amplitudes = { 1e-11, 1e-10 } })
      near(math.log(curve[2].damping / curve[1].damping, 10), chi + 1, 5e-3)
    end
  end)

  it("finds by cycling what Masing's rules infer, between the stuck and the slipped frequency", function()
    for _, free in ipairs { false, true } do
      local m, amplitudes = jointed_chain(free), { 1e-12, 1e-5, 1e-4, 1 }
      local cycled = abut.qsma(m, { mode = 2, amplitudes = amplitudes })
      local inferred = abut.qsma(m, { mode = 2, amplitudes = amplitudes, cycles = 0, steps = 1 })
      for i, point in ipairs(cycled) do
        near(point.hz, inferred[i].hz, 1e-7)
        near(point.damping, inferred[i].damping, 1e-6)
      end
      near(cycled[1].hz, m:modes().hz[2], 1e-5)
      near(cycled[4].hz, abut.eigs(m:stiffness(), m:mass()).hz[2], 0.02)
    end
  end)

  it("passes through macroslip with nothing else to hold the mass", function()
    local m = abut.model { M = { { 4 } } }:link { name = "j", first = 1, law = abut.law.jenkins { k = 100, fs = 1 } }
    local point = abut.qsma(m, { mode = 1, amplitudes = { 1 } })[1] -- u = 0.5
    near(point.loss, 4 * (0.5 - 0.01), 1e-9)
    near(2 * math.pi * point.hz, math.sqrt(1 / 0.5 / 4), 1e-9)
  end)

  it("gives the Coulomb loop of a preloaded contact, though it starts on the point of slipping", function()
    for _, loads in ipairs { { "weight" }, { "weight", "push" } } do
      local m = abut.preload(pressed_block(), { loads = loads })
      local curve = abut.qsma(m, { mode = 1, amplitudes = { 1e-3 * math.sqrt(2), 1e-2 * math.sqrt(2) } })
      below(curve[1].damping, 1e-12)
      near(curve[2].loss, 4 * 50 * (1e-2 - 50 / 3e4), 1e-8)
      near(2 * math.pi * curve[2].hz, math.sqrt((1e4 + 50 / 1e-2) / 2), 1e-8)
    end
  end)

  it("counts viscous damping, in the linear part and in links", function()
    local m = abut.model { M = { { 2 } }, C = { { 0.3 } }, K = { { 800 } } }
    m:link { name = "dashpot", first = 1, law = abut.law.dashpot { c = 0.5 } }
    near(abut.qsma(m, { mode = 1, amplitudes = { 1 } })[1].damping, 0.8 / (2 * 40), 1e-10)
  end)

  it("agrees with a simulated ring-down in microslip", function()
    local m = jointed_chain():damped(abut.damping.modal(3e-4))
    m:output { name = "tip", dof = 4, quantity = "velocity" }
    local modes = m:modes()
    local shape = modes.shapes:col(1)
    local r = abut.transient(m, { velocity = 2e-4 * modes.omega[1] * shape, duration = 2, sample = 2e-4 })
    local decay = abut.ringdown {
      time = r.time, values = r:history "tip", quantity = "velocity", shape = shape[4], points = 8,
    }
    local static = abut.qsma(m, { mode = 1, amplitudes = decay:column "amplitude" })
    below(2 * decay[1].damping, decay[#decay].damping)
    for i, point in ipairs(decay) do
      near(point.damping, static[i].damping, 0.05) -- the method takes the mode to keep its shape
      near(point.hz, static[i].hz, 1e-3)
    end
  end)

  it("agrees closely with a ring-down where the mode cannot change its shape", function()
    local m = abut.model { M = { { 1 } }, K = { { 5e7 } } }:link { name = "joint", first = 1, law = iwan }
    for _, quantity in ipairs { "displacement", "velocity", "acceleration" } do
      m:output { name = quantity, dof = 1, quantity = quantity }
    end
    local r = abut.transient(m, { velocity = { 0.2 }, duration = 0.1, sample = 4e-5 })
    for _, quantity in ipairs { "displacement", "velocity", "acceleration" } do
      local decay = abut.ringdown { time = r.time, values = r:history(quantity), quantity = quantity, points = 10 }
      for i, point in ipairs(abut.qsma(m, { mode = 1, amplitudes = decay:column "amplitude" })) do
        near(decay[i].damping, point.damping, 0.01, quantity)
      end
    end
  end)

  it("stops at a guard's limit, as a preload does", function()
    local m = abut.model { M = { { 1 } }, K = { { 4 } } }:load { name = "pull", dofs = 1, values = 8 }
    m:output { name = "travel", dof = 1, limit = 1, reason = "the spring is spent" }
    near(abut.qsma(m, { mode = 1, amplitudes = { 0.9 } })[1].hz, 1 / math.pi, 1e-12)
    fails("the spring is spent", abut.qsma, m, { mode = 1, amplitudes = { 1.1 } })
    fails("the spring is spent", abut.preload, m, { loads = { "pull" } })
  end)

  it("refuses what has no curve", function()
    fails("rigid motion", abut.qsma, jointed_chain(true), { mode = 1, amplitudes = { 1 } })
    fails("over the limit", abut.qsma, jointed_chain(), { mode = 1, amplitudes = { 1 }, cycles = 2e9 })
    fails("no mode 5", abut.qsma, jointed_chain(), { mode = 5, amplitudes = { 1 } })
    fails("amplitudes", abut.qsma, jointed_chain(), { mode = 1, amplitudes = abut.vector { 1, -1 } })
    fails("at amplitude 1e+300", abut.qsma, jointed_chain(), { mode = 1, amplitudes = { 1e300 } })
  end)
end)
