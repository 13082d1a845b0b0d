--- Whole-joint models and their damping.
local abut = require "abut"

abut.joints = {}

require "abut.joints.qsma"
require "abut.joints.ringdown"
require "abut.joints.fit"
