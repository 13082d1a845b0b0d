--- The outer faces of a part, and which of them each of its sets holds. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local sorted_keys = require "abut.util.literal".sorted_keys

local outer = {}

local function key_of(face)
  local corners = table.move(face, 1, choose.corners(face), 1, {})
  table.sort(corners)
  return table.concat(corners, " ")
end

--- The faces of all blocks, less those where two blocks of solids meet; and the thickness and modulus behind each.
local function skin_of(mesh, made_of)
  local skins = {}
  local uses = {}
  for b, block in ipairs(mesh.blocks) do
    skins[b] = fe.rows(fe.skin(block.type, mesh.points, block.nodes), true)
    for _, face in ipairs(block.dimension == 3 and #mesh.blocks > 1 and skins[b] or {}) do
      face.key = key_of(face)
      uses[face.key] = (uses[face.key] or 0) + 1
    end
  end
  local faces, facing = {}, {}
  for b, skin in ipairs(skins) do
    local behind = { mesh.blocks[b].dimension == 2 and made_of[b].thickness or 0, made_of[b].E }
    for _, face in ipairs(skin) do
      if not face.key or uses[face.key] == 1 then
        faces[#faces + 1] = face
        facing[#faces] = behind
      end
    end
  end
  return faces, facing
end

--- Whether two faces with the same corners go round in opposite senses.
local function are_opposed(face, other)
  local corners = choose.corners(other)
  for a = 1, corners do
    if other[a] == face[1] then
      return other[a % corners + 1] ~= face[2]
    end
  end
end

--- The numbers of a set's faces, negative where it has only the back of a shell.
local function sides_of(set, skin, facing, index)
  local signs = {}
  for _, face in ipairs(fe.rows(set.faces, true)) do
    local f = index[key_of(face)]
    if f and signs[f] ~= 1 then
      signs[f] = facing[f][1] > 0 and are_opposed(face, skin[f]) and -1 or 1
    end
  end
  local sides = sorted_keys(signs)
  for i, f in ipairs(sides) do
    sides[i] = signs[f] * f
  end
  return abut.vector(sides)
end

--- Adds "faces:", "facing:" and "sides:" to a geometry.
---@param geometry abut.geometry
---@param name string of the part
---@param mesh abut.mesh
---@param made_of table[] the properties of each block
---@param shifted fun(nodes: abut.matrix): abut.matrix from the mesh's numbers to the model's
function outer.add(geometry, name, mesh, made_of, shifted)
  local skin, facing = skin_of(mesh, made_of)
  geometry["faces:" .. name] = shifted(choose.face_table(skin))
  geometry["facing:" .. name] = facing[1] and abut.matrix(facing) or abut.zeros(0, 2)
  local index
  for set_name, set in pairs(mesh.sets) do
    if set.faces and not index then
      index = {}
      for f, face in ipairs(skin) do
        index[key_of(face)] = f
      end
    end
    geometry[("sides:%s.%s"):format(name, set_name)] = set.faces and sides_of(set, skin, facing, index)
  end
end

return outer
