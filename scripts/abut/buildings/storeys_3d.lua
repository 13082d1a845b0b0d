--- A shear building whose floors sway in x and y and twist. They rise and rock with the base.
local abut = require "abut"
local form = require "abut.buildings.form"
local plan = require "abut.buildings.plan"

---@class abut.storey_3d
---@field mass number of the floor above it, spread evenly over the plan
---@field k number|number[] in both directions, or {x, y}
---@field c? number|number[] likewise
---@field fy? number|number[] likewise; x and y yield apart, and twist does not
---@field hardening? number
---@field torsion? number by default, as if its stiffness were spread like its mass
---@field centre? number[] {x, y} of its stiffness; the plan's centroid
---@field height? number without it the floor's weight has no lever

---@class abut.superstructure_3d
---@field model abut.model fixed at its base
---@field rigid abut.matrix its DOFs' motion under each of the base's six
---@field carried abut.matrix the mass that moves only with the base
---@field drifts abut.form[][] for each storey, those of which the greatest is its drift
---@field heights table<integer, number>
---@field floors integer[][] the DOFs of each: x, y and perhaps its twist

local IN_PLANE = { 1, 2, 6 }
local OUT_OF_PLANE = abut.diag { 0, 0, 1, 1, 1, 0 }

---@param where string
---@param storey abut.storey_3d
---@return table<string, number[]> both its k, c and fy, in x and in y
local function checked(where, storey)
  abut.options(where, storey, {
    mass = "positive",
    k = "positive|positive[]",
    c = "nonnegative|nonnegative[]?",
    fy = "positive|positive[]?",
    hardening = "fraction?",
    torsion = "positive?",
    centre = "number[]?",
    height = "positive?",
  })
  local both = { c = { 0, 0 } }
  for _, key in ipairs { "k", "c", "fy" } do
    both[key] = type(storey[key]) == "number" and { storey[key], storey[key] } or storey[key] or both[key]
    if both[key] then
      plan.check_point(where, key, both[key])
    end
  end
  if storey.centre then
    plan.check_point(where, "centre", storey.centre)
  end
  return both
end

--- A storey's drifts in x and in y at a point of the plan, and its twist.
---@param storey integer
---@param point number[]
---@return abut.form[]
local function drifts_at(storey, point)
  local across = {}
  for c = 1, 3 do
    across[c] = { [3 * storey - 3 + c] = 1 }
    if storey > 1 then
      across[c][3 * storey - 6 + c] = -1
    end
  end
  return { form.sum(1, across[1], -point[2], across[3]), form.sum(1, across[2], point[1], across[3]), across[3] }
end

--- Adds a storey's springs and dashpots; those that yield go to `parts.yielding`.
---@param parts table
---@param i integer
---@param storey abut.storey_3d
---@param both table<string, number[]>
---@param unit abut.matrix the inertia of the plan
local function add_springs(parts, i, storey, both, unit)
  local centroid = { unit:get(2, 6), -unit:get(1, 6) }
  local spread = { unit:get(4, 4) - centroid[2] ^ 2, unit:get(5, 5) - centroid[1] ^ 2 } -- of y and of x
  local drifts = drifts_at(i, storey.centre or centroid)
  for c = 1, 2 do
    if both.fy then
      table.insert(parts.yielding, drifts[c])
      table.insert(parts.laws, abut.law.bilinear { k = both.k[c], fy = both.fy[c], hardening = storey.hardening })
    end
    form.add(parts.K, both.fy and 0 or both.k[c], drifts[c])
    form.add(parts.C, both.c[c], drifts[c])
  end
  form.add(parts.K, storey.torsion or both.k[1] * spread[1] + both.k[2] * spread[2], drifts[3])
  form.add(parts.C, both.c[1] * spread[1] + both.c[2] * spread[2], drifts[3])
end

--- Each floor has three DOFs: x and y at the origin, and its twist.
---@param where string
---@param storeys abut.storey_3d[]
---@param corners number[][]
---@param inertia abut.matrix of each unit of a floor's mass
---@return abut.superstructure_3d
return function(where, storeys, corners, inertia)
  if #storeys == 0 then
    abut.fail(where, "there are no storeys")
  end
  local size = 3 * #storeys
  local unit = plan.inertia(corners)
  local bounds = plan.bounds(corners)
  local level = 0
  local parts = { K = { rows = size }, C = { rows = size }, yielding = {}, laws = {} }
  local above = { carried = abut.zeros(6, 6), drifts = {}, heights = {}, floors = {} }
  local masses = {}
  local rigid = {}
  local out_of_plane = OUT_OF_PLANE * inertia * OUT_OF_PLANE
  for i, storey in ipairs(storeys) do
    add_springs(parts, i, storey, checked(("%s: storey %d"):format(where, i), storey), unit)
    level = level + (storey.height or 0)
    above.heights[i] = storey.height
    above.floors[i] = abut.range(3 * i - 2, 3 * i)
    above.drifts[i] = {}
    local x, y = plan.motion_at(0, 0, level)
    rigid[i] = form.rows({ x, y, { [6] = 1 } }, 6)
    masses[i] = storey.mass
    above.carried = above.carried + storey.mass * out_of_plane
    for n, corner in ipairs(bounds) do
      table.move(drifts_at(i, corner), 1, 2, 2 * n - 1, above.drifts[i])
    end
  end
  above.rigid = abut.vcat(rigid)
  local M = abut.kron(abut.diag(masses), inertia:sub(IN_PLANE, IN_PLANE):sparse())
  above.model = abut.model { M = M, K = abut.sparse(parts.K), C = abut.sparse(parts.C) }
  if #parts.laws > 0 then
    above.model:link { name = "storeys", B = form.rows(parts.yielding, size), law = parts.laws }
  end
  return above
end
