-- From an input file to 20 modes of a solid of 100,000 DOFs, beside CalculiX on the same file, in processor time.
local abut, measure, calculix = require "abut", require "measure", dofile "tests/lua/support/calculix.lua"
local args = abut.args { { "cells", default = { 184, 13, 12 }, kind = "count[]", help = "along x, y and z" } }

local steel, folder = { E = 210e9, nu = 0.3, rho = 7850 }, os.tmpname()
os.remove(folder)
local bar = abut.mesh.box { size = { 1, 0.1, 0.08 }, cells = args.cells }
abut.write_file(folder .. "/bar.inp", calculix.deck(bar, steel, 20))

local began = os.clock()
local m = abut.assemble { bar = { mesh = abut.read_mesh(folder .. "/bar.inp"), material = steel } }:fix "bar.xmin"
local hz = m:modes { count = 20 }.hz
local ours = os.clock() - began
local their_hz, theirs = calculix.run(folder .. "/bar")
os.execute("rm -r " .. folder)

local miss = hz:map(function(f, i)
  return f / their_hz[i] - 1
end):peak()
measure.report(("%d DOFs, 20 modes (within %.2g%%)"):format(m:size(), 100 * miss), ours, "CalculiX", theirs, 1)
