-- abut run tests/bench/long_bar.lua CELLS
-- A bar of this many cells along it, in a process of its own so that its memory can be read. Prints its DOFs; the
-- processor's seconds to assemble it, to make a superelement and to take 100 implicit steps unreduced; the MB used;
-- and the seconds for 100 solves with its stiffness.
local abut, measure = require "abut", require "measure"

local seconds = measure.processor_seconds
local cells, at_start = tonumber(arg[1]), measure.peak_memory()
local assembly, bar = seconds(function()
  local mesh = abut.mesh.box { size = { cells / 100, 0.06, 0.06 }, cells = { cells, 6, 6 } }
  local m = abut.assemble { bar = { mesh = mesh, material = { E = 200e9, nu = 0.3, rho = 7800 } } }:fix "bar.xmin"
  return m:link { name = "stop", first = m:dofs("bar.xmax", "x"), law = abut.law.penalty { k = 1e8 } }
end)
local reduction = seconds(function() abut.craig_bampton(bar, { modes = 16 }) end)
local shake = abut.signal.sine { amplitude = 10, period = 1e-3 }
local steps = seconds(function()
  abut.transient(bar, { loads = { ["bar.x"] = shake }, duration = 1e-3, sample = 1e-5, method = "hht", dt = 1e-5 })
end)
local memory, factor, force = measure.peak_memory() - at_start, bar:stiffness():factor(), abut.ones(bar:size())
local solves = seconds(function()
  for _ = 1, 100 do factor:solve(force) end
end)
print(bar:size(), assembly, reduction, steps, memory, solves)
