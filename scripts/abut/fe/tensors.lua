--- Stress and strain at nodes, as linear functions of the original DOFs. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local point_values = require "abut.fe.point_values"
local properties = require "abut.fe.properties"
local space = require "abut.fe.space"
local types = require "abut.fe.mesh".types

local tensors = {}

--- A component of a tensor, its mean normal value, its von Mises equivalent, or its normal value along a direction.
---@alias abut.measure "xx"|"yy"|"zz"|"xy"|"yz"|"xz"|"mean"|"von_mises"|number[]

--- What is measured, and where in a shell or a beam.
---@class abut.tensor_options
---@field stress? abut.measure
---@field strain? abut.measure|"plastic" or this; a shear is the tensor's, which is half the change of angle
---@field damage? "total"|"cracking"|"crushing"|"crack_width" or this, of concrete
---@field surface? "top"|"middle"|"bottom" of a shell, whose normal points to the top. By default that; for von
---  Mises, whichever face has more
---@field fibre? number[] {y, z} in a beam's section, which beams need

local MEASURE = "'xx'|'yy'|'zz'|'xy'|'yz'|'xz'|'mean'|'von_mises'|number[]?"
local COMPONENTS = { xx = 1, yy = 2, zz = 3, xy = 4, yz = 5, xz = 6 }
local LEVELS = { top = 1, middle = 0, bottom = -1 }
local NODES_AT_ONCE = 2000 -- bounds the memory that unsummed entries take

--- Adds the keys of `abut.tensor_options` to those of a function's own.
---@param kinds table<string, string>
---@return table<string, string>
function tensors.options(kinds)
  kinds.stress = MEASURE
  kinds.strain = "'plastic'|" .. MEASURE
  kinds.damage = "'total'|'cracking'|'crushing'|'crack_width'?"
  kinds.surface = "'top'|'middle'|'bottom'?"
  kinds.fibre = "number[]?"
  return kinds
end

--- The runs of elements that share a type and properties. A bolt is left out: its strain depends on its tightening.
local function runs_of(where, geometry)
  local runs = {}
  for _, name in ipairs(choose.names(geometry, "elements")) do
    local made_of = geometry["made_of:" .. name]
    if not made_of then
      abut.fail(where, "this model was saved without its materials: assemble it again")
    end
    local before = 0
    for _, row in ipairs(fe.rows(made_of)) do
      local constants, count, is_bolt = properties.from_row(row)
      if not is_bolt then
        local nodes = geometry["elements:" .. name]:sub(abut.range(before + 1, before + count), nil)
        local part, first_point = point_values.start_of(geometry, name, before + 1)
        table.insert(
          runs,
          { type = name, nodes = nodes, properties = constants, part = part, first_point = first_point }
        )
      end
      before = before + count
    end
  end
  return runs
end

--- For each node, the elements of the runs that meet there, as {run, element, which of its nodes}.
local function corners_at(runs, nodes)
  local corners = {}
  for _, node in ipairs(nodes) do
    corners[node] = {}
  end
  for _, run in ipairs(runs) do
    run.places = fe.rows(fe.node_places(run.type, run.nodes, run.nodes))
    for element, own in ipairs(fe.rows(run.nodes, true)) do
      for a, node in ipairs(own) do
        if corners[node] then
          table.insert(corners[node], { run, element, a })
        end
      end
    end
  end
  return corners
end

--- A node's natural coordinates, moved to the level in a shell or the fibre in a beam.
local function point_of(where, run, a, level, fibre)
  local place = run.places[a]
  local dimension = types[run.type].dimension
  if dimension == 3 then
    return place[1], place[2], place[3]
  elseif dimension == 2 then
    return place[1], place[2], level
  elseif not fibre or #fibre ~= 2 then
    abut.fail(where, "in a beam, say where in the section: fibre = {y, z}")
  end
  return place[1], fibre[1], fibre[2]
end

local function by_element(a, b)
  return a[1] < b[1] or a[1] == b[1] and a[5] < b[5]
end

--- Six columns for each of the nodes: the mean over the elements that meet there.
local function mean_columns(job, nodes, level)
  local sites = {}
  for sum, node in ipairs(nodes) do
    for _, corner in ipairs(job.corners[node]) do
      local run, element, a = table.unpack(corner)
      local x, y, z = point_of(job.where, run, a, level, job.fibre)
      sites[run] = sites[run] or {}
      table.insert(sites[run], { element, x, y, z, sum, 1 / #job.corners[node] })
    end
  end
  local columns = abut.sparse { rows = job.size, cols = 6 * #nodes }
  for _, run in ipairs(job.runs) do
    if sites[run] and not run.part then
      table.sort(sites[run], by_element)
      local numbers = abut.zeros((run.nodes:size()))
      columns = columns
        + fe.strains(
          run.type,
          job.points,
          run.nodes,
          numbers,
          run.properties,
          job.firsts,
          job.size,
          sites[run],
          #nodes,
          job.stress
        )
    end
  end
  return columns
end

--- The weights on a tensor's six components that give a measure: one row, or five whose length it is.
local function measure_rows(where, measure, is_stress)
  if COMPONENTS[measure] then
    return abut.eye(6):sub(COMPONENTS[measure], nil)
  elseif measure == "mean" then
    return abut.matrix { { 1, 1, 1, 0, 0, 0 } } / 3
  elseif measure == "von_mises" then
    local root = math.sqrt(3)
    local deviator = abut.matrix {
      { 1, -0.5, -0.5, 0, 0, 0 },
      { 0, root / 2, -root / 2, 0, 0, 0 },
      { 0, 0, 0, root, 0, 0 },
      { 0, 0, 0, 0, root, 0 },
      { 0, 0, 0, 0, 0, root },
    }
    return is_stress and deviator or deviator * (2 / 3)
  end
  local x, y, z = table.unpack(space.direction(where, is_stress and "stress" or "strain", measure))
  return abut.matrix { { x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z } }
end

--- The same rows, over and over along a diagonal.
local function repeated(rows, times)
  local height = rows:size()
  local entries = { rows = height * times, cols = 6 * times }
  rows:sparse():map(function(weight, i, j)
    for k = 0, times - 1 do
      entries[#entries + 1] = { height * k + i, 6 * k + j, weight }
    end
    return weight
  end)
  return abut.sparse(entries)
end

local function levels_of(runs, o, measure)
  local has_shells = false
  for _, run in ipairs(runs) do
    has_shells = has_shells or types[run.type].dimension == 2
  end
  return has_shells and measure == "von_mises" and not o.surface and { 1, -1 } or { LEVELS[o.surface or "top"] }
end

---@class (private) abut.gauge
---@field weights abut.matrix[] over the original DOFs, with `width` rows for each node; one for each face of a shell
---  that counts
---@field width integer
---@field points table<string, abut.matrix> the same rows, over a quantity of each inelastic part's points
---@field quantity "stress"|"strain"|"plastic"|"total"|"cracking"|"crushing"|"crack_width" that one
---@field where string
---@field bare integer? a node that is in no element, whose rows are zero
---@field label string

local LABELS = {
  plastic = "plastic strain",
  total = "damage",
  cracking = "damage by cracking",
  crushing = "damage by crushing",
  crack_width = "greatest width of cracks",
}

--- Elastic parts have no plastic strain and no damage.
local function memory_gauge(job, geometry, nodes, quantity)
  return {
    weights = { abut.sparse { rows = #nodes, cols = job.size } },
    width = 1,
    points = point_values.weights(geometry, nodes, job.corners, false),
    quantity = quantity,
    label = LABELS[quantity],
  }
end

local function tensor_gauge(job, geometry, nodes, o, whole)
  local measure = o.stress or o.strain
  local quantity = job.stress and "stress" or "strain"
  local rows = whole and abut.eye(6) or measure_rows(job.where, measure, job.stress)
  local name = type(measure) == "table" and ("along (%g, %g, %g)"):format(table.unpack(measure)) or measure
  local label = quantity .. ", " .. name:gsub("von_mises", "von Mises")
  local gauge = { weights = {}, width = rows:size(), points = {}, quantity = quantity, label = label }
  for face, level in ipairs(levels_of(job.runs, o, measure)) do
    local pieces = {}
    for first = 1, #nodes, NODES_AT_ONCE do
      local some = table.move(nodes, first, math.min(first + NODES_AT_ONCE - 1, #nodes), 1, {})
      table.insert(pieces, mean_columns(job, some, level) * repeated(rows, #some):t())
    end
    gauge.weights[face] = abut.hcat(pieces):t()
  end
  local of_point = job.stress and rows or rows * abut.diag { 1, 1, 1, 0.5, 0.5, 0.5 }
  for part, weights in pairs(point_values.weights(geometry, nodes, job.corners, true)) do
    gauge.points[part] = abut.kron(weights, of_point:sparse())
  end
  return gauge
end

--- The rows that measure a stress or a strain at some nodes. With `whole`, they are all six of the tensor's.
---@param where string
---@param geometry abut.geometry
---@param nodes integer[]
---@param o abut.tensor_options
---@param whole? boolean
---@return abut.gauge
function tensors.gauge(where, geometry, nodes, o, whole)
  if (o.stress and 1 or 0) + (o.strain and 1 or 0) + (o.damage and 1 or 0) ~= 1 then
    abut.fail(where, "give either stress or strain, or damage")
  end
  local last, width = choose.dofs(geometry, (geometry.points:size()))
  local job = {
    where = where,
    runs = runs_of(where, geometry),
    points = geometry.points,
    firsts = choose.list(geometry.dofs:col(1)),
    size = last + width - 1,
    stress = o.stress ~= nil,
    fibre = o.fibre,
  }
  job.corners = corners_at(job.runs, nodes)
  local remembered = o.damage or o.strain == "plastic" and o.strain
  local gauge = remembered and memory_gauge(job, geometry, nodes, remembered)
    or tensor_gauge(job, geometry, nodes, o, whole)
  gauge.where = where
  for _, node in ipairs(nodes) do
    gauge.bare = gauge.bare or #job.corners[node] == 0 and node or nil
  end
  return gauge
end

--- Fails unless an inelastic part still has as many points as the gauge weighs.
---@param gauge abut.gauge
---@param part string
---@param count integer
function tensors.check_points(gauge, part, count)
  local weighed = select(2, gauge.points[part]:size())
  if weighed ~= (LABELS[gauge.quantity] and 1 or 6) * count then
    abut.fail(gauge.where, ("part '%s' has lost points to sampling: use the model from before that"):format(part))
  end
end

local function at_points(gauge, snapshot, part)
  local points = snapshot.points and snapshot.points[part]
  if not points then
    abut.fail(gauge.where, ("part '%s' is inelastic, so a shape does not tell its state: give a result"):format(part))
  end
  tensors.check_points(gauge, part, #points.strain // 6)
  if points[gauge.quantity] then
    return points[gauge.quantity]
  end
  if not points.memory then
    abut.fail(gauge.where, "a run that went on from another has plastic strain and damage only at its last sample")
  end
  return point_values.remembered(points.memory, #points.strain // 6, gauge.quantity)
end

--- A gauge's rows, for one face of a shell.
---@param gauge abut.gauge
---@param snapshot abut.snapshot
---@param face integer
---@return number[]
function tensors.rows(gauge, snapshot, face)
  local rows = gauge.weights[face] * snapshot.originals
  for part, weights in pairs(gauge.points) do
    rows = rows + weights * at_points(gauge, snapshot, part)
  end
  return rows:totable()
end

--- A gauge's value at each of its nodes.
---@param gauge abut.gauge
---@param snapshot abut.snapshot
---@return number[]
function tensors.read(gauge, snapshot)
  local values = {}
  for face = 1, #gauge.weights do
    local parts = tensors.rows(gauge, snapshot, face)
    for node = 1, #parts // gauge.width do
      local squares = 0
      for k = gauge.width * (node - 1) + 1, gauge.width * node do
        squares = squares + parts[k] ^ 2
      end
      values[node] = gauge.width == 1 and parts[node] or math.max(values[node] or 0, math.sqrt(squares))
    end
  end
  return values
end

return tensors
