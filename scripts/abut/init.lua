--- abut: a solver for structures that touch. This file gathers the public names.
local core = require "abut.core"

core.set_library(debug.getinfo(1, "S").source:match "^(.*)init%.lua$" or "=abut")

---@class abut
local abut = { version = core.version, law = core.law, signal = core.signal }
package.loaded.abut = abut -- the modules below are written against the public interface

for _, name in ipairs {
  "matrix",
  "vector",
  "zeros",
  "eye",
  "diag",
  "hcat",
  "vcat",
  "eigs",
  "model",
  "reduce",
  "craig_bampton",
  "guyan",
  "preload",
  "static",
  "transient",
  "write_file",
  "save",
  "load",
  "options",
  "expect",
  "fail",
  "clock",
} do
  abut[name] = core[name]
end

local _ <close> = require("abut.util.compiled").use()

-- Each folder adds its own names.
require "abut.util"
require "abut.law"
require "abut.signal"
require "abut.model"
require "abut.fitting"
require "abut.report"
require "abut.sweep"
require "abut.analysis"
require "abut.fe"
require "abut.buildings"
require "abut.basis"
require "abut.joints"
require "abut.contact"
require "abut.models"
require "abut.cli.help"

require("abut.util.arity").guard_all(abut)

return abut
