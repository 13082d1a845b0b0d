--- A shear building on an isolator, between two moat walls (Hughes 2020, section 3.3). Each wall is
--- Masroor's impact element: a contact law in front of a mass on a spring and a dashpot.
local abut = require "abut"
local where = "abut.models.isolated_building"

---@class abut.storey
---@field mass number of the floor above it
---@field k number
---@field c? number
---@field fy? number yield force; without it the storey is elastic
---@field hardening? number
---@field height? number

---@class abut.moat
---@field gap number
---@field mass number of each wall
---@field k number
---@field damping? number a ratio
---@field contact abut.law

--- Adds a spring or a dashpot between two DOFs, or from one to the ground, to a list of entries.
---@param entries table
---@param value number
---@param i integer
---@param j? integer
local function join(entries, value, i, j)
  local added = { { i, i, value }, { j, j, value }, { i, j, -value }, { j, i, -value } }
  table.move(added, 1, j and 4 or 1, #entries + 1, entries)
end

--- DOF 1 is the base, then come the floors, then the two walls.
---@param base_mass number
---@param storeys abut.storey[]
---@param moat? abut.moat
---@return abut.model
local function linear_part(base_mass, storeys, moat)
  local size = 1 + #storeys + (moat and 2 or 0)
  local masses, K, C = { base_mass }, { rows = size }, { rows = size }
  for i, storey in ipairs(storeys) do
    masses[i + 1] = storey.mass
    join(K, storey.fy and 0 or storey.k, i + 1, i)
    join(C, storey.c or 0, i + 1, i)
  end
  for wall = #storeys + 2, size do
    masses[wall] = moat.mass
    join(K, moat.k, wall)
    join(C, 2 * (moat.damping or 0) * math.sqrt(moat.k * moat.mass), wall)
  end
  return abut.model { M = abut.diag(masses), K = abut.sparse(K), C = abut.sparse(C) }
end

---@param m abut.model
---@param storeys abut.storey[]
local function add_storeys(m, storeys)
  local yielding = { name = "storeys", first = {}, second = {}, law = {} }
  local ratio = { name = "drift_ratio", dof = {}, relative_to = {}, scale = {} }
  for i, storey in ipairs(storeys) do
    m:output { name = "drift_" .. i, dof = i + 1, relative_to = i }
    if storey.fy then
      local n = #yielding.law + 1
      yielding.first[n], yielding.second[n] = i + 1, i
      yielding.law[n] = abut.law.bilinear { k = storey.k, fy = storey.fy, hardening = storey.hardening }
    end
    if storey.height then
      local n = #ratio.dof + 1
      ratio.dof[n], ratio.relative_to[n], ratio.scale[n] = i + 1, i, 1 / storey.height
    end
  end
  if #yielding.law > 0 then m:link(yielding) end
  if #ratio.dof > 0 then m:output(ratio) end
end

--- Link 1 is the wall on the positive side, link 2 that on the negative.
---@param m abut.model
---@param moat abut.moat
local function add_moat(m, moat)
  local positive, negative = m:size() - 1, m:size()
  m:link { name = "moat", first = { positive, 1 }, second = { 1, negative }, gap = moat.gap, law = moat.contact }
  m:output { name = "impact_force", link = "moat", scale = -1 }
  m:output { name = "wall_displacement", dof = { positive, negative } }
end

--- Displacements are relative to the ground; accelerations are total.
---@param description {base_mass: number, storeys: abut.storey[], isolator: abut.law, moat: abut.moat?}
---@return abut.model
function abut.models.isolated_building(description)
  local d = abut.options(where, description, {
    base_mass = "positive", storeys = "table[]", isolator = "law", moat = "table?",
  })
  for i, storey in ipairs(d.storeys) do
    abut.options(("%s: storey %d"):format(where, i), storey, {
      mass = "positive", k = "positive", c = "nonnegative?",
      fy = "positive?", hardening = "fraction?", height = "positive?",
    })
  end
  if d.moat then
    abut.options(where .. ": moat", d.moat, {
      gap = "number", mass = "positive", k = "nonnegative", damping = "nonnegative?", contact = "law",
    })
  end
  local m = linear_part(d.base_mass, d.storeys, d.moat)
  m:link { name = "isolator", first = 1, law = d.isolator }
  m:output { name = "base_displacement", dof = 1 }
  m:output { name = "base_acceleration", dof = 1, quantity = "acceleration" }
  m:output { name = "roof_acceleration", dof = #d.storeys + 1, quantity = "acceleration" }
  add_storeys(m, d.storeys)
  if d.moat then add_moat(m, d.moat) end
  return m
end
