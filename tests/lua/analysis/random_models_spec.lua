-- Seeded random structures at default settings, against short fixed steps of another method.
local abut, support = require "abut", require "support"
local law = abut.law

-- From a link's stiffness, its strength, and the mass that it acts on.
local LAWS = {
  function(k, fy)
    return law.bilinear { k = k, fy = fy, hardening = 0.1 }
  end,
  function(k, fy)
    return law.iwan { kt = k, fs = fy, chi = -0.5, beta = 1 }
  end,
  function(k, fy)
    return law.backfill { k = k, fy = fy }
  end,
  function(k, fy, mass)
    return law.oil_damper { c = math.sqrt(k * mass) / 4, relief = fy, ratio = 0.1 }
  end,
  function(k, _, mass)
    return law.kelvin_voigt { k = k, e = 0.5, mass = mass }
  end,
  function(k, fy)
    return law.hertz { kh = k * math.sqrt(k / fy) / 3 }
  end,
  function(k, fy, mass)
    return law.jankowski { kh = k * math.sqrt(k / fy) / 3, e = 0.6, mass = mass }
  end,
}

-- A damped chain whose lowest rate is about 1, in a unit of length. Every third has a joint without mass.
local function draw(seed, massless)
  local random = abut.random(seed)
  local function between(low, high)
    return low * (high / low) ^ random()
  end
  local size, length, mass = 1 + seed % 4, between(1e-3, 1e3), between(1e-3, 1e3)
  local masses = {}
  for i = 1, size do
    masses[i] = mass * between(0.05, 1)
  end
  local K, M = support.chain(size, mass * size, 1), abut.diag(masses)
  local first = abut.eye(size):sub(nil, { 1 })
  local stiffness, damping = K + mass * first * first:t(), 0.1 * M + 0.01 * K
  if massless then -- the same spring to the ground, as two in series
    stiffness = abut.block {
      { K + 2 * mass * first * first:t(), -2 * mass * first },
      { -2 * mass * first:t(), 4 * mass * abut.eye(1) },
    }
    M, damping = abut.block { { M, 0 }, { 0, abut.zeros(1) } }, abut.block { { damping, 0 }, { 0, abut.zeros(1) } }
  end
  local m = abut.model { M = M, K = stiffness, C = damping }
  local outputs, fastest = { "u", "a" }, 10
  for n = 1, 1 + seed % 3 do
    local dof, rate = 1 + math.floor(size * random()), between(2, 200)
    local chosen = LAWS[1 + math.floor(#LAWS * random())](
      masses[dof] * rate ^ 2,
      masses[dof] * length * between(0.1, 1),
      masses[dof]
    )
    m:link { name = "l" .. n, first = dof, gap = chosen.contact and length * random() / 2 or nil, law = chosen }
    table.insert(outputs, ("l%d.force"):format(n))
    table.insert(outputs, ("l%d.dissipation"):format(n))
    fastest = math.max(fastest, 2 * rate)
  end
  m:output { name = "u", dof = 1 }:output { name = "a", dof = size, quantity = "acceleration" }
  local values = { 0 }
  for i = 2, 30 do
    values[i] = length * (4 * random() - 2)
  end
  local record, sine =
    abut.signal.sampled { dt = 0.4, values = values }, abut.signal.sine { amplitude = length, period = 4 }
  return m, { ground = seed % 2 == 0 and record or sine, duration = 10 }, outputs, fastest, mass * length ^ 2
end

describe("a random structure at default settings", function()
  for seed = 1, 60 do
    it("has the peaks of a fine run: seed " .. seed, function()
      local m, options, outputs, fastest, energy = draw(seed, seed % 3 == 0)
      local got = abut.transient(m, options)
      options.method, options.dt = "central_difference", 0.01 / fastest
      local want = abut.transient(draw(seed), options)
      for _, name in ipairs(outputs) do
        -- A force that jumps at a closing makes fixed steps of first order: half a step of 0.01 radians.
        local size = want:peak(name) + (name:find "dissipation" and 1e-6 * energy or 0)
        support.below(math.abs(got:peak(name) - want:peak(name)), 5e-3 * size, name)
      end
    end)
  end
end)
