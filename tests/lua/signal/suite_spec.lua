local abut, support = require "abut", require "support"
local near = support.near

local function pulse(seed, duration)
  return abut.pulse_motion {
    velocity = 0.3 + seed / 10,
    period = 1 + seed / 3,
    seed = seed,
    duration = duration or 6,
    dt = 0.02,
  }
end

describe("the spectrum of a pair", function()
  it("is the greatest and the median of the spectra of the pair, turned degree by degree", function()
    local pair, periods = { pulse(1), pulse(2, 5) }, { 0, 0.03, 0.3, 2 }
    local turned = {}
    for degrees = 0, 179 do
      turned[degrees + 1] = abut.spectrum(abut.rotate_motion(pair, degrees)[1], { periods = periods })
    end
    local greatest = abut.spectrum(pair, { periods = periods, combine = "rotd100" })
    local median = abut.spectrum(pair, { periods = periods, combine = "rotd50" })
    local srss = abut.spectrum(pair, { periods = periods, combine = "srss" })
    for _, key in ipairs { "sd", "sv", "sa", "psa" } do
      for i = key:find "a" and 1 or 2, #periods do
        local all = {}
        for k, spectrum in ipairs(turned) do
          all[k] = spectrum[key][i]
        end
        near(srss[key][i], math.sqrt(all[1] ^ 2 + all[91] ^ 2), 1e-9)
        table.sort(all)
        near(greatest[key][i], all[180], 1e-9)
        near(median[key][i], (all[90] + all[91]) / 2, 1e-9)
      end
    end
  end)

  it("needs a rule, and one step", function()
    assert.error_matches(function()
      abut.spectrum({ pulse(1), pulse(2) }, { periods = { 1 } })
    end, "needs combine")
    local other = abut.motion { dt = 0.01, values = { 0, 1 } }
    assert.error_matches(function()
      abut.spectrum({ pulse(1), other }, { periods = { 1 }, combine = "srss" })
    end, "steps")
  end)
end)

describe("a target spectrum", function()
  it("has each branch of ASCE 7's", function()
    local psa = abut.code_spectrum { sms = 2, sm1 = 1, tl = 4, periods = { 0, 0.05, 0.5, 2, 8 } }.psa
    for i, want in ipairs { 0.8, 1.4, 2, 0.5, 1 / 16 } do
      near(psa[i], want * abut.g, 1e-12)
    end
  end)

  it("is read from a table, and not beyond it", function()
    local file = support.file("site.csv", '\239\187\191"T (s)","Sa (g)"\r\n0,0.5\r\n1,1.5 # peak\r\n\r\n3;0.5')
    near(abut.code_spectrum { table = file, periods = { 2.5 } }.psa[1], 0.75 * abut.g, 1e-12)
    assert.error_matches(function()
      abut.code_spectrum { table = file, periods = { 4 } }
    end, "needed at 4 s")
    assert.error_matches(function()
      abut.code_spectrum { table = { { 1, 1 }, { 1, 2 } } }
    end, "must rise")
    local damaged = support.file("damaged.csv", "0 1\n1 0,5\n")
    assert.error_matches(function()
      abut.code_spectrum { table = damaged }
    end, "damaged.csv:2:")
  end)
end)

describe("a scaled suite", function()
  it("has a mean that touches the target from above, between the periods that were tried too", function()
    local site = { sms = 1.5, sm1 = 0.9, tl = 8 }
    local suite = { { pulse(1), pulse(2), pulse(3) }, { pulse(4), pulse(5) } }
    local options = { target = abut.code_spectrum(site), range = { 0.5, 3 }, combine = "rotd100", ratio = 0.9 }
    local scaled, scaling = abut.scale_suite(suite, options)
    near(scaled[1][3]:pga(), scaling.factors[1] * suite[1][3]:pga(), 1e-12)
    site.periods = abut.vector(abut.range(100, 600)) / 200
    local target, mean, least = abut.code_spectrum(site), abut.zeros(#site.periods), math.huge
    for _, pair in ipairs(scaled) do
      mean = mean + abut.spectrum(pair, { periods = site.periods, combine = "rotd100" }).psa / 2
    end
    for i = 1, #mean do
      least = math.min(least, mean[i] / target.psa[i])
    end
    near(least, 0.9, 2e-3)
  end)

  it("levels its records, unless it is to be uniform", function()
    local suite, target = { pulse(1), pulse(1):scaled(3) }, { periods = { 1 }, psa = { 5 } }
    local factors = select(2, abut.scale_suite(suite, { target = target })).factors
    near(factors[1], 3 * factors[2], 1e-12)
    factors = select(2, abut.scale_suite(suite, { target = target, uniform = true })).factors
    assert.equal(factors[1], factors[2])
  end)
end)

describe("components", function()
  local function paired(names)
    local motions, found = {}, {}
    for name in names:gmatch "%S+" do
      table.insert(motions, abut.motion { name = name, dt = 1, values = { 0, 1 } })
    end
    local records, unpaired = abut.pair_motions(motions)
    for i, record in ipairs(records) do
      found[i] = ("%s %s %s"):format(record[1].name, record[2].name, record[3] and record[3].name or "-")
    end
    return table.concat(found, ", "), #unpaired
  end

  it("are paired by the endings of their names", function()
    assert.same(
      { "RSN6_ELC180 RSN6_ELC270 RSN6_EL-UP", 1 },
      { paired "RSN6_EL-UP RSN6_ELC180 RSN6_ELC270 RSN61_ELC270" }
    )
    assert.equal("E06140 E06230 -, E07140 E07230 -", (paired "E06140 E07140 E06230 E07230"))
    assert.equal("a.EW a.NS a.UD, a.EW2 a.NS2 -", (paired "a.UD a.NS a.EW a.EW2 a.NS2"))
    assert.equal("tabasFN tabasFP -, 065-E 065-N 065-V", (paired "tabasFP tabasFN 065-N 065-E 065-V"))
    assert.equal("H.D..HNE.D.1 H.D..HNN.D.1 H.D..HNZ.D.1", (paired "H.D..HNE.D.1 H.D..HNN.D.1 H.D..HNZ.D.1"))
  end)

  it("are refused where the names leave doubt", function()
    assert.error_matches(function()
      paired "quake1 quake2"
    end, "not at right angles")
    assert.error_matches(function()
      paired "a000 a090 a180"
    end, "the same component")
  end)
end)
