--- Reinforcing bars, bonded to the solids that they lie in. Private.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local space = require "abut.fe.space"
local fe = core.fe

local bars = {}

--- A straight bar anywhere in a part. It carries only an axial force, adds no DOF and displaces no concrete.
---@class abut.bar
---@field from abut.point
---@field to abut.point
---@field area number
---@field material {E: number, rho: number, fy: number?, kinematic: number?} elastic without `fy`; `kinematic` is
---  the plastic modulus

--- The Gauss points of one part's bars.
---@class (private) abut.reinforcement
---@field [integer] {material: table, volume: number}
---@field part string
---@field strains abut.matrix of each point, over the original DOFs
---@field shapes abut.matrix each node's share in its motion
---@field translations abut.matrix x, y and z of each node, over the original DOFs

local function ends_of(where, bar)
  abut.options(where, bar, { from = "number[]", to = "number[]", area = "positive", material = "table" })
  local material = abut.options(where .. ": material", bar.material, {
    E = "positive",
    rho = "nonnegative",
    fy = "positive?",
    kinematic = "nonnegative?",
  })
  if material.kinematic and not material.fy then
    abut.fail(where, "kinematic needs fy")
  end
  local from = space.point(where, "from", bar.from)
  local to = space.point(where, "to", bar.to)
  return { from[1], from[2], from[3], to[1], to[2], to[3] }
end

local function translations_of(geometry, part, size)
  local nodes = choose.list(geometry["nodes:" .. part])
  local entries = { rows = 3 * #nodes, cols = size }
  for i, node in ipairs(nodes) do
    local first, count = choose.dofs(geometry, node)
    for d = 1, math.min(count, 3) do
      table.insert(entries, { 3 * (i - 1) + d, first + d - 1, 1 })
    end
  end
  return abut.sparse(entries)
end

local function embed(name, part, geometry, size)
  local where = ("abut.assemble: part '%s'"):format(name)
  local ends = {}
  for i, bar in ipairs(part.bars) do
    ends[i] = ends_of(("%s: bars[%d]"):format(where, i), bar)
  end
  local done, points, shapes, strains = pcall(core.embed_bars, part.mesh.points, part.mesh.blocks, abut.matrix(ends))
  if not done then
    abut.fail(where, points:match "abut%.embed_bars: (.*)" or points)
  end
  local translations = translations_of(geometry, name, size)
  local found = { part = name, shapes = shapes, strains = strains * translations, translations = translations }
  for i, row in ipairs(fe.rows(points)) do
    local bar = part.bars[row[1]]
    found[i] = { material = bar.material, volume = bar.area * row[2] }
  end
  return found
end

--- The bars of all parts, once the DOFs are numbered.
---@param parts table<string, {mesh: abut.mesh, bars: abut.bar[]?}>
---@param names string[] of the parts, in order
---@param geometry abut.geometry
---@param size integer
---@return abut.reinforcement[]
function bars.embed(parts, names, geometry, size)
  local all = {}
  for _, name in ipairs(names) do
    if parts[name].bars and parts[name].bars[1] then
      table.insert(all, embed(name, parts[name], geometry, size))
    end
  end
  return all
end

--- A quadratic element's negative shares would lump a negative mass, so their magnitudes are used.
local function nodal_mass(shapes, masses, lumped)
  if not lumped then
    return shapes:inner(abut.diag(masses) * shapes)
  end
  local shares = shapes:map(math.abs)
  local sums = shares * abut.ones(select(2, shares:size()))
  local scaled = sums:map(function(sum, i)
    return masses[i] / sum
  end)
  return abut.diag(shares:inner(scaled))
end

--- K and M, with the stiffness of the elastic bars and the mass of all.
---@param all abut.reinforcement[]
---@param K abut.matrix
---@param M abut.matrix
---@param lumped boolean
---@return abut.matrix K
---@return abut.matrix M
function bars.add_matrices(all, K, M, lumped)
  for _, own in ipairs(all) do
    local stiffnesses = {}
    local masses = {}
    for i, point in ipairs(own) do
      stiffnesses[i] = point.material.fy and 0 or point.material.E * point.volume
      masses[i] = point.material.rho * point.volume
    end
    local mass = abut.kron(nodal_mass(own.shapes, masses, lumped), abut.eye(3))
    K = K + own.strains:inner(abut.diag(stiffnesses) * own.strains)
    M = M + own.translations:inner(mass * own.translations)
  end
  return K, M
end

local function law_of(material)
  local plastic = material.kinematic or 0
  return abut.law.bilinear { k = material.E, fy = material.fy, hardening = plastic / (material.E + plastic) }
end

local function add_links(model, own)
  local made = {}
  local yielding = {}
  local laws = {}
  local volumes = {}
  for i, point in ipairs(own) do
    if point.material.fy then
      made[point.material] = made[point.material] or law_of(point.material)
      table.insert(yielding, i)
      table.insert(laws, made[point.material])
      table.insert(volumes, point.volume)
    end
  end
  if #yielding > 0 then
    model:link { name = own.part .. ".bars", B = own.strains:sub(yielding, nil), law = laws, area = volumes }
  end
end

--- Adds each part's output PART.bar_strain, and the link set PART.bars of those that can yield.
---@param all abut.reinforcement[]
---@param model abut.model over the original DOFs
function bars.add_ports(all, model)
  for _, own in ipairs(all) do
    add_links(model, own)
    model:output { name = own.part .. ".bar_strain", weights = own.strains, unit = "1", label = "strain in the bars" }
  end
end

return bars
