--- What `rows:plot` and `r:plot` share: panels of named quantities, scaled to their units and then drawn. Private.
local abut = require "abut"
local axes = require "abut.report.axes"
local captions = require "abut.report.captions"
local core = require "abut.core"
local gnuplot = require "abut.report.gnuplot"
local literal = require "abut.util.literal"

local chart = {}

--- Ranges and limits are in the numbers' own units, whichever are shown.
---@class abut.chart_options
---@field units? table<string, string> the unit in which to show a name, such as `{gap = "mm"}`
---@field labels? table<string, string> what to call a name
---@field limits? table<string, number|table> lines across each axis of that name: a value, or a list of
---  values and `{value, "name"}`
---@field ranges? table<string, number[]> `{low, high}` for each axis of that name
---@field xlog? boolean
---@field ylog? boolean
---@field equal? boolean a unit is as long on both axes
---@field colour? integer from the palette, for curves that the legend does not name
---@field title? string
---@field caption? string for a report
---@field letters? boolean marks the panels (a), (b), ...
---@field columns? integer
---@field width? integer
---@field height? integer
---@field out? string|string[] files to write: .svg, .png or .pdf

local PASSED_ON = {
  title = "string?",
  caption = "string?",
  letters = "boolean?",
  columns = "count?",
  width = "count?",
  height = "count?",
  xlog = "boolean?",
  ylog = "boolean?",
  equal = "boolean?",
}
local BY_NAME = { units = "string", labels = "string", limits = "number|any[]", ranges = "number[]" }
local BLACK = 7 -- in the palette

--- Checks the options that all charts have, with the caller's own.
---@param where string
---@param given? table
---@param kinds table<string, string>
---@param names string[] those that there are to plot
---@return table
function chart.options(where, given, kinds, names)
  kinds.colour = "whole?"
  kinds.out = "string|string[]?"
  for key, kind in pairs(PASSED_ON) do
    kinds[key] = kind
  end
  for key in pairs(BY_NAME) do
    kinds[key] = "table?"
  end
  local d = abut.options(where, given, kinds)
  local known = {}
  for _, name in ipairs(names) do
    known[name] = true
  end
  for key, kind in pairs(BY_NAME) do
    for name, value in pairs(d[key] or {}) do
      abut.expect(where, ("%s.%s"):format(key, abut.expect(where, "a key of " .. key, name, "string")), value, kind)
      if names[1] and not known[name] then
        core.unknown(where .. ": " .. key, "name", name, names)
      end
    end
  end
  return d
end

--- What one axis shows. Panels of the same names share one, and so a unit.
---@class abut.quantity
---@field names string[]
---@field unit? string
---@field label string
---@field peak number
---@field ticks? string[]
---@field factor number

---@class abut.chart
---@field where string
---@field options abut.chart_options
---@field captions abut.captions
---@field quantities table<string, abut.quantity>
---@field [integer] table panels, each with the quantities `x`, `y` and perhaps `z`, and its series
local Chart = {}
Chart.__index = Chart

---@param where string
---@param options abut.chart_options
---@param set abut.captions
---@return abut.chart
function chart.new(where, options, set)
  return setmetatable({ where = where, options = options, captions = set, quantities = {} }, Chart)
end

---@param name string
---@return string
function Chart:label(name)
  return (self.options.labels or {})[name] or captions.label(name, self.captions[name])
end

local LOOSE_ENDS = {}
for word in ("at in of on the to with peak mean"):gmatch "%S+" do
  LOOSE_ENDS[word] = true
end

local MEASURES =
  { m = "displacement", ["m/s"] = "velocity", ["m/s²"] = "acceleration", N = "force", Pa = "stress", J = "energy" }

--- The words with which all the labels begin: "base displacement in x" and "... in y" give "base displacement".
--- If there are none, what their unit measures.
---@param labels string[]
---@param unit? string
---@return string
local function common_words(labels, unit)
  local common = labels[1] .. " "
  for _, label in ipairs(labels) do
    while (label .. " "):sub(1, #common) ~= common do
      common = common:gsub("%S*%s$", "")
    end
  end
  local words = common:gsub("%s+$", "")
  while #labels > 1 and LOOSE_ENDS[words:match "%S+$"] do
    words = words:gsub("%s*%S+$", "")
  end
  return words ~= "" and words or MEASURES[unit] or table.concat(labels, ", ")
end

--- The quantity of one name, or of several that share an axis.
---@param names string|string[]
---@return abut.quantity
function Chart:quantity(names)
  names = type(names) == "table" and names or { names }
  local key = table.concat(names, "\0")
  local unit = (self.captions[names[1]] or {}).unit
  local labels = {}
  for i, name in ipairs(names) do
    labels[i] = self:label(name)
    if (self.captions[name] or {}).unit ~= unit then
      abut.fail(self.where, ("'%s' and '%s' have different units, so cannot share an axis"):format(names[1], name))
    end
  end
  self.quantities[key] = self.quantities[key]
    or { names = names, unit = unit, label = common_words(labels, unit), peak = 0 }
  return self.quantities[key]
end

--- The entry of an option that goes by name, for any of a quantity's names.
---@param key string
---@param quantity abut.quantity
---@return any
function Chart:setting(key, quantity)
  for _, name in ipairs(quantity.names) do
    if (self.options[key] or {})[name] then
      return self.options[key][name]
    end
  end
end

local AXIS_OF = { x = "x", y = "y", error = "y", low = "y", high = "y", z = "z" }

--- Finds each quantity's largest value. An orbit's two axes have one, so that they get the same unit.
function Chart:measure()
  for _, panel in ipairs(self) do
    for _, series in ipairs(panel) do
      for key, axis in pairs(AXIS_OF) do
        if series[key] and #series[key] > 0 then
          series[key] = abut.vector(series[key])
          panel[axis].peak = math.max(panel[axis].peak, series[key]:peak())
        end
      end
    end
  end
  for _, panel in ipairs(self) do
    if panel.equal or self.options.equal then
      panel.x.peak = math.max(panel.x.peak, panel.y.peak)
      panel.y.peak = panel.x.peak
    end
  end
end

--- Gives a panel one axis: its label, range, ticks and limits.
---@param drawn abut.panel
---@param axis "x"|"y"|"z"
---@param quantity abut.quantity
---@return number factor for its numbers
function Chart:set_axis(drawn, axis, quantity)
  local peak = not self.options[axis .. "log"] and quantity.peak or nil -- powers of ten need no prefix
  local wanted = self:setting("units", quantity)
  local factor, unit = captions.scale(self.where, quantity.names[1], quantity.unit, peak, wanted)
  drawn[axis .. "label"] = captions.heading(quantity.label, not quantity.ticks and unit or nil)
  if axis == "z" then
    return factor
  end
  if quantity.ticks then
    drawn[axis .. "ticks"] = quantity.ticks
    return 1
  end
  local range = self:setting("ranges", quantity) or quantity.range
  drawn[axis .. "range"] = range and (factor * abut.vector(range)):totable()
  local limits = self:setting("limits", quantity)
  local is_single = type(limits) == "number" or limits and type(limits[2]) == "string"
  drawn[axis .. "limits"] = {}
  for i, limit in ipairs(axes.limits(is_single and { limits } or limits)) do
    drawn[axis .. "limits"][i] = { factor * limit[1], limit[2] }
  end
  return factor
end

--- Whether any series is in the legend, whose colours the others must not seem to have.
---@return boolean
function Chart:has_legend()
  for _, panel in ipairs(self) do
    for _, series in ipairs(panel) do
      if series.label ~= nil then
        return true
      end
    end
  end
  return false
end

---@param panel table
---@param colour integer
---@return abut.panel
function Chart:scaled(panel, colour)
  local drawn = { title = panel.title, equal = panel.equal }
  local factors = {}
  for _, axis in ipairs { "x", "y", "z" } do
    factors[axis] = panel[axis] and self:set_axis(drawn, axis, panel[axis])
  end
  for i, series in ipairs(panel) do
    for key, axis in pairs(AXIS_OF) do
      series[key] = series[key] and (#series[key] > 0 and factors[axis] * series[key] or {})
    end
    series.colour = series.colour or series.label == nil and colour or nil
    drawn[i] = series
  end
  return drawn
end

--- A value in a legend or over a panel: a number with its name and unit, and anything else as it is.
---@param name string
---@param value any
---@param peak number the largest of its kind
---@return any
function Chart:value_label(name, value, peak)
  if type(value) == "boolean" then
    return (value and "" or "not ") .. self:label(name)
  end
  if type(value) ~= "number" then
    return value
  end
  local wanted = (self.options.units or {})[name]
  local factor, unit = captions.scale(self.where, name, (self.captions[name] or {}).unit, peak, wanted)
  return ("%s = %s%s"):format(self:label(name), literal.label(value * factor, "%.6g"), unit and " " .. unit or "")
end

--- What the panels show, by the fields' names.
---@return string
function Chart:subject()
  local phrases = {}
  for _, panel in ipairs(self) do
    local phrase = ("%s against %s"):format(table.concat((panel.z or panel.y).names, ", "), panel.x.names[1])
    phrases[#phrases + 1] = phrase ~= phrases[#phrases] and phrase or nil
  end
  return table.concat(phrases, "; ")
end

---@param defaults? table for `abut.plot`, where the options are silent
---@return abut.figure
function Chart:draw(defaults)
  local figure = defaults or {}
  for key in pairs(PASSED_ON) do
    figure[key] = self.options[key] or figure[key]
  end
  self:measure()
  local colour = self.options.colour or self:has_legend() and BLACK or 1
  figure.panels = {}
  for i, panel in ipairs(self) do
    figure.panels[i] = self:scaled(panel, colour)
  end
  if #self == 1 and not self[1].title then -- so that it stays with the panel in a larger figure
    figure.panels[1].title = figure.title
    figure.title = nil
  end
  local drawn = abut.plot(figure)
  drawn.subject = self:subject()
  return gnuplot.write_all(drawn, self.options.out)
end

return chart
