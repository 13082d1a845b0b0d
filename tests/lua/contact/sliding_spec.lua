local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local G, MU = 9.81, 0.3
local rubbery = { E = 2e7, nu = 0.2, rho = 1000 }
local friction = abut.law.td3 { kn = 1e8, kt = 1e8, mu = MU }

-- A squat block of 1.92 kg, on a floor of elements 0.1 long.
local function block_on_floor(o)
  o = o or {}
  local floor = abut.mesh.box { size = { 1.4, 0.3, 0.1 }, cells = { 14, 1, 1 }, origin = { 0, 0, -0.1 } }
  local block = abut.mesh.box {
    size = { 0.2, 0.16, 0.06 },
    cells = { 2, 1, 1 },
    origin = { o.start or 0.03, 0.07, 0 },
    element = o.element,
  }
  if o.shape then
    floor, block = floor:mapped(o.shape), block:mapped(o.shape)
  end
  local m = abut.assemble { floor = { mesh = floor, material = rubbery }, block = { mesh = block, material = rubbery } }
  m:fix(o.rigid and "floor" or "floor.zmin")
  local sides = { "block.zmin", "floor.zmax" }
  m:contact {
    name = "base",
    first = sides[o.swapped and 2 or 1],
    second = sides[o.swapped and 1 or 2],
    law = o.law or friction,
    sliding = "finite",
    method = o.method,
    reach = o.reach,
  }
  m:gravity { acceleration = { 0, 0, -G } }
  for _, axis in ipairs { "x", "z" } do
    local motion = m:motion("block", axis)
    local count = motion:size()
    m:output { name = axis, weights = abut.ones(1, count) * motion / count }
  end
  return m
end

local function last(r, name)
  return r:history(name)[#r.time]
end

local function thrown(m, speed, duration, more)
  local o = { velocity = { block = { speed, 0, 0 } }, duration = duration, sample = 0.01 }
  o.method, o.dt = "generalized_alpha", 1e-3
  for key, value in pairs(more or {}) do
    o[key] = value
  end
  return abut.slide(m, o)
end

local function settled(o)
  return abut.preload(block_on_floor(o), { loads = { "gravity" } })
end

describe("finite sliding", function()
  local speed = math.sqrt(2 * MU * G * 1.05)

  it("stops a block after ten elements, where Coulomb does", function()
    for _, o in ipairs { {}, { method = "node" }, { element = "tet10" } } do
      local r = thrown(settled(o), speed, 1)
      near(last(r, "x"), 1.05, 3e-3)
      near(last(r, "base.dissipation"), 1.92 * speed ^ 2 / 2, 3e-3)
      below(r.energy.error, 3e-3)
      assert.equal(101, #r.time)
      below((r.time - abut.linspace(0, 1, 101)):peak(), 1e-9)
    end
  end)

  it("carries the friction over each new pairing", function()
    local m = block_on_floor { rigid = true, law = abut.law.td3 { kn = 1e8, kt = 1e5, mu = MU } } -- sticks for 1.8 mm
    m = abut.preload(m, { loads = { "gravity" } })
    local drive = { dofs = m:dofs("block", "x"), velocity = support.steady }
    local r = abut.slide(
      m,
      { enforce = { drive = drive }, duration = 1.05, sample = 0.0035, dt = 5e-4, method = "generalized_alpha" }
    )
    for k = 30, #r.time do
      near(r:history "drive.reaction"[k], MU * 1.92 * G, 2e-3)
    end
  end)

  it("drags a block slowly, along a static path", function()
    local m = settled { rigid = true }
    local path = abut.signal.piecewise { times = { 0, 1 }, values = { 0, 1.05 } }
    local drive = { dofs = m:dofs("block.zmax", "x"), displacement = path }
    local r = abut.slide(m, { analysis = abut.static, enforce = { drive = drive }, duration = 1, sample = 0.1 })
    assert.equal(11, #r.time)
    near(r:history("drive.reaction"):sub(abut.range(2, 11)), MU * 1.92 * G * abut.ones(10), 1e-3)
  end)

  it("takes the load to the elements that the block has reached", function()
    local m = settled()
    local r = thrown(m, speed, 1, { states = true })
    local function sunk(x)
      local motion = m:motion({
        of = "floor.zmax",
        where = function(at)
          return math.abs(at - x) < 0.01
        end,
      }, "z")
      return -(motion * r:states "displacement":col(#r.time))[1]
    end
    assert.is_true(sunk(1.2) > 1e-6)
    assert.is_true(sunk(0.1) < -1e-6) -- and the floor has risen where it stood
  end)

  it("links nodes that faced nothing at the start", function()
    local r = thrown(settled { swapped = true }, speed, 1)
    near(last(r, "x"), 1.05, 0.01)
  end)

  it("follows a curved floor, at the period of a pendulum", function()
    local radius = 20
    local function dish(x, y, z)
      return x, y, z + ((x - 0.7) ^ 2 - 0.5 ^ 2) / (2 * radius)
    end
    local half = math.pi * math.sqrt(radius / G)
    local function overshoot(reach)
      local law = abut.law.penalty { k = 1e7 }
      local m = block_on_floor { shape = dish, rigid = true, start = 0.2, law = law, reach = reach }
      local gravity = abut.signal.piecewise { times = { 0, 0.02, 10 }, values = { 0, 1, 1 } }
      local r = abut.slide(
        m,
        { loads = { gravity = gravity }, duration = half, sample = half / 20, method = "generalized_alpha", dt = 5e-3 }
      )
      near(r:history "x"[11], 0.4, 0.02)
      return last(r, "x") / 0.8 - 1
    end
    local fine = overshoot(0.0025)
    below(math.abs(fine), 0.003)
    below(math.abs(fine), overshoot(0.01) / 2)
  end)

  it("goes on from a result, stops where asked, and survives reduction and saving", function()
    local m = settled()
    local whole = thrown(m, speed, 0.6)
    local part = thrown(m, speed, 0.6, { stop = { x = 0.5 } })
    assert.equal("x", part.stopped)
    near(last(part, "x"), 0.5, 1e-6)
    abut.save(support.file "sliding.h5", { m = abut.craig_bampton(m, { modes = 6 }), part = part })
    local saved = abut.load(support.file "sliding.h5")
    local rest = abut.slide(m, {
      from = saved.part,
      duration = 0.6 - part.time[#part.time],
      sample = 0.01,
      method = "generalized_alpha",
      dt = 1e-3,
    })
    near(last(rest, "x"), last(whole, "x"), 1e-4)
    near(last(thrown(saved.m, speed, 0.6), "x"), last(whole, "x"), 1e-3)
  end)

  it("says what is wrong", function()
    local m = block_on_floor()
    fails("abut.slide", function()
      abut.transient(m, { velocity = { block = { 1, 0, 0 } }, duration = 0.1 })
    end)
    fails("duration", function()
      abut.slide(m, {})
    end)
    fails("verify", function()
      abut.slide(m, { duration = 1, verify = true })
    end)
    local sides = { name = "more", first = "block.zmin", second = "floor.zmax", sliding = "finite", spacing = 1 }
    fails("spacing", function()
      m:contact(sides)
    end)
    local plain =
      abut.assemble { a = { mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, material = rubbery } }
    fails("no contact", function()
      abut.slide(plain, { duration = 1 })
    end)
  end)
end)
