--- Materials and beam sections, checked and in the form that the kernel takes. Private.
local abut = require "abut"
local space = require "abut.fe.space"

local properties = {}

--- It is elastic, unless it has the `fy` of `abut.law.j2`, or the `fc`, `ft` and `fracture_energy` of
--- `abut.law.concrete`.
---@class abut.material
---@field E number
---@field nu number
---@field rho number
---@field fy? number
---@field isotropic? number
---@field kinematic? number
---@field fc? number
---@field ft? number
---@field fracture_energy? number
---@field crushing_energy? number
---@field mesh_damping? number of concrete: about the ratio of damping in each element's highest mode; 0.1

--- `shear` is Timoshenko's coefficient; a very large one gives Bernoulli's beam.
--- A circle, a rectangle, or the constants themselves. `height` lies along the local z, which points towards `up`.
---@alias abut.section {diameter: number, shear: number?}
---  |{width: number, height: number, shear: number?, up: abut.point?}
---  |{area: number, Iy: number, Iz: number, J: number, shear: number?, up: abut.point?}

--- Saint-Venant's series for the torsion constant of a rectangle.
local function torsion_constant(width, height)
  local long = math.max(width, height)
  local short = math.min(width, height)
  local sum = 0
  for n = 1, 99, 2 do
    local decay = math.exp(-n * math.pi * long / short)
    sum = sum + (1 - decay) / (1 + decay) / n ^ 5
  end
  return long * short ^ 3 / 3 * (1 - 192 / math.pi ^ 5 * short / long * sum)
end

--- The shear coefficients are Cowper's (1966).
local function section_constants(where, s, nu)
  if s.diameter then
    abut.options(where, s, { diameter = "positive", shear = "positive?" })
    local I = math.pi * s.diameter ^ 4 / 64
    return { area = math.pi * s.diameter ^ 2 / 4, Iy = I, Iz = I, J = 2 * I, shear = 6 * (1 + nu) / (7 + 6 * nu) }
  elseif s.width or s.height then
    abut.options(where, s, { width = "positive", height = "positive", shear = "positive?", up = "number[]?" })
    local area = s.width * s.height
    local J = torsion_constant(s.width, s.height)
    return {
      area = area,
      Iy = area * s.height ^ 2 / 12,
      Iz = area * s.width ^ 2 / 12,
      J = J,
      shear = 10 * (1 + nu) / (12 + 11 * nu),
    }
  end
  abut.options(where, s, {
    area = "positive",
    Iy = "positive",
    Iz = "positive",
    J = "positive",
    shear = "positive?",
    up = "number[]?",
  })
  return { area = s.area, Iy = s.Iy, Iz = s.Iz, J = s.J, shear = 5 / 6 }
end

local ELASTIC = { E = "positive", nu = "number", rho = "nonnegative" }
local STEEL = { fy = "positive", isotropic = "nonnegative?", kinematic = "nonnegative?" }
local CONCRETE = {
  fc = "positive",
  ft = "positive",
  fracture_energy = "positive",
  crushing_energy = "positive?",
  mesh_damping = "fraction?",
}

local function uses_any(material, keys)
  for key in pairs(keys) do
    if material[key] ~= nil then
      return true
    end
  end
  return false
end

--- Checks the material of a part.
---@param where string
---@param material abut.material
---@return abut.material elastic its constants alone
---@return abut.material? inelastic the whole, if it yields or cracks
function properties.of_part(where, material)
  local is_steel = uses_any(material, STEEL)
  local is_concrete = uses_any(material, CONCRETE)
  if is_steel and is_concrete then
    abut.fail(where, "a material takes either fy, or fc, ft and fracture_energy")
  end
  local kinds = {}
  for _, keys in ipairs { ELASTIC, STEEL, CONCRETE } do
    local applies = keys == ELASTIC or uses_any(material, keys)
    for key, kind in pairs(keys) do
      kinds[key] = applies and kind or "number?"
    end
  end
  local m = abut.options(where .. ": material", material, kinds)
  return { E = m.E, nu = m.nu, rho = m.rho }, (is_steel or is_concrete) and m or nil
end

---@param where string
---@param material abut.material
---@param thickness? number
---@param section? abut.section
---@return table
function properties.of(where, material, thickness, section)
  local m = abut.options(where .. ": material", material, ELASTIC)
  if m.nu <= -1 or m.nu >= 0.5 then
    abut.fail(where, ("nu must lie between -1 and 0.5, not %g"):format(m.nu))
  end
  local p = section and section_constants(where .. ": section", section, m.nu) or {}
  p.E = m.E
  p.nu = m.nu
  p.rho = m.rho
  p.thickness = thickness
  p.shear = section and section.shear or p.shear
  p.up = section and section.up and space.direction(where, "up", section.up)
  return p
end

--- The order in which a geometry stores them, after the number of elements and whether those are a bolt.
local STORED = { "E", "nu", "thickness", "area", "Iy", "Iz", "J", "shear" }

--- The properties of a run of elements, as one row for a geometry.
---@param p table
---@param count integer
---@param is_bolt? boolean
---@return abut.matrix
function properties.row(p, count, is_bolt)
  local row = { count, is_bolt and 1 or 0 }
  for i, key in ipairs(STORED) do
    row[2 + i] = p[key] or 0
  end
  return abut.matrix { table.move(p.up or { 0, 0, 0 }, 1, 3, #row + 1, row) }
end

--- What `properties.row` was given.
---@param row number[]
---@return table p
---@return integer count
---@return boolean is_bolt
function properties.from_row(row)
  local p = { up = { table.unpack(row, 3 + #STORED) } }
  for i, key in ipairs(STORED) do
    p[key] = row[2 + i]
  end
  return p, math.tointeger(row[1]), row[2] == 1
end

return properties
