local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

-- A mass between two stops, which it meets at a known speed: the force is speed √(k m), for a time π √(m / k).
local function rattle(speed, unit)
  local m = abut.model { M = { { 100 } } }
  m:link { name = "stops", first = { 1, 0 }, second = { 0, 1 }, gap = 0.01, law = abut.law.penalty { k = 1e8 } }
  m:link { name = "hinge", first = 1, law = abut.law.spring { k = 1e-9 } }
  m:output { name = "u", dof = 1, unit = unit, label = "Travel" }
  return abut.transient(m, { velocity = { -speed }, duration = 0.2, sample = 1e-4 })
end

local function texts(figure)
  local found = {}
  for text in figure:render "svg":gsub("</?tspan[^>]*>", ""):gmatch "<text>%s*(.-)</text>" do
    found[text] = true
  end
  return found
end

describe("a link set's outputs", function()
  it("have units in an SI model, but for a force that might be a moment", function()
    local units = rattle(1, "m").units
    assert.same(
      { "N", "J", "1" },
      { units["stops.force"], units["stops.dissipation"], units["stops.contact_fraction"] }
    )
    assert.same({ "1", "1" }, { units["stops.contact_area"], units["stops.slip_area"], units["hinge.force"] })
  end)

  it("have none in a model that states none, or states others", function()
    for _, r in ipairs { rattle(1), rattle(1, "mm"), rattle(1, "N") } do
      assert.same({}, { r.units["stops.force"], r.units["stops.dissipation"], r:collisions():units().velocity })
    end
  end)

  it("take the unit of an unscaled output of the set", function()
    local m = abut.model { M = { { 1 } } }
    m:link { name = "a", first = 1, law = abut.law.spring { k = 1 } }
    m:link { name = "b", first = 1, law = abut.law.spring { k = 1 } }
    m:output { name = "moment", link = "a", scale = -1, unit = "N m" }
    m:output { name = "scaled", link = "b", scale = 1e-3, unit = "kN" }
    local units = abut.transient(m, { velocity = { 1 }, duration = 1 }).units
    assert.same({ "N m" }, { units["a.force"], units["b.force"] })
  end)
end)

describe("collisions", function()
  local r = rattle(1, "m")
  local blow, flight = math.pi * 1e-3, 0.02

  it("are the closings, without a pause", function()
    local blows = r:collisions()
    assert.equal(#r.impacts, #blows)
    near({ blows[2].time, blows[2].force, blows[2].duration }, { 0.01 + blow + flight, 1e5, blow }, 1e-4)
  end)

  it("merge the closings of one link, timed from its opening", function()
    local away = 2 * flight + blow
    assert.equal(#r.impacts, #r:collisions { pause = 0.99 * away })
    local blows = r:collisions { pause = 1.01 * away }
    assert.same({ 1, 2 }, blows:column "index")
    assert.equal(#r.impacts, blows[1].closings + blows[2].closings)
    near(blows[2].duration, blows[2].closings * (away + blow) - away, 1e-4)
  end)

  it("merge over a set, and keep the hard ones", function()
    assert.equal(1, #r:collisions { pause = 1.01 * flight, together = true })
    assert.same({ 0, 0 }, { #r:collisions { min_velocity = 1.1 }, #r:collisions { min_force = 1.1e5 } })
    assert.equal(0, #r:collisions { link = "hinge" })
    fails("no link set 'stop'", r.collisions, r, { link = "stop" })
  end)
end)

describe("units", function()
  local function run(case)
    local r = rattle(case.speed, "m")
    return r:peaks { "u", "stops.force", blows = r:collisions(), failed = false }
  end

  it("leave the table of peaks plain", function()
    local r, count = rattle(1, "m"), 0
    for name, peak in pairs(r:peaks()) do
      assert.equal(r:peak(name), peak)
      count = count + 1
    end
    assert.equal(#r.outputs, count)
    assert.equal("m", abut.rows { r:peaks() }:units().u)
  end)

  it("cross a sweep, and its journal, but stay out of its table", function()
    local out = support.file "units.csv"
    for _ = 1, 2 do
      local rows = abut.sweep { over = { speed = { 0.01, 1, 2 } }, run = run, out = out }
      assert.same({ u = "m", ["stops.force"] = "N" }, rows:units())
      assert.equal("m/s", rows:flatten "blows":units().velocity)
      assert.matches("^speed,blows,failed,stops.force,u\n", support.read(out))
    end
  end)

  it("follow rows through each method", function()
    local rows = abut.tabulate { v = { 1, 2, 3, 4 }, f = { 2e4, 4e4, 6e4, 8e4 }, law = { "a", "a", "b", "b" } }
    local known = rows:with_units { v = "m/s", f = "N" }
    assert.same({}, rows:units())
    assert.same({ v = "m/s" }, known:with_fields { f = tostring }:units())
    assert.same({ f = "N" }, known:filter { law = "a" }:group "law"[1].rows:with_fields {}:select "f":units())
    assert.equal("N", known:summarise("f", { by = "law", percentiles = { 50 } }):units().p50)
    assert.matches("slope %(kN/%(m/s%)%).*\n4 +20 ", tostring(known:fit("v", "f")))
    assert.same({ v = "m/s", a = "N", b = "N" }, known:pivot("f", { down = "v", across = "law" }):units())
  end)

  it("are dropped where rows disagree", function()
    assert.is_nil(abut.rows { rattle(1, "m"):peaks(), rattle(1, "mm"):peaks() }:units().u)
  end)

  it("are picked for an axis, or converted as asked", function()
    local rows = abut.tabulate { x = { 0, 0.254 }, a = { 0, 9.80665 }, f = { 0, 444822.16 }, drift_ratio = { 0, 0.02 } }
    rows = rows:with_units { x = "m", a = "m/s^2", f = "N" }
    local picked = texts(rows:plot { x = "x", y = { "a", "f", "drift_ratio" } })
    assert(picked["x (cm)"] and picked["a (g)"] and picked["f (kN)"] and picked["drift ratio (%)"] and picked["450"])
    local figure = rows:plot { x = "x", y = "f", units = { x = "in", f = "kip" } }
    local x, f = figure.script:match "\n(%S+) (%S+)\nEND"
    near({ tonumber(x), tonumber(f) }, { 10, 100 }, 1e-8)
    fails("'f' is in N, which cannot be turned into cm", rows.plot, rows, { x = "x", y = "f", units = { f = "cm" } })
    local bare = abut.tabulate { x = { 1, 2 } }
    fails("has no unit to turn into cm", bare.plot, bare, { x = "x", y = "x", units = { x = "cm" } })
  end)

  it("label a result's axes", function()
    local r = rattle(1, "m")
    local shown = texts(r:plot { "u", { x = "u", y = "stops.force" }, to = 0.05 })
    assert(shown["time (ms)"] and shown["Travel (mm)"] and shown["stops force (kN)"])
    assert(texts(rattle(1):plot()).time)
    fails("different units", r.plot, r, { { "u", "stops.force" } })
    fails("did you mean 'stops.force'", r.plot, r, "stop.force")
    fails("no sample lies between", r.plot, r, { "u", from = 1 })
  end)
end)

describe("a unit of several words", function()
  it("is converted word by word", function()
    local factor = require("abut.report.units").factor
    near(factor("kip in", "kip ft"), 1 / 12, 1e-12)
    near(factor("kip/in", "kN/mm"), 0.175126835, 1e-8)
    near(factor("in/s^2", "g"), 1 / 386.08858, 1e-7)
    assert.is_nil(factor("kip in", "kip/in"))
  end)
end)
