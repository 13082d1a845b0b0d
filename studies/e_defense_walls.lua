-- The E-Defense building, as a Craig-Bampton superstructure on its bearings, strikes walls of reinforced concrete.
-- After Hughes (2020), chapter 5, which used JR Takatori at 90%. The source leaves out much that this needs:
-- docs/guide/walls.md lists what is assumed. Nothing is tuned to the published figures.
local abut = require "abut"
local args = abut.args {
  { "x", help = "the record towards the south; with no records, generated pulses", read = abut.read_motion },
  { "y", help = "that towards the east", read = abut.read_motion },
  { "z", help = "that upwards", read = abut.read_motion },
  { "scale", default = 0.9, help = "of the records" },
  { "duration", default = 2, help = "from when the building first nears a wall" },
  { "refine", default = 1, kind = "count", help = "multiplies the walls' cells" },
}

local ground = {}
for i, axis in ipairs { "x", "y", "z" } do
  ground[i] = args[axis] and args[axis]:scaled(args.scale) or false
end
if not (args.x or args.y or args.z) then
  ground[1] = abut.pulse_motion { velocity = 0.3, period = 2, seed = 1 }
  ground[2] = abut.pulse_motion { velocity = 0.9, period = 3, seed = 2 }
end

local m, walls = abut.models.e_defense_walls { refine = args.refine }
local nearing = { ground = ground, stop = { base_y = 0.36 }, method = "generalized_alpha", dt = 0.005 }
local before = abut.transient(m, nearing)
assert(before.stopped, "the building does not reach its walls")
local pounding = { ground = ground, from = before, duration = args.duration, sample = 0.001 }
pounding.method = "central_difference" -- cracking is cheaper to follow explicitly
pounding.dt = 0.8 * m:stable_step()
local r = abut.transient(m, pounding)

local rows = abut.rows({}, { "wall", "force", "top", "bar_strain" })
local forces = {}
local tops = {}
for i, wall in ipairs(walls) do
  forces[i] = wall .. "_force"
  tops[i] = wall .. "_top"
  local strain = r:peak(wall .. ".bar_strain")
  rows[i] = { wall = wall, force = r:peak(forces[i]), top = r:peak(tops[i]), bar_strain = strain }
end
rows = rows:with_units { force = "N", top = "m" }
rows:write "out/e_defense_walls.csv"
print(rows)
print(("The roof reaches %.2f g; the test's floors reached 1 to 2 g."):format(r:peak "roof_acceleration" / abut.g))

r:plot { { "base_x", "base_y" }, forces, tops, "roof_acceleration", out = "out/e_defense_walls.png" }
local picture = { result = r, damage = "crack_width", scale = 1, from = { 1, -0.45, 0.12 }, width = 620 }
picture.out = "out/e_defense_walls_damage.png"
abut.plot_shapes(m, picture)
