--- Matrices, random numbers and tables in files.
require "abut.util.matrix"
require "abut.util.random"
require "abut.util.formats"
