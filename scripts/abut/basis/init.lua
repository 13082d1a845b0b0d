--- Interface bases. Each is a function from a model to a matrix T, for `abut.reduce`.
local abut = require "abut"

abut.basis = {}

require "abut.basis.blocks"
require "abut.basis.scc"
require "abut.basis.gsi"
require "abut.basis.ji"
require "abut.basis.lcc"
require "abut.basis.scce"
require "abut.basis.ari"
require "abut.basis.poimd"
require "abut.basis.loading"
require "abut.basis.indicator"
require "abut.basis.adaptive"
require "abut.basis.with_law"
require "abut.basis.diagonalised"
require "abut.basis.sample_links"
require "abut.basis.compress"
require "abut.basis.compare"
