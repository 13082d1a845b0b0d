local abut, support = require "abut", require "support"
local rattle, near, below, fails = abut.rattle, support.near, support.below, support.fails

describe("the matching of events", function()
  local function events(...)
    local list = {}
    for i, e in ipairs { ... } do list[i] = { time = e[1], force = e[2] } end
    return list
  end

  it("pairs the closest in time, one to one, within 10 ms and 5%", function()
    local match = rattle.match(events({ 0.107, 104 }, { 0.209, 180 }, { 0.311, 50 }),
      events({ 0.1, 10 }, { 0.108, 100 }, { 0.2, 200 }, { 0.3, 50 }))
    assert.are.same({ 2, 1, 2, 1 }, { match.matched, match.precise, match.missed, match.extra })
    assert.is_nil(match.events[1].force_error)
    near(match.events[2].force_error, 0.04, 1e-12)
    near(match.events[2].delay, -0.001, 1e-9)
    near(match.mean_error, 284 / 300 - 1, 1e-12)
    near(match.worst_error, 0.1, 1e-12)
  end)

  it("refuses events out of order", function()
    fails("time order", rattle.match, events({ 2, 1 }, { 1, 1 }), {})
  end)
end)

describe("pruning by participation", function()
  it("drops a DOF only if both its mean and its peak are small", function()
    local shapes = abut.matrix { { 1, -1, 1, 1 }, { 1, 1, 1, -1 }, { 0.6, 0, 0, 0 }, { 0.4, 0.2, 0.2, 0 },
      { 9, 9, 9, 9 } }
    assert.are.same({ 1, 2, 3 }, rattle.participating(shapes, { dofs = { 1, 2, 3, 4 }, eta = 0.5 }))
  end)
end)

describe("a plate that bounces on another", function()
  it("makes events with the time, speed and force of a mass on a spring", function()
    local function sheet(cells, z)
      return { mesh = abut.mesh.plate { size = { 1, 1 }, cells = { cells, cells }, origin = { 0, 0, z } },
        material = { E = 1e9, nu = 0, rho = 1000 }, thickness = 0.01 }
    end
    local m = abut.assemble { lid = sheet(2, 0.011), base = sheet(3, 0) }
    m:fix "base"
    local links = m:contact { name = "rim", first = "lid", second = "base", law = abut.law.penalty { k = 1e7 } }
    local rigid = m:motion("lid", "z"):inner((m:motion("lid", "z"))):diagonal()
    local weight = abut.signal.piecewise { times = { 0, 1 }, values = { -10, -10 } }
    local r = abut.transient(abut.reduce(m, rigid), { loads = { ["lid.z"] = weight }, duration = 0.06, sample = 1e-5 })
    local events, speed = rattle.events(r, links), math.sqrt(2 * 10 * 0.001)
    assert.are.equal(2, #events)
    near(events[1].time, speed / 10, 1e-6)
    near(events[1].velocity, speed, 1e-6)
    near(events[1].force, 100 + math.sqrt(100 ^ 2 + 1e7 * 10 * speed ^ 2), 1e-4)
    assert.are.same({ 0.5, 0.5 }, { events[1].x, events[1].y })
    assert.are.equal(1, #rattle.events(r, links, { pause = 0.05 }))
    assert.are.equal(2, rattle.map(r, links)[1].impacts)
  end)
end)

describe("the check for where contact can occur", function()
  local function road(rms)
    local shaking = abut.signal.multisine { period = 1, band = { 5, 100 }, seed = 1, rms = rms }
    return { ground = { false, false, shaking }, duration = 0.1, sample = 2e-4, method = "hht", dt = 2e-4 }
  end
  local function run(door, only, rms)
    local m = door:copy()
    local links = m:contact { name = "c", first = "trim", second = "frame", only = only,
      law = abut.law.penalty { k = 5e7 } }
    return abut.transient(m, road(rms)), links
  end

  it("keeps every link that closes, and fails a run that outgrows it", function()
    local door = abut.models.door { refine = 2 }
    door = abut.reduce(door, door:modes { count = 20 }.shapes)
    local nodes, all = rattle.precheck(door, { first = "trim", second = "frame", transient = road(8), margin = 2 })
    below(#nodes, #all / 2)
    local whole, pruned = run(door, nil, 8), run(door, nodes, 8)
    assert.is_true(#whole.impacts > 0)
    near(pruned:history "c.force", whole:history "c.force", 1e-6)
    fails("`only` left out", run, door, nodes, 80)
  end)
end)

describe("the studies of contact", function()
  local function study(name, arguments)
    local command = ("%s run %s/studies/%s.lua %s"):format(support.abut, support.root, name, arguments)
    local output, status = support.shell(command)
    assert(status == 0, output)
    local rows, keys = {}, nil
    for line in support.read(support.file("out/" .. name .. ".csv")):gmatch "[^\r\n]+" do
      local row, k = {}, 0
      for cell in (line .. ","):gmatch "([^,]*)," do
        k = k + 1
        row[keys and keys[k] or k] = tonumber(cell) or cell
      end
      if keys then rows[#rows + 1] = row else keys = row end
    end
    return rows
  end

  it("find that the faces kept hardly matter", function()
    local rows = study("block_impact", "1")
    for i = 2, 5 do near(rows[i].impulse, rows[1].impulse, 0.03, rows[i].model) end
  end)

  it("throw a sphere and a brick back alike, in full and reduced", function()
    local rows = study("sphere_impact", "3")
    for i = 1, 3, 2 do near(rows[i + 1].rebound, rows[i].rebound, 0.02, rows[i].striker) end
    below(rows[3].rebound, rows[1].rebound) -- the brick keeps more as vibration
  end)

  it("give one blow on the wedge, however it is driven", function()
    local rows = study("wedge_wall", "1")
    near(rows[2].force, rows[1].force, 0.01)
  end)

  it("find the door's events again in its superelement", function()
    local rows = study("door_rattle", "1 0.1 10")
    assert.is_true(rows[1].events > 0)
    assert.are.equal(rows[1].events, rows[3].precise)
    assert.are.equal(rows[1].events, rows[6].precise)
  end)
end)
