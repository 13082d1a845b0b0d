-- abut run tests/bench/run.lua [name...]
-- Runs tests/bench/*_bench.lua, or those named. Each figure stands beside a baseline of the same run.
local lfs = require "lfs"

local names = { ... }
for file in lfs.dir "tests/bench" do names[#names + 1] = not ... and file:match "^(.*)_bench%.lua$" or nil end
table.sort(names)
for _, name in ipairs(names) do
  print("== " .. name)
  dofile(("tests/bench/%s_bench.lua"):format(name))
end
