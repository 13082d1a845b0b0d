--- Interface bases. Each is a function from a model to a matrix T, for `abut.reduce`.
local abut = require "abut"

abut.basis = {}

require "abut.basis.blocks"
require "abut.basis.published.scc"
require "abut.basis.published.gsi"
require "abut.basis.published.ji"
require "abut.basis.published.lcc"
require "abut.basis.published.scce"
require "abut.basis.published.ari"
require "abut.basis.published.poimd"
require "abut.basis.loading"
require "abut.basis.indicator"
require "abut.basis.adaptive"
require "abut.basis.with_law"
require "abut.basis.diagonalised"
require "abut.basis.sample_links"
require "abut.basis.compress"
require "abut.basis.compare"
