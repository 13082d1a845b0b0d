--- Storey shears and the overturning moment, from the inertia of all that is above. They so include the dampers'
--- share, and hold whatever the storeys are made of.
local abut = require "abut"
local form = require "abut.buildings.form"
local shears = {}

--- Other storeys than the first can be told apart only if the floors hold this share of the mass.
local ON_FLOORS = 0.99

---@class abut.sway one direction of a superstructure's
---@field floors integer[] the DOF of each floor
---@field rigid abut.matrix the superstructure's motion when it all moves by one
---@field heights table<integer, number> of those storeys that have one

--- Rows that give those forces from the total accelerations of the superstructure's DOFs.
---@param mass abut.matrix the superstructure's
---@param sway abut.sway
---@return abut.matrix[] shears of each storey, or of the first alone
---@return abut.matrix? overturning about the base, if every storey has a height
function shears.weights(mass, sway)
  local pull = mass * sway.rigid
  local on_floors = 0
  for _, dof in ipairs(sway.floors) do
    on_floors = on_floors + pull[dof]
  end
  local rows = { -pull:t() }
  if math.abs(on_floors) < ON_FLOORS * sway.rigid:dot(pull) then
    return rows
  end
  local above = {}
  local overturning = abut.zeros(1, #pull)
  for i = #sway.floors, 1, -1 do
    above[sway.floors[i]] = -1
    rows[i] = rows[i] or form.rows({ above }, #pull) * mass
    overturning = overturning and sway.heights[i] and overturning + sway.heights[i] * rows[i]
  end
  return rows, overturning
end

return shears
