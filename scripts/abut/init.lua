--- abut: a solver for structures that touch. This file gathers the public names.
local core = require "abut.core"

core.set_library(debug.getinfo(1, "S").source:match "^(.*)init%.lua$" or "=abut")

---@class abut
local abut = { version = core.version, law = core.law, signal = core.signal, models = {} }
package.loaded.abut = abut -- the modules below are written against the public interface

for _, name in ipairs {
  "matrix", "vector", "zeros", "eye", "diag", "hcat", "vcat", "eigs",
  "model", "reduce", "craig_bampton", "guyan", "preload", "transient",
  "write_file", "save", "load",
  "options", "expect", "fail", "clock",
} do
  abut[name] = core[name]
end

-- Each module adds its own names.
for _, name in ipairs {
  "matrix", "random", "law", "motion", "pulse", "damping", "bolt",
  "rows", "sweep", "plot", "report",
  "buildings", "fe", "basis", "joints", "contact", "formats", "help",
} do
  require("abut." .. name)
end

return abut
