-- The full-scale building of Hughes (2020), chapter 5, under three components of ground motion.
-- The test used JR Takatori at 90%. Nothing here has been compared with its measurements.
local abut = require "abut"
local args = abut.args {
  { "x", help = "the record towards the south; with no records, generated pulses", read = abut.read_motion },
  { "y", help = "that towards the east", read = abut.read_motion },
  { "z", help = "that upwards", read = abut.read_motion },
  { "scale", default = 0.9, help = "of the records" },
}

local ground = {}
for i, axis in ipairs { "x", "y", "z" } do
  ground[i] = args[axis] and args[axis]:scaled(args.scale) or false
end
if not (args.x or args.y or args.z) then
  ground[1] = abut.pulse_motion { velocity = 0.5, period = 2, seed = 1, duration = 12 }
  ground[2] = abut.pulse_motion { velocity = 0.9, period = 3, seed = 2, duration = 12 }
  ground[3] = abut.pulse_motion { velocity = 0, period = 2, seed = 3, duration = 12, shaking = 0.2 * abut.g }
end

local result = abut.transient(abut.models.e_defense(), { ground = ground, sample = 5e-4 }) -- blows are brief
print(result)

local sides = { "west", "south", "east", "north" } -- three links each
local function wall(impact) return sides[(impact.index - 1) // 3 + 1] end
abut.rows(result.impacts, { "time", "wall", "index" }):with_fields { wall = wall }:write "out/e_defense_impacts.csv"

result:plot {
  { "base_x", "base_y" },
  { x = "base_x", y = "base_y", title = "dashed: the walls at rest" },
  "moat.force",
  "wall_displacement",
  "base_twist",
  "drift_ratio",
  labels = { ["moat.force"] = "force on all walls" },
  limits = { base_x = { -0.4, 0.4 }, base_y = { -0.379, 0.396 } },
  title = "E-Defense building; x is south, y east, and compression negative",
  out = "out/e_defense.png",
}
