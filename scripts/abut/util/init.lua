--- Matrices, random numbers, tables in files, and a study's arguments.
require "abut.util.matrix"
require "abut.util.complex_modes"
require "abut.util.random"
require "abut.util.formats"
require "abut.util.columns"
require "abut.util.args"
