-- What must hold of every law and model, on seeded random ones. Matrix files have theirs in matrix_files_spec.
local abut, literal, support = require "abut", require "abut.util.literal", require "support"
local law, near = abut.law, support.near

-- Makes quantities near one from a seed, in a system of units.
local function quantities(seed, units)
  local random, q = abut.random(seed), {}
  for name, powers in pairs {
    ratio = { 0, 0, 0 }, length = { 1, 0, 0 }, time = { 0, 1, 0 }, mass = { 0, 0, 1 }, speed = { 1, -1, 0 },
    force = { 1, -2, 1 }, stiffness = { 0, -2, 1 }, hertz = { -0.5, -2, 1 }, dashpot = { 0, -1, 1 },
  } do
    local unit = units and units.length ^ powers[1] * units.time ^ powers[2] * units.mass ^ powers[3] or 1
    q[name] = function(typical) return (typical or 1) * (0.5 + random()) * unit end
  end
  return q
end

local PARAMETERS = {}
for _, file in ipairs(require "abut.installed".scripts "tests/lua/support/laws") do
  for name, draw in pairs(dofile("tests/lua/support/laws/" .. file)) do PARAMETERS[name] = draw end
end
local NAMES = literal.sorted_keys(PARAMETERS)

-- Laws that their authors define in such a way that they can return more than they stored.
local MAY_GAIN = { triple_pendulum = true, double_pendulum = true, ["imk/opensees"] = true }

-- A name may go on, after a slash, with the form of the law that its parameters select.
local function draw_law(name, q) return law[name:match "[^/]+"](PARAMETERS[name](q)) end

-- Straight legs from zero, through points that are mostly in contact.
local function draw_path(q, components)
  local points, from = {}, { 0, 0, 0, 0, 0, 0 }
  for _ = 1, 8 do
    local to = { 2 * q.length() - 2.4, 3 * q.length() - 3, 3 * q.length() - 3 }
    for c = 4, components do to[c] = 3 * q.length() - 3 end
    for step = 1, 200 do
      local point = {}
      for c = 1, components do point[c] = from[c] + (to[c] - from[c]) * step / 200 end
      points[#points + 1] = point
    end
    from = to
  end
  return points
end

-- The work of a step lies between that of the forces at its two ends, so no tolerance is needed but for rounding.
local function assert_passive(driven, path, may_gain)
  local forces, at = law.trace(driven, path, { dt = 0.01 })
  local least, most = -1e-12, 1e-12
  for i, point in ipairs(path) do
    for c, d in ipairs(point) do
      local move = d - (i > 1 and path[i - 1][c] or 0)
      local early, late = move * (i > 1 and forces:get(i - 1, c) or 0), move * forces:get(i, c)
      least, most = least + math.min(early, late), most + math.max(early, late)
    end
    if not may_gain then
      support.below(i > 1 and at.lost[i - 1] or 0, at.lost[i] + 1e-12, "the loss a step earlier")
    end
    support.below(at.stored[i] + at.lost[i], most, "the energy stored and lost")
  end
  support.below(least, at.stored[#path] + at.lost[#path], "the least work")
end

describe("a law with random parameters, on a random path,", function()
  it("stores what its own energy function says, if it is written in Lua", function()
    local cubic = law.custom {
      force = function(d, rate) return d ^ 3 + 0.1 * rate end, energy = function(d) return d ^ 4 / 4 end,
    }
    assert_passive(cubic, draw_path(quantities(1), 1))
  end)

  it("is tried for each law of the kernel", function()
    local others = { custom = 1, effective_mass = 1, hertz_stiffness = 1, impact = 1, impact_names = 1, trace = 1 }
    for name in pairs(law) do
      assert(PARAMETERS[name] or others[name], name .. " needs parameters in tests/lua/support/laws")
    end
  end)

  for _, name in ipairs(NAMES) do
    local passive = MAY_GAIN[name] and "" or "creates no energy, and "
    it(passive .. "accounts for the work done on it: " .. name, function()
      for seed = 1, 4 do
        local q = quantities(seed)
        local driven = draw_law(name, q)
        assert_passive(driven, draw_path(q, driven.components), MAY_GAIN[name])
      end
    end)
  end
end)

-- A chain of four masses with one link of this law, at rest under a load; and a blow for it.
local function draw_case(name, q)
  local K, M = support.chain(4, q.stiffness(9), q.mass())
  local m, joint = abut.model { K = K, M = M, C = q.time(0.003) * K }, draw_law(name, q)
  if joint.components == 6 then
    local B = abut.sparse { rows = 6, cols = 4, { 1, 4, 1 }, { 2, 3, 1 }, { 4, 2, 1 }, { 6, 1, 1 } }
    m:link { name = "joint", B = B, law = joint }
  else
    m:link { name = "joint", first = joint.components == 3 and { { 4, 3, 2 } } or 4, law = joint }
  end
  m:load { name = "press", dofs = 4, values = -q.force(0.1) }
  m:load { name = "blow", dofs = { 2, 3, 4 }, values = { q.ratio(), -q.ratio(), -q.ratio() } }
  m:output { name = "u", dof = 4 }
  local blow = abut.signal.haversine { amplitude = q.force(4), duration = q.time() }
  return abut.preload(m, { loads = { "press" } }), { loads = { blow = blow }, duration = q.time(6) }
end

local METHODS = { "adaptive", "chung_lee", "central_difference", "newmark", "hht", "generalized_alpha" }

-- Calls `check(name, seed, method)` for each law with each method.
local function for_each_case(check)
  for i, name in ipairs(NAMES) do
    for j, method in ipairs(METHODS) do check(name, #METHODS * i + j, method) end
  end
end

local function response(m, run, method)
  run.method = method
  return abut.transient(m, run):history "u"
end

describe("a random model, with any law and any method,", function()
  -- A fixed step commutes with a change of basis, but for rounding and for Newton's 1e-5 of each correction.
  it("moves the same in the coordinates of a random basis", function()
    for_each_case(function(name, seed, method)
      local m, run = draw_case(name, quantities(seed))
      run.dt, run.tolerance = 2e-3, method == "adaptive" and 1e-9 or nil
      local mixed = abut.reduce(m, support.random_basis(4, seed))
      near(response(mixed, run, method), response(m, run, method), 1e-6, name .. " by " .. method)
    end)
  end)

  it("moves the same in other units", function()
    local random = abut.random(1)
    local function unit() return 16.0 ^ math.floor(9 * random() - 4) end -- so that even fourth roots are exact
    for_each_case(function(name, seed, method)
      local units = { length = unit(), time = unit(), mass = unit() }
      local m, run = draw_case(name, quantities(seed))
      local other, other_run = draw_case(name, quantities(seed, units))
      near(response(other, other_run, method) / units.length, response(m, run, method), 1e-9, name .. " by " .. method)
    end)
  end)

  it("moves the same to the last bit after a file", function()
    for seed, name in ipairs(NAMES) do
      local m, run = draw_case(name, quantities(seed))
      abut.save(support.file "model.h5", { model = m })
      near(response(abut.load(support.file "model.h5").model, run), response(m, run), 0, name)
    end
  end)
end)

local function draw_number() return (math.random() - 0.5) * 10.0 ^ math.random(-300, 300) end

local function draw_text()
  local letters, text = { "a", "1", " ", "/", ".", "#", "%", "\n", "\r", '"', "\\", "é" }, {}
  for i = 1, math.random(0, 6) do text[i] = letters[math.random(#letters)] end
  return table.concat(text)
end

local function draw_integer() return math.random(0) end
local function draw_boolean() return math.random(2) == 1 end

local function draw_table(depth)
  local kinds = { draw_number, draw_text, draw_integer, draw_boolean }
  kinds[5] = depth > 0 and function() return draw_table(depth - 1) end or nil
  local drawn = {}
  for i = 1, math.random(0, 4) do drawn[i] = kinds[math.random(#kinds)]() end
  for _ = 1, math.random(0, 4) do drawn[draw_text()] = kinds[math.random(#kinds)]() end
  return drawn
end

describe("random data come back to the last bit", function()
  before_each(function() math.randomseed(1) end)

  it("from abut.save", function()
    for _ = 1, 40 do
      local data = draw_table(3)
      abut.save(support.file "data.h5", data)
      assert.same(data, abut.load(support.file "data.h5"))
    end
  end)

  it("from a sweep's workers", function()
    local rows = {}
    for i = 1, 100 do rows[i] = draw_table(3) end
    local sweep = { over = { n = abut.range(1, #rows) }, jobs = 1, out = support.file "data.csv" }
    function sweep.run(case) return { data = rows[case.n] } end
    assert.same(rows, abut.sweep(sweep):column "data")
  end)

  it("from CSV, as a record", function()
    local rows, values = {}, {}
    for i = 1, 200 do
      values[i] = (math.random() - 0.5) * 10.0 ^ math.random(-20, 1)
      rows[i] = { ["time (s)"] = (i - 1) / 128, ["acceleration (m/s2)"] = values[i] }
    end
    abut.rows(rows, { "time (s)" }):write(support.file "record.csv")
    local motion = abut.read_motion(support.file "record.csv")
    assert.same({ 1 / 128, values }, { motion.dt, motion.values:totable() })
  end)
end)
