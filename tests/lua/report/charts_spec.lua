local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

-- The numbers that gnuplot is given: a list of lines for each series.
local function data(figure)
  local blocks = {}
  for block in figure.script:gmatch "<< END\n(.-)END" do
    local lines = {}
    for line in block:gmatch "[^\n]+" do
      lines[#lines + 1] = load("return {" .. line:gsub(" ", ",") .. "}")()
    end
    blocks[#blocks + 1] = lines
  end
  return blocks
end

-- Where each piece of text stands in the SVG.
local function places(figure)
  local svg = figure:render "svg":gsub("</?tspan[^>]*>", "")
  local found = {}
  for x, y, text in svg:gmatch "translate%(([%d.]+),([%d.]+)%)[^>]*>%s*<text>%s*(.-)</text>" do
    found[text] = found[text] or {}
    table.insert(found[text], { x = tonumber(x), y = tonumber(y) })
  end
  return found
end

local function sample()
  local rows = abut.tabulate { x = { 2, 2, 2, 1, 1, 1 }, y = { 10, 20, 60, 1, 2, 3 }, wall = "steel" }
  table.insert(rows, { x = 3, wall = "steel", error = "no good" })
  return rows
end

describe("summarise", function()
  it("gives NumPy's percentiles, and the spread", function()
    local rows = abut.tabulate { f = { 40, 15, 50, 35, 20 } }
    local s = rows:summarise("f", { percentiles = { 0, 2.5, 40, 100 }, spread = true })
    near({ s.p0, s["p2.5"], s.p40, s.p100, s.spread }, { 15, 15.5, 29, 50, 35 / 65 }, 1e-15)
    assert.same({ count = 0 }, abut.rows {}:summarise("f", { percentiles = { 50 }, spread = true }))
    fails("from 0 to 100, not 101", rows.summarise, rows, "f", { percentiles = { 101 } })
  end)
end)

describe("rows", function()
  it("name a pair of records by its members", function()
    local x = abut.motion { name = "north", dt = 1, values = { 0, 1 } }
    local y = abut.motion { name = "east", dt = 1, values = { 0, 1 } }
    local rows = abut.rows { { pair = { x, y } }, { pair = { false, y } }, { pair = { x, y, name = "Kobe" } } }
    rows:write(support.file "pairs.csv")
    assert.equal("pair\nnorth + east\n'- + east\nKobe\n", support.read(support.file "pairs.csv"))
    assert.same({ 3, 1 }, { #rows:group "pair", #rows:filter { pair = "north + east" } })
  end)

  it("come from columns of one length, and pivot to one value a cell", function()
    fails("there are 2 of a, but 3 of b", abut.tabulate, { a = { 1, 2 }, b = abut.ones(3) })
    local rows = abut.tabulate { mode = { 1, 1, 2 }, basis = { "p", "q", "q" }, hz = { 5, 6, 7 } }
    local wide = rows:pivot("hz", { down = "mode", across = "basis" })
    assert.same({ { mode = 1, p = 5, q = 6 }, { mode = 2, q = 7 } }, { table.unpack(wide) })
    fails("two values fall in one cell", sample().pivot, sample(), "y", { down = "x", across = "wall" })
  end)
end)

describe("rows:plot", function()
  it("draws means and deviations in the order of x, without the failed rows", function()
    local curve = data(sample():plot { x = "x", y = "y" })[1]
    near(curve, { { 1, 2, 1, 0, 0 }, { 2, 30, math.sqrt(700), 0, 0 } }, 1e-11)
  end)

  it("draws a median in a band of percentiles", function()
    local curve = data(sample():plot { x = "x", y = "y", centre = "median", band = { 25, 75 } })[1]
    assert.same({ 2, 20, 0, 15, 40 }, curve[2])
  end)

  it("draws every point, with the line of least squares", function()
    local points, line = table.unpack(data(sample():plot { x = "x", y = "y", fit = "origin" }))
    assert.same({ 6, { 0, 0 } }, { #points, line[1] })
    near(line[#line], { 2, 2 * 186 / 15 }, 1e-11)
  end)

  it("draws a heat map whose cells meet", function()
    local rows = abut.tabulate { x = { 1, 1, 3, 7 }, y = 5, z = { 1, 2, 4, 8 } }
    local figure = rows:plot { x = "x", y = "y", z = "z" }
    assert.same(
      { { 1, 5, 0, 2, 4.5, 5.5, 1.5 }, { 3, 5, 2, 5, 4.5, 5.5, 4 }, { 7, 5, 5, 9, 4.5, 5.5, 8 } },
      data(figure)[1]
    )
    assert(places(figure).z)
  end)

  it("colours a heat map over all its values, those at the edge too", function()
    local rows = abut.tabulate { x = { 0.3, 0.5, 0.3, 0.5 }, y = { 1e6, 1e6, 1e7, 1e7 }, z = { 3, 5, 9, 28 } }
    assert(places(rows:plot { x = "x", y = "y", z = "z", ylog = true })["25"])
  end)

  it("names the places of an axis of names, and takes the share of what is true", function()
    local figure =
      abut.tabulate { law = { "a`b`", "c", "c" }, failed = { true, false, true } }:plot { x = "law", y = "failed" }
    local at = places(figure)
    assert(at["a`b`"][1].x < at.c[1].x)
    assert.equal(0.5, data(figure)[1][2][2])
  end)

  it("widens an axis to show a limit, in the axis's unit", function()
    local at = places(
      sample():with_units { y = "m" }:plot { x = "x", y = "y", units = { y = "cm" }, limits = { y = { 100, "cap" } } }
    )
    near(at.cap[1].y, at["10000"][1].y, 0.3)
  end)

  it("writes a figure for each value, within the folder given", function()
    local rows = abut.tabulate { x = { 1, 2 }, wall = { "a b", "../c" } }
    assert.equal(2, #rows:plot { x = "x", y = "x", figures = "wall", out = support.file "each/{wall}.svg" })
    assert.matches("wall: a b", support.read(support.file "each/a_b.svg"))
    assert.matches("wall: ../c", support.read(support.file "each/_._c.svg"))
    fails("needs {wall} in it", rows.plot, rows, { x = "x", y = "x", figures = "wall", out = "a.svg" })
  end)

  it("draws no rows, one row, and only failed ones", function()
    for _, rows in ipairs { {}, { { x = 1, y = 0 } }, { { error = "no good" } } } do
      assert.matches(
        "<svg",
        abut.rows(rows):plot { x = "x", y = "y", by = "x", panels = "y", fit = "line" }:render "svg"
      )
    end
  end)

  it("names what is wrong", function()
    local rows = sample()
    fails("did you mean 'wall'", rows.plot, rows, { x = "x", y = "y", by = "wal" })
    fails("did you mean 'wall'", rows.plot, rows, { x = "x", y = "y", labels = { wal = "a" } })
    fails("wall must be", rows.plot, rows, { x = "x", y = "wall" })
    fails("band is two percentiles", rows.plot, rows, { x = "x", y = "y", band = { 5 } })
  end)
end)

describe("r:plot", function()
  it("thins a long history, but keeps its extremes", function()
    local m = abut.model { M = { { 1 } }, K = { { 1e4 } }, C = { { 1 } } }:output { name = "u", dof = 1 }
    local r = abut.transient(m, { velocity = { 1 }, duration = 5, sample = 1e-4 })
    local drawn = abut.matrix(data(r:plot "u")[1]):col(2)
    assert(#drawn < 5000)
    near({ drawn:min(), drawn:max() }, { r:history "u":min(), r:history "u":max() }, 1e-11)
  end)
end)

describe("axes", function()
  it("are equal when asked, and only in that panel", function()
    local line = { x = { 0, 40 }, y = { 100, 120 } }
    local at = places(abut.plot { panels = { { line, equal = true }, { line } } })
    near(at["10"][1].x - at["0"][1].x, at["100"][1].y - at["110"][1].y, 0.01)
    assert(at["100"][2].y - at["110"][2].y > 1.2 * (at["10"][2].x - at["0"][2].x))
  end)

  it("have round numbers at logarithmic places", function()
    local at = places(abut.plot { { x = { 3, 70 }, y = { 1e-8, 1e-3 } }, xlog = true, ylog = true })
    near(at["10"][1].x - at["5"][1].x, at["20"][1].x - at["10"][1].x, 0.01)
    assert(at["10⁻⁸"] and at["10⁻⁵"] and at["50"])
  end)

  it("stay with a figure that becomes a panel", function()
    local part = sample():plot { x = "x", y = "y", title = "first" }
    local at = places(abut.plot { panels = { part, { { y = { 1, 2 } } } }, letters = true })
    assert(at["(a) first"] and at.x and at["(b) "])
  end)
end)

describe("a report", function()
  it("numbers its figures and tables, and gives columns units and even digits", function()
    local rows = abut.tabulate { gap = { 0.08, 0.1 }, force = { 123456.7, 5e4 } }:with_units { gap = "m", force = "N" }
    local figure = rows:plot { x = "gap", y = "force" }
    local path = support.file "numbered.html"
    local section = { heading = "More", { figure, caption = "<own>" }, { rows, units = { force = "MN" }, digits = 2 } }
    abut.report { out = path, title = "", parts = { figure, rows, section } }
    local html = support.read(path)
    for _, text in ipairs {
      "Figure 1.</strong> Force against gap.",
      "Figure 2.</strong> &#60;own&#62;",
      "Table 2.",
      "<th>force (kN)</th>",
      "<td>123.5</td><td>8</td>",
      "<td>50.0</td><td>10</td>",
      "<td>0.123</td>",
    } do
      assert(html:find(text, 1, true), text)
    end
  end)

  it("states the version, the script and its inputs", function()
    support.file("inputs/record.txt", "12345")
    support.file(
      "made.lua",
      [[require "abut".report { out = "made.html", title = "", parts = {}, inputs = { gaps = { 0.1 } } }]]
    )
    assert.equal("", (support.shell(support.abut .. " run made.lua --records=inputs")))
    local html = support.read(support.file "made.html")
    for _, text in ipairs {
      "abut " .. abut.version,
      "abut run made.lua --records=inputs",
      "record.txt</td><td>5<",
      ">0.1<",
      "<pre>require",
    } do
      assert(html:find(text, 1, true), text)
    end
  end)
end)
