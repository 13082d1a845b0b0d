--- Ground motions, signals and their spectra.
require "abut.signal.motion"
require "abut.signal.pulse"
require "abut.signal.spectra"
require "abut.signal.spectrum"
require "abut.signal.records"
require "abut.signal.pairs"
require "abut.signal.target"
require "abut.signal.suite"
