local abut, support = require "abut", require "support"
local near, law = support.near, abut.law

local pulse = abut.pulse_motion { velocity = 0.5, period = 1.5, duration = 5, dt = 0.02 }
local other = abut.pulse_motion { velocity = 0.4, period = 1, seed = 2, duration = 5, dt = 0.02 }
local lead = law.rubber_bearing { kv = 5e8, cv = 1e5, k = 5e4, strength = 5e3, yield = 0.01 }
local CORNERS = { { -2, -1.5 }, { 2, -1.5 }, { 2, 1.5 }, { -2, 1.5 } }
local STOREYS = { { mass = 8e3, k = 4e6, height = 3 }, { mass = 6e3, k = 3e6, height = 2 } }
local WEIGHT = 22e3 * abut.g

local function described(bearing, changes)
  local d = { plan = { 4, 3 }, base_mass = 8e3, storeys = STOREYS, bearings = {} }
  for i, at in ipairs(CORNERS) do
    d.bearings[i] = { at = at, law = bearing }
  end
  for key, value in pairs(changes or {}) do
    d[key] = value
  end
  return d
end

local function in_line(changes)
  local d = { base_mass = 8e3, storeys = STOREYS, isolator = law.bilinear { k = 2e6, fy = 2e4, hardening = 0.1 } }
  for key, value in pairs(changes or {}) do
    d[key] = value
  end
  return abut.models.isolated_building(d)
end

local function same_history(a, b, tolerance)
  support.below((a - b):peak() / b:peak(), tolerance)
end

describe("a building in a line", function()
  it("has the shears of its springs, and their moment", function()
    local r = abut.transient(in_line { floor_outputs = true }, { ground = pulse })
    local first, second = 4e6 * r:history "drift_1", 3e6 * r:history "drift_2"
    same_history(r:history "shear_1", first, 1e-7)
    same_history(r:history "shear_2", second, 1e-7)
    same_history(r:history "overturning", 3 * first + 2 * second, 1e-7)
    same_history(r:history "base_shear", first - 8e3 * r:history "base_acceleration", 1e-7)
    same_history(8e3 * r:history "acceleration_1", second - first, 1e-7)
    assert.equal("used", r.stats.fast_paths.exact_steps)
  end)

  it("has its isolator's envelope, with exact steps or without", function()
    local m = in_line { moat = { gap = 0.05, mass = 200, k = 1e7, contact = law.penalty { k = 1e8 } } }
    local quick, whole = abut.transient(m, { ground = pulse }), abut.transient(m, { ground = pulse, envelopes = true })
    for _, key in ipairs { "travel", "force", "final_travel" } do
      near(quick:envelopes "isolator"[1][key], whole:envelopes "isolator"[1][key], 1e-3)
    end
    assert.error_matches(function()
      quick:envelopes "moat"
    end, "envelopes = true")
    local walls = whole:envelopes "moat"
    near(math.max(walls[1].greatest_load, walls[2].greatest_load), whole:peak "impact_force", 1e-4)
    near(walls[1].travel, walls[1].force / 1e8, 1e-9)
  end)

  it("lets a script's own output take a default's name, and states its units", function()
    local m = in_line { units = { length = "in", force = "kip" } }:output { name = "base_shear", dof = "roof.x" }
    assert.error_matches(function()
      m:output { name = "base_shear", dof = 1 }
    end, "already")
    local r = abut.transient(m, { ground = pulse })
    same_history(r:history "base_shear", r:history "bearing_travel" + r:history "drift_1" + r:history "drift_2", 1e-9)
    assert.same({ "in/s²", 2 }, { r.units.roof_acceleration, m:dofs "floor_1.x"[1] })
  end)

  it("warns of a record that was not converted to its units", function()
    local function warnings(unit, scale, factor)
      local script = [[local abut = require "abut"
        local m = abut.model { M = { { 1 } }, K = { { 4 } } }
        m:output { name = "a", dof = 1, quantity = "acceleration", unit = %q, scale = %g }
        abut.transient(m, { ground = abut.motion { dt = 0.1, values = { 0, 0.4 * abut.g, 0 } }:scaled(%g) })]]
      support.file("units.lua", script:format(unit, scale, factor))
      return (support.shell(support.abut .. " run units.lua"))
    end
    assert.matches("are in in/s², so the ground's peak is only 0.01 g", warnings("in/s²", 1, 1), 1, true)
    assert.equal("", warnings("in/s²", 1, 1 / 0.0254))
    assert.equal("", warnings("cm/s²", 100, 0.01))
    assert.equal("", warnings("m/s²", 0.1, 0.01))
  end)

  it("gives a frame's storey shears, reduced or not", function()
    local function run(reduced)
      local m = abut.models.moment_frame { isolator = law.spring { k = 3e5 }, floor_outputs = true, reduced = reduced }
      return abut.transient(m, { ground = pulse, duration = 3 })
    end
    local r = run(true)
    same_history(r:history "shear_1", r:history "base_shear" + 8400 * r:history "base_acceleration", 1e-6)
    near(r:peak "shear_3", 4800 * r:peak "acceleration_3", 1e-3) -- the condensed joints add a little
    near(r:peak "overturning", run(false):peak "overturning", 5e-3)
  end)
end)

describe("a building in three dimensions", function()
  local damper = { at = { 0, 1.5 }, degrees = 30, law = law.oil_damper { c = 1e4 } }
  local lopsided = described(lead, { eccentricity = { 0.05, -0.1 }, dampers = { damper } })
  lopsided.bearings[5] = { at = { 0.5, 0 }, law = law.sliding_bearing { kv = 5e8, k = 1e6, mu = 0.1 } }
  local m = abut.models.isolated_building_3d(lopsided)
  local r = abut.transient(m, { ground = { pulse, other } })

  it("has a base shear that balances the inertia of its shifted masses", function()
    local more = abut.reduce(m, abut.eye(m:size()))
    more:output {
      name = "centre",
      weights = abut.sparse { { 1, 1, 1 }, { 1, 6, 0.3 }, rows = 1, cols = m:size() },
      quantity = "acceleration",
    }
    local run = abut.transient(more, { ground = { pulse, other } })
    same_history(run:history "base_shear_x", run:history "shear_x_1" - 8e3 * run:history "centre", 1e-7)
    local x, y = run:history "base_shear_x", run:history "base_shear_y"
    same_history(
      run:history "base_shear",
      x:map(function(v, i)
        return math.sqrt(v ^ 2 + y[i] ^ 2)
      end),
      1e-12
    )
    same_history(run:history "overturning_y", 3 * run:history "shear_y_1" + 2 * run:history "shear_y_2", 1e-12)
  end)

  it("has envelopes that hold the peaks between its samples", function()
    local fine = abut.transient(m, { ground = { pulse, other }, sample = 5e-4, states = true })
    local d, f = fine:states("deformation", "rubber_bearing"), fine:states("force", "rubber_bearing")
    local furthest = 0
    for i, row in ipairs(r:envelopes "rubber_bearing") do
      local travel, least, greatest = 0, math.huge, -math.huge
      for k = 1, #fine.time do
        travel = math.max(travel, math.sqrt(d:get(3 * i - 1, k) ^ 2 + d:get(3 * i, k) ^ 2))
        least = math.min(least, -f:get(3 * i - 2, k))
        greatest = math.max(greatest, -f:get(3 * i - 2, k))
      end
      near(row.travel, travel, 1e-3)
      near(row.greatest_load, greatest, 2e-3)
      support.below(math.abs(row.least_load - least), 2e-3 * greatest)
      furthest = math.max(furthest, row.travel)
    end
    near(r:peak "bearing_travel", furthest, 1e-4)
  end)

  it("keeps them, and its sums of forces, when it is saved", function()
    abut.save(support.file "building.h5", { model = m, result = r })
    local loaded = abut.load(support.file "building.h5")
    assert.same(r:envelopes "oil_damper", loaded.result:envelopes "oil_damper")
    loaded.model:output { name = "overturning", dof = "roof.twist" }
    near(abut.transient(loaded.model, { ground = { pulse, other } }):peak "base_shear", r:peak "base_shear", 1e-3)
  end)

  it("shares its weight by statics, or as it is told", function()
    local loads = abut.bearing_loads(described(lead, { eccentricity = { 0.1, 0 } }))
    near(loads[2].load, WEIGHT / 4 * (1 + 0.4 / 2), 1e-9)
    local d = described(law.sliding_bearing { kv = 5e8, k = 1e6, mu = 0.1, radius = 2 })
    for i, load in ipairs { 3e4, 9e4, 4e4, 7e4 } do
      d.bearings[i].load = load
    end
    for i, row in ipairs(abut.bearing_loads(d)) do
      near(row.load, d.bearings[i].load, 1e-6)
    end
    d.bearings[1].load = 1e6
    assert.error_matches(function()
      abut.bearing_loads(d)
    end, "but the building weighs")
    d.bearings[1].load = nil
    assert.error_matches(function()
      abut.bearing_loads(d)
    end, "every bearing")
  end)
end)

describe("an envelope", function()
  it("finds a peak that no sample is near", function()
    local m = abut.model { M = { { 1 } } }:link { name = "spring", first = 1, law = law.spring { k = 4 } }
    local row =
      abut.transient(m, { velocity = { 2 }, duration = 2, sample = 2, envelopes = true }):envelopes "spring"[1]
    near(row.travel, 1, 1e-5)
    near(row.least_load, -4, 1e-5)
    near(row.greatest_load, -4 * math.sin(4), 1e-5)
  end)

  it("measures uplift from the dish", function()
    local m = abut.model { M = abut.eye(3) }
    local dish = law.sliding_bearing { kv = 1e6, k = 1e3, mu = 0.1, radius = 2, rim = { travel = 0.5, k = 1e6 } }
    m:link { name = "bearing", first = { { 1, 2, 3 } }, gap = { 0.03, 0.2, 0 }, law = dish }
    local row = abut.transient(m, { velocity = { 0.1, 0, 0 }, duration = 1 }):envelopes "bearing"[1]
    near(row.uplift, 0.13 - 0.2 ^ 2 / 4, 1e-9)
    assert.equal(0, row.least_load)
  end)
end)

describe("a run", function()
  it("has a floor spectrum that an oscillator on that floor bears out", function()
    local m = in_line { floor_outputs = true }
    local item = m:dof { mass = 1e-3 }
    m:link { name = "mount", first = item, second = "roof.x", law = law.spring { k = 1e-3 * (2 * math.pi / 0.4) ^ 2 } }
    m:output { name = "item", dof = item, relative_to = "roof.x" }
    local r = abut.transient(m, { ground = pulse, sample = 0.002 })
    near(r:spectrum("acceleration_2", { periods = { 0.4 }, damping = 0 }).sd[1], r:peak "item", 1e-3)
    local coarse = abut.transient(m, { ground = pulse, sample = 1.3 })
    assert.error_matches(function()
      coarse:motion "roof_acceleration"
    end, "shorter `sample`")
    assert.error_matches(function()
      r:spectrum("base_shear", { periods = { 0.4 } })
    end, "'base_shear' is no acceleration: its unit is 'N'")
  end)

  it("ends about the place where a block stopped sliding", function()
    local m = abut.model { M = { { 1 } } }:link { name = "floor", first = 1, law = law.jenkins { k = 1e4, fs = 1 } }
    local r = abut.transient(m:output { name = "x", dof = 1 }, { velocity = { 1 }, duration = 3 })
    local residual, swing = r:residual "x"
    near(residual, 0.5 - 0.5e-4, 1e-5)
    near(swing, 1e-4, 1e-2)
    local stopped = abut.transient(m, { velocity = { 1 }, duration = 3, stop = { x = 0.2 } })
    support.fails("stopped by the limit on 'x'", stopped.residual, stopped, "x")
  end)
end)
