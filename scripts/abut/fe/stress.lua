--- Stress and strain, as outputs and as fields.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local sites = require "abut.fe.sites"
local snapshots = require "abut.fe.snapshots"
local tensors = require "abut.fe.tensors"

---@class abut.model
local Model = core.methods.model

---@class abut.output_options
---@field nodes? abut.selector where `stress` or `strain` is measured, as the mean over the elements that meet there
---@field stress? abut.measure through any reduction
---@field strain? abut.measure a shear is the tensor's, which is half the change of angle
---@field surface? "top"|"middle"|"bottom" of a shell: by default the top, or for von Mises both faces
---@field fibre? number[] {y, z} in a beam's section, which beams need

local function gauge_at(where, model, o)
  local geometry = choose.geometry(where, model)
  local nodes = o.nodes and choose.nodes(where, geometry, o.nodes) or abut.range(1, (geometry.points:size()))
  local gauge = tensors.gauge(where, geometry, nodes, o)
  if o.nodes and gauge.bare then
    abut.fail(where, ("node %d is in no element of a part; a named bolt reports NAME.force"):format(gauge.bare))
  end
  return gauge
end

--- The stress of an inelastic part is its links' force over their volume.
local function add_force_output(where, model, gauge, o)
  local geometry = choose.geometry(where, model)
  if gauge.weights[1]:nonzeros() > 0 then
    abut.fail(where, "the stresses of elastic and inelastic parts need outputs of their own")
  end
  if o.limit then
    abut.fail(where, "the stress of an inelastic part takes no limit: give the run a `stop`")
  end
  local forces = {}
  for part, weights in pairs(gauge.points) do
    local per_volume = abut.kron(geometry["volumes:" .. part]:power(-1), abut.ones(6, 1))
    forces[part] = (o.scale or 1) * weights * abut.diag(per_volume)
  end
  return model:output {
    name = o.name,
    forces = forces,
    resultant = gauge.width,
    governing = o.governing,
    unit = o.unit,
    label = o.label,
  }
end

--- Its strain is their deformation.
local function linear_rows(model, gauge)
  local weights, at_rest = core.fe.restate(model, abut.vcat(gauge.weights))
  for part, own in pairs(gauge.points) do
    local set = sites.set_named(model, part)
    local on_each_face = abut.kron(abut.ones(#gauge.weights, 1):sparse(), own)
    weights = weights + on_each_face * set.B
    at_rest = at_rest + on_each_face * set.gap
  end
  return weights, at_rest
end

local function add_tensor_output(model, options)
  local where = "model:output"
  local o = abut.options(
    where,
    options,
    tensors.options {
      name = "string",
      nodes = choose.kind,
      scale = "number?",
      limit = "positive?",
      reason = "string?",
      governing = "boolean?",
      unit = "string?",
      label = "string?",
    }
  )
  if o.damage or o.strain == "plastic" then
    abut.fail(where, "a part reports its greatest as PART.plastic_strain or PART.damage; for nodes, use m:field")
  end
  local gauge = gauge_at(where, model, o)
  for part in pairs(gauge.points) do
    tensors.check_points(gauge, part, #sites.set_named(model, part).area)
  end
  if o.stress and next(gauge.points) then
    return add_force_output(where, model, gauge, o)
  end
  local weights, at_rest = linear_rows(model, gauge)
  model:output {
    name = o.name,
    weights = (o.scale or 1) * weights,
    resultant = gauge.width,
    limit = o.limit,
    reason = o.reason,
    governing = o.governing,
    unit = o.unit,
    label = o.label,
  }
  core.fe.amend_output(model, (o.scale or 1) * at_rest, false)
  return model
end

local add_output = Model.output

Model.output = function(self, options)
  local is_tensor = type(options) == "table" and (options.stress or options.strain or options.nodes)
  return (is_tensor and add_tensor_output or add_output)(self, options)
end

---@class abut.field_options: abut.tensor_options
---@field nodes? abut.selector by default all, with zero at hubs
---@field shapes? abut.matrix columns in the model's coordinates, such as modes or `r:states "displacement"`
---@field total? boolean adds the state of rest to the shapes
---@field result? abut.result in place of shapes: its end...
---@field samples? integer[] ...or these samples, if it kept its states

--- A stress, a strain or a damage at each of the nodes: at rest, or in a column for each shape or sample.
---@param options abut.field_options
---@return abut.matrix
function Model:field(options)
  local where = "model:field"
  local o = abut.options(
    where,
    options,
    tensors.options {
      nodes = choose.kind .. "?",
      shapes = "matrix?",
      total = "boolean?",
      result = "result?",
      samples = "count[]?",
    }
  )
  local gauge = gauge_at(where, self, o)
  local columns = {}
  for j, snapshot in ipairs(snapshots.wanted(where, self, o)) do
    columns[j] = abut.vector(tensors.read(gauge, snapshot))
  end
  return abut.hcat(columns)
end
