--- Ready-made models.
local abut = require "abut"

abut.models = {}

require "abut.models.isolated_building"
require "abut.models.moment_frame"
require "abut.models.isolated_building_3d"
require "abut.models.e_defense"
require "abut.models.s4_beam"
require "abut.models.door"
require "abut.models.walls"
require "abut.models.wall_impact"
require "abut.models.e_defense_walls"
