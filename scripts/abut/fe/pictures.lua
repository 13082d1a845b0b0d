--- Pictures of deformed shapes.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local panel_figure = require "abut.fe.panel_figure"
local snapshots = require "abut.fe.snapshots"
local space = require "abut.fe.space"
local tensors = require "abut.fe.tensors"
local at_most = require "abut.util.at_most"

--- How a face with nodes on its edges is cut into flat pieces, by its number of nodes.
local PIECES = {
  [6] = { { 1, 4, 6 }, { 4, 2, 5 }, { 6, 5, 3 }, { 4, 5, 6 } },
  [8] = { { 1, 5, 8 }, { 2, 6, 5 }, { 3, 7, 6 }, { 4, 8, 7 }, { 5, 6, 7, 8 } },
}

--- The outer faces as lists of corners, with the curved ones in pieces; and the beams.
local function facets_of(geometry)
  local facets = {}
  for _, part in ipairs(choose.names(geometry, "faces")) do
    for _, f in ipairs(fe.rows(geometry["faces:" .. part], true)) do
      for _, piece in ipairs(PIECES[#f] or { { 1, 2, 3, 4 } }) do
        facets[#facets + 1] = { f[piece[1]], f[piece[2]], f[piece[3]], f[piece[4]] }
      end
    end
  end
  local beams = fe.rows(geometry["elements:line2"] or abut.zeros(0, 2), true)
  return table.move(beams, 1, #beams, #facets + 1, facets)
end

--- A beam is drawn as a ribbon.
local function ribbon(a, b, half_width)
  local length = math.max(math.sqrt((b[1] - a[1]) ^ 2 + (b[2] - a[2]) ^ 2), 1e-300)
  local side = { (a[2] - b[2]) / length, (b[1] - a[1]) / length, 0 }
  return {
    space.add(a, half_width, side),
    space.add(b, half_width, side),
    space.add(b, -half_width, side),
    space.add(a, -half_width, side),
  }
end

--- The faces as the camera sees them, farthest first.
local function shape_panel(points, motions, colours, facets, camera, scale)
  local size = select(3, space.bounds(points))
  local peak = 1e-300
  local seen = {}
  local depths = {}
  local panel = {}
  for _, u in ipairs(motions) do
    peak = math.max(peak, math.sqrt(space.dot(u, u)))
  end
  for node, u in ipairs(motions) do
    local p = space.add(points[node], scale or 0.05 * size / peak, u)
    local colour = colours and colours[node] or math.sqrt(space.dot(u, u)) / peak
    seen[node] = { space.dot(p, camera.right), space.dot(p, camera.up), colour }
    depths[node] = space.dot(p, camera.towards)
  end
  for i, f in ipairs(facets) do
    local quad = #f == 2 and ribbon(seen[f[1]], seen[f[2]], size / 300)
      or { seen[f[1]], seen[f[2]], seen[f[3]], seen[f[#f]] }
    panel[i] = quad
    quad.depth = 0
    for _, node in ipairs(f) do
      quad.depth = quad.depth + depths[node] / #f
    end
  end
  table.sort(panel, function(a, b)
    return a.depth < b.depth
  end)
  return panel
end

local function camera_of(where, d)
  local up = space.direction(where, "up", d.up or { 0, 0, 1 })
  local first, second = space.tangents(up)
  local towards = space.direction(where, "from", d.from or space.add(space.add(up, 0.6, first), -1.6, second))
  local right, length = space.unit(space.cross(up, towards))
  if length < 1e-6 then
    right = first
  end
  return { towards = towards, right = right, up = space.cross(towards, right) }
end

--- The colour of each node in each shape, and the bar that explains them.
local function tensor_colours(where, geometry, states, d)
  local gauge = tensors.gauge(where, geometry, abut.range(1, (geometry.points:size())), d)
  local colours, low, high = {}, 0, 0
  for j, snapshot in ipairs(states) do
    colours[j] = tensors.read(gauge, snapshot)
    for _, value in ipairs(colours[j]) do
      low = math.min(low, value)
      high = math.max(high, value)
    end
  end
  local is_harm = d.damage or d.strain == "plastic" -- mostly zero, which must be pale enough to show the mesh
  return colours, panel_figure.colour_bar(gauge.label, low, high, is_harm and panel_figure.reds or nil)
end

---@class abut.shape_options: abut.tensor_options
---@field shapes? abut.matrix columns in the model's coordinates, as from `m:modes`; without them, the state of rest
---@field total? boolean adds the state of rest to them
---@field result? abut.result in place of shapes: its end...
---@field samples? integer[] ...or these samples, if it kept its states
---@field labels? string[]
---@field scale? number multiplies the motion; by default the largest is drawn as 5% of the model's size
---@field from? abut.point points to the viewer
---@field up? abut.point
---@field title? string
---@field columns? integer
---@field width? integer
---@field out? string|string[]

--- Draws the model deformed by each of some shapes, coloured by its motion or by a `stress`, `strain` or `damage`.
---@param model abut.model
---@param description? abut.shape_options
---@return abut.figure
function abut.plot_shapes(model, description)
  local where = "abut.plot_shapes"
  local geometry = choose.geometry(where, model)
  local kinds = {
    shapes = "matrix?",
    total = "boolean?",
    result = "result?",
    samples = "count[]?",
    labels = "string[]?",
    scale = "number?",
    from = "number[]?",
    up = "number[]?",
  }
  local d = panel_figure.options(where, description, tensors.options(kinds))
  local count = d.shapes and select(2, d.shapes:size()) or d.samples and #d.samples or 1
  at_most(where, "the number of shapes", count, 100)
  if count == 0 then
    abut.fail(where, "there are no shapes")
  end
  local points = fe.rows(geometry.points)
  local facets = facets_of(geometry)
  local camera = camera_of(where, d)
  local states = snapshots.wanted(where, model, d)
  local colours, bar = {}, panel_figure.viridis .. "set cbrange [0:1]; set cblabel 'motion / largest motion'"
  if d.stress or d.strain or d.damage then
    colours, bar = tensor_colours(where, geometry, states, d)
  end
  local panels = {}
  for j = 1, count do
    local motions = choose.translations(geometry, states[j].originals, 1)
    panels[j] = shape_panel(points, motions, colours[j], facets, camera, d.scale)
    panels[j].title = d.labels and d.labels[j]
  end
  return panel_figure.draw(panels, bar .. "; unset border; unset xtics; unset ytics", 0, d)
end
