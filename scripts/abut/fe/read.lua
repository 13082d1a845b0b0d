--- Meshes from other programs' files.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local meshes = require "abut.fe.mesh"

--- Reads Gmsh 2.2 or 4.1 (ASCII), or Abaqus or CalculiX input, with its named sets. Nodes are numbered from 1 in the
--- order of the file; elements keep the file's numbers.
---@param path string
---@return abut.mesh
function abut.read_mesh(path)
  local points, blocks, found = fe.read_mesh(path)
  local sets = {}
  for _, set in ipairs(found) do
    sets[set.name] = meshes.node_set(choose.list(set.nodes))
    sets[set.name].faces = set.faces
  end
  return meshes.new(points, blocks, sets)
end
