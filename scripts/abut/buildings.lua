--- Buildings.
require "abut.models.isolated_building"
