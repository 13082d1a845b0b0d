--- Structured meshes: boxes, plates and lines.
local abut = require "abut"
local meshes = require "abut.fe.mesh"
local space = require "abut.fe.space"
local at_most = require "abut.util.at_most"

local axes = { "x", "y", "z" }

--- How a cell is cut into elements, by its corners in the order of a hex8. The six tetrahedra share the long
--- diagonal, so that neighbouring cells match.
local tetrahedra = { { 1, 2, 3, 7 }, { 1, 3, 4, 7 }, { 1, 4, 8, 7 }, { 1, 8, 5, 7 }, { 1, 5, 6, 7 }, { 1, 6, 2, 7 } }
local wedges = { { 1, 2, 3, 5, 6, 7 }, { 1, 3, 4, 5, 7, 8 } }
local brick = { { 1, 2, 3, 4, 5, 6, 7, 8 } }
local cuts = {
  hex8 = brick,
  hex20 = brick,
  hex20r = brick,
  wedge6 = wedges,
  wedge15 = wedges,
  tet4 = tetrahedra,
  tet10 = tetrahedra,
  quad4 = { { 1, 2, 3, 4 } },
  quad8 = { { 1, 2, 3, 4 } },
  tri3 = { { 1, 2, 3 }, { 1, 3, 4 } },
  line2 = { { 1, 2 } },
}

--- The two corners that each further node of a quadratic element lies between.
local brick_edges = "12 23 34 41 56 67 78 85 15 26 37 48"
local edges = {
  hex20 = brick_edges,
  hex20r = brick_edges,
  wedge15 = "12 23 31 45 56 64 14 25 36",
  tet10 = "12 23 31 14 24 34",
  quad8 = "12 23 34 41",
}

--- The stations along one axis. Cells grow geometrically, the last being `grading` times the first; with
--- `order` 2 there is a station in the middle of each as well.
local function stations(start, length, cells, grading, order)
  local ends = { [0] = 0 }
  local list = { start }
  for i = 1, cells do
    ends[i] = ends[i - 1] + grading ^ ((i - 1) / math.max(cells - 1, 1))
  end
  for i = 1, cells do
    if order == 2 then
      list[#list + 1] = start + length * (ends[i - 1] + ends[i]) / 2 / ends[cells]
    end
    list[#list + 1] = start + length * (ends[i] / ends[cells])
  end
  return list
end

--- The points of the lattice that the elements use, and the sets of its sides. The elements are renumbered to suit.
local function lattice(along, elements)
  local points, sides, numbers = {}, {}, {}
  for _, nodes in ipairs(elements) do
    for _, place in ipairs(nodes) do
      numbers[place] = true
    end
  end
  local function add(place, indices)
    points[#points + 1] = { along[1][indices[1]], along[2][indices[2]], along[3][indices[3]] }
    numbers[place] = #points
    for d, at in ipairs(indices) do
      if (at == 1) ~= (at == #along[d]) then
        local name = axes[d] .. (at == 1 and "min" or "max")
        sides[name] = sides[name] or {}
        table.insert(sides[name], #points)
      end
    end
  end
  local row, layer = #along[1], #along[1] * #along[2]
  for before = 0, layer * #along[3] - 1 do
    if numbers[before + 1] then
      add(before + 1, { before % row + 1, before % layer // row + 1, before // layer + 1 })
    end
  end
  for _, nodes in ipairs(elements) do
    for a, place in ipairs(nodes) do
      nodes[a] = numbers[place]
    end
  end
  return points, sides
end

local function elements_of(along, element, order)
  local di = order
  local dj = order * #along[1]
  local dk = order * #along[1] * #along[2]
  local corners = { 0, di, di + dj, dj, dk, dk + di, dk + di + dj, dk + dj }
  local list = {}
  local function last(d)
    return math.max((#along[d] - 1) // order, 1) - 1
  end
  local function cut(first, pattern)
    local nodes = {}
    for a, corner in ipairs(pattern) do
      nodes[a] = first + corners[corner]
    end
    for from, to in (edges[element] or ""):gmatch "(%d)(%d)" do
      nodes[#nodes + 1] = (nodes[tonumber(from)] + nodes[tonumber(to)]) // 2
    end
    return nodes
  end
  for k = 0, last(3) do
    for j = 0, last(2) do
      for i = 0, last(1) do
        for _, pattern in ipairs(cuts[element]) do
          list[#list + 1] = cut(1 + i * di + j * dj + k * dk, pattern)
        end
      end
    end
  end
  return list
end

local function check_size(where, cells, order)
  local nodes, shown = 1.0, {}
  for i, count in ipairs(cells) do
    nodes = nodes * (order * count + 1)
    shown[i] = ("%d"):format(count)
  end
  at_most(where, ("with cells = {%s}, the number of nodes"):format(table.concat(shown, ", ")), nodes, meshes.MOST_NODES)
end

local function grid(where, description, dimension, elements)
  local d = abut.options(where, description, {
    size = "positive[]",
    cells = "count[]",
    origin = "number[]?",
    grading = "positive[]?",
    element = elements .. "?",
  })
  local element = d.element or elements:match "%w+"
  local origin = space.point(where, "origin", d.origin or { 0, 0, 0 })
  local order = edges[element] and 2 or 1
  local along = { { origin[1] }, { origin[2] }, { origin[3] } }
  for _, key in ipairs { "size", "cells", "grading" } do
    if d[key] and #d[key] ~= dimension then
      abut.fail(where, ("%s must have %d entries, not %d"):format(key, dimension, #d[key]))
    end
  end
  check_size(where, d.cells, order)
  for i = 1, dimension do
    along[i] = stations(origin[i], d.size[i], d.cells[i], d.grading and d.grading[i] or 1, order)
  end
  local list = elements_of(along, element, order)
  local points, sides = lattice(along, list)
  local mesh = abut.mesh.new { points = points, elements = { [element] = list } }
  for name, nodes in pairs(sides) do
    mesh.sets[name] = meshes.node_set(nodes)
  end
  return mesh
end

--- A box of solid elements, with the sets xmin, xmax, ymin, ymax, zmin and zmax. Along each axis the last cell is
--- `grading` times as long as the first.
---@param description {size: number[], cells: integer[], origin: abut.point?, grading: number[]?,
---  element: "hex8"|"hex20"|"hex20r"|"wedge6"|"wedge15"|"tet4"|"tet10"|nil}
---@return abut.mesh
function abut.mesh.box(description)
  return grid("abut.mesh.box", description, 3, "'hex8'|'hex20'|'hex20r'|'wedge6'|'wedge15'|'tet4'|'tet10'")
end

--- A rectangle of shells that face +z, with the sets xmin, xmax, ymin and ymax. `size`, `cells` and `grading` have
--- two entries.
---@param description {size: number[], cells: integer[], origin: abut.point?, grading: number[]?,
---  element: "quad4"|"quad8"|"tri3"|nil}
---@return abut.mesh
function abut.mesh.plate(description)
  return grid("abut.mesh.plate", description, 2, "'quad4'|'quad8'|'tri3'")
end

--- A straight line of beams, whose ends are the sets `from` and `to`.
---@param description {from: abut.point, to: abut.point, cells: integer}
---@return abut.mesh
function abut.mesh.line(description)
  local where = "abut.mesh.line"
  local d = abut.options(where, description, { from = "number[]", to = "number[]", cells = "count" })
  local span = space.add(space.point(where, "to", d.to), -1, space.point(where, "from", d.from))
  if space.dot(span, span) == 0 then
    abut.fail(where, "from and to are the same point")
  end
  local mesh = grid(where, { size = { 1 }, cells = { d.cells } }, 1, "'line2'")
  mesh.sets = { from = mesh.sets.xmin, to = mesh.sets.xmax }
  return mesh:mapped(function(s)
    return table.unpack(space.add(d.from, s, span))
  end)
end
