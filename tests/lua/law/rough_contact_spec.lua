local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local ground = { E = 210e9, nu = 0.3, density = 5e8, radius = 1e-4, sigma = 1e-6, mu = 0.6 }
local law = abut.law.greenwood_williamson(ground)
local modulus, shear_modulus = ground.E / (2 - 2 * 0.3 ^ 2), ground.E / (2 * 1.3) / (2 * (2 - 0.3))

-- The sum over the summits of what one gives at its own overlap, by the midpoint rule.
local function summits(overlap, of_one)
  local sum, slices = 0, 4000
  for i = 1, slices do
    local own = overlap * (i - 0.5) / slices
    local z = 4 - (overlap - own) / ground.sigma
    sum = sum + of_one(own) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi) * overlap / ground.sigma / slices
  end
  return ground.density * sum
end

local function hertz(own)
  return 4 / 3 * modulus * math.sqrt(ground.radius) * own ^ 1.5
end

-- Mindlin's force on one summit at a tangential displacement, and the share of its friction that this is.
local function mindlin(own, x)
  local limit = ground.mu * hertz(own)
  local sliding = 3 * limit / (16 * shear_modulus * math.sqrt(ground.radius * own))
  local share = 1 - math.max(1 - x / sliding, 0) ^ 1.5
  return limit * share, share, sliding
end

local function forces(path)
  local traced = abut.law.trace(law, path)
  return traced:get(#path, 1), traced:get(#path, 2), traced:get(#path, 3)
end

describe("rough contact", function()
  it("presses as Greenwood and Williamson's summits do", function()
    for overlap = 1e-6, 4.9e-6, 0.037e-6 do
      near(-forces { { -overlap, 0, 0 } }, summits(overlap, hertz), 0.02)
    end
    assert.equal(0, (forces { { 1e-9, 1, 1 } }))
  end)

  it("shears as Mindlin's summits do, from sticking to sliding, in any direction", function()
    for _, x in ipairs { 1e-10, 1e-7, 4e-7, 1e-6, 1e-5 } do
      local _, along, across = forces { { -3.07e-6, 0, 0 }, { -3.07e-6, 0.6 * x, 0.8 * x } }
      local want = summits(3.07e-6, function(own)
        return (mindlin(own, x))
      end)
      near(abut.vector { along, across }, { 0.6 * want, 0.8 * want }, 0.02)
    end
  end)

  it("loses in a cycle what Mindlin and Deresiewicz's summits do", function()
    for _, x in ipairs { 2.5e-7, 5e-7, 2e-6 } do
      local function loss_of_one(own)
        local force, share, sliding = mindlin(own, x)
        local limit, rest = force / share, 1 - share
        local partial = 4.8 * limit * sliding * (1 - rest ^ (5 / 3) - 5 / 6 * share * (1 + rest ^ (2 / 3)))
        return partial + 4 * limit * math.max(x - sliding, 0)
      end
      local path = { { -3e-6, 0, 0 }, { -3e-6, x, 0 } }
      for i = 1, 800 do
        path[#path + 1] = { -3e-6, x * math.cos(math.pi * i / 400), 0 }
      end
      local traced, area = abut.law.trace(law, path), 0
      for i = 3, #path do
        area = area + (traced:get(i, 2) + traced:get(i - 1, 2)) / 2 * (path[i][2] - path[i - 1][2])
      end
      near(area, summits(3e-6, loss_of_one), 0.03)
    end
  end)

  it("has the derivative through its history that differences give", function()
    local path = abut.zeros(40, 3):map(function(_, i, c)
      return 1e-6 * (math.sin(0.3 * i * c + c) - (c == 1 and 2 or 0))
    end)
    local change = path:map(function(_, i, c)
      return 1e-6 * math.cos(i + 2 * c)
    end)
    local _, details = abut.law.trace(law, path, { change = change })
    local high, low = abut.law.trace(law, path + 1e-7 * change), abut.law.trace(law, path - 1e-7 * change)
    near(details.derivative, (high - low) / 2e-7, 1e-6)
  end)

  it("carries a preload from first touch, and stiffens with it", function()
    local m = abut.model { M = abut.eye(3) }
    m:link { name = "face", first = { { 1, 2, 3 } }, gap = 2e-6, area = 1e-4, law = law }
    m:load { name = "press", dofs = 1, values = -1 }
    local stiffness = 0
    for _, force in ipairs { 50, 1e3, 2e4 } do
      local rest = abut.preload(m, { loads = { press = force } })
      near(1e-4 * summits(-rest:links()[1].gap[1], hertz), force, 0.02)
      below(5 * stiffness, rest:tangent():get(1, 1))
      stiffness = rest:tangent():get(1, 1)
    end
  end)

  it("refuses what is not a material", function()
    fails(
      "nu is at most 0.5",
      abut.law.greenwood_williamson,
      { E = 1, nu = 0.6, density = 1, radius = 1, sigma = 1, mu = 0 }
    )
  end)
end)
