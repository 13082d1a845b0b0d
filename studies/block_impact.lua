-- Two equal blocks collide, in full and as superelements that keep one face, two, or all, or are split.
-- Repeats section 3.1 and figure 5 of Coffin et al. (Table 1), on a mesh of 4 by 2 by 3 times `refine` cells.
local abut = require "abut"
local refine = abut.args { { "refine", default = 2, kind = "count", help = "the paper's is 5" } }.refine
local size = { 0.0508, 0.0254, 0.0381 }
local material = { E = 5.17e12, nu = 0.3, rho = 7836 }
local velocity = { left = { 3810, 0, 0 } }
local blow = { velocity = velocity, duration = 1.2e-5, sample = 5e-8, method = "generalized_alpha", dt = 2.5e-8 }

local function block(centre)
  local box = { size = size, cells = { 4 * refine, 2 * refine, 3 * refine }, origin = { centre - size[1] / 2, 0, 0 } }
  return { mesh = abut.mesh.box(box), material = material }
end
local full = abut.assemble { left = block(-0.0279), right = block(0.0381) }
full:contact { name = "faces", first = "left.xmax", second = "right.xmin" }
local parting = full:motion("right.xmin", "x") - full:motion("left.xmax", "x")
full:output { name = "parting", weights = parting:mean "columns" }

local function keeping(sides)
  local dofs = {}
  for _, side in ipairs(sides) do
    for _, dof in ipairs(full:dofs("left." .. side)) do table.insert(dofs, dof) end
    for _, dof in ipairs(full:dofs("right." .. side)) do table.insert(dofs, dof) end
  end
  return abut.craig_bampton(full, { modes = 30 * refine ^ 2, keep = dofs })
end

local rows = abut.rows {}
local function collide(name, m)
  local r = abut.transient(m, blow)
  local gap = r:history "parting":plus(0.0152)
  local force = -r:history "faces.force"
  local row = { model = name, dofs = m:size(), nonzeros = m:stiffness():nonzeros() }
  row.impulse = blow.sample * force:sum()
  row.history = abut.tabulate { time = r.time, gap = gap, force = force }
  table.insert(rows, row)
  row.gap_fit = abut.signal.nrmse(gap, abut.vector(rows[1].history:column "gap"))
end
collide("full", full)
collide("one face", keeping {})
collide("two faces", keeping { "xmin", "xmax" })
collide("all faces", keeping { "xmin", "xmax", "ymin", "ymax", "zmin", "zmax" })
collide("split in 8", abut.split(full, { pieces = 8, modes = 30 * refine ^ 2 }))

local summary = rows:select("model", "dofs", "nonzeros", "impulse", "gap_fit"):with_units { impulse = "N s" }
summary:write "out/block_impact.csv"
print(summary)
print(("An exchange of speeds takes %.0f N s."):format(material.rho * size[1] * size[2] * size[3] * velocity.left[1]))
local histories = rows:flatten "history":with_units { time = "s", gap = "m", force = "N" }
histories:plot { x = "time", y = { "gap", "force" }, by = "model", out = "out/block_impact.png" }
