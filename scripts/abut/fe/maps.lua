--- Maps of an interface.
local abut = require "abut"
local core = require "abut.core"
local panel_figure = require "abut.fe.panel_figure"
local sites = require "abut.fe.sites"
local space = require "abut.fe.space"

local where = "abut.plot_interface"

--- The faces of an interface, in groups that share no link.
local function patches_of(faces)
  local parent, patches, of_root = {}, {}, {}
  local function root(i)
    while parent[i] do
      parent[i] = parent[parent[i]] or parent[i]
      i = parent[i]
    end
    return i
  end
  for _, face in ipairs(faces) do
    for _, link in ipairs(face) do
      if root(link) ~= root(face[1]) then
        parent[root(link)] = root(face[1])
      end
    end
  end
  for _, face in ipairs(faces) do
    local key = root(face[1])
    if not of_root[key] then
      of_root[key] = {}
      patches[#patches + 1] = key
    end
    table.insert(of_root[key], face)
  end
  for i, key in ipairs(patches) do
    patches[i] = of_root[key]
  end
  return patches
end

--- A tangent and no name or, if it lies along an axis, that axis and its name.
local function labelled(tangent)
  for d, name in ipairs { "x", "y", "z" } do
    if math.abs(tangent[d]) > 1 - 1e-9 then
      return space.axis(d), name
    end
  end
  return tangent, ""
end

--- An empty panel that looks along a normal, and what puts a point and its value in that.
local function view_along(normal)
  local panel = {}
  local first, second = space.tangents(normal)
  first, panel.xlabel = labelled(first)
  second, panel.ylabel = labelled(second)
  return panel, function(point, value)
    return { space.dot(point, first), space.dot(point, second), value }
  end
end

--- Each link colours its own corner of each face, as seen along the patch's first normal.
local function patch_panel(faces, links, values)
  local panel, project = view_along(links[faces[1][1]].normal)
  local function mean(value, chosen)
    local p = { 0, 0, 0 }
    for _, link in ipairs(chosen) do
      p = space.add(p, 1 / #chosen, links[link].point)
    end
    return project(p, value)
  end
  for _, face in ipairs(faces) do
    for a, link in ipairs(face) do
      local v = values[link]
      local after = face[a % #face + 1]
      local before = face[(a - 2) % #face + 1]
      panel[#panel + 1] = { mean(v, { link }), mean(v, { link, after }), mean(v, face), mean(v, { link, before }) }
    end
  end
  return panel
end

--- The direction in which the links spread least, and the side of the squares that would tile them.
local function spread_of(links)
  local points = {}
  for i, link in ipairs(links) do
    points[i] = link.point
  end
  local _, _, size = space.bounds(points)
  local arms = abut.matrix(points):map(function(x, _, d)
    return x - points[1][d]
  end)
  local _, directions = arms:inner(arms):eig()
  local side = size > 0 and size or 1
  local stride = math.ceil(#points / 200) -- a sample of the links will do
  for i = 1, #points, stride do
    for _, other in ipairs(points) do
      local _, distance = space.unit(space.add(other, -1, points[i]))
      side = distance > 1e-9 * size and math.min(side, distance) or side
    end
  end
  return links[1].normal or directions:col(1):totable(), side
end

--- Links that no faces join are drawn as squares.
local function scattered_panel(links, values)
  local normal, side = spread_of(links)
  local panel, project = view_along(normal)
  for i, link in ipairs(links) do
    local centre = project(link.point, values[i])
    panel[i] = {}
    for k, corner in ipairs { { -1, -1, 0 }, { 1, -1, 0 }, { 1, 1, 0 }, { -1, 1, 0 } } do
      panel[i][k] = space.add(centre, side / 2, corner)
    end
  end
  return panel
end

local function panels_of(links, values)
  local in_a_face = {}
  for _, face in ipairs(links.faces) do
    for _, link in ipairs(face) do
      in_a_face[link] = true
    end
  end
  for i in ipairs(links) do
    if not in_a_face[i] then
      return { scattered_panel(links, values) }
    end
  end
  local panels = patches_of(links.faces)
  for p, faces in ipairs(panels) do
    panels[p] = patch_panel(faces, links, values)
  end
  return panels
end

local state_codes = { gap = 0, slip = 1, stick = 2 }
local state_settings = [[
set palette maxcolors 3 defined (0 '#f0f0f0', 1 '#e69f00', 2 '#0072b2')
set cbrange [-0.5:2.5]; set cbtics ('gap' 0, 'slip' 1, 'stick' 2)]]

--- The numbers to draw, and the settings of their colour bar.
local function colours_of(found, show)
  local values, low, high = {}, 0, 0
  for i, value in ipairs(found[show]) do
    values[i] = state_codes[value] or value
    low = math.min(low, values[i])
    high = math.max(high, values[i])
  end
  local label = show == "loss" and "loss per area" or show
  return values, show == "state" and state_settings or panel_figure.colour_bar(label, low, high)
end

---@class abut.map_options
---@field link string the set's name
---@field show? "pressure"|"shear"|"gap"|"slip"|"loss"|"state" the first by default
---@field result? abut.result one that kept its states; without it, the state of rest
---@field sample? integer the last by default
---@field points? abut.matrix|abut.point[] where each link is, for a set that is not on nodes
---@field title? string
---@field columns? integer
---@field width? integer
---@field out? string|string[]

--- Maps one of the lists of `abut.interface_state` over a link set, with a panel for each separate patch.
---@param model abut.model
---@param description abut.map_options
---@return abut.figure
function abut.plot_interface(model, description)
  local d = panel_figure.options(where, description, {
    link = "string",
    show = "'pressure'|'shear'|'gap'|'slip'|'loss'|'state'?",
    result = "result?",
    sample = "count?",
    points = "matrix|number[][]?",
  })
  abut.expect(where, "the model", model, "model")
  local found =
    abut.interface_state(model, { link = d.link, result = d.result, sample = d.sample, loss = d.show == "loss" })
  model = core.sampling.whole(model)
  local links = sites.of(where, model, sites.set_named(model, d.link), d.points)
  if not links then
    abut.fail(where, ("'%s' is not on the nodes of a mesh: give its `points`"):format(d.link))
  end
  local values, settings = colours_of(found, d.show or "pressure")
  return panel_figure.draw(panels_of(links, values), settings, 70, d)
end
