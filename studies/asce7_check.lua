-- A building of four storeys on friction pendulums, checked after chapter 17 of ASCE 7-16: how wide its moat must be,
-- and what a narrower one costs. Generated motions stand in for records, unless a folder of pairs is given.
local abut = require "abut"

local args = abut.args {
  { "records", read = abut.read_pairs, help = "a folder of records, two or three files to each" },
  { "sms", default = 1.5, kind = "positive", help = "the MCE spectrum's plateau, in g" },
  { "sm1", default = 0.9, kind = "positive", help = "its value at 1 s, in g" },
  { "tl", default = 8, kind = "positive", help = "its long-period transition, in s" },
  { "spectrum", help = "in place of those three, a file of periods and accelerations in g" },
}
local site = args.spectrum and { table = args.spectrum } or { sms = args.sms, sm1 = args.sm1, tl = args.tl }

local function generated_pairs()
  local suite = {}
  for i = 1, 7 do
    local along = abut.pulse_motion { velocity = 0.8, period = 2.5 + i / 2, gamma = 1.3, phase = i, seed = i }
    suite[i] = { along, abut.pulse_motion { velocity = 0.4, period = 1 + i / 3, seed = 7 + i } }
  end
  return suite
end

local function building(bound)
  local pendulum = abut.law.sliding_bearing { kv = 3e9, cv = 2e6, k = 5e7, mu = 0.07 * bound.friction, radius = 4 }
  local bearings = {}
  for _, x in ipairs { -12, -4, 4, 12 } do
    for _, y in ipairs { -8, 0, 8 } do
      table.insert(bearings, { at = { x, y }, law = pendulum })
    end
  end
  local storey = { mass = 3.5e5, height = 3.6, k = 5e8, c = 2e6, fy = 3.5e6, hardening = 0.03, centre = { 1, 0 } }
  return { plan = { 26, 18 }, base_mass = 4.5e5, bearings = bearings, storeys = { storey, storey, storey, storey } }
end

local check = abut.check_isolation {
  building = building,
  bounds = { lower = { friction = 0.8 }, upper = { friction = 1.6 } },
  target = abut.code_spectrum(site),
  motions = args.records or generated_pairs(),
  wall = { mass = 1500, k = 5e7, damping = 0.2, fy = 4e5, contact = abut.law.hertzdamp { kh = 4e9, e = 0.7 } },
}
print(check)
print(check.narrower)
check:plot { out = "out/asce7_check.png" }
check:report { out = "out/asce7_check.html", title = "Four storeys on friction pendulums", inputs = site }
