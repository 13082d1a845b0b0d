--- The answers that a building's design asks for.
require "abut.buildings.fragility"
require "abut.buildings.design"
require "abut.buildings.readings"
require "abut.buildings.lateral_force"
require "abut.buildings.isolation_check"
