--- The full-scale building that was shaken against its walls at E-Defense (Hughes 2020, chapter 5).
--- x points south and y east. What is marked as assumed is not in the source.
local abut = require "abut"
local where, law = "abut.models.e_defense", abut.law

local MASS = 676.6e3
local STOREYS = 4
local GAPS = { 0.379, 0.4, 0.396, 0.4 }
local X, Y, HEIGHT, PERIOD, DAMPING = 4, 5, 3.5, 0.3, 0.02 -- assumed: half the plan, a storey, the fixed first mode
local WALL_HEIGHT, CONCRETE, REBAR = 2.3, 26.7e9, 414e6

--- Five equal masses, on equal storeys whose damping goes with their stiffness.
---@return abut.storey_3d[]
local function storeys()
  local mass = MASS / (STOREYS + 1)
  local omega = 2 * math.pi / PERIOD
  local all = {}
  local k = mass * (omega / (2 * math.sin(math.pi / (4 * STOREYS + 2)))) ^ 2
  for i = 1, STOREYS do
    all[i] = { mass = mass, k = k, c = 2 * DAMPING / omega * k, height = HEIGHT }
  end
  return all
end

--- Table 5.1, at the corners; the vertical dashpots are assumed.
---@return table[]
local function bearings()
  local function dashpot(kv)
    return 2 * DAMPING * math.sqrt(kv * MASS / 4)
  end
  local function rubber(kx, ky)
    return law.rubber_bearing { kv = 1196e6, k = kx, ky = ky, cv = dashpot(1196e6) }
  end
  local slider = law.sliding_bearing { kv = 2270e6, k = 1570e3, mu = 0.02, cv = dashpot(2270e6) }
  return {
    { at = { X, -Y }, law = rubber(830e3, 787e3) },
    { at = { -X, Y }, law = rubber(714e3, 746e3) },
    { at = { -X, -Y }, law = slider },
    { at = { X, Y }, law = slider },
  }
end

--- Table 5.2, at the middles of the west, east, south and north sides.
---@return table[]
local function dampers()
  local all = {}
  for i, row in ipairs { { 0, -Y, 0, 255e3 }, { 0, Y, 0, 250e3 }, { X, 0, 90, 255e3 }, { -X, 0, 90, 257e3 } } do
    all[i] = { at = { row[1], row[2] }, degrees = row[3], law = law.oil_damper { c = row[4] } }
  end
  return all
end

--- A metre of cantilever, struck at its top. Assumed: half its gross stiffness, 0.5% of steel on a
--- lever of 0.85 of its thickness, 5% damping, and the contact.
---@param thickness number
---@param gap number
---@param o table the model's options
---@return abut.moat_side
local function wall(thickness, gap, o)
  local mass = 2400 * thickness * WALL_HEIGHT / 4
  local normal = law.impact(o.law or "hertzdamp", { kh = 1e10, e = 0.7, mass = mass, indentation = 1e-3 })
  return {
    gap = gap,
    mass = mass,
    k = CONCRETE * thickness ^ 3 / 8 / WALL_HEIGHT ^ 3,
    damping = 0.05,
    fy = 0.005 * thickness * REBAR * 0.85 * thickness / WALL_HEIGHT,
    hardening = 0.02,
    contact = law.rough { normal = normal, mu = o.mu or 0.5, kt = 3e8 },
    backfill = o.backfill,
    elements = o.elements,
  }
end

---@class abut.e_defense_options
---@field gap? number|number[] all round, or west, south, east and north; 0.379, 0.4, 0.396 and 0.4 m
---@field law? string one of `abut.law.impact_names`; "hertzdamp"
---@field mu? number friction along the walls; 0.5
---@field backfill? abut.backfill per metre of wall; the test had none
---@field elements? integer in each wall; 3

--- An `abut.models.isolated_building_3d` with the test's mass, bearings, dampers and gaps. Its
--- superstructure and its walls rest on assumptions, and it has not been compared with the test.
---@param options? abut.e_defense_options
---@return abut.model
function abut.models.e_defense(options)
  local o = abut.options(where, options, {
    gap = "nonnegative|nonnegative[]?",
    law = "string?",
    mu = "nonnegative?",
    backfill = "table?",
    elements = "count?",
  })
  local gaps = type(o.gap) == "number" and { o.gap, o.gap, o.gap, o.gap } or o.gap or GAPS
  local moat = {}
  if #gaps ~= 4 then
    abut.fail(where, ("gap is one number or four, not %d"):format(#gaps))
  end
  for side, gap in ipairs(gaps) do
    moat[side] = wall(side % 2 == 1 and 0.4 or 0.2, gap, o)
  end
  return abut.models.isolated_building_3d {
    plan = { 2 * X, 2 * Y },
    base_mass = MASS / (STOREYS + 1),
    storeys = storeys(),
    bearings = bearings(),
    dampers = dampers(),
    moat = moat,
  }
end

--- What the solid model shares with this one.
return {
  mass = MASS,
  storeys = STOREYS,
  height = HEIGHT,
  half = { X, Y },
  gaps = GAPS,
  bearings = bearings,
  dampers = dampers,
}
