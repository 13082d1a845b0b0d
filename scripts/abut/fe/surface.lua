--- Pressure on faces, and node pairs between faces that coincide.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local sites = require "abut.fe.sites"
local topography = require "abut.contact.topography"
local space = require "abut.fe.space"
local fe = core.fe
local sorted_keys = require "abut.util.literal".sorted_keys

---@class abut.model
local Model = core.methods.model

local function nodes_of(faces)
  local on = {}
  for _, face in ipairs(faces) do
    for _, node in ipairs(face) do
      on[node] = true
    end
  end
  return sorted_keys(on)
end

--- Adds a uniform pressure on faces as a load. It pushes into a solid, and against a shell's normal.
---@param description {name: string, faces: abut.selector, value: number}
---@return abut.model self
function Model:pressure(description)
  local where = "model:pressure"
  local d = abut.options(where, description, { name = "string", faces = choose.kind, value = "number" })
  local geometry = choose.geometry(where, self)
  local forces = {}
  local faces = choose.faces(where, geometry, d.faces)
  local nodes = nodes_of(faces)
  local areas = fe.areas(geometry.points, choose.face_table(faces))
  for _, node in ipairs(nodes) do
    for i = 1, 3 do
      forces[#forces + 1] = -d.value * areas:get(node, i)
    end
  end
  return self:load { name = d.name, values = self:motion(nodes):inner(abut.vector(forces)) }
end

--- The faces whose nodes all have a partner among the nodes of the others, and each node's partner.
local function matched_faces(where, geometry, d, others)
  local points = fe.rows(geometry.points)
  local partner = {}
  local faces = {}
  local add, nearest = space.neighbours(points, d.tolerance or space.tolerance(points))
  for _, node in ipairs(nodes_of(others)) do
    add(node)
  end
  for _, face in ipairs(choose.faces(where, geometry, d.first)) do
    local whole = true
    for _, node in ipairs(face) do
      partner[node] = partner[node] or nearest(points[node])
      if partner[node] == node then
        abut.fail(where, ("node %d is on both sides"):format(node))
      end
      whole = whole and partner[node]
    end
    if whole then
      faces[#faces + 1] = face
    end
  end
  if #faces == 0 then
    abut.fail(where, "no faces coincide; for meshes that do not match, use m:contact")
  end
  return faces, partner
end

--- The unit normal at a node, out of second and into first. A shell has no outside, so where it is first the
--- side is told by where second lies, or else by second's own faces.
local function normal_finder(geometry, faces, areas, others)
  local points = fe.rows(geometry.points)
  local on_shell = {}
  local beyond = fe.areas(geometry.points, choose.face_table(others))
  local touching = space.tolerance(points)
  for _, face in ipairs(faces) do
    for _, node in ipairs(face) do
      on_shell[node] = on_shell[node] or face.thickness > 0
    end
  end
  local function facing(A, node)
    return { A:get(node, 1), A:get(node, 2), A:get(node, 3) }
  end
  return function(node, partner)
    local outward = space.unit(facing(areas, node))
    local apart = space.dot(outward, space.add(points[node], -1, points[partner]))
    local side = math.abs(apart) > touching and apart or space.dot(outward, facing(beyond, partner))
    return space.add({ 0, 0, 0 }, on_shell[node] and side > 0 and 1 or -1, outward)
  end
end

--- Pairs of nodes. Their deformation is first's motion less second's, along the normal and then two tangents.
---@class abut.pairs
---@field first integer[] nodes
---@field second integer[]
---@field normals abut.point[] out of second and into first, so that overlap is negative
---@field areas number[] tributary
---@field faces integer[][] the faces between, each a list of pairs

--- Finds the node pairs of faces that coincide. The corners of quadratic faces have no area, and are left out.
---@param description {first: abut.selector, second: abut.selector, tolerance: number?}
---@return abut.pairs
function Model:pairs(description)
  local where = "model:pairs"
  local d = abut.options(where, description, { first = choose.kind, second = choose.kind, tolerance = "positive?" })
  local geometry = choose.geometry(where, self)
  local others = choose.faces(where, geometry, d.second)
  local faces, partner = matched_faces(where, geometry, d, others)
  local areas = fe.areas(geometry.points, choose.face_table(faces))
  local place = {}
  local normal_at = normal_finder(geometry, faces, areas, others)
  local found = { first = {}, second = {}, normals = {}, areas = {}, faces = {} }
  for f, face in ipairs(faces) do
    found.faces[f] = table.move(face, #face > 4 and #face // 2 + 1 or 1, #face, 1, {})
  end
  for i, node in ipairs(nodes_of(found.faces)) do
    place[node] = i
    found.first[i] = node
    found.second[i] = partner[node]
    found.areas[i] = areas:get(node, 4)
    found.normals[i] = normal_at(node, partner[node])
  end
  for _, face in ipairs(found.faces) do
    for a, node in ipairs(face) do
      face[a] = place[node]
    end
  end
  return found
end

--- The translations of the nodes, the one nearest to each normal first; none unless all are DOFs of the model.
local function side_dofs(model, nodes, normals)
  local kept, dofs = pcall(model.dofs, model, nodes, { "x", "y", "z" })
  if not kept or #dofs ~= 3 * #nodes then
    return nil
  end
  for i, n in ipairs(normals) do
    local x = math.abs(n[1])
    local y = math.abs(n[2])
    local z = math.abs(n[3])
    local of_y_and_z = y >= z and 2 or 3
    local nearest = x >= math.max(y, z) and 1 or of_y_and_z
    table.insert(dofs, 3 * i - 2, table.remove(dofs, 3 * i - 3 + nearest))
  end
  return dofs
end

--- Adds a link set with a link at each pair of `m:pairs`. The law is per unit area, unless `per_area` is false. One of
--- a single component acts along the normal. `gap` is one for all, one for each, or a function of x, y and z. With a
--- `topography`, it is the gap where the faces are nearest.
---@param description {name: string, pairs: abut.pairs, law: abut.law, gap: number|number[]|function|nil,
---  topography: abut.topography|abut.topography[]|nil, per_area: boolean?}
---@return abut.model self
function Model:join(description)
  local where = "model:join"
  local d = abut.options(where, description, {
    name = "string",
    pairs = "table",
    law = "law",
    gap = "number|number[]|function?",
    topography = "table?",
    per_area = "boolean?",
  })
  local p = abut.options(
    where .. ": pairs",
    d.pairs,
    { first = "count[]", second = "count[]", normals = "number[][]", areas = "positive[]", faces = "count[][]" }
  )
  local count = #p.first
  local width = d.law.components
  local gaps = {}
  local turn = { rows = width * count, cols = 3 * count }
  local points = fe.rows(self:points():sub(self:nodes(p.first), nil))
  local openings = topography.gaps(where, d, points, p.areas)
  for i, normal in ipairs(p.normals) do
    local frame = { normal, space.tangents(normal) }
    for c = 1, width do
      gaps[#gaps + 1] = c == 1 and openings[i] or 0
      for k, cosine in ipairs(frame[c]) do
        if math.abs(cosine) > 1e-12 then
          turn[#turn + 1] = { #gaps, 3 * i - 3 + k, cosine }
        end
      end
    end
  end
  local R, first, first_rest = abut.sparse(turn), self:motion(p.first)
  local second, second_rest = self:motion(p.second)
  self:link {
    name = d.name,
    law = d.law,
    area = d.per_area ~= false and p.areas or nil,
    B = R * (first - second),
    gap = abut.vector(gaps) + R * (first_rest - second_rest),
    first = side_dofs(self, p.first, p.normals),
    second = side_dofs(self, p.second, p.normals),
  }
  sites.attach(self, d.name, p.first, p.areas, p.normals, p.faces)
  return self
end
