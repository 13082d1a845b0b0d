local abut, support = require "abut", require "support"
local near, below = support.near, support.below

local fs, kt = 400, 2e7

-- Segalman's closed forms.
local function segalman(chi, beta)
  local c = beta + (chi + 1) / (chi + 2)
  local slip = fs * (1 + beta) / (kt * c)
  local R, S = fs * (chi + 1) / (c * slip ^ (chi + 2)), fs * beta / (c * slip)
  local joint = { law = abut.law.iwan { fs = fs, kt = kt, chi = chi, beta = beta }, slip = slip, R = R, S = S }
  function joint.loss(u)
    if u < slip then return 4 * R * u ^ (chi + 3) / ((chi + 2) * (chi + 3)) end
    return 4 * fs * u - 4 * (R * slip ^ (chi + 3) / (chi + 3) + S * slip ^ 2)
  end
  return joint
end

-- The same joint as discrete sliders, driven along a path: its forces, and what it stores at the end.
local function sliders(chi, beta, path)
  local joint, count, forces, stored = segalman(chi, beta), 1000, {}, 0
  for j = 1, count + 1 do
    local low, high = joint.slip * ((j - 1) / count) ^ 2, joint.slip * (j / count) ^ 2
    local k = j > count and joint.S or joint.R * (high ^ (chi + 1) - low ^ (chi + 1)) / (chi + 1)
    local strength = j > count and joint.slip or joint.R * (high ^ (chi + 2) - low ^ (chi + 2)) / (chi + 2) / k
    local stretch = 0
    for i, u in ipairs(path) do
      stretch = stretch + u - (path[i - 1] or 0)
      stretch = stretch > strength and strength or stretch < -strength and -strength or stretch
      forces[i] = (forces[i] or 0) + k * stretch
    end
    stored = stored + k * stretch ^ 2 / 2
  end
  return abut.vector(forces), stored
end

describe("the Iwan law", function()
  it("loses Segalman's energy in a cycle, from far below slip to far above", function()
    for _, shape in ipairs { { -0.4, 0.8 }, { -0.9, 0 }, { 0.5, 10 } } do
      local joint = segalman(table.unpack(shape))
      for _, share in ipairs { 1e-6, 1e-3, 0.3, 0.999, 1.001, 50 } do
        local u = share * joint.slip
        local _, details = abut.law.trace(joint.law, { u, 0.1 * u, -u, -0.7 * u, u })
        near(details.lost[5] - details.lost[1], joint.loss(u), 1e-10)
      end
    end
  end)

  it("follows a thousand sliders along a random path", function()
    local joint, random, path = segalman(-0.4, 0.8), abut.random(3), {}
    for i = 1, 200 do path[i] = (path[i - 1] or 0) + joint.slip * (2 * random() - 1) * 2 * random() ^ 3 end
    local forces, details = abut.law.trace(joint.law, path)
    local expected, stored = sliders(-0.4, 0.8, path)
    below((forces - expected):peak(), 1e-6 * fs)
    near(details.stored[#path], stored, 1e-5)
    near(forces:peak(), fs, 1e-12)
  end)

  it("remembers a decay of more reversals than it can list", function()
    local joint, path = segalman(-0.4, 0.8), {}
    for i = 1, 500 do path[i] = 0.9 * joint.slip * (-0.99) ^ i end
    for i = 1, 60 do path[500 + i] = path[500] * 1.1 ^ i end
    local forces, expected = abut.law.trace(joint.law, path), sliders(-0.4, 0.8, path)
    for i = 1, #path do below(math.abs(forces[i] - expected[i]), 1e-3 * kt * math.abs(path[i])) end
  end)

  it("has the tangent of its force", function()
    local joint = segalman(-0.4, 0.8)
    for _, share in ipairs { 0.2, -0.3, -0.7, -2 } do
      local u, h = share * joint.slip, -1e-7 * joint.slip
      local forces, details = abut.law.trace(joint.law, { 0.5 * joint.slip, u, u + h })
      below(math.abs(details.stiffness[2] - (forces[3] - forces[2]) / h), 1e-6 * kt)
    end
  end)

  it("rings down alike, and keeps its energy account, in every integrator", function()
    local joint = segalman(-0.4, 0.8)
    local m = abut.model { M = { { 2.5 } }, K = { { 5e7 } } }
    m:link { name = "joint", first = 1, law = joint.law }
    m:output { name = "u", dof = 1 }
    local function run(method, dt)
      return abut.transient(m, { velocity = { 0.5 }, duration = 0.01, sample = 1e-4, method = method, dt = dt })
    end
    local reference = run "adaptive"
    assert(reference:peak "u" > joint.slip)
    below(math.abs(reference.energy.error), 1e-4)
    for _, method in ipairs { "chung_lee", "central_difference", "newmark", "hht", "generalized_alpha" } do
      local r = run(method, 1e-6)
      near(r:history "u", reference:history "u", 1e-3, method)
      below(math.abs(r.energy.error), 1e-3, method)
    end
  end)

  it("keeps its memory through a preload and a file", function()
    local joint, m = segalman(-0.4, 0.8), abut.model { M = { { 1 } } }
    m:link { name = "joint", first = 1, law = joint.law }:load { name = "pull", dofs = 1, values = 300 }
    m:output { name = "u", dof = 1 }
    local loaded = abut.preload(m, { loads = { "pull" } })
    abut.save(support.file "iwan.h5", abut.preload(loaded, { loads = { pull = -1 } }))
    local again = abut.preload(abut.load(support.file "iwan.h5"), { loads = { "pull" } })
    near(again:links()[1].gap, loaded:links()[1].gap, 1e-8) -- the loop closes
  end)

  it("refuses parameters without meaning", function()
    support.fails("chi must be above -1", abut.law.iwan, { fs = 1, kt = 1, chi = -1, beta = 1 })
    support.fails("out of range", abut.law.iwan, { fs = 1e300, kt = 1e-300, chi = 0, beta = 1 })
  end)
end)
