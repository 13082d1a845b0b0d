local abut, support = require "abut", require "support"

describe("a plot", function()
  local line = { x = { 1, 2 }, y = { 3, 4 }, error = { 0.1, 0.2 }, label = "line" }

  it("draws stems upright from zero, as tall as their values", function()
    local path, heights = support.file "stems.svg", {}
    abut.plot { { y = { 1, 3 }, style = "stems" }, xrange = { 0, 3 }, yrange = { -1, 4 }, out = path }
    local file <close> = assert(io.open(path))
    local drawn = file:read "a":match "rgb%(%s*0, 114, 178%)'%s+d='(.-)'"
    for x1, y1, x2, y2 in drawn:gmatch "M([%d.]+),([%d.]+)%s+L([%d.]+),([%d.]+)" do
      assert.equal(x1, x2)
      heights[#heights + 1] = y1 - y2
    end
    assert.equal(2, #heights)
    assert.near(3, heights[2] / heights[1], 0.01)
  end)

  it("is written as SVG, PNG and PDF", function()
    for ending, start in pairs { svg = "<?xml", png = "\137PNG", pdf = "%PDF" } do
      local path = support.file("a plot." .. ending)
      abut.plot { panels = { { line }, { { y = { 1, 10 }, style = "points" }, ylog = true }, {} }, out = path }
      assert.equal(start, support.read(path):sub(1, #start))
    end
  end)

  it("keeps users' text as text", function()
    local text = "`touch ran` $x (0_1) @m ^2 \"q\" é"
    local path = support.file "|touch ran.svg"
    abut.plot { { y = { 1, 2 }, label = text }, title = text, xlabel = text, out = path }
    local _, copies = support.read(path):gsub(text:gsub("%p", "%%%0"), "")
    assert(copies >= 3 and not io.open "ran" and not io.open(support.file "ran"))
  end)

  it("refuses series that do not match", function()
    support.fails("2 of y, but 3 of x", abut.plot, { { x = { 1, 2, 3 }, y = { 1, 2 } } })
    support.fails("must end in .svg", abut.plot, { line, out = "a.jpg" })
  end)

  it("refuses series that it would not draw", function()
    support.fails("braces of its own", abut.plot, { x = { 1, 2 }, y = { 1, 2 } })
    support.fails("a series 3, but no series 2", abut.plot, { line, [3] = line })
    support.fails("either series or panels", abut.plot, { line, panels = { { line } } })
  end)

  it("refuses an absurd size at once", function()
    support.fails("2000000000 by 410 is over the limit of 10000", abut.plot, { line, width = 2e9 })
    support.fails("columns is at most 20, not 2000000000", abut.plot, { line, columns = 2e9 })
  end)

  it("passes on gnuplot's complaint", function()
    support.fails("gnuplot failed: all points", abut.plot, { { y = { 0 } }, ylog = true, out = support.file "a.svg" })
  end)

  it("rounds a number in its legend", function()
    assert.matches(">0%.3<", abut.plot { { y = { 10, 20 }, label = 0.1 + 0.2 } }:render "svg")
  end)

  it("goes into a report that needs no other file, and escapes its text", function()
    local path = support.file "report.html"
    abut.report {
      out = path, title = "<b>", parts = { "a & b", abut.plot { line }, abut.rows { { ["<i>"] = "<script>" } } },
    }
    local html = support.read(path)
    assert(html:find 'src="data:image/svg' and html:find "a &#38; b" and not html:find "<script>"
      and not html:find "<[bi]>")
  end)
end)
