--- Analyses other than the transient.
require "abut.analysis.frf"
require "abut.analysis.periodic"
require "abut.analysis.qsma"
require "abut.analysis.ringdown"
