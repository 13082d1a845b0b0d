-- A sweep's own cost, its gain from a second core, and how it grows with the cases and the record.
local abut, measure = require "abut", require "measure"

local function numbers(count)
  local list = {}
  for i = 1, count do list[i] = i end
  return list
end

-- The processor time of this process and of the workers that it has had.
local function processor_seconds()
  local stat <close> = assert(io.open "/proc/self/stat")
  local user, system = stat:read "a":match(".*%) " .. ("%S+ "):rep(13) .. "(%d+) (%d+)")
  return os.clock() + (user + system) / 100
end

-- Seconds of wall time, with the journal and the table; the rows; and seconds of processor time.
local function timed_sweep(count, jobs, run)
  local began, repeats = processor_seconds(), count > 200 and 1 or 2
  local seconds, last = measure.seconds(function()
    local out = os.tmpname()
    local rows = abut.sweep { over = { n = numbers(count) }, jobs = jobs, run = run, out = out }
    os.remove(out)
    os.remove(out .. ".journal")
    assert(not rows:column "error"[1], rows:column "error"[1])
    return rows
  end, repeats)
  return seconds, last, (processor_seconds() - began) / repeats
end

-- The memory that this process holds, in MB.
local function resident()
  local status <close> = assert(io.open "/proc/self/status")
  return tonumber(status:read "a":match "VmRSS:%s*(%d+)") / 1024
end

local function building(gap)
  return abut.models.isolated_building {
    base_mass = 8400, storeys = { { mass = 8400, k = 8e6, c = 2e4 }, { mass = 8400, k = 6e6, c = 2e4 } },
    isolator = abut.law.friction_pendulum { weight = 25200 * abut.g, radius = 1, mu = 0.08, yield = 1e-3 },
    moat = {
      gap = gap, mass = 130, k = 5e7, damping = 0.05,
      contact = abut.law.impact("hertzdamp", { kh = 5e8, e = 0.7, mass = 128, indentation = 0.005 }),
    },
  }
end

-- A pounding case under `seconds` of steady shaking.
local function pounding(seconds)
  local values = abut.zeros(math.floor(seconds * 100) + 1, 1):map(function(_, i) return 2.5 * math.sin(0.03 * i) end)
  local motion = abut.motion { dt = 0.01, values = values }
  return function(case)
    local r = abut.transient(building(0.1 + case.n % 10 / 200), { ground = motion })
    return { force = r:peak "impact_force", megabytes = case.n % 20 == 0 and resident() or nil }
  end
end

local function line(what, format, ...) print(("%-44s " .. format):format(what, ...)) end

local function trivial(case) return { a = case.n / 3, b = case.n / 7, c = case.n / 9, d = case.n / 11 } end

local start = timed_sweep(1, 1, trivial)
line("a sweep of one case", "%9.3g ms", 1e3 * start)

local usual = pounding(45)
local one, _, one_busy = timed_sweep(200, 1, usual)
local two, short_rows, two_busy = timed_sweep(200, 2, usual)
measure.report("200 pounding cases, two workers", two, "one worker", one, 1.9)
measure.report("the same, in processor time", two_busy, "one worker", one_busy)

local _, long_rows, long_busy = timed_sweep(20, 2, pounding(450))
line("a record ten times as long", "%9.3g times the processor time; a worker holds %.1f MB against %.1f",
  (long_busy / 20) / (two_busy / 200), long_rows[20].megabytes, short_rows[20].megabytes)

local brief, out = pounding(0.1), os.tmpname()
collectgarbage()
local before = collectgarbage "count"
local rows = abut.sweep { over = { n = numbers(100000) }, jobs = 2, out = out, run = brief }
os.remove(out)
os.remove(out .. ".journal")
collectgarbage()
line("a worker's memory over 100,000 transients", "%9.1f MB at case 10,000, %.1f at 100,000",
  rows[10000].megabytes, rows[100000].megabytes)
line("the rows that the sweep returns", "%9.0f bytes each", (collectgarbage "count" - before) * 1024 / #rows)

for _, count in ipairs { 10000, 100000 } do
  local wall, _, processor = timed_sweep(count, 2, trivial)
  line(("own cost a case, over %d cases"):format(count), "%9.3g ms  and %.3g ms of processor time  (target 0.2)",
    1e3 * wall / count, 1e3 * processor / count)
end

local saved, path = {}, os.tmpname()
for n = 1, 12000 do saved[n] = trivial { n = n } end
abut.save(path, abut.rows(saved))
line("12,000 saved rows", "%9.3g times the size of their numbers",
  require "lfs".attributes(path, "size") / (12000 * 4 * 8))
os.remove(path)
