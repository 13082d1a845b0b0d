-- A building's concrete block strikes a steel wedge wall: first from an initial velocity, then driven by the
-- displacement that this gave, as by a measured one. After sections 4.3 and 4.4 of Hughes (2020), but elastic
-- and without bolts, so the blow is shorter and harder than his.
local abut = require "abut"
local n = abut.args { { "refine", default = 2, kind = "count", help = "multiplies the cells" } }.refine
local speed = 0.51 + 0.56

-- One plate, folded at the top: an upright face and a sloping back. The block starts 1 mm from it.
local function fold(s, y) return 0.36 * math.max(s - 1, 0), y, 0.36 * (1 - math.abs(s - 1)) end
local wedge = abut.mesh.plate { size = { 2, 1.52 }, cells = { 6 * n, 5 * n } }:mapped(fold)
local block = abut.mesh.box { size = { 0.37, 1.22, 0.15 }, cells = { n, 3 * n, n }, origin = { -0.3837, 0.15, 0.12 } }
local m = abut.assemble {
  wall = { mesh = wedge, material = { E = 200e9, nu = 0.3, rho = 7850 }, thickness = 0.0254 },
  block = { mesh = block, material = { E = 28e9, nu = 0.2, rho = 2400 } },
}
m:fix "wall.xmin"
m:fix "wall.xmax"
m:fix("block.xmin", { "y", "z" })
m:contact { name = "wall", first = "block.xmax", second = "wall", law = abut.law.penalty { k = 1e11 } }

-- The base of the building pushes the block through its load cells.
local rear = m:dofs("block.xmin", "x")
local base = m:dof { name = "base", mass = 8400 }
local bases = (base * abut.ones(#rear)):totable()
m:link { name = "cells", first = rear, second = bases, law = abut.law.spring { k = 2e9 / #rear } }
m:output { name = "base", dof = base, unit = "m", label = "base displacement" }
m = m:damped(abut.damping.rayleigh { alpha = 0, beta = 2e-5 })

local velocity = abut.zeros(m:size()):totable()
velocity[base] = speed
for _, dof in ipairs(m:dofs("block", "x")) do velocity[dof] = speed end
local blow = { velocity = velocity, duration = 0.02, sample = 1e-4, method = "generalized_alpha", dt = 5e-5 }
local free = abut.transient(m, blow)
local measured = free:history "base":sub(abut.range(1, #free.time, 4)) -- 2500 Hz, as in the experiment
blow.enforce = { drive = { dofs = base, displacement = abut.signal.sampled { dt = 4e-4, values = measured } } }
local driven = abut.transient(m, blow)

local function row(by, r)
  local fit = abut.signal.nrmse(r:history "wall.force", free:history "wall.force")
  return { by = by, force = r:peak "wall.force", fit = fit, history = r:rows { "wall.force", "base" } }
end
local rows = abut.rows { row("initial velocity", free), row("enforced displacement", driven) }
local summary = rows:select("by", "force", "fit"):with_units { force = "N" }
summary:write "out/wedge_wall.csv"
print(summary)
print(("The drive needs up to %.3g N to make up for the sampling."):format(driven:peak "drive.reaction"))
rows:flatten "history":plot {
  x = "time", y = { "wall.force", "base" }, by = "by", style = { "lines", "dashed" },
  labels = { ["wall.force"] = "wall force, negative in compression" }, out = "out/wedge_wall.png",
}
