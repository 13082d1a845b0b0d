--- The plots of a comparison. Private.
local abut = require "abut"
local chart = require "abut.report.chart"
local figures = {}

local BLACK = 7 -- in the palette
local MEASURES = {
  { "response_error", "response error" },
  { "contact_area_error", "contact area error" },
  { "loss_error", "friction loss error" },
  { "speed_up", "speed-up" },
}

--- Each measure against the DOFs: a row of panels for each load, a line for each basis.
---@param rows abut.rows
---@return abut.figure
function figures.errors(rows)
  local panels = {}
  local measures = {}
  local loads = rows:group "load"
  for _, measure in ipairs(MEASURES) do
    local function has(row)
      return (row[measure[1]] or 0) ~= 0
    end
    if #rows:filter(has) > 0 then
      measures[#measures + 1] = { has = has, table.unpack(measure) }
    end
  end
  for _, load in ipairs(loads) do
    for _, measure in ipairs(measures) do
      local panel = { title = load.load, ylabel = measure[2] }
      for i, group in ipairs(load.rows:filter(measure.has):group "basis") do
        local y = group.rows:column(function(row)
          return math.abs(row[measure[1]])
        end)
        panel[i] = { x = group.rows:column "dofs", y = y, label = group.basis, style = "linespoints" }
      end
      -- Zeros have no place on a logarithmic axis.
      if #panel == 0 then
        panel.title = load.load .. ": none to show"
      end
      panels[#panels + 1] = panel
    end
  end
  local dofs = rows:summarise "dofs"
  return abut.plot {
    panels = panels,
    columns = #measures,
    ylog = true,
    xlabel = "DOFs",
    caption = "The errors of each basis, and its speed, against the size of the reduced model.",
    xlog = true,
    xrange = { math.min(dofs.min / 1.2, 10), math.max(dofs.max * 1.2, 100) },
  }
end

--- Each error against the time to build a model and run it once: a row of panels for each load.
---@param rows abut.rows
---@param truths table<string, abut.timed_run>
---@return abut.figure? # none if there is no error to show
function figures.costs(rows, truths)
  local panels, columns = {}, 1
  for _, load in ipairs(rows:group "load") do
    local before = #panels
    for _, measure in ipairs { MEASURES[1], MEASURES[3] } do
      local function error_of(row)
        return math.abs(row[measure[1]] or 0)
      end
      local shown = load.rows:filter(function(row)
        return error_of(row) > 0
      end)
      local title = ("%s: a full run takes %.2g s"):format(load.load, truths[load.load].seconds)
      local panel = { title = title, ylabel = measure[2] }
      for i, group in ipairs(shown:group "basis") do
        local cost = group.rows:column(function(row)
          return row.build_time + row.run_time
        end)
        panel[i] = { x = cost, y = group.rows:column(error_of), label = group.basis, style = "linespoints" }
      end
      panels[#panels + 1] = panel[1] and panel
    end
    columns = math.max(columns, #panels - before)
  end
  local xlabel = "build and one run (s)"
  return panels[1] and abut.plot { panels = panels, columns = columns, xlog = true, ylog = true, xlabel = xlabel }
end

--- The largest model of each basis: a row of panels for each load. The reference is dashed over them,
--- as a good basis would hide it.
---@param rows abut.rows with their `histories`
---@param truths table<string, abut.timed_run>
---@param shown string[] outputs
---@param units table<string, string>
---@return abut.figure
function figures.histories(rows, truths, shown, units)
  local known = {}
  for name, unit in pairs(units) do
    known[name] = { unit = unit }
  end
  local c = chart.new("abut.compare_bases", {}, known)
  for _, load in ipairs(rows:group "load") do
    local truth = truths[load.load]
    for _, name in ipairs(shown) do
      local panel = { title = load.load, x = c:quantity "time", y = c:quantity(name) }
      for i, group in ipairs(load.rows:group "basis") do
        local largest = group.rows[1]
        for _, row in ipairs(group.rows) do
          largest = row.dofs > largest.dofs and row or largest
        end
        local label = ("%s, %d DOFs"):format(group.basis, largest.dofs)
        panel[i] = { x = truth.time, y = largest.histories[name], label = label, colour = i }
      end
      panel[#panel + 1] = {
        x = truth.time,
        y = truth.histories[name],
        label = "reference",
        colour = BLACK,
        style = "dashed",
      }
      c[#c + 1] = panel
    end
  end
  return c:draw { columns = #shown, caption = "The largest model of each basis, beside the reference." }
end

return figures
