local abut, support = require "abut", require "support"
local near, below, fails = support.near, support.below, support.fails

local function pulse(seed, velocity)
  return abut.pulse_motion { velocity = velocity or 0.5, period = 1 + seed / 5, seed = seed, duration = 6, dt = 0.02 }
end
local record = pulse(1)

local function oscillator(period, ratio)
  local omega = 2 * math.pi / period
  local m = abut.model { M = abut.diag { 1 }, K = abut.diag { omega ^ 2 }, C = abut.diag { 2 * ratio * omega } }
  for name, quantity in pairs { sd = "displacement", sv = "velocity", sa = "acceleration" } do
    m:output { name = name, dof = 1, quantity = quantity }
  end
  return m
end

describe("abut.spectrum", function()
  it("finds the overshoot of a step between two samples", function()
    local step, periods = abut.motion { dt = 10, values = { 1, 1 } }, { 0.3, 1, 7 }
    for _, ratio in ipairs { 0, 0.05, 0.6 } do
      local overshoot = 1 + math.exp(-math.pi * ratio / math.sqrt(1 - ratio ^ 2))
      local s = abut.spectrum(step, { periods = periods, damping = ratio })
      for i = 1, #periods do near(s.psa[i], overshoot, 1e-12) end
    end
  end)

  it("agrees with a run of each oscillator", function()
    local periods = { 0.017, 0.1, 1, 20 }
    local s = abut.spectrum(record, { periods = periods })
    for i, period in ipairs(periods) do
      local run = abut.transient(oscillator(period, 0.05), { ground = record, tolerance = 1e-10, dt = period / 50 })
      for _, name in ipairs { "sd", "sv", "sa" } do near(s[name][i], run:peak(name), 1e-5, name .. " at " .. period) end
    end
  end)

  it("gives the ground's peak at no period, and refuses what it cannot do", function()
    assert.equal(record:pga(), abut.spectrum(record, { periods = { 0 } }).psa[1])
    fails("a period must be", abut.spectrum, record, { periods = { 1e9 } })
    fails("below 1", abut.spectrum, record, { periods = { 1 }, damping = 1 })
  end)
end)

describe("records", function()
  it("are scaled to a spectrum by the mean of the logarithms", function()
    local periods = { 0.5, 2 }
    local psa = abut.spectrum(record, { periods = periods }).psa
    local scaled, factor = abut.scale_to_spectrum(record, { periods = periods, psa = { 2 * psa[1], 8 * psa[2] } })
    near(factor, 4, 1e-12)
    near(scaled.values, 4 * record.values, 1e-12)
    scaled = abut.scale_to_spectrum({ record, record:scaled(4), record }, { periods = periods, psa = psa })
    near(scaled[3].values, record.values / 2, 1e-12)
    fails("zero throughout", abut.scale_to_spectrum, record:scaled(0), { periods = { 1 }, psa = { 1 } })
  end)

  it("lose no component to a hole or a named key", function()
    fails("write false", abut.scale_to_spectrum, { record, nil, record }, { periods = { 1 }, psa = { 1 } })
    fails("or a list", abut.rotate_motion, { record, record, vertical = record }, 1)
    fails("motion 1: a record", abut.ida,
      { model = oscillator(1, 0), motions = { { record, nil, record } }, intensities = { 1 } })
  end)

  it("are turned anticlockwise", function()
    local x, y = abut.motion { dt = 1, values = { 1, 2, 3 } }, abut.motion { dt = 1, values = { 4, 5 } }
    local quarter = abut.rotate_motion({ x, y, y }, 90)
    near(abut.hcat(quarter[1].values, quarter[2].values), { { -4, 1 }, { -5, 2 }, { 0, 3 } }, 1e-15)
    assert.equal(y, quarter[3])
    near(abut.rotate_motion(x, 30)[2].values, x.values / 2, 1e-15)
    fails("steps of x and y differ", abut.rotate_motion, { x, record }, 1)
  end)
end)

describe("abut.fragility", function()
  local function stripes(list)
    local rows = {}
    for _, stripe in ipairs(list) do
      for i = 1, stripe[3] do rows[#rows + 1] = { intensity = stripe[1], failed = i <= stripe[2], motion = i } end
    end
    return rows
  end

  it("passes through two stripes, with their binomial errors", function()
    local fit = abut.fragility(stripes { { 1, 20, 40 }, { 2, 39, 40 } }, { failed = "failed", confidence = 0.95 })
    local z = 1.959963984540054 -- the quantile of 39/40
    near(fit.median, 1, 1e-8)
    near(fit.dispersion, math.log(2) / z, 1e-8)
    near(fit:at(2), 0.975, 1e-8)
    local deviation = math.sqrt(0.25 / 40) * math.sqrt(2 * math.pi) -- of the probit at the first stripe
    near(math.log(fit.median_interval[2]), z * deviation * fit.dispersion, 1e-7)
  end)

  it("fits a curve that falls", function()
    local fit = abut.fragility(stripes { { 1, 30, 40 }, { 4, 10, 40 } }, { failed = "failed" })
    near(fit.median, 2, 1e-8)
    assert.is_true(fit.falling)
  end)

  it("has intervals that cover the truth as often as they claim, when records are used again", function()
    local random, trials, covered, naive = abut.random(5), 100, 0, 0
    for _ = 1, trials do
      local rows = {}
      for motion = 1, 25 do
        local capacity = math.exp(0.4 * math.sqrt(-2 * math.log(1 - random())) * math.cos(2 * math.pi * random()))
        for level = -4, 4 do
          rows[#rows + 1] = { intensity = 1.2 ^ level, failed = 1.2 ^ level > capacity, motion = motion }
        end
      end
      local function covers(cluster)
        local interval = abut.fragility(rows, { failed = "failed", cluster = cluster }).median_interval
        return interval[1] < 1 and interval[2] > 1 and 1 or 0
      end
      covered, naive = covered + covers "motion", naive + covers()
    end
    below(math.abs(covered / trials - 0.9), 3 * math.sqrt(0.9 * 0.1 / trials))
    below(naive, covered - 10)
  end)

  it("says when the rows fix no curve", function()
    local options = { failed = "failed" }
    fails("no case failed", abut.fragility, stripes { { 1, 0, 5 } }, options)
    fails("parts the failures", abut.fragility, stripes { { 1, 0, 5 }, { 2, 3, 5 }, { 3, 5, 5 } }, options)
    fails("does not depend", abut.fragility, stripes { { 1, 2, 5 }, { 2, 2, 5 } }, options)
    fails("row 1 has no result", abut.fragility, { { intensity = 1, error = "lost" } }, options)
  end)
end)

describe("abut.ida", function()
  it("gives an oscillator the displacement that its intensity stands for", function()
    local motions = { record, pulse(2) }
    local rows = abut.ida { model = oscillator(1, 0.05), motions = motions, intensities = { 1, 3 }, period = 1 }
    assert.equal(4, #rows)
    for _, row in ipairs(rows) do near(row.sd, row.intensity / (2 * math.pi) ^ 2, 1e-4) end
  end)
end)

describe("abut.smallest_gap", function()
  local motions, reach = {}, {}
  for i = 1, 4 do
    motions[i] = pulse(i)
    reach[i] = abut.spectrum(motions[i], { periods = { 2 * math.pi }, damping = 0 }).sd[1]
  end
  table.sort(reach)
  local function search(more)
    more.motions, more.gaps = motions, more.gaps or { reach[1] / 2, 2 * reach[4] }
    function more.model(gap)
      return abut.models.isolated_building {
        base_mass = 1, storeys = {}, isolator = abut.law.spring { k = 1 },
        moat = { gap = gap, mass = 0.1, k = 1e6, damping = 1, contact = abut.law.linear { k = 1e3 } },
      }
    end
    return abut.smallest_gap(more)
  end

  it("finds the spectral displacement that the allowed share of records exceeds", function()
    near(search { tolerance = 1e-4 }.gap, reach[4], 2e-4 / reach[4])
    local found = search { tolerance = 1e-4, probability = 0.25, limits = { impact_force = 0 } }
    near(found.gap, reach[3], 2e-4 / reach[3])
    assert.same({ 1, 0 }, { found.gaps[1].impact, found.gaps[#found.gaps].impact })
    near(found.gaps[1].impact_low, 4 / (4 + 1.6448536 ^ 2), 1e-6)
  end)

  it("takes a limit on a link set's output, and refuses an empty table of limits", function()
    local found = search { limits = { ["moat.force"] = 0 } }
    assert.same({ 1, 0 }, found.gaps:column "failure")
    fails("limits is empty", search, { limits = {} })
  end)

  it("has no answer if the widest gap fails, and names a wrong output", function()
    assert.is_nil(search { gaps = { reach[1] / 2 } }.gap)
    fails("impact_force", search, { limits = { impact_forse = 1 } })
  end)
end)
