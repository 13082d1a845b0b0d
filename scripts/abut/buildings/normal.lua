--- The standard normal distribution.
local abut = require "abut"
local core = require "abut.core"
local normal = {}

---@param z number
---@return number
function normal.density(z)
  return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
end

--- The probability of a value below z.
---@param z number
---@return number
function normal.below(z)
  return core.erfc(-z / math.sqrt(2)) / 2
end

--- The z for which -z to z has this probability. Newton's method rises to it without overshooting.
---@param where string
---@param confidence? number 0.9
---@return number
function normal.half_width(where, confidence)
  if confidence == 1 then
    abut.fail(where, "confidence must be below 1")
  end
  local z = 0
  local tail = (1 - (confidence or 0.9)) / 2
  for _ = 1, 60 do
    z = z + (normal.below(-z) - tail) / normal.density(z)
  end
  return z
end

return normal
