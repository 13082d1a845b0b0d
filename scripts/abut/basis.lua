--- Interface bases. Each is a function from a model to a matrix T, for `abut.reduce`.
local abut = require "abut"

abut.basis = {}

for _, name in ipairs {
  "blocks", "scc", "gsi", "ji", "lcc", "scce", "ari", "poimd", "loading", "indicator", "adaptive", "compare",
} do
  require("abut.basis." .. name)
end
