--- The gnuplot commands for a panel's axes: ranges, ticks and limit lines. Private.
local abut = require "abut"
local gnuplot = require "abut.report.gnuplot"
local where, quote = "abut.plot", gnuplot.quote

local axes = {}

--- A line across a panel: at a value, or `{value, "its name"}`.
---@alias abut.limit number|table

--- Each limit as `{value, name}`.
---@param limits? abut.limit[]
---@return table[]
function axes.limits(limits)
  local lines = {}
  for i, limit in ipairs(limits or {}) do
    lines[i] = type(limit) == "table" and limit or { limit }
    abut.expect(where, "a limit", lines[i][1], "number")
    abut.expect(where, "a limit's name", lines[i][2], "string?")
  end
  return lines
end

--- The least and the greatest value that a panel shows along an axis; only positive ones, if it is logarithmic.
---@param panel abut.panel
---@param axis "x"|"y"
---@return number? low
---@return number? high
local function extent(panel, axis)
  local low, high = math.huge, -math.huge
  local function include(value)
    if (value > 0 or not panel[axis .. "log"]) and math.abs(value) < math.huge then
      low = math.min(low, value)
      high = math.max(high, value)
    end
  end
  for _, series in ipairs(panel) do
    for i = 1, #series.y do
      include(series[axis] and series[axis][i] or i)
      if axis == "y" and (series.low or series.error) then
        include(series.low and series.low[i] or series.y[i] - series.error[i])
        include(series.high and series.high[i] or series.y[i] + series.error[i])
      end
    end
  end
  for _, limit in ipairs(axes.limits(panel[axis .. "limits"])) do
    include(limit[1])
  end
  if high >= low then
    return low, high
  end
end

--- The leading digits that are numbered on a logarithmic axis of so many decades, and the decades between numbers.
---@param decades number
---@return number[] digits
---@return integer stride
local function numbered_digits(decades)
  if decades > 2.4 then
    return { 1 }, math.ceil(decades / 8)
  end
  return decades > 0.8 and { 1, 2, 5 } or { 1, 1.5, 2, 3, 5, 7 }, 1
end

--- Numbers as 0.01 and 200 where all are short, and otherwise as powers of ten; bare ticks between them.
---@param low number
---@param high number
---@return string
local function log_ticks(low, high)
  local digits, stride = numbered_digits(math.log(high / low, 10))
  local is_plain = low > 0.9e-3 and high < 1.1e4
  local ticks = {}
  for exponent = math.floor(math.log(low, 10)), math.ceil(math.log(high, 10)) do
    for digit = 2, stride == 1 and 9 or 0 do
      ticks[#ticks + 1] = ('"" %de%d 1'):format(digit, exponent)
    end
    for _, digit in ipairs(exponent % stride == 0 and digits or {}) do
      local power = (digit == 1 and "" or ("%g×"):format(digit)) .. gnuplot.power_of_ten(exponent)
      local text = is_plain and ("%g"):format(digit * 10 ^ exponent) or power
      ticks[#ticks + 1] = ("%s %ge%d 0"):format(quote(text), digit, exponent)
    end
  end
  return "(" .. table.concat(ticks, ", ") .. ")"
end

--- A little beyond the values, and out to a numbered tick if one is near.
---@param low number
---@param high number
---@return number[]
local function log_range(low, high)
  local margin = math.max(high / low, 2) ^ 0.03
  local floor = 10 ^ math.floor(math.log(low, 10))
  local ceiling = 10 ^ math.ceil(math.log(high, 10))
  return {
    floor < low and floor * margin ^ 5 > low and floor or low / margin,
    ceiling > high and ceiling < high * margin ^ 5 and ceiling or high * margin,
  }
end

--- The range that the data choose, but wide enough to show the limits.
---@param limits table[]
---@return string[]
local function open_range(limits)
  if #limits == 0 then
    return { "*", "*" }
  end
  local low, high = math.huge, -math.huge
  for _, limit in ipairs(limits) do
    low = math.min(low, limit[1] - 0.05 * math.abs(limit[1]))
    high = math.max(high, limit[1] + 0.05 * math.abs(limit[1]))
  end
  return { ("* < %.12g"):format(low), ("%.12g < *"):format(high) }
end

--- One step for both of two equal axes, long enough for numbers side by side on the longer.
---@param panel abut.panel
---@return string
local function equal_ticks(panel)
  local span = 0
  for _, axis in ipairs { "x", "y" } do
    local range = panel[axis .. "range"] or { extent(panel, axis) }
    span = math.max(span, range[2] and math.abs(range[2] - range[1]) or 0)
  end
  if span == 0 then
    return "autofreq"
  end
  local step = 10 ^ math.floor(math.log(span / 6, 10))
  for _, growth in ipairs { 2, 2.5, 2 } do
    step = span / step > 6 and step * growth or step
  end
  return ("%g"):format(step)
end

---@param names string[]
---@return string
local function named_ticks(names)
  local ticks = {}
  for i, name in ipairs(names) do
    ticks[i] = ("%s %d"):format(quote(name), i)
  end
  return "(" .. table.concat(ticks, ", ") .. ")"
end

---@param panel abut.panel
---@param axis "x"|"y"
---@return any[] range
---@return string ticks
local function scale_of(panel, axis)
  local range = panel[axis .. "range"]
  local names = panel[axis .. "ticks"]
  if range and (#range ~= 2 or range[1] == range[2]) then
    abut.fail(where, axis .. "range is {low, high}")
  end
  if names and names[1] then
    return range or { 0.5, #names + 0.5 }, named_ticks(names)
  end
  if panel[axis .. "log"] then
    local low, high = extent(panel, axis)
    range = range or low and log_range(low, high)
    low, high = table.unpack(range or { 0, 0 })
    if math.min(low, high) > 0 and math.max(low / high, high / low) > 3 then
      local slack = (high / low) ^ 1e-6 -- or rounding can drop the tick at an end
      return { low / slack, high * slack }, log_ticks(math.min(low, high), math.max(low, high))
    end
    if math.min(low, high) > 0 then
      return range, ("%.1g nologscale"):format(math.abs(high - low) / 4)
    end
  end
  return range or open_range(axes.limits(panel[axis .. "limits"])), panel.equal and equal_ticks(panel) or "autofreq"
end

local LIMIT_LINES = {
  x = {
    arrow = "from first %.12g, graph 0 to first %.12g, graph 1",
    label = "at first %.12g, graph 0.98 right rotate by 90 offset -1, 0",
  },
  y = {
    arrow = "from graph 0, first %.12g to graph 1, first %.12g",
    label = "at graph 0.98, first %.12g right offset 0, 0.6",
  },
}

--- The range of a heat map's colours. Left to itself, gnuplot passes over cells that touch the edge of the panel.
---@param panel abut.panel
---@return string
local function colour_range(panel)
  local low, high = math.huge, -math.huge
  for _, series in ipairs(panel) do
    for i = 1, series.z and #series.z or 0 do
      low = math.min(low, series.z[i])
      high = math.max(high, series.z[i])
    end
  end
  return low < high and ("set cbrange [%.12g:%.12g]"):format(low, high) or "set cbrange [*:*]"
end

--- Commands that undo the last panel's settings and make this one's.
---@param panel abut.panel
---@return string
function axes.commands(panel)
  local lines =
    { "unset logscale; unset arrow; unset label", panel.equal and "set size ratio -1" or "set size noratio" }
  lines[#lines + 1] = colour_range(panel)
  for _, axis in ipairs { "x", "y" } do
    local range, ticks = scale_of(panel, axis)
    lines[#lines + 1] = ("set %slabel %s"):format(axis, quote(panel[axis .. "label"]))
    lines[#lines + 1] = ("set %srange [%s:%s]"):format(axis, range[1], range[2])
    lines[#lines + 1] = ("set format %s '%s'"):format(axis, panel[axis .. "log"] and "%g" or "%h")
    lines[#lines + 1] = panel[axis .. "log"] and "set logscale " .. axis or nil
    lines[#lines + 1] = ("set %stics %s"):format(axis, ticks)
    for _, limit in ipairs(axes.limits(panel[axis .. "limits"])) do
      local value, name = table.unpack(limit)
      local arrow = LIMIT_LINES[axis].arrow:format(value, value)
      lines[#lines + 1] = ("set arrow %s nohead front linecolor rgb '#444444' dashtype 2"):format(arrow)
      lines[#lines + 1] = ("set label %s %s front"):format(quote(name), LIMIT_LINES[axis].label:format(value))
    end
  end
  return table.concat(lines, "\n")
end

return axes
