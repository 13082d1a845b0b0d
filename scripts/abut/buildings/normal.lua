--- The standard normal distribution.
local core = require "abut.core"
local normal = {}

---@param z number
---@return number
function normal.density(z) return math.exp(-z * z / 2) / math.sqrt(2 * math.pi) end

--- The probability of a value below z.
---@param z number
---@return number
function normal.below(z) return core.erfc(-z / math.sqrt(2)) / 2 end

--- The z for which -z to z has this probability. Newton's method rises to it without overshooting.
---@param confidence number
---@return number
function normal.half_width(confidence)
  local z = 0
  for _ = 1, 60 do z = z + (normal.below(-z) - (1 - confidence) / 2) / normal.density(z) end
  return z
end

return normal
