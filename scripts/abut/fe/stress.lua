--- Stress and strain, as outputs and as fields.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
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
  local gauge = gauge_at(where, model, o)
  local weights, at_rest = core.fe.restate(model, (o.scale or 1) * abut.vcat(gauge.weights))
  model:output {
    name = o.name,
    weights = weights,
    resultant = gauge.width,
    limit = o.limit,
    reason = o.reason,
    governing = o.governing,
    unit = o.unit,
    label = o.label,
  }
  core.fe.amend_output(model, at_rest, false)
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

--- A stress or a strain at each of the nodes: at rest, or in a column for each of some shapes.
---@param options abut.field_options
---@return abut.matrix
function Model:field(options)
  local where = "model:field"
  local o =
    abut.options(where, options, tensors.options { nodes = choose.kind .. "?", shapes = "matrix?", total = "boolean?" })
  local gauge = gauge_at(where, self, o)
  local shapes = o.shapes or abut.zeros(self:size())
  local columns = {}
  for j = 1, select(2, shapes:size()) do
    local originals = self:recover(shapes:col(j), { total = o.total or not o.shapes })
    columns[j] = abut.vector(tensors.read(gauge, originals))
  end
  return abut.hcat(columns)
end
