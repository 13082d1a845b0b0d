-- The S4 beam's modes before and after its bolts are tightened, and the pressure that they leave in the joint.
-- After Hughes (2020), section 7.4 and Table 7.2. That table needs 0.35 kg at each bolt end, which is not stated.
local abut = require "abut"
local pad = abut.args { { "cells", default = 12, kind = "count", help = "along each pad" } }.cells
local mesh = { pad = pad, span = 2 * math.ceil(1.25 * pad), width = 2 * math.ceil(pad / 3), depth = 2 }
local published = { loose = { 152, 195, 398, 444, 464, 480 }, bolted = { 284, 289, 447, 466, 777, 834 } }
local elastic = abut.range(7, 12) -- the first six modes are those of the whole beam on its soft springs

local function analyse(bolt_mass)
  local beam = abut.models.s4_beam { mesh = mesh, bolt_mass = bolt_mass }
  local bolted = abut.preload(beam, { loads = { "bolts" } })
  local loose = abut.model { M = beam:mass(), K = beam:stiffness() } -- without the joint's links
  return { loose = loose:modes { count = 12 }, bolted = bolted:modes { count = 12 } }, bolted
end

local stated = analyse(0)
local weighted, bolted = analyse(0.35)
for _, state in ipairs { "loose", "bolted" } do
  local frequencies = abut.tabulate {
    mode = abut.range(1, 6),
    ["as stated"] = stated[state].hz:sub(elastic),
    ["0.35 kg"] = weighted[state].hz:sub(elastic),
    ["Table 7.2"] = published[state],
  }
  print(("%s, in Hz\n%s"):format(state, frequencies:select("mode", "as stated", "0.35 kg", "Table 7.2")))
end

local shapes = weighted.bolted.shapes:sub(nil, elastic)
local labels = {}
for i, mode in ipairs(elastic) do
  labels[i] = ("%.0f Hz"):format(weighted.bolted.hz[mode])
end
abut.plot_shapes(bolted, {
  shapes = shapes, labels = labels, up = { 0, 1, 0 },
  title = "S4 beam after preload, 0.35 kg at each bolt end", out = "out/s4_modes.png",
})
abut.plot_interface(bolted, { link = "joint", title = "Pressure (Pa); x and z in m", out = "out/s4_pressure.png" })
abut.plot_interface(bolted, {
  link = "joint", show = "state", title = "The pads after preload; x and z in m", out = "out/s4_state.png",
})
abut.write_vtu("out/s4_modes.vtu", bolted, { shapes = shapes })
print "out/s4_modes.png, out/s4_pressure.png, out/s4_state.png, out/s4_modes.vtu"
