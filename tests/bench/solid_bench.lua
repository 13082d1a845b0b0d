-- From an input file to 20 modes of a solid of 100,000 DOFs, beside CalculiX on the same file.
local abut, measure, calculix = require "abut", require "measure", dofile "tests/lua/support/calculix.lua"

local steel, folder = { E = 210e9, nu = 0.3, rho = 7850 }, os.tmpname()
os.remove(folder)
local bar = abut.mesh.box { size = { 1, 0.1, 0.08 }, cells = { 184, 13, 12 } }
abut.write_file(folder .. "/bar.inp", calculix.deck(bar, steel, 20))

local size
local ours, hz = measure.seconds(function()
  local m = abut.assemble { bar = { mesh = abut.read_mesh(folder .. "/bar.inp"), material = steel } }:fix "bar.xmin"
  size = m:size()
  return m:modes { count = 20 }.hz
end, 1)
local theirs, their_hz = measure.seconds(function() return calculix.run(folder .. "/bar") end, 1)
os.execute("rm -r " .. folder)

local miss = hz:map(function(f, i) return f / their_hz[i] - 1 end):peak()
measure.report(("%d DOFs, 20 modes (within %.2g%%)"):format(size, 100 * miss), ours, "CalculiX", theirs, 1)
