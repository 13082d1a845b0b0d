local abut, support = require "abut", require "support"
local near, law, g = support.near, abut.law, abut.g

local MASS = 2e4
local target = abut.code_spectrum { sms = 1.5, sm1 = 0.6, tl = 8 }

local function building(bearing)
  local bearings = {}
  for i, at in ipairs { { -2, -1 }, { 2, -1 }, { 2, 1 }, { -2, 1 } } do
    bearings[i] = { at = at, law = bearing }
  end
  return {
    plan = { 12, 3 },
    base_mass = MASS / 2,
    bearings = bearings,
    storeys = { { mass = MASS / 2, k = 4e6, c = 2e4, height = 1 } },
  }
end

local function pendulums(mu)
  return building(law.sliding_bearing { kv = 1e8, cv = 1e5, k = 2e7, mu = mu, radius = 2.5 })
end

describe("the lateral force estimate", function()
  it("meets the closed forms of a friction pendulum", function()
    local x, y = table.unpack(abut.lateral_force(pendulums(0.05), { target = target }))
    local D = x.displacement
    near(x.stiffness, MASS * g * (1 / 2.5 + 0.05 / D), 1e-3)
    near(x.damping, 2 / math.pi * 0.05 / (0.05 + D / 2.5), 2e-3)
    near(x.coefficient, 1.5 + 2 * (x.damping - 0.2), 1e-12)
    near(D, g * 0.6 * x.period / (4 * math.pi ^ 2 * x.coefficient), 1e-3)
    near(x.restoring_force, MASS * g * D / 5, 1e-3)
    near(x.total_displacement, 1.15 * D, 1e-12)
    near(y.total_displacement, D * (1 + 6 * 12 * 0.6 / (12 ^ 2 + 3 ^ 2)), 1e-6)
    near(x.fixed_period, 2 * math.pi * math.sqrt(MASS / 2 / 4e6), 1e-6)
  end)

  it("is the same in kips and inches, and refuses a gravity that its units do not explain", function()
    local inch, kip = 0.0254, 4448.2216
    local stiffness = kip / inch -- also the unit of mass
    local function described(length, k)
      local bearing = law.sliding_bearing { kv = 1e8 / k, k = 2e7 / k, mu = 0.05, radius = 2.5 / length }
      local bearings = {}
      for i, at in ipairs { { -3, -2 }, { 3, -2 }, { 3, 2 }, { -3, 2 } } do
        bearings[i] = { at = { at[1] / length, at[2] / length }, law = bearing }
      end
      local storey = { mass = 1e4 / k, k = 4e6 / k, height = 3 / length }
      return { plan = { 6 / length, 4 / length }, base_mass = 1e4 / k, bearings = bearings, storeys = { storey } }
    end
    local function estimate(d)
      return abut.lateral_force(d, { target = target })[1]
    end
    local d = described(inch, stiffness)
    d.units = { length = "in", force = "kip" }
    assert.error_matches(function()
      abut.models.isolated_building_3d(d)
    end, "give `gravity` in in/s²")
    d.gravity = g / inch
    local si = estimate(described(1, 1))
    near(estimate(d).displacement * inch, si.displacement, 1e-6)
    near(estimate(d).base_shear * kip, si.base_shear, 1e-6)
    d.units = nil
    assert.error_matches(function()
      estimate(d)
    end, "state the building's `units`")
  end)

  it("counts a dashpot at the effective period", function()
    local d = building(law.rubber_bearing { kv = 1e8, k = 5e4 })
    d.dampers = { { at = { 0, 0 }, degrees = 60, law = law.oil_damper { c = 4e4 } } }
    local x, y = table.unpack(abut.lateral_force(d, { target = target }))
    near(x.period, 2 * math.pi * math.sqrt(MASS / 2e5), 3e-3)
    near(x.damping, 1e4 / (2 * math.sqrt(2e5 * MASS)), 3e-3)
    near(y.damping, 3 * x.damping, 3e-3)
  end)

  it("takes the bearings that are sold", function()
    for _, bearing in ipairs {
      law.triple_pendulum {
        radii = { 0.4, 2, 2 },
        mu = { 0.02, 0.06, 0.09 },
        travel = { 0.05, 0.4, 0.4 },
        yield = 1e-3,
        kv = 1e8,
      },
      law.rubber_bearing { kv = 1e8, k = 3e4, strength = 3e3, yield = 0.01, smooth = true },
      law.sliding_bearing { kv = 1e8, cv = 1e5, k = 2e7, radius = 2.5, mu = { slow = 0.03, fast = 0.06, rate = 50 } },
    } do
      local x, y = table.unpack(abut.lateral_force(building(bearing), { target = target }))
      near(x.displacement, y.displacement, 1e-6)
      assert.is_true(x.damping > 0.1 and x.damping < 0.4, x.damping)
    end
  end)
end)

describe("the check of an isolated building", function()
  local function pulse(seed)
    return abut.pulse_motion {
      velocity = 0.5,
      period = 1.5 + seed / 4,
      gamma = 1.2,
      seed = seed,
      duration = 6,
      dt = 0.02,
    }
  end

  it("has the envelopes of triple pendulums, which a run keeps only if asked", function()
    local function triples(mu)
      local surfaces = { radii = { 0.4, 2, 2 }, mu = { 0.02, mu, mu }, travel = { 0.1, 0.6, 0.6 } }
      surfaces.yield = 2e-3
      surfaces.kv = 1e8
      return building(law.triple_pendulum(surfaces))
    end
    local check = abut.check_isolation {
      building = triples,
      bounds = { lower = 0.06, upper = 0.1 },
      target = target,
      motions = { { pulse(1), pulse(2) } },
      eccentricity = 0,
    }
    near(check.bearings[1].travel, check.governing.corner_travel, 0.02)
  end)

  it("takes no pendulum's landing for a blow on a wall, nor does the search for a gap", function()
    local function doubles(mu)
      local surfaces = { radii = { 2, 2 }, mu = { mu, mu }, travel = { 1, 1 }, yield = 2e-3, kv = 1e8, cv = 2e5 }
      return building(law.double_pendulum(surfaces))
    end
    local function walled(gap)
      local d = doubles(0.1)
      d.moat = { gap = gap, mass = 60, k = 6e6, damping = 0.4, contact = law.penalty { k = 1e8 }, elements = 1 }
      return abut.models.isolated_building_3d(d)
    end
    local tossed = { pulse(1), pulse(2), abut.motion { dt = 0.05, values = { 0, -3 * g, 0, 0 } } }
    assert.is_true(#abut.transient(walled(5), { ground = tossed }).impacts > 0)
    assert.equal(5, abut.smallest_gap { model = walled, motions = { tossed }, gaps = { 5 } }.gap)
    local check = abut.check_isolation {
      building = doubles,
      bounds = { lower = 0.1, upper = 0.1 },
      target = target,
      motions = { tossed },
      eccentricity = 0,
      wall = { mass = 60, k = 6e6, damping = 0.4, contact = law.penalty { k = 1e8 }, elements = 1 },
      widths = { 2 },
    }
    assert.same({ 0, 0 }, { check.narrower[1].records_that_strike, check.narrower[1].impact_force })
  end)

  it("asks for the moat that runs made one by one ask for", function()
    local motions = { { pulse(1), pulse(2) }, { pulse(3), pulse(4) } }
    local check = abut.check_isolation {
      building = pendulums,
      bounds = { lower = 0.05, upper = 0.1 },
      target = target,
      motions = motions,
      wall = { mass = 100, k = 1e6, contact = law.penalty { k = 1e7 }, elements = 2 },
      widths = { 0.5, 2 },
    }
    near(check.scaling.periods[1], 0.75 * abut.lateral_force(pendulums(0.1), { target = target })[1].period, 1e-6)
    assert.same({ 8, "lower", false }, { #check.means, check.governing.bound, check.criteria[1].met })
    local d, mean = pendulums(0.05), 0
    local sign, axis = check.governing.offset:match "(.)(.)"
    d.eccentricity = { 0, 0 }
    d.eccentricity[axis == "x" and 1 or 2] = tonumber(sign .. "0.05")
    for i, pair in ipairs(motions) do
      local factor, travel = check.scaling.factors[i], 0
      local r = abut.transient(
        abut.models.isolated_building_3d(d),
        { ground = { pair[1]:scaled(factor), pair[2]:scaled(factor) } }
      )
      local x, y, twist = r:history "base_x", r:history "base_y", r:history "base_twist"
      for _, corner in ipairs { { 6, 1.5 }, { -6, 1.5 }, { 6, -1.5 }, { -6, -1.5 } } do
        for k = 1, #x do
          travel = math.max(travel, math.sqrt((x[k] - corner[2] * twist[k]) ^ 2 + (y[k] + corner[1] * twist[k]) ^ 2))
        end
      end
      mean = mean + travel / 2
    end
    near(check.governing.corner_travel, mean, 2e-3)
    assert.equal(math.max(check.governing.corner_travel, check.least_moat), check.moat)
    assert.same({ 2, 0 }, check.narrower:column "records_that_strike")
    assert.matches("Section 17.3 is NOT met", tostring(check))
  end)

  it("is a study that takes a folder of records", function()
    for seed, name in ipairs { "RSN1_A000.csv", "RSN1_A090.csv" } do
      local motion, lines = pulse(seed), { "time (s),acceleration (g)" }
      for i = 100, 250 do
        table.insert(lines, ("%g,%.8g"):format((i - 100) * 0.02, motion.values[i] / g))
      end
      support.file("pair/" .. name, table.concat(lines, "\n"))
    end
    local output, status =
      support.shell(("%s run %s/studies/asce7_check.lua pair --sm1 0.5"):format(support.abut, support.root))
    assert(status == 0, output)
    assert.matches("The moat must be at least %d+ mm", output)
    assert.matches("left to the engineer", support.read(support.file "out/asce7_check.html"))
  end)
end)
