--- Fitting parameters to measurements.
require "abut.fitting.calibration"
require "abut.fitting.histories"
