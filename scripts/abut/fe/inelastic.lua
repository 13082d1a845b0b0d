--- Parts that yield or crack: their integration points become a link set, named as the part is. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local types = require "abut.fe.mesh".types
local sorted_keys = require "abut.util.literal".sorted_keys

local inelastic = {}

local MESH_DAMPING = 0.1

--- Checks that a block of elements can take a material's law, and counts the inner DOFs that it needs.
---@param where string
---@param block {type: string, nodes: abut.matrix}
---@param material abut.material
---@return integer
function inelastic.inner_dofs(where, block, material)
  local elements, nodes = block.nodes:size()
  if types[block.type].dimension ~= 3 then
    abut.fail(where, ("only solids can yield or crack, and it has elements of type %s"):format(block.type))
  end
  if nodes == 4 then
    abut.fail(where, ("%s elements lock when they yield or crack: use quadratic ones, or hexahedra"):format(block.type))
  end
  local rule, inner = fe.integration_rule(block.type, material.fc)
  local deformations = 3 * nodes - 6
  if 6 * rule:size() < deformations then
    abut.fail(where, ("%s elements hourglass when they yield or crack: use fully integrated ones"):format(block.type))
  end
  return elements * inner
end

--- Each element smears its cracks over the cube root of its volume.
local function add_concrete_laws(laws, block, volumes)
  local m = block.inelastic
  local each = #volumes // block.nodes:size()
  for element = 1, block.nodes:size() do
    local volume = 0
    for point = (element - 1) * each + 1, element * each do
      volume = volume + volumes[point]
    end
    local made, law = pcall(abut.law.concrete, {
      E = m.E,
      nu = m.nu,
      fc = m.fc,
      ft = m.ft,
      fracture_energy = m.fracture_energy,
      crushing_energy = m.crushing_energy,
      length = volume ^ (1 / 3),
    })
    if not made then
      local why = law:match "abut%.law%.concrete: (.*)" or law
      abut.fail(block.where, ("element %.0f (%s): %s"):format(block.numbers[element], block.type, why))
    end
    for _ = 1, each do
      laws[#laws + 1] = law
    end
  end
end

--- Cracks that clap shut drive the mesh's highest modes, which would ring on and crack the whole part. So each point
--- has a viscous stress: its elastic one's rate, times a share of the time that a wave takes to cross its element.
local function mesh_damping(m, strains, volumes)
  local mu = m.E / (2 + 2 * m.nu)
  local lambda = 2 * mu * m.nu / (1 - 2 * m.nu)
  local normal = abut.vector { 1, 1, 1, 0, 0, 0 }
  local hooke = lambda * normal * normal:t() + mu * abut.diag { 2, 2, 2, 1, 1, 1 }
  local squared_gradients = abut.ones(1, (strains:size())) * strains:times(strains)
  local widths = (squared_gradients:reshape(6, #volumes):t() * normal):power(-0.5)
  local slowness = math.sqrt(m.rho / (lambda + 2 * mu))
  local weights = (m.mesh_damping or MESH_DAMPING) * slowness * widths:times(volumes)
  return strains * abut.kron(abut.diag(weights), hooke:sparse()) * strains:t()
end

--- The points of a part, gathered block by block.
---@class (private) abut.inelastic_part
---@field strains abut.matrix[] B' of each block
---@field volumes abut.matrix[]
---@field laws abut.law[] one for all points, or one for each
---@field count integer of points
---@field damping abut.matrix[] of each block that has any

--- Adds a block's points to those of its part.
---@param part abut.inelastic_part
---@param block table of an assembly
---@param points abut.matrix
---@param firsts integer[]
---@param size integer
---@return abut.matrix mass of its inner DOFs
---@return abut.matrix volumes of its points
function inelastic.add_block(part, block, points, firsts, size)
  local m = block.inelastic
  local strains, volumes, masses =
    fe.gauss_points(block.type, points, block.nodes, block.numbers, m.rho, firsts, size, block.inner, m.fc)
  table.insert(part.strains, strains)
  table.insert(part.volumes, volumes)
  part.count = part.count + #volumes
  if m.fy then
    part.laws[1] = abut.law.j2 { E = m.E, nu = m.nu, fy = m.fy, isotropic = m.isotropic, kinematic = m.kinematic }
  else
    add_concrete_laws(part.laws, block, volumes:totable())
  end
  if m.fc and m.mesh_damping ~= 0 then
    table.insert(part.damping, mesh_damping(m, strains, volumes))
  end
  return abut.diag(masses), volumes
end

--- The damping of all the parts.
---@param parts table<string, abut.inelastic_part>
---@param size integer
---@return abut.matrix
function inelastic.damping(parts, size)
  local C = abut.sparse { rows = size, cols = size }
  for _, name in ipairs(sorted_keys(parts)) do
    for _, own in ipairs(parts[name].damping) do
      C = C + own
    end
  end
  return C
end

--- Gives the model a part's link set.
---@param model abut.model
---@param name string
---@param part abut.inelastic_part
function inelastic.link(model, name, part)
  model:link { name = name, law = part.laws, B = abut.hcat(part.strains):t(), area = abut.vcat(part.volumes) }
end

return inelastic
