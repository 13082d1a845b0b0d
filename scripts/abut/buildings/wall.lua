--- Moat walls, of Masroor's impact elements (Hughes 2020, section 3.3): a contact law in front of a
--- mass on a spring and a dashpot. The spring may yield, and soil may lie behind it.
local abut = require "abut"
local form = require "abut.buildings.form"
local wall = {}

---@class abut.backfill
---@field k number the soil's stiffness, in compression only
---@field fy number its passive resistance
---@field mass? number that moves with the wall
---@field c? number its radiation damping

---@class abut.wall
---@field mass number
---@field k number
---@field damping? number a ratio, for that mass and stiffness
---@field fy? number the spring's yield force; without it the wall is elastic
---@field hardening? number
---@field backfill? abut.backfill
---@field contact abut.law

--- Checks a wall, which may have the further options in `kinds`.
---@param where string
---@param w abut.wall
---@param kinds table<string, string>
function wall.check(where, w, kinds)
  kinds.mass = "positive"
  kinds.k = "nonnegative"
  kinds.damping = "nonnegative?"
  kinds.contact = "law"
  kinds.fy = "positive?"
  kinds.hardening = "fraction?"
  kinds.backfill = "table?"
  abut.options(where, w, kinds)
  if w.hardening and not w.fy then
    abut.fail(where, "hardening needs fy")
  end
  if w.backfill then
    abut.options(where .. ": backfill", w.backfill, {
      k = "positive",
      fy = "positive",
      mass = "nonnegative?",
      c = "nonnegative?",
    })
  end
end

---@class abut.wall_element
---@field wall abut.wall
---@field length number by which the wall's properties are multiplied
---@field outward abut.form its displacement away from the building

--- The linear part of each element.
---@param elements abut.wall_element[]
---@return {mass: number[], k: number[], c: number[]}
function wall.linear_part(elements)
  local part = { mass = {}, k = {}, c = {} }
  for i, element in ipairs(elements) do
    local w = element.wall
    local soil = element.wall.backfill or {}
    part.mass[i] = element.length * (w.mass + (soil.mass or 0))
    part.k[i] = element.length * (w.fy and 0 or w.k)
    part.c[i] = element.length * (2 * (w.damping or 0) * math.sqrt(w.k * w.mass) + (soil.c or 0))
  end
  return part
end

--- A link set over those elements for which `law_of` gives a law; it is compressed as they go outward.
---@param m abut.model
---@param name string
---@param elements abut.wall_element[]
---@param law_of fun(w: abut.wall): abut.law?
local function add_behind(m, name, elements, law_of)
  local rows, laws, lengths = {}, {}, {}
  for _, element in ipairs(elements) do
    local n = #rows + 1
    local law = law_of(element.wall)
    if law then
      rows[n] = form.sum(-1, element.outward)
      laws[n] = law
      lengths[n] = element.length
    end
  end
  if #rows > 0 then
    m:link { name = name, B = form.rows(rows, m:size()), law = laws, area = lengths }
  end
end

--- Adds the link sets "walls" and "backfill", where the elements have them.
---@param m abut.model
---@param elements abut.wall_element[]
function wall.add_links(m, elements)
  add_behind(m, "walls", elements, function(w)
    return w.fy and abut.law.bilinear { k = w.k, fy = w.fy, hardening = w.hardening }
  end)
  add_behind(m, "backfill", elements, function(w)
    return w.backfill and abut.law.backfill { k = w.backfill.k, fy = w.backfill.fy }
  end)
end

return wall
