--- A transient's result as rows and as plots.
local abut = require "abut"
local captions = require "abut.report.captions"
local chart = require "abut.report.chart"
local core = require "abut.core"

---@class abut.result
local Result = core.methods.result

local SI_LENGTHS = { m = true, ["m/s"] = true, ["m/s²"] = true, ["m/s^2"] = true }

--- Whether times are seconds, and impacts in SI. The kernel gives a link set's loss in joules if it finds so; without
--- links, any output in metres shows it.
---@param r abut.result
---@return boolean
local function is_in_si(r)
  local units = r.units
  local has_metres = false
  for _, name in ipairs(r.outputs) do
    if name:find "%.dissipation$" then
      return units[name] == "J"
    end
    has_metres = has_metres or SI_LENGTHS[units[name]] ~= nil
  end
  return has_metres
end

--- The captions of a result's outputs, and of `time`.
---@param r abut.result
---@return abut.captions
local function captions_of(r)
  local units = r.units
  local labels = r.labels
  local set = { time = { unit = is_in_si(r) and "s" or nil } }
  for _, name in ipairs(r.outputs) do
    set[name] = { unit = units[name], label = labels[name] }
    if units[name] and (units[name]:find "/s$" or units[name]:find "/s²$") then
      set.time = { unit = "s" }
    end
  end
  return set
end

--- Splits a table into its list and its named fields.
---@param t table
---@return any[] list
---@return table named
local function split(t)
  local list = table.move(t, 1, #t, 1, {})
  local named = {}
  for key, value in pairs(t) do
    if list[key] == nil then
      named[key] = value
    end
  end
  return list, named
end

--- Every output's peak, by name. With a table, it is a row for a sweep to return: the peaks of the outputs listed, or
--- of all, and the table's named fields, as in `r:peaks { "drift_ratio", stopped = r.stopped }`. Rows made of these
--- know their units.
---@param fields? table
---@return table<string, number>
function Result:peaks(fields)
  abut.expect("result:peaks", "the result", self, "result")
  local names, row = split(abut.expect("result:peaks", "the fields", fields, "table?") or {})
  local known = captions_of(self)
  local set = {}
  for _, name in ipairs(names[1] and abut.expect("result:peaks", "the outputs", names, "string[]") or self.outputs) do
    if row[name] == nil then
      row[name] = self:peak(name)
      set[name] = { unit = known[name].unit, label = captions.qualified("peak", captions.label(name, known[name])) }
    end
  end
  captions.attach(row, set)
  return fields and captions.pack(row) or row
end

--- The closings in time order, with each added to the one before it if that opened less than a pause ago.
---@param impacts abut.impact[]
---@param o {pause: number?, link: string?, together: boolean?}
---@return table[]
local function merged(impacts, o)
  local blows = {}
  local latest = {}
  for _, impact in ipairs(impacts) do
    local place = o.together and impact.link or impact.link .. "\0" .. impact.index
    local blow = latest[place]
    if not blow or impact.time - (blow.time + blow.duration) >= (o.pause or 0) then
      blow = { link = impact.link, time = impact.time, velocity = impact.velocity, duration = 0, closings = 0 }
      latest[place] = blow
      blows[#blows + 1] = (not o.link or o.link == impact.link) and blow or nil
    end
    if not blow.force or impact.force > blow.force then
      blow.force = impact.force
      blow.index = impact.index
    end
    blow.duration = math.max(blow.duration, impact.time - blow.time + impact.duration)
    blow.closings = blow.closings + 1
  end
  return blows
end

--- The blows on the contacts: closings of one link are merged while each follows the last opening by less than `pause`.
--- Each row has the `time` and `velocity` of its first closing, the largest `force`, the whole `duration`, the number
--- of `closings`, and its `link` and `index`. `link` keeps one set, `together` merges over all the links of a set, and
--- `min_velocity` and `min_force` keep only the blows above them.
---@param options? {pause: number?, link: string?, together: boolean?, min_velocity: number?, min_force: number?}
---@return abut.rows
function Result:collisions(options)
  local where = "result:collisions"
  abut.expect(where, "the result", self, "result")
  local o = abut.options(where, options, {
    pause = "nonnegative?",
    link = "string?",
    together = "boolean?",
    min_velocity = "number?",
    min_force = "number?",
  })
  if o.link and not pcall(self.peak, self, o.link .. ".contact_fraction") then
    abut.fail(where, ("the model has no link set '%s'"):format(o.link))
  end
  local blows = abut.rows(merged(self.impacts, o), { "time", "link", "index", "velocity", "force", "duration" })
  blows = blows:filter(function(blow)
    return blow.velocity > (o.min_velocity or -math.huge) and blow.force > (o.min_force or -math.huge)
  end)
  blows = blows:with_labels { velocity = "impact velocity", force = "impact force" }
  return is_in_si(self) and blows:with_units { time = "s", duration = "s", velocity = "m/s", force = "N" } or blows
end

--- The samples from `from` to `to`: those of an output, or of "time".
---@param r abut.result
---@param where string
---@param window {from: number?, to: number?}
---@return fun(name: string): abut.matrix
local function sampler(r, where, window)
  local time = r.time
  local chosen = {}
  for i = 1, (window.from or window.to) and #time or 0 do
    chosen[#chosen + 1] = time[i] >= (window.from or -math.huge) and time[i] <= (window.to or math.huge) and i or nil
  end
  if (window.from or window.to) and #chosen == 0 then
    abut.fail(where, ("no sample lies between from and to; the run is from %g to %g"):format(time[1], time[#time]))
  end
  return function(name)
    local values = name == "time" and time or r:history(name)
    return chosen[1] and values:sub(chosen) or values
  end
end

--- A row for each sample from `from` to `to`, with its `time` and the outputs listed, or all.
---@param options? {[integer]: string, from: number?, to: number?}
---@return abut.rows
function Result:rows(options)
  local where = "result:rows"
  abut.expect(where, "the result", self, "result")
  local names, named = split(abut.expect(where, "the options", options, "table?") or {})
  local read = sampler(self, where, abut.options(where, named, { from = "number?", to = "number?" }))
  names = names[1] and abut.expect(where, "the outputs", names, "string[]") or self.outputs
  table.insert(names, 1, "time")
  local known = captions_of(self)
  local set = {}
  local rows = {}
  for _, name in ipairs(names) do
    local values = read(name)
    set[name] = known[name]
    for i = 1, #values do
      rows[i] = rows[i] or {}
      rows[i][name] = values[i]
    end
  end
  return captions.attach(abut.rows(rows, names), set)
end

--- The model's own outputs; or, if it has none, the force in each link set.
---@param r abut.result
---@return string[]
local function main_outputs(r)
  local own, forces = {}, {}
  for _, name in ipairs(r.outputs) do
    own[#own + 1] = not name:find ".%.%a[%a_]*$" and name or nil
    forces[#forces + 1] = name:find "%.force$" and name or nil
  end
  return own[1] and own or forces
end

local STRIPS = 2000 -- more than a figure has pixels across

--- A long history as the least and the greatest sample of each narrow strip, which looks the same.
---@param time abut.matrix
---@param values abut.matrix
---@return abut.series
local function thinned(time, values)
  if #time <= 4 * STRIPS then
    return { x = time, y = values }
  end
  local kept = { 1 }
  for strip = 1, STRIPS do
    local before = (strip - 1) * #time // STRIPS
    local part = values:sub(abut.range(before + 1, strip * #time // STRIPS))
    local least = part:argmin()
    local greatest = part:argmax()
    kept[#kept + 1] = before + math.min(least, greatest)
    kept[#kept + 1] = before + math.max(least, greatest)
  end
  kept[#kept + 1] = #time
  return { x = time:sub(kept), y = values:sub(kept) }
end

---@param c abut.chart
---@param entry string|table
---@param read fun(name: string): abut.matrix
---@return table
local function panel_of(c, entry, read)
  local where = c.where
  if type(abut.expect(where, "each panel", entry, "string|table")) == "string" or entry[1] then
    entry = { y = entry }
  end
  abut.options(where, entry, { x = "string?", y = "string|string[]", equal = "boolean?", title = "string?" })
  local names = type(entry.y) == "table" and entry.y or { entry.y }
  if #names == 0 then
    abut.fail(where, "y names no output")
  end
  local panel = { title = entry.title }
  local x = read(entry.x or "time")
  for i, name in ipairs(names) do
    local is_whole = entry.x or c.options.xlog or (c.options.ranges or {}).time
    panel[i] = is_whole and { x = x, y = read(name) } or thinned(x, read(name))
    panel[i].label = #names > 1 and c:label(name) or nil
  end
  panel.x = c:quantity(entry.x or "time")
  panel.y = c:quantity(names)
  panel.equal = entry.equal or entry.equal == nil and panel.x.unit ~= nil and panel.x.unit == panel.y.unit
  if not entry.x and not c.options.xlog and x[#x] > x[1] then
    panel.x.range = { x[1], x[#x] }
  end
  return panel
end

---@class abut.result_plot_options: abut.chart_options
---@field [integer] string|table a panel: an output's history, a list of outputs, or a loop as `{x = name, y = name}`
---@field from? number the first time to show
---@field to? number the last

--- Plots histories, loops and orbits, with their units. A loop of two outputs in one unit is an orbit, and has equal
--- axes unless it says `equal = false`. With no panel named, it plots each of the model's outputs.
---@param options? abut.result_plot_options|string
---@return abut.figure
function Result:plot(options)
  local where = "result:plot"
  abut.expect(where, "the result", self, "result")
  abut.expect(where, "the options", options, "table|string?")
  local entries, named = split(type(options) == "table" and options or { options })
  local d = chart.options(where, named, { from = "number?", to = "number?" }, { "time", table.unpack(self.outputs) })
  local c = chart.new(where, d, captions_of(self))
  local read = sampler(self, where, d)
  local only_histories = true
  for i, entry in ipairs(entries[1] and entries or main_outputs(self)) do
    c[i] = panel_of(c, entry, read)
    only_histories = only_histories and c[i].x.names[1] == "time"
  end
  if #c == 0 then
    abut.fail(where, "the model has no outputs; add one with m:output")
  end
  local is_stack = only_histories and #c > 1 and #c <= 4 and not d.columns
  return c:draw(is_stack and { columns = 1, height = 220 * #c + 40 } or nil)
end
