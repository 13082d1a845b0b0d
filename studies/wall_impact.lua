-- The base of a building strikes a steel wedge that yields, and a concrete wall that cracks and has soil behind it.
-- After run 1 of Hughes (2020), chapter 4, which had only the steel wall. The source leaves out much that this needs:
-- docs/guide/walls.md lists what is assumed. Nothing is tuned to the published figures.
local abut = require "abut"
local args = abut.args {
  { "refine", default = 2, kind = "count", help = "multiplies the cells" },
  { "duration", default = 0.12, help = "of the blow on the concrete wall; those on the steel are shorter" },
}
local speed = 0.51 + 0.56 -- the base's and the wall's

local function strike(source, wall, duration)
  local m, approach = abut.models.wall_impact(wall)
  local options = { velocity = speed * approach, duration = duration, sample = duration / 1200 }
  options.method = "central_difference" -- cracking is cheaper to follow explicitly
  options.dt = 0.8 * m:stable_step()
  local r = abut.transient(m, options)
  local touching = r:rows { "impact_force" }:filter(function(sample)
    return sample.impact_force > 0
  end)
  local row = { source = source, m = m, r = r, load_cells = r:peak "load_cells", impact_force = r:peak "impact_force" }
  row.contact_time = touching[#touching].time - touching[1].time
  row.wall_displacement = not wall.free and r:peak "wall_displacement" or nil
  return row
end

local n = args.refine
local free = strike("steel wall, free as in run 1", { wall = "steel", free = true, refine = n }, args.duration / 20)
local steel = strike("steel wall, held", { wall = "steel", refine = n }, args.duration / 10)
local concrete = strike("concrete wall", { wall = "concrete", refine = n }, args.duration)
local rows = abut.rows {
  { source = "steel wall, test", load_cells = 296e3, contact_time = 0.11 },
  { source = "steel wall, Hughes's run 1", load_cells = 550e3, impact_force = 1130e3, contact_time = 0.0059 },
  { source = "steel wall, Hughes's run 2", load_cells = 574e3, impact_force = 1240e3, contact_time = 0.035 },
  free,
  steel,
  concrete,
}
rows = rows:select("source", "load_cells", "impact_force", "contact_time", "wall_displacement")
rows = rows:with_units { load_cells = "N", impact_force = "N", contact_time = "s", wall_displacement = "m" }
rows:write "out/wall_impact.csv"
print(rows)

local function panels(row)
  local forces = { y = { "impact_force", "load_cells" }, title = row.source }
  return row.r:plot { forces, { "base_displacement", "wall_displacement" } }
end
abut.plot { panels = { panels(free), panels(steel), panels(concrete) }, columns = 2, out = "out/wall_impact.png" }
local view = { -0.6, -1, -0.1 }
abut.plot_shapes(steel.m, { result = steel.r, strain = "plastic", scale = 1, from = view, out = "out/wall_steel.png" })
abut.plot_shapes(concrete.m, { result = concrete.r, damage = "crack_width", from = view, out = "out/wall_cracks.png" })
