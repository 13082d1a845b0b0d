--- Seeded random numbers that leave math.random, and one another, alone.
local abut = require "abut"

--- A generator of numbers uniform in (0, 1), by SplitMix64 (Steele, Lea and Flood 2014).
---@param seed integer
---@return fun(): number
function abut.random(seed)
  local state = math.tointeger(abut.expect("abut.random", "the seed", seed, "integer"))
  return function()
    state = state + 0x9E3779B97F4A7C15
    local z = (state ~ (state >> 30)) * 0xBF58476D1CE4E5B9
    z = (z ~ (z >> 27)) * 0x94D049BB133111EB
    return (((z ~ (z >> 31)) >> 12) + 0.5) / 2 ^ 52
  end
end
