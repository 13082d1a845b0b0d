-- How time and memory grow with the mesh, for bars of three lengths. Each figure is for 1,000 DOFs, and so would be
-- the same in all. The shortest bar's factor of 18 MB can stay in the processor's cache, as the solve's time shows.
local measure = require "measure"

local bars = {}
for k, cells in ipairs { 60, 200, 600 } do
  bars[k] = { measure.command(measure.abut_run .. "tests/bench/long_bar.lua " .. cells) }
end
print(("%-28s %9d %9d %9d   longest over shortest"):format("DOFs", bars[1][1], bars[2][1], bars[3][1]))
local figures = { "assembly, s", "Craig-Bampton, s", "100 implicit steps, s", "peak memory, MB", "100 solves, s" }
for i, what in ipairs(figures) do
  local each = {}
  for k, bar in ipairs(bars) do each[k] = 1000 * bar[i + 1] / bar[1] end
  print(("%-28s %9.3g %9.3g %9.3g   %.2f"):format(what, each[1], each[2], each[3], each[3] / each[1]))
end
