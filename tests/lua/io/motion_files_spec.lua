-- Records of ground motion. The samples are those that seed the fuzzer.
local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local function sample(name)
  return support.read("tests/fuzz/seeds/motion/" .. name)
end
local function read(text, options)
  return abut.read_motion(support.file("a record.txt", text), options)
end

local function changed(name, from, to)
  local text, count = sample(name):gsub(from, to, 1)
  assert.equal(1, count)
  return text
end

local function check(motion, dt, unit, values)
  near(motion.dt, dt, 1e-14)
  near(motion.values, unit * abut.vector(values), 1e-14)
end

local samples = {
  ["peer.at2"] = { 0.01, abut.g, { 0.01, -0.02, 0.03, -0.04, 0.05, -0.03 } },
  ["table.csv"] = { 0.01, 0.01, { 10.5, -20.25, 30, -40 } },
  ["knet.ew"] = { 0.1, 0.01, { 0, 100, -100, 0, 50, -50, 0, 0, 10, -10 } },
  ["esm.asc"] = { 0.005, 0.01, { 1, -2.5, 0.5 } },
  ["csmip.v2"] = { 0.02, 0.01, { -3, 100000, -10000.5 } },
  ["usgs.smc"] = { 0.005, 0.01, { 1.5, -22.5, -0.5 } },
  ["cosmos.v2c"] = { 0.02, 0.01, { 1.5, 1234.5, -200.25 } },
  ["geonet.v2a"] = { 0.02, 0.001, { 15, -12345.5, 200 } },
  ["analyser.uff"] = { 0.0025, abut.g, { 0.5, -1, 0.25 } },
  ["wrapped.txt"] = { 0.005, 0.001, { 10.5, -200.25, 30, -40 } },
}

describe("a record", function()
  for name, want in pairs(samples) do
    it("reads from " .. name .. ", however it was saved", function()
      for how, save in pairs(require "support.savings") do
        local read_well, cause = pcall(function()
          check(read(save(sample(name))), table.unpack(want))
        end)
        assert(read_well, ("%s: %s"):format(how, cause))
      end
    end)
  end

  for _, name in ipairs { "peer.at2", "csmip.v2", "usgs.smc", "cosmos.v2c", "analyser.uff" } do
    it("is whole or refused, wherever " .. name .. " is cut", function()
      local text, path = sample(name), support.file "cut"
      for length = 0, #text do
        assert(io.open(path, "wb")):write(text:sub(1, length)):close()
        local whole, motion = pcall(abut.read_motion, path)
        if whole then
          check(motion, table.unpack(samples[name]))
        end
      end
    end)
  end

  it("may have PEER's older headings", function()
    for _, line in ipairs { "6  0.0100  NPTS, DT", "NPTS=  6, dt= .01000" } do
      check(read(changed("peer.at2", "NPTS[^\n]*", line) .. "0 0\nEnd of data\n"), table.unpack(samples["peer.at2"]))
    end
  end)

  it("has channels", function()
    local up = read(sample "csmip.v2", { channel = 2 })
    check(up, 0.01, 0.01, { -1.25, 1234.5 })
    assert.equal("a record#2", up.name)
    check(read(sample "cosmos.v2c", { channel = 2 }), 0.02, abut.g, { 0.25, -0.5 })
    check(read(sample "geonet.v2a", { channel = 2 }), 0.02, 0.001, { -250, 500 })
    check(read(sample "analyser.uff", { channel = 2 }), 0.01, 0.001, { 100, -200, 50 })
    fails("no channel 3: the file has 2", read, sample "csmip.v2", { channel = 3 })
    fails("`column` is for tables", read, sample "esm.asc", { column = 2 })
  end)

  it("may be a universal file with binary values", function()
    local heading = sample("analyser.uff"):match "    58\n(.-NONE\n) +5%.0"
    for order, mark in ipairs { "<", ">" } do
      for number_type, real in pairs { [2] = "f", [4] = "d" } do
        local bytes = string.pack(mark .. real:rep(3), 0.5, -1, 0.25)
        local text = heading:gsub("2         3", number_type .. "         3")
        local set = ("    -1\n    58b%6d     2          11%12d\n%s"):format(order, #bytes, text) .. bytes .. "    -1\n"
        check(read(set .. set, { channel = 2 }), table.unpack(samples["analyser.uff"]))
        fails("is cut short", read, set:sub(1, -10))
      end
    end
  end)

  it("is refused with the cause", function()
    for _, case in ipairs {
      { ":3: these are not accelerations", "peer.at2", "ACCELERATION.-\n", "VELOCITY IN UNITS OF CM/S\n" },
      { "cut short after 6 of its 7 values", "peer.at2", "  6,", "  7," },
      { "2000000000 values are announced", "peer.at2", "  6,", "2000000000," },
      { ":6: more than the 5 values", "peer.at2", "  6,", "  5," },
      { ":5: expected a number, not 'NaN", "peer.at2", "%-%.2000000E%-01", "NaN" },
      { "a positive step", "peer.at2", "%.0100 ", "0 " },
      { "cut short after 10 of its 20 values", "knet.ew", "%(s%)  1", "(s)  2" },
      { ":14: expected a scale", "knet.ew", "/8000", "/0" },
      { "not accelerations", "esm.asc", "ACCELERATION", "ACCELERATION RESPONSE SPECTRUM" },
      { "not accelerations", "esm.asc", "cm/s^2", "cm/s" },
      { "lacks 'NDATA:'", "esm.asc", "NDATA", "COUNT" },
      { ":1: these are not accelerations", "usgs.smc", "2 CORRECTED ACCELEROGRAM", "3 VELOCITY" },
      { "the steps are uneven", "usgs.smc", "0%.2000000E%+03", "0.1700000E+39" },
      { "more than the 2 values", "csmip.v2", "3 POINTS OF ACCEL", "2 POINTS OF ACCEL" },
      { "a digitiser's counts", "cosmos.v2c", "cm/sec2%(04%)", "counts(50)" },
      { "does not state its time step", "cosmos.v2c", "  20%.", "-999." },
      { "expected a number, not 'End", "cosmos.v2c", "3 acceleration", "4 acceleration" },
      { "GeoNet's volume 1", "geonet.v2a", "Corrected", "Uncorrected" },
      { "expected a number, not 'Corrected", "geonet.v2a", "   200%.0", "" },
      { "not a time history", "analyser.uff", "    1         1    0", "    4         1    0" },
      { "not accelerations, but quantity 13", "analyser.uff", "        12", "        13" },
      { "cut short", "analyser.uff", "2         3", "2         7" },
      { ":5: the first column must be time in even steps", "table.csv", "0%.03", "0.035" },
      { ":1: these are not accelerations", "table.csv", "acceleration %(cm/s2%)", "velocity (cm/s)" },
      { ":2: expected numbers, not '0,#N/A'", "table.csv", "10%.5", "#N/A" },
      { ":2: expected numbers, not 'NaN,10.5'", "table.csv", "\n0,", "\nNaN," },
      { ":4: 1 numbers, where line 2 has 2", "table.csv", ",30", "," },
    } do
      fails(case[1], read, changed(table.unpack(case, 2)))
    end
    fails("volume 1", read, "Uncorrected Accelerogram Data\n1 2\n")
    fails("the file is empty", read, "")
    fails("line 2 holds a zero byte", read, "1\n2\0\n3\n")
    fails(":3: both '.' and ','", read, 't,gal\n0.00,998\n0.01,"1,234"\n')
    fails(":3: both '.' and ','", read, "t;gal\n0,00;998\n0,01;1.234\n")
    fails("save it as CSV", read, "PK\3\4\0\0\0")
    local sac = ("\0"):rep(304) .. "%s" .. ("\0"):rep(132) .. ("-12345  "):rep(24)
    fails("SAC files are not read: read it with ObsPy", read, (sac:gsub("%%s", "\6\0\0\0")))
    fails("SAC files", read, (sac:gsub("%%s", "\0\0\0\7")))
    fails("SAC files", read, ("0.01\n"):rep(15) .. "0 6 0 0 9\n" .. ("-12345  -12345  -12345\n"):rep(14))
    fails("miniSEED files", read, "000001D TEST   HNEXX\7\228\0\2")
    fails("miniSEED files", read, "MS\3\0")
    fails("LS-DYNA keyword files", abut.read_mesh, support.file("a.k", "$ bar\n*KEYWORD\n*NODE\n"))
    fails("ANSYS cdb files", abut.read_matrix, support.file("a.cdb", "/COM,bar\nNBLOCK,6,SOLID\n"))
    fails("No such file", abut.read_motion, support.file "absent")
  end)
end)

describe("a table of accelerations", function()
  it("reads as spreadsheets and Fortran write it", function()
    for _, text in ipairs {
      "Test 3;\n;\nZeit [s];a [cm/s²]\n0;10,5\n0,01;−20,25\n;\n0,02;30\n0,03;-40\n",
      '"t","acc (gal)"\n"0","10,5"\n"0,01","-20,25"\n"0,02","30"\n"0,03","-40"',
      "t\tacc (gal)\n0\t10,5\n0,01\t-20,25\n0,02\t30\n0,03\t-40\n",
      "t acc(gal)\n0 10,5\n0,01 -20,25\n0,02 30\n0,03 -40\n",
      "time (ms), acc (mm/s^2)\n0, 1.05D+02\n10, -2.025d2\n20, .3+003\n30, -400.\n",
      "# units: gal, dt = 0.01\n10.5\n-20.25\n30\n-40\n",
    } do
      check(read(text), table.unpack(samples["table.csv"]))
    end
  end)

  it("needs what it does not state, and is not contradicted", function()
    fails("does not state its unit", read, "1\n3\n2\n", { dt = 0.1 })
    fails("does not state its time step", read, "1\n3\n2\n", { unit = "g" })
    fails("does not state its time step", read, "n,acc (g)\n1,5\n2,7\n3,6\n")
    check(read("1\n3\n2\n", { unit = "in/s2", dt = 0.1 }), 0.1, 0.0254, { 1, 3, 2 })
    fails("states its time step as 0.01", read, sample "table.csv", { dt = 0.02 })
    fails("states its unit as 0.01", read, sample "table.csv", { unit = "g" })
    fails("unit 'furlong'", read, sample "table.csv", { unit = "furlong" })
  end)

  it("may have more columns, of which one is chosen", function()
    local text = "time,acc (g),vel (cm/s),acc (gal)\n0,1,2,3\n0.5,4,5,6\n"
    check(read(text, { column = 2 }), 0.5, abut.g, { 1, 4 })
    check(read(text, { column = 4 }), 0.5, 0.01, { 3, 6 })
    fails("not accelerations", read, text, { column = 3 })
    fails("4 columns: say which", read, text)
  end)

  it("is refused if a single column holds something else", function()
    local given = { unit = "g", dt = 0.1 }
    fails("the accelerations are missing", read, table.concat(abut.range(0, 11), ",\n"), given)
    fails("12 is the number of values", read, "12\n" .. ("0.5\n"):rep(12), given)
    fails(":1: expected numbers, not '#N/A'", read, "#N/A\n1\n3\n", given)
    fails("if the comma is a decimal mark", read, "0,5\n0,25\n-0,5\n", given)
    check(read("0,5;\n0,25;\n", given), 0.1, abut.g, { 0.5, 0.25 })
  end)

  it("gives back any double that is printed in full", function()
    math.randomseed(1)
    local values, lines = {}, {}
    for i = 1, 500 do
      lines[i] = ("%." .. math.random(17) .. "g"):format((math.random() - 0.5) * 10.0 ^ math.random(-40, 40))
      values[i] = tonumber(lines[i])
    end
    assert.same(values, read(table.concat(lines, "\n"), { unit = "m/s2", dt = 1 }).values:totable())
  end)
end)

describe("a folder of records", function()
  it("is read in order, without its clutter", function()
    for name, text in pairs {
      ["b.EW"] = sample "knet.ew",
      ["b.NS"] = sample "knet.ew",
      ["a.AT2"] = sample "peer.at2",
      ["a.VT2"] = "velocities",
      README = "words",
      [".hidden"] = "",
      ["_SearchResults.csv"] = "words",
    } do
      support.file("records/" .. name, text)
    end
    local motions = abut.read_motions(support.file "records")
    assert.same({ "a", "b.EW", "b.NS" }, { motions[1].name, motions[2].name, motions[3].name, motions[4] })
    assert.equal(1, #abut.read_motions(support.file "records", { match = "%.NS$" }))
    near(motions[1]:scaled { pga = 2 }.values, 40 * abut.vector(samples["peer.at2"][3]), 1e-14)
    near(motions[1]:scaled(3):pga(), 0.15 * abut.g, 1e-14)
    support.file("records/notes.txt", "words")
    fails("notes.txt:1: no row is of numbers", abut.read_motions, support.file "records")
    fails("no records match '*.AT2', which is a Lua", abut.read_motions, support.file "records", { match = "*.AT2" })
    fails("match is no Lua pattern", abut.read_motions, support.file "records", { match = "[" })
  end)
end)
