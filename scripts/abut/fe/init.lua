--- Meshes and finite elements.

require "abut.fe.mesh"
require "abut.fe.grid"
require "abut.fe.read"
require "abut.fe.assemble"
require "abut.fe.geometry"
require "abut.fe.surface"
require "abut.fe.stress"
require "abut.fe.interface"
require "abut.fe.pictures"
require "abut.fe.maps"
require "abut.fe.vtu"
