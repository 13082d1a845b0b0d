--- Pictures of deformed shapes, and maps of an interface.
local abut = require "abut"
local fe = require "abut.core".fe
local gnuplot = require "abut.report.gnuplot"
local choose = require "abut.fe.select"
local space = require "abut.fe.space"
local quote = gnuplot.quote
local at_most = require "abut.util.at_most"

local figure_kinds = { title = "string?", columns = "count?", width = "count?", out = "string|string[]?" }
local viridis = "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')\n"

local function options(where, given, kinds)
  for key, kind in pairs(figure_kinds) do
    kinds[key] = kind
  end
  local d = abut.options(where, given, kinds)
  at_most(where, "columns", d.columns, 20)
  at_most(where, "width", d.width, 10000)
  return d
end

--- A panel is a list of quadrilaterals, each four corners {x, y, value}, with a title and labels.
local function data_of(panel, name)
  local lines = { name .. " << END" }
  local function corner(c)
    return ("%.7g %.7g 0 %.7g\n"):format(c[1], c[2], c[3])
  end
  for i, q in ipairs(panel) do
    lines[i + 1] = corner(q[1]) .. corner(q[2]) .. "\n" .. corner(q[4]) .. corner(q[3]) .. "\n"
  end
  return table.concat(lines, "\n") .. "\nEND"
end

--- Each panel's middle, and the one width and height that hold any of them.
local function extents(panels)
  local middles = {}
  local across = 1e-300
  local up = 1e-300
  for p, panel in ipairs(panels) do
    local corners = {}
    for _, quad in ipairs(panel) do
      table.move(quad, 1, 4, #corners + 1, corners)
    end
    local low, high = space.bounds(corners)
    middles[p] = { (low[1] + high[1]) / 2, (low[2] + high[2]) / 2 }
    across = math.max(across, high[1] - low[1])
    up = math.max(up, high[2] - low[2])
  end
  return middles, math.max(across, up / 1.5), math.max(up, across / 20)
end

--- Lays the panels out at one scale, over one colour bar. Lengths are in pixels; `margin` is the room for axes.
local function draw(panels, settings, margin, d)
  local middles, across, up = extents(panels)
  local columns = d.columns or math.min(#panels, 2)
  local width = d.width or 480 * columns
  local head = d.title and 30 or 0
  local foot = 84
  local wide = math.max(width / columns - margin - 30, 10)
  local tall = wide * up / across
  local height = math.ceil(head + math.ceil(#panels / columns) * (tall + 40 + margin * 0.6) + foot)
  local plots = {}
  for p, panel in ipairs(panels) do
    local left = (p - 1) % columns * width / columns + margin + 10
    local top = height - head - 34 - (p - 1) // columns * (tall + 40 + margin * 0.6)
    local x, y = table.unpack(middles[p])
    plots[p] = table.concat({
      data_of(panel, "$faces"),
      ("set lmargin at screen %.5f; set rmargin at screen %.5f"):format(left / width, (left + wide) / width),
      ("set tmargin at screen %.5f; set bmargin at screen %.5f"):format(top / height, (top - tall) / height),
      ("set label 2 %s at graph 0.5, 1 center offset 0, 1"):format(quote(panel.title)),
      ("set xlabel %s; set ylabel %s"):format(quote(panel.xlabel), quote(panel.ylabel)),
      ("splot [%.9g:%.9g] [%.9g:%.9g] [-1:1] $faces using 1:2:3:4 with pm3d"):format(
        x - 0.501 * across,
        x + 0.501 * across,
        y - 0.501 * up,
        y + 0.501 * up
      ),
      "unset colorbox; unset label 1",
    }, "\n")
  end
  local fields = { SETTINGS = settings, PANELS = table.concat(plots, "\n") }
  local script = gnuplot.template "faces.gp":gsub("<(%u+)>", fields)
  local bar = math.min(0.8, 380 / width)
  local sizes = ("heading = %s; legend = %.5f; bar = %.5f\n"):format(quote(d.title), 56 / height, bar)
  return gnuplot.figure(sizes .. script, width, height, d.out)
end

--- The outer faces as lists of corners, with the curved ones cut in four; and the beams.
local function facets_of(geometry)
  local facets = {}
  for _, part in ipairs(choose.names(geometry, "faces")) do
    for _, f in ipairs(fe.rows(geometry["faces:" .. part], true)) do
      local pieces = #f < 6 and { f }
        or { { f[1], f[4], f[6] }, { f[4], f[2], f[5] }, { f[6], f[5], f[3] }, { f[4], f[5], f[6] } }
      table.move(pieces, 1, #pieces, #facets + 1, facets)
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
local function shape_panel(points, motions, facets, camera, scale)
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
    seen[node] = { space.dot(p, camera.right), space.dot(p, camera.up), math.sqrt(space.dot(u, u)) / peak }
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

--- Draws the model deformed by each column of `shapes`, which are in its own coordinates, as from `m:modes`. The
--- largest motion is drawn as 5% of the model's size, unless `scale` multiplies them. `from` points to the viewer.
---@param model abut.model
---@param description {shapes: abut.matrix, labels: string[]?, scale: number?, from: abut.point?, up: abut.point?,
---  title: string?, columns: integer?, width: integer?, out: string|string[]|nil}
---@return abut.figure
function abut.plot_shapes(model, description)
  local where, panels = "abut.plot_shapes", {}
  local geometry, d =
    choose.geometry(where, model),
    options(
      where,
      description,
      { shapes = "matrix", labels = "string[]?", scale = "number?", from = "number[]?", up = "number[]?" }
    )
  at_most(where, "the number of shapes", select(2, d.shapes:size()), 100)
  local points = fe.rows(geometry.points)
  local facets = facets_of(geometry)
  local camera = camera_of(where, d)
  local originals = model:recover(d.shapes)
  for j = 1, select(2, originals:size()) do
    panels[j] = shape_panel(points, choose.translations(geometry, originals, j), facets, camera, d.scale)
    panels[j].title = d.labels and d.labels[j]
  end
  if #panels == 0 then
    abut.fail(where, "there are no shapes")
  end
  local settings = "unset border; unset xtics; unset ytics; set cbrange [0:1]; set cblabel 'motion / largest motion'"
  return draw(panels, viridis .. settings, 0, d)
end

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

--- Each link colours its own corner of each face, as seen along the patch's first normal.
local function patch_panel(faces, links, points, values)
  local panel = {}
  local first, second = space.tangents { table.unpack(links[faces[1][1]], 3) }
  first, panel.xlabel = labelled(first)
  second, panel.ylabel = labelled(second)
  local function mean(value, chosen)
    local p = { 0, 0, 0 }
    for _, link in ipairs(chosen) do
      p = space.add(p, 1 / #chosen, points[links[link][1]])
    end
    return { space.dot(p, first), space.dot(p, second), value }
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

local state_codes = { gap = 0, slip = 1, stick = 2 }
local state_settings = [[
set palette maxcolors 3 defined (0 '#f0f0f0', 1 '#e69f00', 2 '#0072b2')
set cbrange [-0.5:2.5]; set cbtics ('gap' 0, 'slip' 1, 'stick' 2)]]

--- A colour bar from zero, with at most six short numbers: their power of a thousand goes in the label.
local function pressure_settings(peak)
  local power = 3 * math.floor(math.log(peak, 10) / 3)
  local ticks = {}
  local step = 10 ^ math.floor(math.log(peak / 5, 10))
  for _, growth in ipairs { 2, 2.5, 2 } do
    step = peak / step >= 6 and step * growth or step
  end
  for i = 0, math.floor(peak / step) do
    ticks[i + 1] = ("'%g' %.9g"):format(i * step / 10 ^ power, i * step)
  end
  local label = power == 0 and "pressure" or ("pressure (× %s)"):format(gnuplot.power_of_ten(power))
  return ("set cbrange [0:%.9g]; set cbtics (%s); set cblabel %s"):format(peak, table.concat(ticks, ", "), quote(label))
end

--- Maps the pressure over an interface, or where it sticks, slips and gaps, with a panel for each separate patch.
--- `link`, `result` and `sample` are those of `abut.interface_state`.
---@param model abut.model
---@param description {link: string, show: "pressure"|"state"|nil, result: abut.result?, sample: integer?,
---  title: string?, columns: integer?, width: integer?, out: string|string[]|nil}
---@return abut.figure
function abut.plot_interface(model, description)
  local where = "abut.plot_interface"
  local geometry, d =
    choose.geometry(where, model),
    options(
      where,
      description,
      { link = "string", show = "'pressure'|'state'?", result = "result?", sample = "count?" }
    )
  local found = abut.interface_state(model, { link = d.link, result = d.result, sample = d.sample })
  local values = found.pressure
  local peak = abut.vector(found.pressure):peak()
  local settings = viridis .. pressure_settings(peak > 0 and peak or 1)
  if d.show == "state" then
    for i, state in ipairs(found.state) do
      values[i] = state_codes[state]
    end
    settings = state_settings
  end
  local links = fe.rows(geometry["pairs:" .. d.link])
  local points = fe.rows(geometry.points)
  local panels = patches_of(fe.rows(geometry["between:" .. d.link], true))
  for p, faces in ipairs(panels) do
    panels[p] = patch_panel(faces, links, points, values)
  end
  return draw(panels, settings, 70, d)
end
