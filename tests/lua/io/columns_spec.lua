local abut, lfs, support = require "abut", require "lfs", require "support"

local function reloaded(value)
  abut.save(support.file "columns.h5", value)
  return abut.load(support.file "columns.h5"), lfs.attributes(support.file "columns.h5", "size")
end

describe("a saved list of rows", function()
  it("takes space in proportion to its numbers, and holds a shared record once", function()
    local motion = abut.pulse_motion { velocity = 0.6, period = 2, duration = 10 }
    local rows = {}
    for i = 1, 6000 do
      rows[i] =
        { motion = motion, law = "hertz", gap = i / 7, count = i, impacts = { { force = i / 3 }, { force = 0.5 } } }
    end
    local loaded, size = reloaded(abut.rows(rows))
    support.below(size, 4 * 8 * 4 * 6000, "bytes, against four times those of the numbers")
    assert.same(rows[4321].impacts, loaded[4321].impacts)
    assert.equal(motion:pga(), loaded[6000].motion:pga())
    assert.equal(6000, loaded:summarise("count").max)
  end)

  it("keeps every kind of value exactly", function()
    local values =
      { 1, 1.0, -0.0, false, true, "", "a/b", {}, { false, { "x" }, [0] = 1, [9] = 2 }, math.huge, math.mininteger }
    local list = { note = "named" }
    for i = 1, 40 do
      list[i] = i % 5 == 0 and i or { mixed = values[i % 12], ["#" .. i % 3] = i }
    end
    local loaded = reloaded { deep = list }.deep
    assert.same(list, loaded)
    assert.same(
      { "integer", "float", -math.huge },
      { math.type(loaded[1].mixed), math.type(loaded[2].mixed), 1 / loaded[3].mixed }
    )
    list[2].matrix = abut.eye(2)
    support.near(reloaded(list)[2].matrix, abut.eye(2), 0)
  end)

  it("keeps the units and labels of the whole and of each row, whether it is short or long", function()
    local m = abut.model { M = { { 1 } }, K = { { 4 } } }:output { name = "u", dof = 1, unit = "m" }
    local r = abut.transient(m, { velocity = { 0.01 }, duration = 1 })
    for _, count in ipairs { 2, 20 } do
      local list = {}
      for i = 1, count do
        list[i] = r:peaks { "u", v = 1000 * i }
      end
      local rows = abut.rows(list):with_labels { v = "Shear at 5%\tdrift" }
      local loaded = reloaded { rows = rows:with_units { v = "N" } }.rows
      assert.equal(tostring(rows:with_units { v = "N" }), tostring(loaded))
      assert.equal("Shear at 5%\tdrift", require "abut.report.captions".of(loaded).v.label)
      assert.matches("(mm)", tostring(abut.rows { loaded[2] }), 1, true)
    end
    support.fails("captions are damaged", require "abut.core".columns.with_captions, {}, "u\tm")
  end)

  it("refuses what cannot be saved, and columns that do not fit", function()
    local list = abut.range(1, 20)
    for text, value in pairs { ["a function cannot be saved"] = print, ["holds itself"] = list, ["is NaN"] = 0 / 0 } do
      list[7] = { value }
      support.fails(text, reloaded, list)
    end
    support.fails("do not fit together", require "abut.core".columns.unpack, { lengths = { 1 << 40 }, fields = {} })
  end)

  it("of layout 2 still loads, with its units", function()
    local rows = abut.load "tests/lua/samples/columns.h5"
    assert.same({ n = 20, force = 5, law = "hertz", impacts = { { time = 2.5 } } }, rows:filter({ n = 20 })[1])
    assert.equal("N", require "abut.report.captions".of(rows).force.unit)
  end)
end)
