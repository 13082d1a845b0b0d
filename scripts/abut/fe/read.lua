--- Meshes from other programs' files.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local model_of = require "abut.fe.deck.model"
local meshes = require "abut.fe.mesh"

local function mesh_of(points, blocks, found)
  local sets = {}
  for _, set in ipairs(found) do
    sets[set.name] = meshes.node_set(choose.list(set.nodes))
    sets[set.name].faces = set.faces
  end
  return meshes.new(points, blocks, sets)
end

--- Reads Gmsh 2.2 or 4.1, Abaqus or CalculiX input, or Nastran bulk data, with its named sets. Nodes are numbered
--- from 1 in the order of the file; elements keep the file's numbers.
---@param path string
---@return abut.mesh
function abut.read_mesh(path)
  return mesh_of(fe.read_mesh(path))
end

--- The model of an Abaqus or CalculiX deck, in the deck's units: its materials, sections, supports, constraints,
--- masses and springs. Its sets keep their names. A keyword that would change the model and is not understood is an
--- error, unless `ignore` lists it. Of the steps, only the supports of the first are taken.
---@param path string
---@param options? {ignore: string[]?, mass: "consistent"|"lumped"|nil}
---@return abut.model
function abut.read_deck(path, options)
  abut.expect("abut.read_deck", "the path", path, "string")
  local o = abut.options("abut.read_deck", options, { ignore = "string[]?", mass = "'consistent'|'lumped'?" })
  local deck, points, blocks, sets = fe.read_deck(path)
  deck.path = path
  deck.mesh = mesh_of(points, blocks, sets)
  return model_of(deck, o)
end
