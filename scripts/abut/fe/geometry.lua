--- The nodes of an assembled model, and their DOFs.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local constrain = require "abut.fe.constrain"
local space = require "abut.fe.space"

---@class abut.model
local Model = core.methods.model

---@alias abut.component "x"|"y"|"z"|"rx"|"ry"|"rz"

local components = { "x", "y", "z", "rx", "ry", "rz", x = 1, y = 2, z = 3, rx = 4, ry = 5, rz = 6 }
local component_kind = "'x'|'y'|'z'|'rx'|'ry'|'rz'"

--- The total of each chosen DOF as B u + offset, and the node and component of each row.
local function operator(where, model, selector, wanted)
  local geometry = choose.geometry(where, model)
  local labels = {}
  local last, width = choose.dofs(geometry, (geometry.points:size()))
  local W = { cols = last + width - 1 }
  wanted = type(wanted) == "string" and { wanted } or abut.expect(where, "the components", wanted, "string[]?")
  for _, name in ipairs(wanted or {}) do
    abut.expect(where, "a component", name, component_kind)
  end
  for _, node in ipairs(choose.nodes(where, geometry, selector)) do
    local first, count = choose.dofs(geometry, node)
    for i = 1, wanted and #wanted or count do
      local d = wanted and components[wanted[i]] or i
      if d > count and count > 0 then
        abut.fail(where, ("node %d has no %s"):format(node, components[d]))
      end
      labels[#labels + 1] = { node, components[d] }
      if count > 0 then
        W[#W + 1] = { #labels, first + d - 1, 1 }
      end
    end
  end
  W.rows = #labels
  local B, offset = core.fe.restate(model, abut.sparse(W))
  return B, offset, labels
end

--- Where the nodes are before anything moves: a row of x, y and z for each.
---@return abut.matrix
function Model:points()
  return choose.geometry("model:points", self).points
end

--- The numbers of the chosen nodes, which are rows of `m:points()`.
---@param selector abut.selector
---@return integer[]
function Model:nodes(selector)
  return choose.nodes("model:nodes", choose.geometry("model:nodes", self), selector)
end

--- The outer faces whose nodes are all chosen; of a set for which a file lists faces, those.
---@param selector abut.selector
---@return abut.face[]
function Model:faces(selector)
  return choose.faces("model:faces", choose.geometry("model:faces", self), selector)
end

--- The total motion of the chosen nodes, node by node, as B u + offset; whatever has become of their DOFs.
---@param selector abut.selector
---@param component? abut.component|abut.component[] x, y and z by default
---@return abut.matrix B
---@return abut.matrix offset
function Model:motion(selector, component)
  local B, offset = operator("model:motion", self, selector, component or { "x", "y", "z" })
  return B, offset
end

local named_dofs = Model.dofs

--- The DOFs of the chosen nodes, node by node, leaving out those that are fixed; or the DOF that `m:dof` named.
---@param selector abut.selector
---@param component? abut.component|abut.component[] by default, all that each node has
---@return integer[]
function Model:dofs(selector, component)
  if component == nil and not core.fe.attached(self).points then
    return named_dofs(self, selector)
  end
  local is_named, dofs = pcall(named_dofs, self, selector)
  if component == nil and is_named then
    return dofs
  end
  local B, _, labels = operator("model:dofs", self, selector, component)
  dofs = {}
  for i, row in ipairs(constrain.rows_of(B)) do
    local dof, weight = next(row)
    if dof and (weight ~= 1 or next(row, dof)) then
      abut.fail(
        "model:dofs",
        ("%s of node %d follows other DOFs, by a constraint or a reduction; m:motion says how"):format(
          labels[i][2],
          labels[i][1]
        )
      )
    end
    dofs[#dofs + 1] = dof
  end
  return dofs
end

--- Holds the chosen nodes where they are at rest. Their DOFs leave the model, and the rest are numbered anew: links,
--- loads and outputs follow, but a list from an earlier `m:dofs` does not.
---@param selector abut.selector
---@param component? abut.component|abut.component[] by default, all that each node has
---@return abut.model self
function Model:fix(selector, component)
  local equations = {}
  for i, row in ipairs(constrain.rows_of((operator("model:fix", self, selector, component)))) do
    equations[i] = { weights = row }
  end
  constrain.impose("model:fix", self, equations, {})
  return self
end

--- Adds the weight of every part as a load, named "gravity" unless `name` says otherwise.
---@param description {acceleration: abut.point, name: string?} such as {0, 0, -9.81}
---@return abut.model self
function Model:gravity(description)
  local where = "model:gravity"
  local weight = abut.zeros(self:size())
  local d = abut.options(where, description, { acceleration = "number[]", name = "string?" })
  local acceleration = space.point(where, "acceleration", d.acceleration)
  for _, part in ipairs(choose.names(choose.geometry(where, self), "faces")) do
    for i, g in ipairs(acceleration) do
      weight = weight + g * self:load_vector(part .. "." .. components[i])
    end
  end
  return self:load { name = d.name or "gravity", values = weight }
end
