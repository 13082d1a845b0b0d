--- VTK's XML files, for ParaView.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local snapshots = require "abut.fe.snapshots"
local tensors = require "abut.fe.tensors"
local types = require "abut.fe.mesh".types
local at_most = require "abut.util.at_most"

local where = "abut.write_vtu"

local function array(kind, name, components, rows)
  local lines = {}
  for i, row in ipairs(rows) do
    lines[i] = type(row) == "table" and table.concat(row, " ") or row
  end
  return ('<DataArray type="%s" Name="%s" NumberOfComponents="%d" format="ascii">\n%s\n</DataArray>\n'):format(
    kind,
    name,
    components,
    table.concat(lines, "\n")
  )
end

local function document(kind, body)
  return ('<?xml version="1.0"?>\n<VTKFile type="%s" version="0.1">\n<%s>\n%s</%s>\n</VTKFile>\n'):format(
    kind,
    kind,
    body,
    kind
  )
end

--- A function that makes the text of a file from its point data; the mesh is written out only once.
local function grid_of(geometry)
  local cells, ends, codes = {}, {}, {}
  for _, name in ipairs(choose.names(geometry, "elements")) do
    local elements = geometry["elements:" .. name]
    if types[name].vtk_mirrors then
      elements = elements:sub(nil, types[name].mirror)
    end
    for _, nodes in ipairs(fe.rows(elements, true)) do
      for a, node in ipairs(nodes) do
        nodes[a] = node - 1
      end
      cells[#cells + 1] = nodes
      ends[#ends + 1] = (ends[#ends] or 0) + #nodes
      codes[#codes + 1] = types[name].vtk
    end
  end
  local piece = '<Piece NumberOfPoints="%d" NumberOfCells="%d">\n<Points>\n%s</Points>\n<Cells>\n%s%s%s</Cells>\n'
  local mesh = piece:format(
    geometry.points:size(),
    #cells,
    array("Float64", "points", 3, fe.rows(geometry.points)),
    array("Int32", "connectivity", 1, cells),
    array("Int32", "offsets", 1, ends),
    array("UInt8", "types", 1, codes)
  )
  return function(data)
    return document("UnstructuredGrid", mesh .. "<PointData>\n" .. data .. "</PointData>\n</Piece>\n")
  end
end

--- A function that gives the arrays of one state: the motion under `name`, and the stress, strain and damage
--- that are wanted, with `prefix` before their names.
local function arrays_of(geometry, o)
  local nodes = abut.range(1, (geometry.points:size()))
  local fields = {}
  for _, quantity in ipairs { "stress", "strain", "damage" } do
    local measure = o[quantity]
    local request = { [quantity] = measure == true and "von_mises" or measure, surface = o.surface, fibre = o.fibre }
    if measure == true then
      local whole = { [quantity] = "xx", surface = o.surface, fibre = o.fibre }
      table.insert(fields, { name = quantity, tensor = tensors.gauge(where, geometry, nodes, whole, true) })
    end
    if measure then
      local name = type(measure) == "table" and "along" or request[quantity]
      table.insert(fields, { name = quantity .. "_" .. name, scalar = tensors.gauge(where, geometry, nodes, request) })
    end
  end
  return function(snapshot, name, prefix)
    local arrays = { array("Float64", name, 3, choose.translations(geometry, snapshot.originals, 1)) }
    for i, field in ipairs(fields) do
      local values = field.scalar and tensors.read(field.scalar, snapshot) or tensors.rows(field.tensor, snapshot, 1)
      arrays[i + 1] = array("Float64", prefix .. field.name, field.scalar and 1 or 6, values)
    end
    return table.concat(arrays)
  end
end

local function with_fields(kinds)
  tensors.options(kinds)
  kinds.stress = "boolean|" .. kinds.stress
  kinds.strain = "boolean|" .. kinds.strain
  return kinds
end

local function write_series(stem, model, geometry, o)
  local result = o.result
  local arrays = arrays_of(geometry, o)
  local grid = grid_of(geometry)
  local state_at = snapshots.series(model, geometry, result)
  local entries = {}
  for sample = 1, #result.time, math.tointeger(o.every or 1) do
    local path = ("%s_%05d.vtu"):format(stem, sample)
    abut.write_file(path, grid(arrays(state_at(sample), "displacement", "")))
    local name = path:match "[^/]*$":gsub("[<>&\"']", function(char)
      return ("&#%d;"):format(char:byte())
    end)
    entries[#entries + 1] = ('<DataSet timestep="%.12g" file="%s"/>\n'):format(result.time[sample], name)
  end
  abut.write_file(stem .. ".pvd", document("Collection", table.concat(entries)))
end

--- Writes the mesh for ParaView. NAME.vtu holds the displacement at rest or at the end of a `result`, and each column
--- of `shapes` as shape_1, shape_2 and so on.
--- NAME.pvd is the time series of a `result` that kept its states: it lists a file NAME_00001.vtu
--- for `every` so many samples, with the total displacement. A `stress` or a `strain` is written with each: a measure,
--- or with `true` the tensor and its von Mises equivalent. `damage`, `surface` and `fibre` are those of `m:field`.
---@param path string
---@param model abut.model
---@param options? {shapes: abut.matrix?, result: abut.result?, every: integer?, stress: boolean|abut.measure|nil,
---  strain: boolean|abut.measure|"plastic"|nil, damage: "total"|"cracking"|"crushing"|"crack_width"|nil,
---  surface: "top"|"middle"|"bottom"|nil, fibre: number[]?}
function abut.write_vtu(path, model, options)
  local stem, ending = abut.expect(where, "the path", path, "string"):match "^(.*)%.(%a+)$"
  local geometry = choose.geometry(where, model)
  if ending == "pvd" then
    local o = abut.options(where, options, with_fields { result = "result", every = "count?" })
    at_most(where, "every", o.every, 1000000)
    return write_series(stem, model, geometry, o)
  end
  if ending ~= "vtu" then
    abut.fail(where, ("'%s' must end in .vtu, or in .pvd for a time series"):format(path))
  end
  local o = abut.options(where, options, with_fields { shapes = "matrix?", result = "result?" })
  local arrays = arrays_of(geometry, o)
  local state = snapshots.wanted(where, model, { result = o.result })[1]
  local data = { arrays(state, "displacement", "") }
  for j, shape in ipairs(o.shapes and snapshots.wanted(where, model, { shapes = o.shapes }) or {}) do
    data[j + 1] = arrays(shape, "shape_" .. j, ("shape_%d_"):format(j))
  end
  abut.write_file(path, grid_of(geometry)(table.concat(data)))
end
