local abut, support = require "abut", require "support"
local near = support.near

local walls = {
  concrete = { mass = 130, k = 4.2e5, damping = 2.0, kh = 7.4e9 },
  steel = { mass = 180, k = 1.8e7, damping = 0.4, kh = 1.2e10 },
}
local pulse = abut.signal.sine { amplitude = 0.35 * 9.81, period = 1.5, cycles = 1 }
local peaks = { "impact_force", "base_displacement", "wall_displacement", "drift_1", "roof_acceleration" }

local function building(law, wall, yielding, gap, tension)
  wall = walls[wall]
  local storey = { mass = 4800, k = 6e6, c = 1.5e4, height = 1.2, fy = yielding and 9e4 or nil, hardening = 0.02 }
  local mass = abut.law.effective_mass(8400, wall.mass)
  local contact = abut.law.impact(law, { kh = wall.kh, e = 0.7, mass = mass, indentation = 6.4e-4, tension = tension })
  return abut.models.isolated_building {
    base_mass = 8400, storeys = { storey, storey, storey },
    isolator = abut.law.friction_pendulum { weight = 22800 * 9.81, radius = 0.81, mu = 0.08, yield = 5e-4 },
    moat = { gap = gap, mass = wall.mass, k = wall.k, damping = wall.damping, contact = contact },
  }
end

local function agree(a, b, tolerance)
  for _, name in ipairs(peaks) do near(a:peak(name), b:peak(name), tolerance, name) end
end

-- OpenSees 3.8.0, Newmark at 2e-6 s: law, wall, yielding; the five peaks; the first impact's time, velocity and force.
local opensees = {
  { "linear", "concrete", false, 2.1015e5, 0.32618, 0.22568, 0.023395, 11.317, 0.44463, 0.59396, 96076 },
  { "linear", "concrete", true, 2.1015e5, 0.29227, 0.19185, 0.11906, 10.536, 0.44463, 0.59396, 96076 },
  { "linear", "steel", false, 3.3609e5, 0.11984, 0.018752, 0.037487, 32.777, 0.44295, 0.59092, 1.4355e5 },
  { "linear", "steel", true, 3.6008e5, 0.12125, 0.020089, 0.063905, 15.461, 0.44295, 0.59092, 1.4355e5 },
  { "kelvin_voigt", "concrete", false, 1.8375e5, 0.32619, 0.22569, 0.023398, 11.324, 0.44463, 0.59396, 83993 },
  { "kelvin_voigt", "concrete", true, 1.8375e5, 0.29227, 0.19185, 0.11908, 10.542, 0.44463, 0.59396, 83993 },
  { "kelvin_voigt", "steel", false, 3.3323e5, 0.11984, 0.018745, 0.037483, 32.775, 0.44295, 0.59092, 2.2626e5 },
  { "kelvin_voigt", "steel", true, 3.5684e5, 0.12125, 0.020079, 0.063907, 15.461, 0.44295, 0.59092, 2.2626e5 },
  { "jankowski", "concrete", false, 1.9648e5, 0.32627, 0.22573, 0.023408, 11.327, 0.44463, 0.59396, 77439 },
  { "jankowski", "concrete", true, 1.9648e5, 0.29233, 0.19184, 0.11916, 10.542, 0.44463, 0.59396, 77439 },
  { "jankowski", "steel", false, 3.3513e5, 0.11978, 0.018859, 0.037505, 32.779, 0.44295, 0.59092, 2.273e5 },
  { "jankowski", "steel", true, 3.59e5, 0.12117, 0.020208, 0.063904, 15.44, 0.44295, 0.59092, 2.273e5 },
  { "hertzdamp", "concrete", false, 2.3938e5, 0.32627, 0.22573, 0.023409, 11.329, 0.44463, 0.59396, 94128 },
  { "hertzdamp", "concrete", true, 2.3938e5, 0.29233, 0.19184, 0.11917, 10.544, 0.44463, 0.59396, 94128 },
  { "hertzdamp", "steel", false, 3.3528e5, 0.11979, 0.018867, 0.037511, 32.788, 0.44295, 0.59092, 2.2738e5 },
  { "hertzdamp", "steel", true, 3.5916e5, 0.12118, 0.020216, 0.063912, 15.441, 0.44295, 0.59092, 2.2738e5 },
  { "muthukumar", "concrete", false, 1.882e5, 0.32611, 0.22561, 0.023389, 11.32, 0.44463, 0.59396, 90089 },
  { "muthukumar", "concrete", true, 1.882e5, 0.29222, 0.19182, 0.11896, 10.541, 0.44463, 0.59396, 90089 },
  { "muthukumar", "steel", false, 3.3187e5, 0.11988, 0.018657, 0.03738, 32.632, 0.44295, 0.59092, 2.2545e5 },
  { "muthukumar", "steel", true, 3.5442e5, 0.12125, 0.01993, 0.064028, 15.41, 0.44295, 0.59092, 2.2545e5 },
}

describe("a pounding building", function()
  it("agrees with OpenSees within 0.5% under a sine pulse", function()
    for _, row in ipairs(opensees) do
      local r = abut.transient(building(row[1], row[2], row[3], 0.1, true), { ground = pulse, duration = 6 })
      for i, name in ipairs(peaks) do near(r:peak(name), row[3 + i], 0.005, row[1] .. " " .. name) end
      for i, key in ipairs { "time", "velocity", "force" } do near(r.impacts[1][key], row[8 + i], 0.005, key) end
    end
  end)

  local motion = abut.pulse_motion { velocity = 0.6, period = 2, duration = 9 }

  it("balances its energy with every law", function()
    for _, law in ipairs(abut.law.impact_names) do
      local r = abut.transient(building(law, "steel", true, 0.1), { ground = motion })
      local e = r.energy
      near(e.kinetic + e.strain + e.damping + e.links, e.input, 2e-5, law)
      assert(#r.impacts > 2 and r:peak "storeys.dissipation" > 0)
    end
  end)

  it("gives the same answer by exact steps as by Runge-Kutta steps alone", function()
    local m = building("hertzdamp", "concrete", true, 0.1)
    local exact = abut.transient(m, { ground = motion, duration = 12, tolerance = 1e-9 })
    local plain = abut.transient(m, { ground = motion, duration = 12, tolerance = 1e-9, dt = 0.01 })
    support.below(exact.stats.evaluations, 0.8 * plain.stats.evaluations)
    agree(exact, plain, 1e-6)
    for _, name in ipairs(exact.outputs) do
      if not name:find "slip_area" then near(exact:history(name), plain:history(name), 1e-5, name) end
    end
    near(exact.energy.damping, plain.energy.damping, 1e-6)
  end)

  it("passes yields and linear impacts by the motion's series, as Runge-Kutta steps do", function()
    for _, case in ipairs { { "linear", "concrete" }, { "muthukumar", "steel" } } do
      local m = building(case[1], case[2], true, 0.1)
      local exact = abut.transient(m, { ground = motion, duration = 12 })
      local plain = abut.transient(m, { ground = motion, duration = 12, tolerance = 1e-10, dt = 0.01 })
      support.below(exact.stats.evaluations, 15 * exact.stats.events)
      agree(exact, plain, 1e-5)
      assert.is_true(#plain.impacts > 1)
      assert.equal(#plain.impacts, #exact.impacts)
      for i, want in ipairs(plain.impacts) do
        for _, field in ipairs { "time", "velocity", "force", "duration" } do
          near(exact.impacts[i][field], want[field], 1e-5, field)
        end
      end
      near(exact:history "roof_acceleration", plain:history "roof_acceleration", 1e-5)
      for _, kind in ipairs { "input", "damping", "links" } do
        near(exact.energy[kind], plain.energy[kind], 1e-5, kind)
      end
    end
  end)

  -- A step load gives u = (1 - cos t) f / k, and here a quarter of a turn passes between samples.
  local function stepped_oscillator(gap)
    local m = abut.model { M = abut.diag { 1 }, K = abut.diag { 1 } }
    m:load { name = "push", dofs = { 1 }, values = { 1 } }
    m:output { name = "u", dof = 1 }
    m:link { name = "stop", first = m:dof { mass = 1 }, second = 1, gap = gap, law = abut.law.penalty { k = 1 } }
    return abut.transient(m, { loads = { push = abut.motion { dt = 1.4, values = { 1, 1, 1, 1, 1, 1, 1, 1 } } } })
  end

  it("finds a peak that lies within an exact step", function()
    local r = stepped_oscillator(3)
    support.below(r.stats.evaluations, 14) -- setting up takes 11, and one Runge-Kutta step 7
    support.below(r:history "u":peak(), 1.96)
    near(r:peak "u", 2, 1e-7)
  end)

  it("finds a graze that lies within an exact step", function()
    local r = stepped_oscillator(1.999)
    near(r.impacts[1].time, math.acos(-0.999), 1e-4)
  end)

  it("has peaks that do not depend on the samples", function()
    local m = building("linear", "concrete", false, 0.1)
    local coarse = abut.transient(m, { ground = motion, sample = 1 })
    agree(coarse, abut.transient(m, { ground = motion, sample = 1e-3 }), 5e-4)
    support.below(coarse:history "impact_force":peak(), coarse:peak "impact_force" / 2)
  end)

  it("is solved by every method, each with its own step", function()
    for _, law in ipairs { "kelvin_voigt", "hertzdamp" } do
      local m = building(law, "steel", true, 0.1)
      local reference = abut.transient(m, { ground = pulse, duration = 1.3 })
      for _, method in ipairs { "chung_lee", "central_difference", "newmark", "hht", "generalized_alpha" } do
        agree(abut.transient(m, { ground = pulse, duration = 1.3, method = method }), reference, 0.005)
      end
    end
  end)

  it("takes a zero gap and a start in contact as limits of their neighbours", function()
    for _, law in ipairs(abut.law.impact_names) do
      local function run(gap)
        return abut.transient(building(law, "concrete", false, gap), { ground = pulse, duration = 2 })
      end
      local touching, pressed = run(0), run(-1e-4)
      agree(run(1e-9), touching, 2e-3)
      near(pressed:peak "base_displacement", touching:peak "base_displacement", 0.02)
      assert.equal(1, pressed:history "moat.contact_area"[1])
      support.below(math.max(touching.energy.error, pressed.energy.error), 1e-4)
    end
  end)

  it("stops exactly at a limit", function()
    local r = abut.transient(building("linear", "steel", true, 0.1), { ground = motion, stop = { drift_ratio = 0.02 } })
    assert.equal("drift_ratio", r.stopped)
    near(r:peak "drift_ratio", 0.02, 1e-7)
    near(math.abs(r:history "drift_ratio"[#r.time]), 0.02, 1e-7)
  end)
end)

describe("a generated pulse", function()
  it("has the velocity of Mavroeidis and Papageorgiou, and ends at rest", function()
    local motion = abut.pulse_motion { velocity = 0.8, period = 2, shaking = 0, dt = 0.002 }
    local m = abut.model { M = { { 1 } } }:output { name = "v", dof = 1, quantity = "velocity" }
    local r = abut.transient(m, { ground = motion })
    near(r:peak "v", 0.8, 1e-4)
    support.below(math.abs(r:history "v"[#r.time]), 1e-9)
    assert(motion.name:find "^generated")
  end)

  it("repeats from its seed, and scales to a peak", function()
    local function make(seed) return abut.pulse_motion { velocity = 1, period = 1, seed = seed, duration = 5 } end
    near(make(3).values, make(3).values, 0)
    assert((make(3).values - make(4).values):peak() > 1)
    near(make(3):scaled { pga = 5 }:pga(), 5, 1e-14)
  end)

  it("is refused at once if it is absurdly long, or one of absurdly many", function()
    support.fails("1000000 samples, not 9000001", abut.pulse_motion, { velocity = 1, period = 1, duration = 9e4 })
    support.fails("2000000000 motions are over the limit of 10000", abut.pulse_motions, { count = 2e9 })
  end)
end)

describe("the study", function()
  for study, product in pairs {
    moat_wall_sweep = "moat_wall_sweep.html", one_earthquake = "one_earthquake.png", impact_laws = "impact_laws.png",
  } do
    it(study .. " runs", function()
      local lines = { "time (s),acceleration (m/s2)" }
      for i, a in ipairs(abut.pulse_motion { velocity = 0.9, period = 2, duration = 6 }.values) do
        lines[i + 1] = ("%g,%g"):format((i - 1) * 0.01, a)
      end
      local record = support.file("pulses/pulse.csv", table.concat(lines, "\n"))
      local argument = study == "moat_wall_sweep" and "pulses" or record
      local output, status = support.shell(("%s run %s/studies/%s.lua %s"):format(support.abut, support.root, study,
        argument))
      assert(status == 0 and not output:find "failed", output)
      assert(#support.read(support.file("out/" .. product)) > 1e4)
    end)
  end
end)
