--- The laws that are built from physical parameters, or from other laws.
require "abut.law.bearings"
require "abut.law.impact"
require "abut.law.rough"
require "abut.law.trace"
