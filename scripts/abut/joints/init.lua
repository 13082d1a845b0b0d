--- Whole-joint models and their damping.
local abut = require "abut"

abut.joints = {}

require "abut.joints.bolt"
require "abut.joints.fit"
require "abut.joints.stiffness"
require "abut.joints.patch"
require "abut.joints.coppolino"
require "abut.joints.whole"
