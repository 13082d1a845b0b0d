-- A sphere, then a brick, strikes a stiff and dense block: in full, and as superelements that keep the faces
-- in contact. Repeats section 3.2 and figure 8 of Coffin et al. (Table 2).
local abut = require "abut"
local n = abut.args { { "cells", default = 6, kind = "count", help = "along each edge of the striker" } }.cells
local half = 0.0127
local gap = 0.002
local speed = 3810
local soft = { E = 5.17e12, nu = 0.3, rho = 7836 }
local stiff = { E = 5.17e14, nu = 0.3, rho = 78360 }
local blow = { velocity = { striker = { -speed, 0, 0 } }, duration = 6e-6, sample = 4e-8, method = "hht", dt = 2e-8 }

local function rounded(a, b, c) return a * math.sqrt(1 - b * b / 2 - c * c / 2 + b * b * c * c / 3) end
local brick = abut.mesh.box { size = { 2, 2, 2 }, cells = { n, n, n }, origin = { -1, -1, -1 } }
local sphere = brick:mapped(function(x, y, z) return rounded(x, y, z), rounded(y, z, x), rounded(z, x, y) end)
local target = abut.mesh.box {
  size = { 0.0762, 0.1016, 0.1016 }, cells = { 3, 5, 5 }, origin = { -0.0762, -0.0508, -0.0508 },
}

local function assemble(shape)
  local mesh = shape:mapped(function(x, y, z) return gap + (x + 1) * half, y * half, z * half end)
  local m = abut.assemble { striker = { mesh = mesh, material = soft }, target = { mesh = target, material = stiff } }
  m:contact { name = "blow", first = "striker.xmin", second = "target.xmax" }
  local masses = m:load_vector "striker.x"
  return m:output { name = "mean_velocity", weights = masses:t() / masses:sum(), quantity = "velocity", unit = "m/s" }
end

local rows = abut.rows {}
local function strike(striker, model, m)
  local history = abut.transient(m, blow):rows { "mean_velocity" }
  local rebound = history[#history].mean_velocity / speed
  table.insert(rows, { striker = striker, model = model, dofs = m:size(), rebound = rebound, history = history })
end
for _, striker in ipairs { "sphere", "brick" } do
  local full = assemble(striker == "sphere" and sphere or brick)
  strike(striker, "full", full)
  strike(striker, "superelements", abut.craig_bampton(full, { modes = 20 * n }))
end

local summary = rows:select("striker", "model", "dofs", "rebound")
summary:write "out/sphere_impact.csv"
print(summary)
rows:flatten "history":plot {
  x = "time", y = "mean_velocity", by = "model", panels = "striker", style = { "lines", "dashed" },
  out = "out/sphere_impact.png",
}
