--- Private: named parameters with bounds, as unknowns that run from 0 to 1.
local abut = require "abut"
local literal = require "abut.util.literal"

--- A parameter as an unknown from 0 to 1: on a logarithmic scale if it is positive, as it may span decades.
---@class abut.unknown
---@field name string
---@field start number
---@field value fun(x: number): number
---@field unit fun(value: number): number the change in the value, per unit of the unknown
---@field margin number in the unknown

---@param where string
---@param name string
---@param given {low: number, high: number, start: number?}
---@param margin number
---@return abut.unknown
local function unknown_of(where, name, given, margin)
  local p = abut.options(where .. ": " .. name, given, { low = "number", high = "number", start = "number?" })
  if p.low >= p.high then
    abut.fail(where, ("%s: low, %g, must be below high, %g"):format(name, p.low, p.high))
  end
  if p.start and (p.start < p.low or p.start > p.high) then
    abut.fail(where, ("%s: start, %g, is outside %g to %g"):format(name, p.start, p.low, p.high))
  end
  local positive = p.low > 0
  local function scaled(value)
    return positive and math.log(value) or value
  end
  local origin = scaled(p.low)
  local span = scaled(p.high) - scaled(p.low)
  return {
    name = name,
    start = p.start and (scaled(p.start) - origin) / span or 0.5,
    margin = positive and math.min(math.log(1 + margin) / span, 0.5) or margin / 2,
    value = function(x)
      return math.max(p.low, math.min(p.high, positive and math.exp(origin + x * span) or origin + x * span))
    end,
    unit = function(value)
      return positive and value * span or span
    end,
  }
end

--- The unknowns, in the order of their names.
---@param where string
---@param parameters table<string, table>
---@param margin number
---@return abut.unknown[]
return function(where, parameters, margin)
  local unknowns = {}
  for i, name in ipairs(literal.sorted_keys(parameters)) do
    abut.expect(where, "a parameter's name", name, "string")
    unknowns[i] = unknown_of(where, name, parameters[name], margin)
  end
  if #unknowns == 0 then
    abut.fail(where, "there are no parameters")
  end
  return unknowns
end
