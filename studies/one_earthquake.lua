-- One earthquake in detail: how the choice of impact law shows in the force and in the loops.
-- After Hughes (2020), section 3.3.1, with a shear building for its frame.
local abut = require "abut"
local args = abut.args { { "record", help = "its file; by default, a generated pulse", read = abut.read_motion } }
local motion = args.record or abut.pulse_motion { velocity = 0.6, period = 2, duration = 10 }
local storey = { mass = 4800, k = 6e6, c = 1.5e4, fy = 9e4, hardening = 0.02, height = 1.2 }
local isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 }

local function building(law)
  local mass = abut.law.effective_mass(8400, 130)
  local contact = abut.law.impact(law, { kh = 7.4e9, e = 0.7, mass = mass, indentation = 6.4e-4 })
  local m = abut.models.isolated_building {
    base_mass = 8400, storeys = { storey, storey, storey }, isolator = isolator,
    moat = { gap = 0.10, mass = 130, k = 4.2e5, damping = 2.0, contact = contact },
  }
  return m:output { name = "isolator_force", link = "isolator", unit = "N" }
end

local whole = abut.transient(building "hertzdamp", { ground = motion, sample = 5e-4 })
local first = assert(whole.impacts[1], "the building does not reach its wall")
print(whole)

local laws = abut.rows {}
for i, law in ipairs(abut.law.impact_names) do
  local options = { ground = motion, duration = first.time + 0.01, sample = 5e-5, states = true }
  local r = abut.transient(building(law), options)
  local indentation = -r:states("deformation", "moat"):row(first.index):at_most(0)
  local history = { time = r.time:minus(first.time), indentation = indentation, force = r:history "impact_force" }
  laws[i] = { law = law, blow = abut.tabulate(history):filter(function(sample) return sample.time >= 0 end) }
end
local blows = laws:flatten "blow":with_units { time = "s", indentation = "m", force = "N" }
blows = blows:with_labels { time = "time after first touch", force = "impact force" }

local overall = whole:plot {
  "base_displacement",
  "impact_force",
  { x = "base_displacement", y = "isolator_force" },
  { x = "base_displacement", y = "impact_force" },
}
local close_up = blows:plot { x = "time", y = "force", by = "law" }
local loops = blows:plot { x = "indentation", y = "force", by = "law", style = "path" }
local title = motion.name .. ", concrete wall, gap 10 cm; black: Hertzdamp"
abut.plot { panels = { overall, close_up, loops }, title = title, out = "out/one_earthquake.png" }
print "out/one_earthquake.png"
