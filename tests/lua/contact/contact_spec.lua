local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local steel = { E = 200e9, nu = 0.3, rho = 7800 }

local function box(size, cells, origin, element)
  return abut.mesh.box { size = size, cells = cells, origin = origin, element = element }
end

local function solids(upper, lower, material)
  material = material or steel
  return abut.assemble { upper = { mesh = upper, material = material }, lower = { mesh = lower, material = material } }
end

-- A unit translation of a part along z.
local function lift(m, part) return m:motion(part, "z"):inner((m:motion(part, "z"))):diagonal() end

local function mean(v) return v:dot(v:map(function() return 1 end)) / #v end

describe("the contact patch test", function()
  -- How far from uniform the loaded face sinks, under a pressure that crosses unmatched meshes.
  local function unevenness(method, upper_element, lower_element)
    local m = solids(box({ 1, 1, 0.5 }, { 3, 4, 1 }, { 0, 0, 0.5 }, upper_element),
      box({ 1, 1, 0.5 }, { 2, 3, 1 }, { 0, 0, 0 }, lower_element), { E = 1000, nu = 0.3, rho = 1 })
    for _, part in ipairs { "upper", "lower" } do
      m:fix(part .. ".xmin", "x")
      m:fix(part .. ".ymin", "y")
    end
    m:fix("lower.zmin", "z")
    m:contact { name = "seam", first = "upper.zmin", second = "lower.zmax", method = method,
      law = abut.law.penalty { k = 1e4 } }
    m:pressure { name = "press", faces = "upper.zmax", value = 1 }
    local _, sunk = abut.preload(m, { loads = { "press" } }):motion("upper.zmax", "z")
    return sunk:map(function(w) return w / -(1 / 1000 + 1 / 1e4) - 1 end):peak()
  end

  it("is passed from surface to surface, by every pair of elements", function()
    for _, elements in ipairs { { "hex8", "hex8" }, { "tet4", "hex8" }, { "hex8", "tet10" }, { "tet10", "tet4" } } do
      below(unevenness("surface", table.unpack(elements)), 1e-8, table.concat(elements, " on "))
    end
  end)

  it("is passed only roughly from node to surface", function()
    local miss = unevenness("node", "hex8", "hex8")
    assert.is_true(miss > 1e-3 and miss < 0.2)
  end)
end)

describe("impact", function()
  it("of a sphere has Hertz's peak force and duration", function()
    local radius, speed = 0.01, 10
    local quarter = box({ 1, 1, 1 }, { 9, 9, 10 }):mapped(function(x, y, z)
      local function graded(s) return (math.exp(3.2 * s) - 1) / (math.exp(3.2) - 1) end
      x, y, z = graded(x), graded(y), 2 * (math.exp(4.4 * z) - 1) / (math.exp(4.4) - 1) - 1
      local function round(a, b, c) return radius * a * math.sqrt(1 - b * b / 2 - c * c / 2 + b * b * c * c / 3) end
      return round(x, y, z), round(y, z, x), radius + round(z, x, y)
    end)
    local m = solids(quarter, box({ radius, radius, radius }, { 1, 1, 1 }, { 0, 0, -radius }))
    m:fix "lower"
    m:fix("upper.xmin", "x")
    m:fix("upper.ymin", "y")
    local mass = 4 * m:load_vector "upper.z":dot(lift(m, "upper"))
    local links = m:contact { name = "pole", first = "upper.zmin", second = "lower.zmax", within = 2e-4,
      law = abut.law.penalty { k = 1e17 } }
    local kh = 4 / 3 * steel.E / (1 - steel.nu ^ 2) * math.sqrt(radius)
    local depth = (5 * mass * speed ^ 2 / (4 * kh)) ^ 0.4
    local span = 2.9433 * depth / speed
    local r = abut.transient(abut.craig_bampton(m, { modes = 6 }), { velocity = { upper = { 0, 0, -speed } },
      duration = 1.2 * span, sample = span / 200, method = "hht", dt = span / 400 })
    local event = abut.rattle.events(r, links, { pause = span / 10 })[1]
    near(4 * event.force, kh * depth ^ 1.5, 0.05, "force")
    near(event.duration, span, 0.05, "duration")
  end)

  it("conserves momentum and energy, off centre and with either method", function()
    for _, method in ipairs { "surface", "node" } do
      local m = solids(box({ 0.1, 0.1, 0.1 }, { 3, 3, 2 }, { 0.03, 0.02, 0.10001 }),
        box({ 0.2, 0.2, 0.1 }, { 4, 3, 2 }))
      m:contact { name = "blow", first = "upper.zmin", second = "lower.zmax", method = method }
      local r = abut.transient(m, { velocity = { upper = { 0, 0, -1 } }, duration = 2e-4, sample = 2e-5, states = true,
        method = "central_difference", dt = m:stable_step() / 5 })
      local v = r:states "velocity":col(#r.time)
      local own, passed = m:load_vector "upper.z":dot(v), m:load_vector "lower.z":dot(v)
      near(own + passed, -7.8, 1e-10)
      below(passed, -5)
      below(math.abs(r.energy.error), 0.01)
    end
  end)
end)

describe("a block on an incline", function()
  local function descent(mu, duration)
    local angle = 0.4
    local function tilt(x, y, z)
      return x * math.cos(angle) + z * math.sin(angle), y, z * math.cos(angle) - x * math.sin(angle)
    end
    local m = solids(box({ 0.1, 0.1, 0.02 }, { 2, 2, 1 }, { 0.03, 0.04, 0 }):mapped(tilt),
      box({ 0.3, 0.2, 0.05 }, { 5, 3, 1 }, { 0, 0, -0.05 }):mapped(tilt), { E = 1e8, nu = 0.3, rho = 1000 })
    m:fix "lower"
    m:contact { name = "slope", first = "upper.zmin", second = "lower.zmax",
      law = abut.law.td3 { kn = 1e9, kt = 1e9, mu = mu } }
    local gravity = abut.signal.piecewise { times = { 0, 1 }, values = { -abut.g, -abut.g } }
    local r = abut.transient(m, { loads = { ["upper.z"] = gravity }, duration = duration, sample = duration / 2,
      states = true, method = "generalized_alpha", rho = 0.5, dt = 2e-4 })
    local drop = -mean(m:motion("upper", "z") * r:states "displacement":col(3))
    return drop / math.sin(angle), abut.g * (math.sin(angle) - mu * math.cos(angle)) * duration ^ 2 / 2
  end

  it("slides as Coulomb's law says", function()
    local slid, expected = descent(0.2, 0.1)
    near(slid, expected, 0.01)
  end)
  it("stays where friction suffices", function() below(descent(0.6, 0.1), 1e-5) end)
  it("fails once it outslides its pairing", function() fails("slid beyond their pairing", descent, 0.2, 0.3) end)
end)

describe("whole parts as surfaces", function()
  local function slabs(gap)
    return solids(box({ 1, 1, 0.05 }, { 3, 3, 1 }, { 0, 0, 0.05 + gap }), box({ 1, 1, 0.05 }, { 2, 2, 1 }))
  end

  it("touch only with the faces between them, though their rims are flush", function()
    for _, method in ipairs { "surface", "node" } do
      local m = slabs(0.01)
      for _, link in ipairs(m:contact { name = "c", first = "upper", second = "lower", method = method }) do
        near(link.gap, link.z - 0.05, 1e-10)
      end
      m = slabs(0)
      m:contact { name = "c", first = "upper.zmin", second = "lower", method = method }
      near(mean(m:links()[1].B * lift(m, "upper")), 1, 1e-10)
    end
  end)

  it("are refused back to back", function()
    fails("overlap by 0.1", slabs(0).contact, slabs(0), { name = "c", first = "upper.zmax", second = "lower.zmin" })
  end)
end)

describe("shells", function()
  local function sheets(height)
    local function sheet(cells, z, thickness)
      local mesh = abut.mesh.plate { size = { 1, 1 }, cells = { cells, cells }, origin = { 0, 0, z } }
      return { mesh = mesh, material = steel, thickness = thickness }
    end
    return abut.assemble { a = sheet(6, height, 0.002), b = sheet(4, 0, 0.004) }
  end

  it("touch on whichever side faces the other, at their thickness", function()
    for _, height in ipairs { 0.01, -0.01 } do
      for _, method in ipairs { "surface", "node" } do
        local m = sheets(height)
        for _, link in ipairs(m:contact { name = "c", first = "a", second = "b", method = method }) do
          near(link.gap, 0.007, 1e-10)
        end
        near(mean(m:links()[1].B * lift(m, "a")) * height, 0.01, 1e-10)
      end
    end
  end)

  it("keep their area on a coarser surface", function()
    local links = sheets(0.01):contact { name = "c", first = "a", second = "b", spacing = 0.3 }
    assert.are.equal(16, #links)
    near(16 * mean(abut.vector(links:column "area")), 1, 1e-12)
  end)

  it("are refused where they cannot make a contact", function()
    fails("overlap by 0.003", sheets(0).contact, sheets(0), { name = "c", first = "a", second = "b" })
    local m = sheets(0.01)
    fails("on both surfaces", m.contact, m, { name = "c", first = "a", second = "a" })
    fails("faces second within 0.001", m.contact, m, { name = "c", first = "a", second = "b", within = 0.001 })
    assert.are.equal(0, #m:links())
  end)
end)

describe("superelements", function()
  local function bars()
    return solids(box({ 0.04, 0.04, 0.3 }, { 3, 3, 10 }, { 0, 0, 0.30001 }), box({ 0.04, 0.04, 0.3 }, { 2, 2, 10 }))
  end
  local ends = { name = "ends", first = "upper.zmin", second = "lower.zmax" }
  local function force(m)
    return abut.transient(m, { velocity = { upper = { 0, 0, -1 } }, duration = 2e-4, sample = 2e-6, method = "hht",
      dt = 1e-6 }):history "ends.force"
  end

  it("keep whole nodes of a contact, which may as well be added afterwards", function()
    local m = bars()
    local faces = m:dofs "upper.zmin"
    for _, dof in ipairs(m:dofs "lower.zmax") do faces[#faces + 1] = dof end
    local after = abut.craig_bampton(m, { modes = 60, keep = faces })
    after:contact(ends)
    m:contact(ends)
    local before = abut.craig_bampton(m, { modes = 60 })
    assert.are.equal(60 + 3 * (16 + 9), before:size())
    near(force(after), force(before), 1e-6)
    near(mean(force(before)), mean(force(m)), 0.02)
  end)

  it("stay sparse, and exact in statics, when a body is split", function()
    local m = abut.assemble { bar = { mesh = box({ 1, 0.05, 0.05 }, { 64, 2, 2 }), material = steel } }
    m:fix "bar.xmin"
    m:load { name = "tip", dofs = m:dofs("bar.xmax", "z"), values = 1 }
    local split = abut.split(m, { pieces = 16, modes = 0 })
    local function work(model) return model:load_vector "tip":dot(model:stiffness():solve(model:load_vector "tip")) end
    near(work(split), work(m), 1e-7)
    below(split:size(), m:size() / 3)
    assert.is_true(split:stiffness():is_sparse() and split:mass():is_sparse())
    near(abut.split(m, { pieces = 4, modes = 20 }):modes { count = 6 }.hz, m:modes { count = 6 }.hz, 1e-3)
    fails("pieces is 1000, over the limit of 432", abut.split, m, { pieces = 1000, modes = 0 })
  end)
end)
