--- Choosing the unit in which to show a quantity. Numbers themselves always stay in the unit of their model. Private.
local units = {}

local G = 9.80665
local INCH = 0.0254
local POUND = 0.45359237 * G

--- The size of each unit in its SI unit. Any may be part of a longer one, as in kN/mm or kip ft.
local SIZES = {
  m = { nm = 1e-9, ["µm"] = 1e-6, um = 1e-6, mm = 1e-3, cm = 1e-2, km = 1e3, ["in"] = INCH, ft = 12 * INCH },
  ["m²"] = { ["mm²"] = 1e-6, ["cm²"] = 1e-4, ["in²"] = INCH ^ 2 },
  ["m/s²"] = { g = G },
  s = { ["µs"] = 1e-6, us = 1e-6, ms = 1e-3, min = 60, h = 3600 },
  N = { mN = 1e-3, kN = 1e3, MN = 1e6, GN = 1e9, lbf = POUND, kip = 1e3 * POUND },
  Pa = { kPa = 1e3, MPa = 1e6, GPa = 1e9, psi = POUND / INCH ^ 2, ksi = 1e3 * POUND / INCH ^ 2 },
  J = { nJ = 1e-9, ["µJ"] = 1e-6, uJ = 1e-6, mJ = 1e-3, kJ = 1e3, MJ = 1e6 },
  Hz = { kHz = 1e3 },
  kg = { t = 1e3 },
  rad = { ["µrad"] = 1e-6, mrad = 1e-3, ["°"] = math.pi / 180, degrees = math.pi / 180 },
  ["1"] = { ["%"] = 0.01 },
}

--- What is chosen unasked: the last unit whose threshold the largest value reaches.
local LADDERS = {
  m = { { "µm", 0 }, { "mm", 2e-4 }, { "cm", 0.02 }, { "m", 0.8 } },
  ["m²"] = { { "mm²", 0 }, { "cm²", 1e-3 }, { "m²", 0.1 } },
  ["m/s"] = { { "mm/s", 0 }, { "m/s", 0.05 } },
  ["m/s²"] = { { "mm/s²", 0 }, { "g", 0.05 } },
  s = { { "µs", 0 }, { "ms", 1e-3 }, { "s", 0.2 } },
  N = { { "mN", 0 }, { "N", 0.05 }, { "kN", 2e3 }, { "MN", 2e6 }, { "GN", 2e9 } },
  Pa = { { "Pa", 0 }, { "kPa", 2e3 }, { "MPa", 2e6 }, { "GPa", 2e9 } },
  J = { { "µJ", 0 }, { "mJ", 5e-4 }, { "J", 0.5 }, { "kJ", 2e3 }, { "MJ", 2e6 } },
  rad = { { "µrad", 0 }, { "mrad", 1e-4 }, { "rad", 0.2 } },
}

--- A unit of one word as a multiple of another. One that is not known is once itself.
---@param word string
---@return number size
---@return string base
local function reduce_word(word)
  for base, sizes in pairs(SIZES) do
    if sizes[word] then
      return sizes[word], base
    end
  end
  return 1, word
end

--- The same for a product of words, of which all after a slash divide.
---@param unit string
---@return number size
---@return string base
local function reduce(unit)
  local size = 1
  local divides = false
  local spelt = unit:gsub("%^2", "²"):gsub("/s2$", "/s²")
  local base = spelt:gsub("([ /]*)([^ /]+)", function(separator, word)
    local own_size, own_base = reduce_word(word)
    divides = divides or separator:find "/" ~= nil
    size = divides and size / own_size or size * own_size
    return separator .. own_base
  end)
  return size, base
end

--- What a number in one unit is multiplied by to be in another; nil if they measure different things.
---@param from string
---@param to string
---@return number?
function units.factor(from, to)
  local size, base = reduce(from)
  local wanted_size, wanted_base = reduce(to)
  return base == wanted_base and size / wanted_size or nil
end

--- The unit that suits values up to `peak`. Only an SI unit without a prefix is ever changed: any other was a choice.
---@param unit string
---@param peak number
---@return string
function units.pick(unit, peak)
  local size, base = reduce(unit)
  local first, rest = base:match "^([^ /]*)(.*)"
  local picked = unit
  if size ~= 1 or peak == 0 then
    return unit
  end
  for _, step in ipairs(LADDERS[base] or LADDERS[first] or {}) do
    if peak >= step[2] then
      picked = LADDERS[base] and step[1] or step[1] .. rest
    end
  end
  return picked
end

--- The unit of y / x.
---@param y? string
---@param x? string
---@return string?
function units.per(y, x)
  if not (x and y) or y == "1" then
    return nil
  end
  return x == "1" and y or (x:find "[ /]" and "%s/(%s)" or "%s/%s"):format(y, x)
end

return units
