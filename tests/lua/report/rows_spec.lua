local abut, support = require "abut", require "support"

local function sample()
  local near, far = { name = "near" }, { name = "far" }
  return abut.rows({
    { law = "a", motion = near, v = 1, f = 2 },
    { law = "b", motion = near, v = 2, f = 3 },
    { law = "a", motion = far, v = 3, f = 7 },
    { law = "b", motion = far, v = 4, f = 8 },
    { law = "a", motion = far, error = "no good" },
  }, { "motion", "law" })
end

describe("abut.rows", function()
  it("lists the leading columns, the rest by name, and error last", function()
    assert.same({ "motion", "law", "f", "v", "error" }, sample():columns())
    assert.same({ "motion", "law", "f", "v" }, sample():filter { law = "b" }:columns())
  end)

  it("filters by a function, by fields and by an object's name", function()
    assert.same(
      { 7, 8 },
      sample()
        :filter(function(row)
          return (row.v or 0) > 2
        end)
        :column "f"
    )
    assert.same({ 3 }, sample():filter { law = "b", motion = "near" }:column "f")
    assert.equal(0, #sample():filter { law = "c" })
    assert.equal(1, #abut.rows { { gap = 0.1 + 0.05 }, { gap = 0.15 + 1e-12 } }:filter { gap = 0.15 })
  end)

  it("names a field that no row has, unless all have failed", function()
    support.fails("unknown field 'lwa'; did you mean 'law'?", sample().filter, sample(), { lwa = "a" })
    assert.same({}, abut.rows { { error = "no good" } }:column "f")
  end)

  it("groups in order of appearance", function()
    local groups = sample():group("law", "motion")
    assert.same({ "a", "b", "a", "b" }, groups:column "law")
    assert.same(
      { 1, 1, 2, 1 },
      groups:column(function(group)
        return #group.rows
      end)
    )
  end)

  it("refuses to group by a field that it would overwrite", function()
    local rows = abut.rows { { rows = 1, count = 2, f = 3 } }
    support.fails("'rows' is kept for the members", rows.group, rows, "rows")
    support.fails("by names 'count', and so does a result", rows.summarise, rows, "f", { by = "count" })
  end)

  it("flattens the lists that rows hold", function()
    local rows = abut.rows { { n = 1, hits = { { v = 5 }, { v = 6 } } }, { n = 2, hits = {} }, { n = 3 } }
    assert.same({ { n = 1, v = 5 }, { n = 1, v = 6 } }, { table.unpack(rows:flatten "hits") })
  end)

  it("summarises, without cancellation", function()
    local all = sample():summarise "f"
    assert.same({ 4, 5, 2, 8 }, { all.count, all.mean, all.min, all.max })
    support.near(all.deviation, math.sqrt(26 / 3), 1e-15)
    assert.same({ 4.5, 5.5 }, sample():summarise("f", { by = "law" }):column "mean")
    support.near(
      sample():summarise(function(row)
        return row.f and row.f + 1e9
      end).deviation,
      all.deviation,
      1e-7
    )
    assert.same({ count = 0 }, abut.rows {}:summarise "f")
    support.fails("the field must be", sample().summarise, sample(), "law")
  end)

  it("fits lines as the normal equations do", function()
    local free, held = sample():fit("v", "f"), sample():fit("v", "f", { origin = true })
    support.near({ free.slope, free.intercept, free.r2 }, { 11 / 5, -0.5, 121 / 130 }, 1e-14)
    support.near({ held.slope, held.r2 }, { 61 / 30, 1 - (126 - 61 ^ 2 / 30) / 26 }, 1e-14)
    support.near(sample():fit("v", "f", { by = "motion" }):column "intercept", { 1, 4 }, 1e-13)
  end)

  it("leaves out of a fit what the points do not determine", function()
    assert.same({ count = 0 }, abut.rows {}:fit("v", "f"))
    assert.same({ count = 1 }, abut.rows { { v = 1, f = 2 } }:fit("v", "f"))
    assert.same({ count = 3 }, abut.rows { { v = 0.1, f = 2 }, { v = 0.1, f = 3 }, { v = 0.1, f = 5 } }:fit("v", "f"))
    assert.same({ count = 2 }, abut.rows { { v = 0, f = 2 }, { v = 0, f = 3 } }:fit("v", "f", { origin = true }))
    assert.is_nil(abut.rows { { v = 1, f = 0.1 }, { v = 2, f = 0.1 }, { v = 4, f = 0.1 } }:fit("v", "f").r2)
  end)

  it("writes CSV that Python reads back, with every digit and with text as text", function()
    local texts = { "a,b", 'say "no"', "two\nlines", "cr\rlf", " é ", "=1+2", "-x", "@a" }
    local rows = { { text = "", x = 0.1 + 0.2 }, { x = -1e-300 } }
    for _, text in ipairs(texts) do
      rows[#rows + 1] = { text = text, x = -1 }
    end
    abut.rows(rows):write(support.file "rows.csv")
    local output = support.shell [[python3 -c "import csv
for row in csv.DictReader(open('rows.csv', newline='', encoding='utf8')):
  print(row['text'].encode().hex(), float(row['x']).hex())"]]
    local i = 0
    for hex, x in output:gmatch "(%x*) (%S+)\n" do
      i = i + 1
      local text = hex:gsub("..", function(byte)
        return string.char(tonumber(byte, 16))
      end)
      assert.same({ (rows[i].text or ""):gsub("^[=@-]", "'%0") .. "", rows[i].x }, { text, tonumber(x) })
    end
    assert.equal(#rows, i)
  end)

  it("prints a table with a line a row", function()
    local rows = abut.rows { { name = "é\nb", x = math.pi }, { name = ("é"):rep(70), x = 12345 } }
    local lines = { "name" .. (" "):rep(58) .. "x", "é b" .. (" "):rep(59) .. "3.142", ("é"):rep(57) .. "...  12345" }
    assert.equal(table.concat(lines, "\n"), tostring(rows))
    assert.equal("no rows", tostring(abut.rows {}))
    assert.equal("count  mean  deviation  min  max\n4      5     2.944      2    8", tostring(sample():summarise "f"))
  end)
end)
