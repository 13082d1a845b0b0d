--- Pairs two surfaces of an assembled model, and thins the pairs out.
local abut = require "abut"
local core = require "abut.core"
local pairing = {}

--- The options that say what is paired with what.
---@param more table<string, string> the caller's own
---@return table<string, string>
function pairing.options(more)
  more.first = "string|table"
  more.second = "string|table"
  more.method = "'surface'|'node'?"
  more.within = "positive?"
  return more
end

---@class abut.pair
---@field node integer of the first surface
---@field x number
---@field y number
---@field z number
---@field gap number
---@field area number

---@class abut.pairing
---@field pairs abut.pair[] each with its `index` among them, and the `size` and `compliance` of its faces
---@field nodes integer[] of both surfaces
---@field side table<integer, "first"|"second"> by node
---@field columns abut.matrix x, y, z of each of those nodes by normal, tangent, tangent of each pair

--- The faces of one side, renumbered over the nodes of the two surfaces alone.
local function gather(where, m, selector, side, found, place)
  local faces = {}
  for i, face in ipairs(m:faces(selector)) do
    faces[i] = { thickness = face.thickness, modulus = face.modulus }
    for k, node in ipairs(face) do
      if not place[node] then
        table.insert(found.nodes, node)
        place[node] = #found.nodes
        found.side[node] = side
      end
      if found.side[node] ~= side then
        abut.fail(where, ("node %d is on both surfaces"):format(node))
      end
      faces[i][k] = place[node]
    end
  end
  if #faces == 0 then
    abut.fail(where, side .. " holds no face")
  end
  return faces
end

---@param where string
---@param m abut.model
---@param o table with the keys of pairing.options
---@return abut.pairing
function pairing.find(where, m, o)
  local found = { nodes = {}, side = {} }
  local place = {}
  local first = gather(where, m, o.first, "first", found, place)
  local second = gather(where, m, o.second, "second", found, place)
  local points = m:points():sub(found.nodes, nil)
  found.pairs, found.columns = core.pair_surfaces(points, first, second, o.method == "node", o.within)
  if #found.pairs == 0 then
    abut.fail(where, "no part of first faces second" .. (o.within and (" within %g"):format(o.within) or ""))
  end
  for i, pair in ipairs(found.pairs) do
    pair.x, pair.y, pair.z = points:get(pair.node, 1), points:get(pair.node, 2), points:get(pair.node, 3)
    pair.index = i
    pair.node = found.nodes[pair.node]
  end
  table.sort(found.pairs, function(a, b)
    return a.node < b.node
  end)
  return found
end

--- Some components of some pairs, over the model's coordinates.
---@param m abut.model
---@param found abut.pairing
---@param chosen abut.pair[]
---@param components integer[] 1 is the normal
---@return abut.matrix B
---@return abut.matrix gap with the rest state
---@return integer[] nodes those that move them
function pairing.operator(m, found, chosen, components)
  local wanted = {}
  local gaps = {}
  local moves = {}
  local nodes = {}
  local rows = {}
  for _, pair in ipairs(chosen) do
    for _, c in ipairs(components) do
      wanted[#wanted + 1] = 3 * (pair.index - 1) + c
      gaps[#gaps + 1] = c == 1 and pair.gap or 0
    end
  end
  local columns = found.columns:sub(nil, wanted)
  columns:map(function(weight, row)
    moves[(row + 2) // 3] = true
    return weight
  end)
  for i, node in ipairs(found.nodes) do
    if moves[i] then
      nodes[#nodes + 1] = node
      table.move({ 3 * i - 2, 3 * i - 1, 3 * i }, 1, 3, #rows + 1, rows)
    end
  end
  local W, motion, rest = columns:sub(rows, nil):t(), m:motion(nodes)
  return W * motion, abut.vector(gaps) + W * rest, nodes
end

local function cell_key(i, j, k)
  return ("%.0f %.0f %.0f"):format(i + 0.0, j + 0.0, k + 0.0)
end

--- The nearest of the pairs in a grid's cells, if any is within one cell's width; and the pair's own cell.
local function nearest(cells, pair, width)
  local i = pair.x // width
  local j = pair.y // width
  local k = pair.z // width
  local best = nil
  local least = width ^ 2 * (1 - 1e-9)
  for around = 0, 26 do
    for _, other in ipairs(cells[cell_key(i + around % 3 - 1, j + around // 3 % 3 - 1, k + around // 9 - 1)] or {}) do
      local squared = (other.x - pair.x) ^ 2 + (other.y - pair.y) ^ 2 + (other.z - pair.z) ^ 2
      if squared < least then
        best, least = other, squared
      end
    end
  end
  return best, cell_key(i, j, k)
end

--- Keeps pairs no closer than `spacing`, the tightest first. Each takes the area of those nearest to it.
---@param all abut.pair[]
---@param spacing number
---@return abut.pair[]
function pairing.coarsen(all, spacing)
  local order = table.move(all, 1, #all, 1, {})
  local cells = {}
  local kept = {}
  local dropped = {}
  local function tightness(pair)
    return math.floor(1e9 * pair.gap / spacing + 0.5)
  end
  table.sort(order, function(a, b)
    return tightness(a) < tightness(b) or tightness(a) == tightness(b) and a.node < b.node
  end)
  for _, pair in ipairs(order) do
    local neighbour, key = nearest(cells, pair, spacing)
    table.insert(neighbour and dropped or kept, pair)
    cells[key] = cells[key] or {}
    if not neighbour then
      table.insert(cells[key], pair)
    end
  end
  for _, pair in ipairs(dropped) do
    local heir = nearest(cells, pair, spacing)
    heir.area = heir.area + pair.area
  end
  table.sort(kept, function(a, b)
    return a.node < b.node
  end)
  return kept
end

--- What a user sees of a pair.
---@param pair abut.pair
---@return abut.pair
function pairing.public(pair)
  return { node = pair.node, x = pair.x, y = pair.y, z = pair.z, gap = pair.gap, area = pair.area }
end

return pairing
