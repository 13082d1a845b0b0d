-- Solids beside CalculiX, on the same meshes: natural frequencies, and a cantilever that yields.
-- These are two of the benchmarks, the first on a coarser mesh.
local measure = dofile "tests/bench/measure.lua"

print "Solids beside CalculiX"
io.stdout:flush()
assert(os.execute(measure.abut_run .. "tests/bench/solid_bench.lua --cells 92,9,8"))
assert(os.execute(measure.abut_run .. "tests/bench/inelastic_bench.lua"))
