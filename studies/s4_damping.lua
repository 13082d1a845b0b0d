-- The S4 beam's damping against amplitude, from Coulomb friction at each pair of nodes, and an Iwan model fitted to it.
-- The beam is that of Hughes (2020, section 7.4); the whole joint is that of Singh, Allen and Kuether (section 2.4).
local abut = require "abut"
local pad = abut.args { { "cells", default = 12, kind = "count", help = "along each pad, 6 or more" } }.cells
local beam = abut.models.s4_beam { mesh = { pad = pad, span = 2 * pad + 8, width = 2 * (pad // 3), depth = 1 } }
local m = abut.preload(abut.craig_bampton(beam, { modes = 16 }), { loads = { "bolts" } })

-- After six on the soft supports and one in which the beams open, they bend together and shear the joint.
-- The amplitudes start where enough pairs slip for the mesh not to show.
local mode = 8
local amplitudes = 1.5e-4 * abut.logspace(1, 10 ^ 1.4, 15)
local friction = abut.qsma(m, { mode = mode, amplitudes = amplitudes, cycles = 1 })
print(friction)

-- One Iwan link, on the shape whose joint holds most of that mode's energy; the fit leaves out any point
-- at which a coarse mesh does not yet slip.
local joint = abut.joints.scc(m, { modes = 14 })
local ranked = joint:rank { mode = mode }
table.sort(ranked, function(a, b) return a.energy > b.energy end)
local shape = ranked[1].shape
local slipping = friction:filter(function(point) return point.damping > 1e-5 end)
local fit = abut.joints.fit {
  model = function(p) return joint:iwan { shapes = { shape }, fs = p.fs, chi = p.chi, beta = p.beta } end,
  parameters = { fs = { low = 10, high = 1e6 }, chi = { low = -0.99, high = 2 }, beta = { low = 1e-3, high = 1e3 } },
  curves = { [mode] = slipping },
  noise = { hz = 0.01, damping = 0.1 },
}
print(("Iwan link on S-CC shape %d, kt = %.4g\n%s"):format(shape, joint.kt[shape], fit))

local models = abut.rows {
  { joint = "TD3 at each pair", curve = slipping },
  { joint = "one Iwan link", curve = abut.qsma(fit.model, { mode = mode, amplitudes = amplitudes }) },
}
local curves = models:flatten "curve":with_units { amplitude = "m √kg", hz = "Hz" }
curves = curves:with_labels { amplitude = "modal amplitude", hz = "frequency", damping = "damping ratio" }
local style = { "points", "lines" }
local frequency = curves:plot { x = "amplitude", y = "hz", by = "joint", style = style, xlog = true }
local damping = curves:plot { x = "amplitude", y = "damping", by = "joint", style = style, xlog = true, ylog = true }
abut.plot { panels = { frequency, damping }, out = "out/s4_damping.png" }
print "out/s4_damping.png"
