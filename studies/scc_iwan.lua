-- A bolted beam reduced to a few S-CC shapes, each with an Iwan link.
-- Repeats tables 3 and 5 and figures 4 to 6, 9 and 11 of Singh, Allen and Kuether, on the S4 beam of Hughes (2020).
local abut = require "abut"
local pad = abut.args { { "cells", default = 8, kind = "count", help = "along each pad, 6 or more" } }.cells
local beam = abut.models.s4_beam { mesh = { pad = pad, span = 2 * pad + 8, width = 2 * (pad // 4) + 2, depth = 1 } }
beam:fix { of = "lower.outside", where = function(x) return x < 1e-9 or x > 0.508 - 1e-9 end } -- pinned at each end
local m = abut.preload(abut.craig_bampton(beam, { modes = 20 }), { loads = { "bolts" } })
local truth = m:modes { count = 6 }
local function errors(reduced)
  local modes = reduced:modes { count = 6 }
  local mac = abut.mac(m:recover(truth.shapes), reduced:recover(modes.shapes)):diagonal()
  local rise = modes.hz:over(truth.hz):minus(1)
  local rows = abut.tabulate { mode = abut.range(1, 6), hz = truth.hz, frequency_error = rise, MAC = mac }
  return rows:select("mode", "hz", "frequency_error", "MAC"):with_units { frequency_error = "1" }
end

-- Frequency errors and MAC against the number of shapes, and for Coppolino's patches.
local bases = abut.tabulate { shapes = { 1, 2, 3, 4, 5, 6, 7, 8, 10, 14, 17 } }
local function by_shapes(basis) return errors(abut.joints.scc(m, { modes = basis.shapes }).stuck) end
local rows = bases:with_fields { modes = by_shapes }:flatten "modes":with_labels { shapes = "S-CC shapes" }
local patches = {}
for _, part in ipairs { "upper.pads", "lower.pads" } do
  table.insert(patches, abut.joints.patch(m, { nodes = { of = part, where = function(x) return x > 0.254 end } }))
  table.insert(patches, abut.joints.patch(m, { nodes = { of = part, where = function(x) return x < 0.254 end } }))
end
local by_count = rows:pivot("frequency_error", { down = "mode", across = "shapes" })
local by_patches = errors(abut.reduce(m, abut.basis.coppolino(m, { patches = patches })))
print(("Against %d DOFs, by the number of shapes: %s\nBy four patches:\n%s"):format(m:size(), by_count, by_patches))

-- The paper's Iwan parameters on every shape that slipping softens.
local joint = abut.joints.scc(m, { modes = 8 })
local model = joint:iwan { fs = 0.5, chi = -0.2, beta = 2.5 }
local modes = abut.rows {}
for mode = 1, 6 do
  local curve = abut.qsma(model, { mode = mode, amplitudes = abut.logspace(1e-9, 1e-4, 51) })
  local function shift(point) return point.hz / curve[1].hz - 1 end
  modes[mode] = { mode = mode, curve = curve:with_fields { frequency_shift = shift } }
  local used = joint:rank { mode = mode }:filter(function(row) return row.use > 0.1 end)
  print(("mode %d uses shapes %s"):format(mode, table.concat(used:column "shape", ", ")))
end
local curves = modes:flatten "curve":with_units { amplitude = "m √kg", frequency_shift = "1" }
local lossy = curves:filter(function(point) return point.damping > 1e-7 end):with_labels { damping = "damping ratio" }
local panels = {
  rows:plot { x = "shapes", y = "frequency_error", by = "mode", ylog = true },
  rows:plot { x = "shapes", y = "MAC", by = "mode", ranges = { MAC = { -0.05, 1.05 } } },
  curves:plot { x = "amplitude", y = "frequency_shift", by = "mode", xlog = true },
  lossy:plot { x = "amplitude", y = "damping", by = "mode", xlog = true, ylog = true, style = "lines" },
}
abut.plot { panels = panels, out = "out/scc_iwan.png" }
print "out/scc_iwan.png"
