--- The links of a contact that slides far, for any position of its surfaces. Private.
---
--- There is a link at every node of the first surface that can carry one, whether it faces the second or not. So a link
--- keeps its number, and with it its memory, through every pairing. The model's geometry holds:
---   slides:NAME         whether it is paired by node, `within` and `reach`; 0 leaves the last two open
---   slides_first:NAME   the nodes of each face, padded with zeros, then its thickness and modulus
---   slides_second:NAME  likewise
---   slides_gaps:NAME    what is added to each link's gap
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local space = require "abut.fe.space"
local sorted_keys = require "abut.util.literal".sorted_keys
local fe = core.fe

local moving = {}

local REACH = 0.1 -- of a face

---@class (private) abut.moving_contact
---@field name string
---@field by_node boolean
---@field within number?
---@field reach number?
---@field first table[] faces, over the nodes of the two surfaces alone
---@field second table[]
---@field first_count integer of nodes, which come before the second's
---@field nodes integer[] in the model
---@field points abut.matrix of those nodes, undeformed
---@field motion abut.matrix their x, y and z over the model's coordinates
---@field rest abut.matrix and at rest
---@field links {place: integer, area: number, size: number, normal: abut.point, added: number}[]

local function face_rows(faces)
  local facing = {}
  for i, face in ipairs(faces) do
    facing[i] = { face.thickness, face.modulus }
  end
  return abut.hcat(choose.face_table(faces), abut.matrix(facing))
end

--- The tables that describe a new contact, by their names in a geometry.
---@param m abut.model
---@param o abut.contact_options
---@return abut.geometry
function moving.describe(m, o)
  return {
    ["slides:" .. o.name] = abut.vector { o.method == "node" and 1 or 0, o.within or 0, o.reach or 0 },
    ["slides_first:" .. o.name] = face_rows(m:faces(o.first)),
    ["slides_second:" .. o.name] = face_rows(m:faces(o.second)),
  }
end

--- Adds a surface's nodes to the contact's, in order, and returns its faces over those.
local function add_surface(contact, rows)
  local width = select(2, rows:size()) - 2
  local faces = fe.rows(rows:sub(nil, abut.range(1, width)), true)
  local place = {}
  for _, face in ipairs(faces) do
    for _, node in ipairs(face) do
      place[node] = true
    end
  end
  for _, node in ipairs(sorted_keys(place)) do
    table.insert(contact.nodes, node)
    place[node] = #contact.nodes
  end
  for f, face in ipairs(faces) do
    for k, node in ipairs(face) do
      face[k] = place[node]
    end
    face.thickness = rows:get(f, width + 1)
    face.modulus = rows:get(f, width + 2)
  end
  return faces
end

--- Averaged over faces, gaps belong to corners alone.
local function list_links(contact, added)
  local links = {}
  local by_place = {}
  for _, face in ipairs(contact.first) do
    local areas = fe.areas(contact.points:sub({ table.unpack(face) }, nil), choose.face_table { abut.range(1, #face) })
    local whole = fe.rows(abut.ones(1, #face) * areas)[1]
    local count = contact.by_node and #face or choose.corners(face)
    for k = 1, count do
      local link = by_place[face[k]] or { place = face[k], area = 0, size = math.huge, normal = { 0, 0, 0 } }
      link.area = link.area + whole[4] / count
      link.size = math.min(link.size, math.sqrt(whole[4]))
      link.normal = space.add(link.normal, -1, whole)
      by_place[face[k]] = link
    end
  end
  for i, place in ipairs(sorted_keys(by_place)) do
    links[i] = by_place[place]
    links[i].normal = space.dot(links[i].normal, links[i].normal) > 0 and space.unit(links[i].normal) or space.axis(3)
    links[i].added = added and added[i] or 0
  end
  return links
end

---@param m abut.model
---@param name string
---@param tables abut.geometry which describe it
---@return abut.moving_contact
function moving.contact(m, name, tables)
  local settings = tables["slides:" .. name]
  local contact = {
    name = name,
    by_node = settings[1] == 1,
    within = settings[2] > 0 and settings[2] or nil,
    reach = settings[3] > 0 and settings[3] or nil,
    nodes = {},
  }
  contact.first = add_surface(contact, tables["slides_first:" .. name])
  contact.first_count = #contact.nodes
  contact.second = add_surface(contact, tables["slides_second:" .. name])
  contact.points = m:points():sub(contact.nodes, nil)
  contact.motion, contact.rest = m:motion(contact.nodes)
  contact.links = list_links(contact, tables["slides_gaps:" .. name])
  return contact
end

--- The direction of each column, which weighs the motions of the first surface's nodes by shares of it.
local function directions_of(contact, columns)
  local sums = { rows = 3, cols = 3 * #contact.nodes }
  for k = 1, 3 * contact.first_count do
    sums[k] = { (k - 1) % 3 + 1, k, 1 }
  end
  return fe.rows((abut.sparse(sums) * columns):t())
end

--- Turns a pair's tangents to lie nearest to the link's own, so that what the link remembers keeps its direction.
local function add_turn(turn, i, link, pair, directions)
  local own = space.tangents(link.normal)
  local first = 3 * (pair.index - 1)
  local angle = math.atan(space.dot(own, directions[first + 3]), space.dot(own, directions[first + 2]))
  local row = 3 * (i - 1)
  table.insert(turn, { row + 1, first + 1, 1 })
  table.insert(turn, { row + 2, first + 2, math.cos(angle) })
  table.insert(turn, { row + 2, first + 3, math.sin(angle) })
  table.insert(turn, { row + 3, first + 2, -math.sin(angle) })
  table.insert(turn, { row + 3, first + 3, math.cos(angle) })
end

local function nearest_of_second(contact, points, point)
  local best = nil
  local least = math.huge
  for place = contact.first_count + 1, #points do
    local other = points[place]
    local squared = (other[1] - point[1]) ^ 2 + (other[2] - point[2]) ^ 2 + (other[3] - point[3]) ^ 2
    if squared < least then
      best, least = place, squared
    end
  end
  return best
end

--- A link that faces nothing is watched by its motion from the second's nearest node.
local function add_lookout(lookout, i, contact, points)
  local link = contact.links[i]
  local nearest = nearest_of_second(contact, points, points[link.place])
  local reach = math.min(contact.reach or REACH * link.size, (contact.within or math.huge) / 2)
  for d = 1, 3 do
    table.insert(lookout, { 3 * (i - 1) + d, 3 * (link.place - 1) + d, 1 / reach })
    table.insert(lookout, { 3 * (i - 1) + d, 3 * (nearest - 1) + d, -1 / reach })
  end
end

local function without_rounding(A)
  return A:map(function(weight)
    return math.abs(weight) > 1e-14 and weight or 0
  end):sparse()
end

---@class (private) abut.moving_pairing
---@field rows abut.matrix normal, tangent and tangent of each link, over the model's coordinates
---@field watch abut.matrix as many rows, which change by 1 when the pairing must be made anew
---@field gaps number[] at this position
---@field areas number[]
---@field pairs abut.pair[] of the links that face the second

--- Pairs the surfaces where they are at u.
---@param contact abut.moving_contact
---@param u abut.matrix
---@return abut.moving_pairing
function moving.pair(contact, u)
  local moved = contact.points + (contact.motion * u + contact.rest):reshape(3, #contact.nodes):t()
  local found, columns = core.pair_surfaces(moved, contact.first, contact.second, contact.by_node, contact.within)
  local directions = directions_of(contact, columns)
  local points = fe.rows(moved)
  local pair_at = {}
  for index, pair in ipairs(found) do
    pair.index = index
    pair_at[pair.node] = pair
  end
  local height = 3 * #contact.links
  local turn = { rows = height, cols = 3 * #found }
  local scales = { rows = height, cols = height }
  local lookout = { rows = height, cols = 3 * #points }
  local gaps = {}
  local areas = {}
  for i, link in ipairs(contact.links) do
    local pair = pair_at[link.place]
    gaps[i] = pair and pair.gap + link.added or link.size
    areas[i] = pair and pair.area or link.area
    if pair then
      local reach = contact.reach or REACH * pair.size
      add_turn(turn, i, link, pair, directions)
      table.insert(scales, { 3 * i - 1, 3 * i - 1, 1 / reach })
      table.insert(scales, { 3 * i, 3 * i, 1 / reach })
    else
      add_lookout(lookout, i, contact, points)
    end
  end
  local rows = without_rounding(abut.sparse(turn) * columns:t()) * contact.motion
  local watch = abut.sparse(scales) * rows + abut.sparse(lookout) * contact.motion
  return { rows = rows, watch = watch, gaps = gaps, areas = areas, pairs = found }
end

--- The operator and the gaps of a law of so many components. At u the links have the gaps between the surfaces, and
--- the sideways deformations that they had.
---@param paired abut.moving_pairing
---@param width integer
---@param u abut.matrix
---@param had? abut.matrix the deformations under the last pairing
---@return abut.matrix B
---@return abut.matrix gap
function moving.operator(paired, width, u, had)
  local wanted = {}
  local deformations = {}
  for i, gap in ipairs(paired.gaps) do
    for c = 1, width do
      local row = #wanted + 1
      wanted[row] = 3 * (i - 1) + c
      deformations[row] = c == 1 and gap or had and had[row] or 0
    end
  end
  local B = paired.rows:sub(wanted, nil)
  return B, abut.vector(deformations) - B * u
end

return moving
