--- Whole-joint models and their damping.
local abut = require "abut"

abut.joints = {}

require "abut.joints.qsma"
