--- From meshes to a model.
local abut = require "abut"
local fe = require "abut.core".fe
local bars = require "abut.fe.bars"
local bolts = require "abut.fe.bolts"
local connect = require "abut.fe.connect"
local constrain = require "abut.fe.constrain"
local inelastic = require "abut.fe.inelastic"
local outer = require "abut.fe.outer"
local properties = require "abut.fe.properties"
local types = require "abut.fe.mesh".types
local sorted_keys = require "abut.util.literal".sorted_keys

--- An assembly under way. Nodes are numbered over all parts, and DOFs are the original ones.
---@class (private) abut.assembly
---@field geometry abut.geometry
---@field points abut.point[]
---@field widths integer[] how many DOFs each node has
---@field owners string[] the part that each node moves with
---@field legs table<integer, integer[]> the nodes of each hub's spider
---@field blocks table[] elements of one type and one set of properties
---@field inner integer the DOFs inside inelastic elements, which come before those of the nodes
---@field inelastic table<string, abut.inelastic_part>
---@field stiffness number[][] entries of K besides the elements'
---@field mass number[][] and of M
---@field loads table<string, {dofs: integer[], values: number[]}>
---@field bolts table[] those that report their force
---@field equations table[] constraints
---@field spared table<integer, boolean> the hubs' DOFs

local function check_part(where, part)
  abut.options(
    where,
    part,
    { mesh = "mesh", material = "table", thickness = "positive?", section = "table?", bars = "table[]?" }
  )
  local has = {}
  for _, block in ipairs(part.mesh.blocks) do
    if not types[block.type] then
      abut.fail(
        where,
        ("elements of type %s cannot be assembled; those that can are %s"):format(
          block.type,
          table.concat(sorted_keys(types), ", ")
        )
      )
    end
    has[block.dimension] = true
  end
  for dimension, need in ipairs { { "section", "beams" }, { "thickness", "shells" } } do
    local key, elements = table.unpack(need)
    if has[dimension] and not part[key] then
      abut.fail(where, ("its %s need a %s"):format(elements, key))
    end
    if part[key] and not has[dimension] then
      abut.fail(where, ("it has a %s, but no %s"):format(key, elements))
    end
  end
end

local function add_part(assembly, name, part, deck)
  local where = ("abut.assemble: part '%s'"):format(name)
  local geometry = assembly.geometry
  local before = #assembly.points
  local common, elastic, material
  if not deck then
    check_part(where, part)
    elastic, material = properties.of_part(where, part.material)
    common = properties.of(where, elastic, part.thickness, part.section)
  end
  local mesh = part.mesh
  local function shifted(A)
    return A:map(function(node)
      return node > 0 and node + before or 0
    end)
  end
  local count = mesh:counts()
  local widths = assembly.widths
  local made_of = {}
  table.move(fe.rows(mesh.points), 1, count, before + 1, assembly.points)
  for node = before + 1, before + count do
    widths[node] = deck and deck.widths[node] or 0
    assembly.owners[node] = name
  end
  for b, block in ipairs(mesh.blocks) do
    local width = block.dimension == 3 and 3 or 6
    local constants = common or deck.properties[b]
    made_of[b] = constants
    local nodes = block.nodes:map(function(node)
      if widths[node + before] < width then
        widths[node + before] = width
      end
      return node + before
    end)
    table.insert(assembly.blocks, {
      where = where,
      part = name,
      type = block.type,
      nodes = nodes,
      numbers = block.numbers,
      properties = constants,
      inelastic = material,
      inner = assembly.inner + 1,
    })
    if material then
      assembly.inner = assembly.inner + inelastic.inner_dofs(where, block, material)
      assembly.inelastic[name] = { strains = {}, volumes = {}, laws = {}, damping = {}, count = 0 }
    end
  end
  geometry["nodes:" .. name] = abut.vector(abut.range(before + 1, before + count))
  for set_name, set in pairs(mesh.sets) do
    geometry[("nodes:%s.%s"):format(name, set_name)] = shifted(set.nodes)
  end
  outer.add(geometry, name, mesh, made_of, shifted)
end

local function add_hub(where, assembly, spider)
  local geometry = assembly.geometry
  local hub = #assembly.points + 1
  local nodes, point = connect.hub(where, assembly, spider)
  if geometry["nodes:" .. spider.name] then
    abut.fail(where, ("the name '%s' is taken"):format(spider.name))
  end
  assembly.points[hub] = point
  assembly.widths[hub] = 6
  assembly.legs[hub] = nodes
  assembly.owners[hub] = assembly.owners[nodes[1]]
  geometry["nodes:" .. spider.name] = abut.vector { hub }
  geometry.points = abut.vcat(geometry.points, abut.matrix { point })
end

local function number_dofs(assembly)
  local firsts, size = {}, assembly.inner
  for node, width in ipairs(assembly.widths) do
    firsts[node] = size + 1
    size = size + width
  end
  assembly.geometry.dofs = abut.hcat(abut.vector(firsts), abut.vector(assembly.widths))
  assembly.stiffness.rows = size
  assembly.mass.rows = size
  return firsts, size
end

local function append(geometry, key, rows)
  geometry[key] = geometry[key] and abut.vcat(geometry[key], rows) or rows
end

--- A geometry notes the first element and the first point of each inelastic block, and every point's volume.
local function add_points(assembly, block, firsts, size)
  local geometry = assembly.geometry
  local part = assembly.inelastic[block.part]
  local earlier = geometry["elements:" .. block.type]
  local start = abut.matrix { { (earlier and earlier:size() or 0) + 1, part.count + 1 } }
  local mass, volumes = inelastic.add_block(part, block, geometry.points, firsts, size)
  append(geometry, ("inelastic:%s.%s"):format(block.part, block.type), start)
  append(geometry, "volumes:" .. block.part, volumes)
  return mass
end

local function matrices(assembly, firsts, size, lumped)
  local geometry = assembly.geometry
  local K = abut.sparse(assembly.stiffness)
  local M = abut.sparse(assembly.mass)
  for _, b in ipairs(assembly.blocks) do
    local done, k, m =
      pcall(fe.assemble, b.type, geometry.points, b.nodes, b.numbers, b.properties, firsts, size, lumped)
    if not done then
      abut.fail(b.where, k:match "abut%.assemble: (.*)" or k)
    end
    M = M + m
    if b.inelastic then
      M = M + add_points(assembly, b, firsts, size)
    else
      K = K + k
    end
    append(geometry, "elements:" .. b.type, b.nodes)
    append(geometry, "made_of:" .. b.type, properties.row(b.properties, b.nodes:size(), b.bolt))
  end
  return K, M
end

--- The ground moves along x, y and z; and each part has the loads of a unit acceleration along each.
local function add_translations(model, assembly, firsts, names)
  local units = {}
  local whole = abut.sparse { rows = model:size(), cols = 3 }
  for _, name in ipairs(names) do
    units[name] = { rows = model:size(), cols = 3 }
  end
  for node, first in ipairs(firsts) do
    local entries = units[assembly.owners[node]]
    for d = 1, math.min(assembly.widths[node], 3) do
      entries[#entries + 1] = { first + d - 1, d, 1 }
    end
  end
  for _, name in ipairs(names) do
    local unit = abut.sparse(units[name])
    for d, axis in ipairs { "x", "y", "z" } do
      model:load { name = name .. "." .. axis, values = model:mass() * unit:col(d):dense() }
    end
    whole = whole + unit
  end
  model:ground(whole)
end

local function part_names(parts)
  local names = sorted_keys(abut.expect("abut.assemble", "the parts", parts, "table"))
  for _, name in ipairs(names) do
    if type(name) ~= "string" or not name:find "^[^.]+$" then
      abut.fail("abut.assemble", ("parts have names without dots, as in {arm = {...}}; '%s' is not one"):format(name))
    end
  end
  if #names == 0 then
    abut.fail("abut.assemble", "there are no parts")
  end
  return names
end

--- A deck is one part. It gives the properties of each block, the DOFs of nodes that need more than their elements
--- give them, and its own connections.
---@param deck? {properties: table[], widths: table<integer, integer>, connect: fun(assembly: abut.assembly)}
local function assemble(parts, options, deck)
  local names, o =
    part_names(parts), abut.options("abut.assemble", options, {
      mass = "'consistent'|'lumped'?",
      spiders = "table[]?",
      ties = "table[]?",
      bolts = "table[]?",
      springs = "table[]?",
      masses = "table[]?",
    })
  local assembly = {
    geometry = {},
    points = {},
    widths = {},
    owners = {},
    legs = {},
    blocks = {},
    inner = 0,
    inelastic = {},
    stiffness = {},
    mass = {},
    loads = {},
    bolts = {},
    equations = {},
    spared = {},
  }
  local function each(key, add)
    for i, item in ipairs(o[key] or {}) do
      add(("abut.assemble: %s[%d]"):format(key, i), assembly, item, i)
    end
  end
  for _, name in ipairs(names) do
    add_part(assembly, name, parts[name], deck)
  end
  assembly.geometry.points = abut.matrix(assembly.points)
  each("spiders", add_hub)
  local firsts, size = number_dofs(assembly)
  each("spiders", connect.spiders)
  each("ties", connect.ties)
  each("bolts", bolts.add)
  each("springs", connect.springs)
  each("masses", connect.masses)
  if deck then
    deck.connect(assembly)
  end

  local K, M = matrices(assembly, firsts, size, o.mass == "lumped")
  local reinforcement = bars.embed(parts, names, assembly.geometry, (K:size()))
  K, M = bars.add_matrices(reinforcement, K, M, o.mass == "lumped")
  local model = abut.model { K = K, M = M, C = inelastic.damping(assembly.inelastic, size) }
  bars.add_ports(reinforcement, model)
  for _, name in ipairs(sorted_keys(assembly.inelastic)) do
    inelastic.link(model, name, assembly.inelastic[name])
  end
  add_translations(model, assembly, firsts, names)
  for _, name in ipairs(sorted_keys(assembly.loads)) do
    model:load { name = name, dofs = assembly.loads[name].dofs, values = assembly.loads[name].values }
  end
  bolts.report(model, assembly)
  for _, key in ipairs(sorted_keys(assembly.geometry)) do
    fe.attach(model, key, assembly.geometry[key])
  end
  constrain.impose("abut.assemble", model, assembly.equations, assembly.spared)
  return model
end

--- A model of named parts, which share no nodes until something joins them. Shells need a `thickness`, and beams
--- a `section`. The model keeps its geometry through every reduction; "part" and "part.set" name its nodes.
--- Each part has the loads "part.x", "part.y" and "part.z": its mass times a unit acceleration. A solid part
--- that yields or cracks is a link set of its name.
---@param parts table<string, {mesh: abut.mesh, material: abut.material, thickness: number?, section: abut.section?,
---  bars: abut.bar[]?}>
---@param options? {mass: "consistent"|"lumped"|nil, spiders: abut.spider[]?, ties: abut.tie[]?, bolts: abut.bolt[]?,
---  springs: abut.spring[]?, masses: abut.point_mass[]?}
---@return abut.model
function abut.assemble(parts, options)
  return assemble(parts, options)
end

return assemble
