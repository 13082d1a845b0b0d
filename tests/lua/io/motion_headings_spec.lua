-- What the headings of tables state, in the many ways that people write them.
local abut, support, headings = require "abut", require "support", require "support.headings"
local near, fails, read, each = support.near, support.fails, headings.read, headings.each
local g, values = abut.g, headings.values
local TIMED, ALONE, COUNTED = headings.TIMED, headings.ALONE, headings.COUNTED

describe("a unit", function()
  it("may be spelt in many ways, in a title or as an option", function()
    each({
      ["g"] = g,
      ["G"] = g,
      ["g's"] = g,
      ["mg"] = g / 1e3,
      ["milli-g"] = g / 1e3,
      ["milli g"] = g / 1e3,
      ["µg"] = g / 1e6,
      ["μg"] = g / 1e6,
      ["\xB5g"] = g / 1e6,
      ["ug"] = g / 1e6,
      ["µ-g"] = g / 1e6,
      ["microg"] = g / 1e6,
      ["%g"] = g / 100,
      ["% of g"] = g / 100,
      ["g/10"] = g / 10,
      ["0.001 g"] = g / 1e3,
      ["1e-3 g"] = g / 1e3,
      ["g x 1e-3"] = g / 1e3,
      ["×10⁻³ g"] = g / 1e3,
      ["10^-3 g"] = g / 1e3,
      ["g*10**-2"] = g / 100,
      ["1/1000 g"] = g / 1e3,
      ["thousandths of a g"] = g / 1e3,
      ["g-units"] = g,
      ["nano-g"] = g / 1e9,
      ["microns/s2"] = 1e-6,
      ["in./sec./sec"] = 0.0254,
      ["Gal"] = 0.01,
      ["mGal"] = 1e-5,
      ["m/s²"] = 1,
      ["m/s\xB2"] = 1,
      ["m/s^2"] = 1,
      ["m/s/s"] = 1,
      ["m/sec**2"] = 1,
      ["ms-2"] = 1,
      ["m s^-2"] = 1,
      ["m·s⁻²"] = 1,
      ["m.s-2"] = 1,
      ["ms^{-2}"] = 1,
      ["m / s2"] = 1,
      ["m/(s^2)"] = 1,
      ["m_s2"] = 1,
      ["mps2"] = 1,
      ["metres per second squared"] = 1,
      ["CM/SEC/SEC"] = 0.01,
      ["cms-2"] = 0.01,
      ["mm s-2"] = 1e-3,
      ["µm/s2"] = 1e-6,
      ["nm/s^2"] = 1e-9,
      ["in/s2"] = 0.0254,
      ["inches/sec/sec"] = 0.0254,
      ["ft/s^2"] = 0.3048,
    }, function(unit, size)
      near(read(("time (s),acc (%s)"):format(unit) .. TIMED).values / size, values, 1e-12)
      near(read(("Acceleration in %s\nt,a"):format(unit) .. TIMED).values / size, values, 1e-12)
      near(read(TIMED, { unit = unit }).values / size, values, 1e-12)
    end)
  end)

  it("counts by where it stands", function()
    each({
      ["t,Channel G (cm/s2)"] = 0.01,
      ["t,Sensor (G) [cm/s2]"] = 0.01,
      ["t,a_g (m/s2)"] = 1,
      ["t,acc_g"] = g,
      ["t,Filtered acceleration (g units)"] = g,
      ["t,PGA-scaled sine wave (m/s2)"] = 1,
      ["Acceleration in cm/s2 of unit G"] = 0.01,
      ["t,acc_x_g"] = g,
      ["t,acc/g"] = g,
      ["t,acc gal"] = 0.01,
      ["t,ch1_cm/s2"] = 0.01,
      ["t,acc\ns,g"] = g,
      ["TIME,ACC\n(S),(G)"] = g,
      ["t,NS (G)"] = g,
      ["t,acc (NS, g)"] = g,
      ["Units: m/s2\nt,acc_g"] = 1,
      ["# UNITS OF G"] = g,
      ["The units are (g)"] = g,
      ["Unit,gal\nt,x"] = 0.01,
      ["El Centro NS (g)"] = g,
      ["Acceleration in cm/s2\nBuilding G roof"] = 0.01,
      ["Acceleration in cm/s2\nRoof, block (G)"] = 0.01,
      ["Acceleration in G block (cm/s2)"] = 0.01,
      ["Peak acceleration (g): 0.35\nt,acc (gal)"] = 0.01,
      ["Scaled to 0.4 g, acceleration in m/s2"] = 1,
      ["Units: gal\nEl Centro (0.35 g)"] = 0.01,
      ["Original units: gal\nt,acc (g)"] = g,
      ["t (s),acc (g)\n---,---\n# run 3"] = g,
      ["时间(s),加速度(gal)"] = 0.01,
      ["Acceleration (g) at level 3"] = g,
      ["0 deg component, acceleration (g)"] = g,
      ["t,acc in in/s2"] = 0.0254,
      ["Shear wave velocity (m/s): 760\nUnits: g"] = g,
      ["Sensor at 3 m, range 2 g\nacceleration [m/s2]"] = 1,
      ["Acceleration in g\nHigh velocity pulse"] = g,
      ["Acceleration (g), station 5"] = g,
      ["t,Accel. g"] = g,
      ["Spectrum-compatible record\nt,acc (g)"] = g,
      ["Matched to the design spectrum, acceleration in g"] = g,
      ["Period (s): 0.02\nt,acc (g)"] = g,
      ["time,SA (g)"] = g,
      ["Frequency range 0.1-25 Hz, acc (g)"] = g,
      ["El Centro (NS), acc (g)"] = g,
      ["Time history (Kobe), acc (g)"] = g,
      ["Acceleration in G. Recorded at the roof"] = g,
      ["Imperial Valley (US), acc (g)"] = g,
      ["Time history (NS) in g"] = g,
      ["Ms 6.9, station MS, time and acceleration (g)"] = g,
      ["Record of 20 ms steps, acc (g)"] = g,
      ["Acceleration (g) 2 floors up"] = g,
      ["Long period motion, acc (g)"] = g,
      ["t,acc (g) x2"] = g,
      ["Units: g\ntime,ns"] = g,
      ["Units: g\ntime us"] = g,
      ["Time, s;Acc, g"] = g,
      ["TIME (S),ACC (G) (NS)"] = g,
    }, function(heading, size)
      local motion = read(heading .. TIMED)
      near(motion.values, size * values, 1e-12)
      near(motion.dt, 0.02, 1e-12)
    end)
  end)

  it("is asked for if it is not stated, or is in doubt", function()
    each({
      "Table acceleration, e.g. for run 4",
      "Acceleration of building G",
      "t,Accel G",
      "Acceleration, Gal Oya station",
      "Acceleration converted from cm/s2",
      "t,G",
      "t,a_g",
      "t,acc (kg)",
      "Acceleration, PGA = 0.35 g",
      "Peak acceleration (g) = 0.35",
      "t,acc (g x 1000)",
      "t,acc (0.35 g)",
      "t,1000*acc (g)",
      "t,acc (g) x 1e-3",
      "t,acc (g)/100",
      "t,acc (mV/g)",
      "t,acc/1000 (g)",
      "t,acc (gal)/981",
      "Acceleration in g\nUnits: gal",
      "Acceleration in G block",
      "Acceleration by G. Housner",
      "t,acc (g1)",
      "Acceleration, sensor of 5 g",
      "Acceleration, fig. 3 g",
      "t,Sensor G",
      "Acceleration at site G",
      "Acceleration (G. Housner)",
      "# record g",
      "# mass in g",
      "# weight (g) 250",
      "t,acc (g) [1e-3]",
    }, function(_, heading)
      fails('give it, as in unit = "g"', read, heading .. TIMED)
      near(read(heading .. TIMED, { unit = "m/s2" }).values, values, 0)
    end)
    fails("as 'acc (mcg)' on line 1 has no known unit", read, "t,acc (mcg)" .. TIMED)
    fails("as 'g x 1000' on line 1 has a factor", read, "t,acc (g x 1000)" .. TIMED)
  end)
end)

describe("a step", function()
  it("comes from times in any unit", function()
    each({
      ["time (ms)"] = 0.02,
      ["TIME [MS]"] = 0.02,
      ["t/ms"] = 0.02,
      ["time_ms"] = 0.02,
      ["t_ms"] = 0.02,
      ["timeMs"] = 0.02,
      ["time (hundredths of a second)"] = 0.2,
      ["time in msec"] = 0.02,
      ["Zeit [µs]"] = 2e-5,
      ["time (microseconds)"] = 2e-5,
      ["t (ns)"] = 2e-8,
      ["milliseconds"] = 0.02,
      ["time (10 ms)"] = 0.2,
      ["t (1/100 s)"] = 0.2,
      ["time (s x 1e-3)"] = 0.02,
      ["Times are in ms\nt"] = 0.02,
      ["x (ms)"] = 0.02,
      ["dt = 0.02 s\ntime"] = 0.02,
      ["Units: ms and g\nt"] = 0.02,
      ["Time (milli-sec)"] = 0.02,
      ["Sampling time (ms)"] = 0.02,
      ["time (ms since trigger)"] = 0.02,
      ["time (µ s)"] = 2e-5,
      ["time (relative)"] = 20,
    }, function(title, dt)
      near(read(title .. ",acc (g)" .. COUNTED).dt, dt, 1e-12)
    end)
    near(read("time (ms) acc (ms-2)" .. COUNTED:gsub(",", " ")).dt, 0.02, 1e-12)
    near(read("time ms acc g" .. COUNTED:gsub(",", " ")).dt, 0.02, 1e-12)
  end)

  it("comes from a heading", function()
    each({
      "dt=0.005",
      "DT = .0050 SEC",
      "dt=5 msec",
      "dt=5ms",
      "dt: 5000 µs",
      "dt=1/200",
      "dt = 1/200 s",
      "Δt = 0,005 s",
      "dt (ms) = 5",
      "dt_ms=5",
      "time step of 5 milliseconds",
      "delta t = 5 x 10^-3 s",
      "sampling interval: 5e-3",
      "sampled at 200 Hz",
      "Sample rate (Hz);200",
      "fs = 0.2 kHz",
      "200 samples/s",
      "samples per second: 200",
      "sps=200",
      "rate 200 Hz",
      "dt=5*10^-3",
      "at 0.005 sec intervals",
      "4 points at equal spacing of 0.005 sec",
      "dt = 0.005, 200 sps",
      "dt=0.005, Ms 6.9",
      "dt = 0.005 Ms 6.9",
      "step 3, low-pass at 25 Hz, dt = 0.005 in g",
    }, function(_, words)
      near(read("# acc (g), " .. words .. ALONE).dt, 0.005, 1e-12)
    end)
  end)

  it("is asked for if it is in doubt", function()
    each({
      "acc (g), dt = 5" .. ALONE,
      "acc (g), dt = 0.01, then dt = 0.02" .. ALONE,
      "acc (g), dt = 200 Hz" .. ALONE,
      "time (20 ms),acc (g)" .. COUNTED,
      "time (ticks),acc (g)" .. COUNTED,
      "time (days),acc (g)" .. TIMED,
      "time (мс),acc (g)" .. TIMED,
      "depth (m),acc (g)" .. TIMED,
      "f,amplitude (g)" .. TIMED,
      "acc (g), dt = 0.5 m sec" .. ALONE,
      "acc (g), dt = 1/2^8" .. ALONE,
      "acc (g), fs = 2k" .. ALONE,
      "acc (g), fs = 1,024 Hz" .. ALONE,
      "acc (g), fs = 2 048 Hz" .. ALONE,
      "time (s x 1000),acc (g)" .. COUNTED,
      "acc (g), low-pass at 25 Hz" .. ALONE,
    }, function(_, text)
      fails("give it, as in dt = 0.01", read, text)
      assert.equal(0.25, read(text, { dt = 0.25 }).dt)
    end)
  end)
end)

describe("a motion", function()
  it("says where its unit and step came from", function()
    local motion = read("Run 3\nt (ms),acc (g)" .. COUNTED)
    assert.same({ unit = "'g' on line 2", dt = "the first column, in 'ms' on line 2" }, motion:source())
    assert.matches("unit from 'g' on line 2", tostring(motion), 1, true)
    motion = read("dt = 5 ms" .. ALONE, { unit = "g" })
    assert.same({ unit = "the option `unit`", dt = "'dt = 5 ms' on line 1" }, motion:source())
    assert.is_nil(motion:scaled(2):source())
  end)

  it("draws a warning if it is implausible", function()
    assert.matches("a peak of 12.5 g is implausible", read(TIMED, { unit = "10 g" }):source().warning, 1, true)
    assert.matches("which is from 'mm/s2' on line 1", read("t,a (mm/s2)" .. TIMED):source().warning, 1, true)
    assert.matches("a step of 20 s is implausible", read("t,a (g)" .. COUNTED):source().warning, 1, true)
  end)
end)
