--- The bolts of an assembly. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"
local connect = require "abut.fe.connect"
local properties = require "abut.fe.properties"
local space = require "abut.fe.space"

local bolts = {}

--- A round beam between two hubs. A preload that lists its `name` or its `load`, "bolts" by default, shortens it until
--- it carries its `tension`, and locks it; the output NAME.force reports what it carries. `preload` is instead a pair
--- of forces on the hubs, in that load, which the beam and the joint share.
---@alias abut.bolt {first: abut.selector, second: abut.selector, diameter: number, material: abut.material,
---  name: string?, tension: number?, shear: number?, preload: number?, load: string?}

local function check(where, bolt)
  abut.options(where, bolt, {
    name = "string?",
    first = choose.kind,
    second = choose.kind,
    diameter = "positive",
    material = "table",
    shear = "positive?",
    tension = "nonnegative?",
    preload = "nonnegative?",
    load = "string?",
  })
  if bolt.tension and bolt.preload then
    abut.fail(where, "give either tension or preload")
  end
end

--- The node at each end, the bolt's length, and its stretch as weights on DOFs.
local function span(where, assembly, bolt)
  local ends = {}
  for i, key in ipairs { "first", "second" } do
    local nodes = choose.nodes(where, assembly.geometry, bolt[key])
    if #nodes > 1 then
      abut.fail(where, ("%s is %d nodes, not one"):format(key, #nodes))
    end
    ends[i] = nodes[1]
  end
  local along, length = space.unit(space.add(assembly.points[ends[2]], -1, assembly.points[ends[1]]))
  local stretch = {}
  for i, sign in ipairs { -1, 1 } do
    local first = connect.first_dof(where, assembly, ends[i], 6)
    for d, cosine in ipairs(along) do
      if cosine ~= 0 then
        table.insert(stretch, { dof = first + d - 1, weight = sign * cosine })
      end
    end
  end
  if length == 0 then
    abut.fail(where, "its ends are at the same point")
  end
  return ends, length, stretch
end

local function add_pull(loads, name, stretch, force)
  loads[name] = loads[name] or { dofs = {}, values = {} }
  for _, term in ipairs(stretch) do
    table.insert(loads[name].dofs, term.dof)
    table.insert(loads[name].values, -force * term.weight)
  end
end

--- Adds a bolt's beam, and its load if it has a `preload`.
---@param where string
---@param assembly abut.assembly
---@param bolt abut.bolt
---@param place integer in the list of bolts
function bolts.add(where, assembly, bolt, place)
  check(where, bolt)
  local ends, length, stretch = span(where, assembly, bolt)
  local beam = properties.of(where, bolt.material, nil, { diameter = bolt.diameter, shear = bolt.shear })
  local load = bolt.load or "bolts"
  table.insert(
    assembly.blocks,
    { where = where, type = "line2", nodes = abut.matrix { ends }, numbers = { 1 }, properties = beam, bolt = true }
  )
  if bolt.preload then
    add_pull(assembly.loads, load, stretch, bolt.preload)
  end
  if bolt.name or bolt.tension then
    table.insert(assembly.bolts, {
      where = where,
      name = bolt.name or "bolt" .. place,
      load = load,
      stretch = stretch,
      stiffness = beam.E * beam.area / length,
      tension = bolt.tension,
      preload = bolt.preload,
    })
  end
end

--- Returns the output's number. It is local, so that a superelement keeps the hubs.
local function add_output(model, bolt)
  local weights = { rows = 1, cols = model:size() }
  for i, term in ipairs(bolt.stretch) do
    weights[i] = { 1, term.dof, bolt.stiffness * term.weight }
  end
  model:output { name = bolt.name .. ".force", weights = abut.sparse(weights) }
  return fe.amend_output(model, 0, true)
end

local function check_names(all)
  local taken = {}
  for _, bolt in ipairs(all) do
    if taken[bolt.name] then
      abut.fail(bolt.where, ("the name '%s' is taken"):format(bolt.name))
    end
    taken[bolt.name] = bolt
  end
  for _, bolt in ipairs(all) do
    if taken[bolt.load] and taken[bolt.load].load ~= bolt.load then
      abut.fail(bolt.where, ("its load, '%s', has the name of a bolt that is not in it"):format(bolt.load))
    end
  end
end

--- Gives the model each bolt's output, and notes in the geometry which names tighten it.
---@param model abut.model
---@param assembly abut.assembly
function bolts.report(model, assembly)
  local geometry = assembly.geometry
  local function note(name, row)
    local key = "tightens:" .. name
    geometry[key] = abut.vcat(geometry[key] or abut.zeros(0, 3), abut.matrix { row })
  end
  check_names(assembly.bolts)
  for _, bolt in ipairs(assembly.bolts) do
    local output = add_output(model, bolt)
    if bolt.preload then
      note(bolt.load, { output, 0, bolt.preload })
    elseif bolt.tension then
      note(bolt.load, { output, bolt.stiffness, bolt.tension })
    end
    if bolt.tension and bolt.name ~= bolt.load then
      note(bolt.name, { output, bolt.stiffness, bolt.tension })
    end
  end
end

return bolts
