-- Which tables are records, and how their columns are read.
local abut, support, headings = require "abut", require "support", require "support.headings"
local near, fails, read, each = support.near, support.fails, headings.read, headings.each
local g, values = abut.g, headings.values
local TIMED = headings.TIMED

describe("a table", function()
  it("is no record if it is a spectrum", function()
    each({
      "Period (s),Sa (g)",
      "T (s),PSA (g)",
      "Tn,acc (g)",
      "T (s),Se (m/s2)",
      "T (s),RotD50 (g)",
      "T (s),Sa 5% (g)",
      "period_s,acc_g",
      "Frequency (Hz),PSD (g^2/Hz)",
      "f [Hz],amplitude (g)",
      "Response spectrum at 5% damping\nT,acc (g)",
      "Period (s),Sa (g)\n# 5% damping",
      "Natural period T (s),Peak acceleration (g)",
      "period (s) spectral acceleration (g)",
      "T,Sa\ns,g",
      "Period in s, acceleration in g",
      "Freq,acc (g)",
      "T (s),S_a (g)",
      "T (s),Pseudo-acceleration (g)",
      "Spectral acceleration (g) against period",
    }, function(_, heading)
      fails("a spectrum against period or frequency", read, heading .. TIMED, { unit = "g" })
    end)
  end)

  it("is no record if it has velocities or displacements", function()
    each(
      { "t,velocity", "t,v (cm/s)", "t,v (ms-1)", "t,u (mm)", "Displacement in cm\nt,x", "Units: m/s", "t,disp_x" },
      function(_, heading)
        fails("not accelerations", read, heading .. TIMED, { unit = "g" })
      end
    )
  end)

  it("is no record if it has forces or the like, whatever a remark says", function()
    each({ "t,Base shear (kN)", "Units: g\nt,V [kips]", "Input in g\nt,Force", "t,drift (%)" }, function(_, heading)
      fails("not accelerations", read, heading .. TIMED)
      fails("`column` picks another", read, heading .. TIMED, { unit = "g" })
    end)
    each({ "t,Shear wall (g)", "t,SE (g)", "Units: g\nt,Roof (N)", "Units: g\nt,Moment frame" }, function(_, heading)
      near(read(heading .. TIMED).values, g * values, 1e-12)
    end)
  end)

  it("with a scale factor asks whether to apply it", function()
    each(
      { "# scale factor: 0.01", "Scale = 1/100", "SF=1e-2", "Multiplier;0,01", "Values must be divided by 100" },
      function(_, remark)
        local text = remark .. "\nt,acc (g)" .. TIMED
        fails("on line 1 may have been applied already: give scale = 0.01", read, text, { unit = "g" })
        near(read(text, { scale = 0.01 }).values, 0.01 * g * values, 1e-12)
        near(read(text, { scale = 1 }).values, g * values, 1e-12)
      end
    )
    local others = { "scale factor: 1.0", "Scaled by 1.5", "Scale: 1:4", "Full scale: 2 g", "Damping factor 0.05" }
    each(others, function(_, remark)
      near(read(remark .. "\nt,acc (g)" .. TIMED).values, g * values, 1e-12)
    end)
  end)

  it("may be wrapped", function()
    local given = { unit = "m/s2", dt = 0.02 }
    near(read("0.5 -1.25 0.75\n0.125\n", given).values, values, 0)
    near(read("acc (m/s2), dt = 0.02\n0.5,-1.25,0.75\n0.125\n*** End ***\n").values, values, 0)
    near(read("0 0.5 0.02 -1.25 0.04 0.75\n0.06 0.125\n", { unit = "m/s2" }).values, values, 0)
    fails("give wrapped = true", read, "0.5 -1.25\n0.25 0.125\n", given)
    fails(":2: 2 numbers, where line 1 has 3", read, "1 5 2\n4 1\n3 3 8\n1\n", given)
    fails(":4: 1 numbers, where line 1 has 2", read, "0 5\n0.02 1\n0.04 3\n0.06\n", given)
    fails(":3: 2 numbers, where line 2 has 3", read, "NS,EW,UD\n1,5,2\n-4,1\n", given)
    given.wrapped = true
    near(read("0.5 -1.25\n0.75 0.125\n", given).values, values, 0)
    near(read("0.5 -1.25 0.75 0.125", given).values, values, 0)
    fails("has no column of times", read, "0 1 5\n0.02 4 1\n0.04 3 3\n", given)
  end)

  it("needs no times if the step is known", function()
    local channels = "NS (g),EW (m/s2),G\n1,0.5,1\n-1,-1.25,2\n2,0.75,0\n0,0.125,1\n"
    near(read(channels, { dt = 0.1, column = 1 }).values, g * abut.vector { 1, -1, 2, 0 }, 1e-14)
    near(read("dt = 0.1\n" .. channels, { column = 2 }).values, values, 0)
    fails("does not state its unit", read, channels, { dt = 0.1, column = 3 })
    fails("3 columns: say which", read, channels, { dt = 0.1 })
    fails("if the table has no times, give `dt`", read, channels, { column = 2 })
    local gap = "0,1\n0.1,2\n0.2,1\n0.3,5\n0.4,1\n0.6,3\n"
    fails(":6: the first column must be time", read, gap, { unit = "g", dt = 0.1, column = 2 })
    fails("of which the first is time", read, TIMED, { unit = "g", dt = 0.02, column = 1 })
  end)

  it("is refused if its first row is damaged, but may have numbers for titles", function()
    local rest = "\n0.02,1.5,2.5\n0.04,3.5,4.5\n0.06,5.5,6.5\n"
    local function rows(text)
      return (abut.read_table(support.file("table.csv", text)):size())
    end
    for _, separator in ipairs { ",", ";", "\t" } do
      each({
        "0,#N/A,2.5",
        "#DIV/0!,1.5,2.5",
        "0,1.5,****",
        "0,NaN,2",
        "0,-nan(ind),2",
        "0,1.#INF,2",
        "0.00,,2.5",
        ",1.5,2.5",
        "0.00,1.5,",
        "0,1.S5,2.5",
        "O.00,1.5,2.5",
        "0,1.2.3,2.5",
        "0,oops,2",
        "####,1.5,2.5",
        "NaN,NaN,NaN",
        "x,1.5,2.5",
        "0,1.5,2.5,start",
        "0,-,2.5",
      }, function(_, row)
        fails(":2: ", rows, (("t,a,b\n" .. row .. rest):gsub(",", separator)))
      end)
      each(
        {
          "1st,2nd,3rd",
          "time,1,2",
          "time,0.5,1.5",
          "1F,2F,3F",
          "0 deg,90 deg,up",
          "Run 7",
          "dt,0.02",
          "-,-,-",
          "0.5 m,1.0 m,1.5 m",
          "2020-01-02",
          "1.5 g run",
        },
        function(_, row)
          assert.equal(3, rows(((row .. rest):gsub(",", separator))))
        end
      )
    end
    fails(":2: ", rows, "NS,EW\nabout 2,0.5\n1,2\n-1,3\n")
    fails(":2: ", rows, "NS,EW\nabout 0.2,0.5\n0.4,2\n0.6,3\n0.8,1\n")
    assert.equal(2, rows "period,0.02,0.05\n0.1,1,2\n0.5,3,4\n")
    assert.equal(3, rows ",0,1\n0,1.5,2.5\n1,3.5,4.5\n2,5.5,6.5\n")
  end)
end)
