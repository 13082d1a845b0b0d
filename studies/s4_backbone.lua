-- The backbone of the S4 beam's in-phase bending mode in three ways: as a nonlinear mode (Krack 2015), by quasi-static
-- modal analysis, and from a simulated ring-down. The beam is that of Hughes (2020, section 7.4).
local abut = require "abut"
local pad = abut.args { { "cells", default = 12, kind = "count", help = "along each pad, 6 or more" } }.cells
local beam = abut.models.s4_beam { mesh = { pad = pad, span = 2 * pad + 6, width = 2 * (pad // 3) } }
local joint = abut.craig_bampton(abut.preload(beam, { loads = { "bolts" } }), { modes = 16 })

-- After six modes on the soft supports and one in which the beams open, they bend together and shear the joint.
local mode, amplitudes = 8, abut.logspace(1.5e-4, 3.8e-3, 30)
local modes = joint:modes { count = 12 }
local hz = modes.hz[mode]
joint:output { name = "q", weights = (joint:mass() * modes.shapes:col(mode)):t() }

local function ring(m, amplitude, cycles)
  local velocity = 2 * math.pi * hz * amplitude * m:modes { count = mode }.shapes:col(mode)
  local dt = 1 / (80 * hz)
  return abut.transient(m, { velocity = velocity, duration = cycles / hz, method = "generalized_alpha", dt = dt,
    sample = dt, states = true })
end

-- The first cycle of a ring-down takes the joint from sticking to macroslip and back, so its shapes make the basis.
local slips = abut.basis.pod(ring(joint, amplitudes[30], 1.25):states "displacement", { weight = joint:tangent() })
local m = abut.reduce(joint, abut.basis.orthonormalise(abut.hcat(modes.shapes, slips), joint:tangent()))

-- Macroslip is over in two cycles, too few to measure, so the ring-down that is compared begins below it.
local decay = ring(m, 1.1e-3, 80)
local curves = {
  { "nonlinear mode", abut.nonlinear_mode(m, { mode = mode, amplitudes = amplitudes, harmonics = 3 }) },
  { "QSMA", abut.qsma(m, { mode = mode, amplitudes = amplitudes }) },
  { "ring-down", abut.ringdown { time = decay.time, values = decay:history "q", floor = 0.05 } },
}

local backbone, rows, misses = curves[1][2], abut.rows {}, abut.rows({}, { "method", "hz", "damping" })
local function miss(point, field)
  local expected = abut.interpolate(backbone:column "amplitude", backbone:column(field), point.amplitude)
  return math.abs(point[field] / expected - 1)
end
for i, curve in ipairs(curves) do
  local method, points = curve[1], curve[2]:filter(function(point) return point.amplitude >= amplitudes[1] end)
  table.move(points:with_fields { method = function() return method end }, 1, #points, #rows + 1, rows)
  misses[i] = { method = method }
  for _, field in ipairs { "hz", "damping" } do
    misses[i][field] = points:summarise(function(point) return miss(point, field) end).mean
  end
end
print(("%d DOFs; the mean relative difference from the nonlinear mode:\n%s"):format(m:size(), misses))
rows:plot { x = "amplitude", y = { "hz", "damping" }, by = "method", style = { "lines", "points", "points" },
  labels = { amplitude = "modal amplitude (m √kg)", hz = "frequency (Hz)", damping = "damping ratio" },
  xlog = true, out = "out/s4_backbone.png" }
