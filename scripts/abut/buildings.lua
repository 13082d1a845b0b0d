--- Buildings, and the answers that their design asks for.
require "abut.models.isolated_building"
require "abut.models.moment_frame"
require "abut.models.isolated_building_3d"
require "abut.models.e_defense"
require "abut.buildings.spectrum"
require "abut.buildings.fragility"
require "abut.buildings.design"
