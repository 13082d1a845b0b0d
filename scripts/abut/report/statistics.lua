--- The statistics of a list of numbers. Private.
local abut = require "abut"

local statistics = {}

--- `count`, `mean`, sample `deviation`, `min` and `max`.
---@param values number[]
---@return table
function statistics.moments(values)
  local s = { count = #values, mean = values[1], min = values[1], max = values[1] }
  local squares = 0
  for i, x in ipairs(values) do -- Welford's update
    local step = x - s.mean
    s.mean = s.mean + step / i
    s.min = math.min(s.min, x)
    s.max = math.max(s.max, x)
    squares = squares + step * (x - s.mean)
  end
  s.deviation = s.mean and math.sqrt(squares / math.max(s.count - 1, 1))
  return s
end

---@param where string
---@param percents number[]
function statistics.check_percents(where, percents)
  for _, percent in ipairs(percents) do
    if percent < 0 or percent > 100 then
      abut.fail(where, ("a percentile is from 0 to 100, not %g"):format(percent))
    end
  end
end

--- Linear between the sorted values, of which the first is 0% and the last 100%: the default of R and NumPy.
---@param values number[] sorted in place
---@param percents number[]
---@return number[] one for each percent; none, if there are no values
function statistics.percentiles(values, percents)
  local found = {}
  table.sort(values)
  for i, percent in ipairs(values[1] and percents or {}) do
    local place = 1 + (#values - 1) * percent / 100
    local below = math.floor(place)
    found[i] = values[below] + (place - below) * (values[math.ceil(place)] - values[below])
  end
  return found
end

return statistics
