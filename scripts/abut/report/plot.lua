--- Plots of lines, points, bars, bands and heat maps, alone or in panels.
local abut = require "abut"
local axes = require "abut.report.axes"
local gnuplot = require "abut.report.gnuplot"
local series = require "abut.report.series"
local merged = require "abut.util.merged"
local where, quote = "abut.plot", gnuplot.quote

---@class abut.panel
---@field [integer] abut.series
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field zlabel? string beside a heat map's colour bar
---@field xrange? number[]
---@field yrange? number[]
---@field xlog? boolean
---@field ylog? boolean
---@field xticks? string[] names for the places 1, 2, ...
---@field yticks? string[]
---@field xlimits? abut.limit[] dashed lines across the panel
---@field ylimits? abut.limit[]
---@field equal? boolean a unit is as long on both axes

local panel_kinds = {
  title = "string?",
  xlabel = "string?",
  ylabel = "string?",
  zlabel = "string?",
  xrange = "number[]?",
  yrange = "number[]?",
  xlog = "boolean?",
  ylog = "boolean?",
  xticks = "string[]?",
  yticks = "string[]?",
  xlimits = "any[]?",
  ylimits = "any[]?",
  equal = "boolean?",
}
local figure_kinds = {
  out = "string|string[]?",
  panels = "table[]?",
  columns = "count?",
  width = "count?",
  height = "count?",
  letters = "boolean?",
  caption = "string?",
}
for key, kind in pairs(panel_kinds) do
  figure_kinds[key] = kind
end

--- What each figure was drawn from, so that it can be part of a larger one.
---@type table<abut.figure, abut.panel[]>
local panels_of_figure = setmetatable({}, { __mode = "k" })

--- Checks a table that is also a list of series. One after a hole would not be drawn.
---@param t table
---@param kinds table<string, string>
local function check_panel(t, kinds)
  local named = {}
  for key, value in pairs(abut.expect(where, "the description", t, "table")) do
    if math.type(key) ~= "integer" then
      named[key] = value
    elseif key ~= 1 and t[key - 1] == nil then
      abut.fail(where, ("there is a series %d, but no series %d"):format(key, key - 1))
    end
  end
  if named.y then
    abut.fail(where, "a series has braces of its own, as in abut.plot { { x = x, y = y } }")
  end
  abut.options(where, named, kinds)
end

--- A copy of a panel, with the figure's axes where it has none of its own.
---@param panel abut.panel
---@param figure abut.panel
---@return abut.panel
local function completed(panel, figure)
  local whole = table.move(panel, 1, #panel, 1, {})
  for key in pairs(panel_kinds) do
    whole[key] = panel[key] or figure[key]
  end
  whole.title = panel.title
  for _, s in ipairs(panel) do
    series.check(s)
    if s.z and #s.z > 0 then
      local xrange, yrange = series.map_ranges(s, whole)
      whole.xrange = whole.xrange or xrange
      whole.yrange = whole.yrange or yrange
      whole.zlabel = whole.zlabel or ""
    end
  end
  return whole
end

local FIRST_COLOUR, BLACK = 1, 7 -- in the palette

--- A figure without a legend turns black within one that has, where its colour would mean something else.
---@param panels abut.panel[]
---@param borrowed table<abut.panel, boolean>
local function blacken(panels, borrowed)
  local any_label = false
  local unlabelled = {}
  for _, panel in ipairs(panels) do
    local has_label = false
    for _, s in ipairs(panel) do
      has_label = has_label or s.label ~= nil
    end
    any_label = any_label or has_label
    unlabelled[#unlabelled + 1] = borrowed[panel] and not has_label and panel or nil
  end
  for _, panel in ipairs(any_label and unlabelled or {}) do
    for i, s in ipairs(panel) do
      panel[i] = merged(s, s.colour == FIRST_COLOUR and { colour = BLACK })
    end
  end
end

---@param figure table
---@return abut.panel[]
local function panels_of(figure)
  if figure.panels and figure[1] then
    abut.fail(where, "give either series or panels of them")
  end
  local panels = {}
  local borrowed = {}
  for _, given in ipairs(figure.panels or { figure }) do
    if getmetatable(given) == gnuplot.Figure and not panels_of_figure[given] then
      abut.fail(where, "a picture of a mesh cannot be a panel")
    end
    if figure.panels and not panels_of_figure[given] then
      check_panel(given, panel_kinds)
    end
    for _, panel in ipairs(panels_of_figure[given] or { given }) do
      panels[#panels + 1] = completed(panel, figure)
      borrowed[panels[#panels]] = panel ~= given
    end
  end
  if #panels == 0 then
    abut.fail(where, "there are no panels")
  end
  blacken(panels, borrowed)
  return panels
end

--- The commands that define a panel's data, and those that draw it.
---@param panel abut.panel
---@param place integer
---@param lettered? boolean
---@param legend abut.legend
---@return string
local function drawing_of(panel, place, lettered, legend)
  local lines = {}
  local bands = {}
  local curves = {}
  for i, s in ipairs(panel) do
    local block = ("$data%d_%d"):format(place, i)
    lines[i] = series.data(s, block, panel)
    if #s.y > 0 then
      curves[#curves + 1], bands[#bands + 1] = series.clauses(s, i, block, legend)
    end
  end
  local clauses = table.move(curves, 1, #curves, #bands + 1, bands)
  local letter = lettered and ("(%s) "):format(string.char(97 + (place - 1) % 26):rep((place + 25) // 26)) or ""
  lines[#lines + 1] = ("set origin left(%d), bottom(%d)"):format(place - 1, place - 1)
  lines[#lines + 1] = "set title " .. quote(letter .. (panel.title or ""))
  lines[#lines + 1] = ("set rmargin %d; set cblabel %s offset 0.7, 0"):format(
    panel.zlabel and 9 or 3,
    quote(panel.zlabel)
  )
  lines[#lines + 1] = axes.commands(panel)
  lines[#lines + 1] = "plot " .. (#clauses > 0 and table.concat(clauses, ", ") or "[1:2] [1:2] NaN notitle")
  return table.concat(lines, "\n")
end

local MOST_COLUMNS = 20

---@param figure table
---@param count integer of panels
---@param legend abut.legend
---@return string settings the variables that panels.gp reads
---@return integer width
---@return integer height
local function layout(figure, count, legend)
  local columns = figure.columns or math.min(count, 2)
  if columns > MOST_COLUMNS then
    abut.fail(where, ("columns is at most %d, not %d"):format(MOST_COLUMNS, columns))
  end
  local rows = math.ceil(count / columns)
  local width = figure.width or (columns == 1 and 720 or 440 * columns)
  local across = math.max(1, math.min(#legend, width // (70 + 8 * legend.widest)))
  local legend_height = #legend > 0 and 10 + 20 * math.ceil(#legend / across) or 0
  local height = figure.height or (rows == 1 and 380 or 290 * rows) + legend_height
  local heading = figure.panels and figure.title
  local settings = ("rows = %d; columns = %d; across = %d; foot = %.4f; top = %.4f; heading = %s\n"):format(
    rows,
    columns,
    across,
    math.min(0.5, legend_height / height),
    heading and math.max(0.7, 1 - 30 / height) or 1,
    quote(heading)
  )
  return settings, width, height
end

--- Draws series, given as the list part of the description, or `panels` of them in `columns`. A figure among the
--- panels gives all of its own, and `letters` marks them (a), (b), ... The one legend goes below, where it hides
--- nothing. `out` names the files to write: .svg, .png or .pdf. `caption` goes under the figure in a report.
---@param description abut.panel|{panels: (abut.panel|abut.figure)[]?, columns: integer?, out: string|string[]|nil,
---  width: integer?, height: integer?, letters: boolean?, caption: string?}
---@return abut.figure
function abut.plot(description)
  check_panel(description, figure_kinds)
  local d = description
  local panels = panels_of(d)
  local drawings = {}
  local legend = { colours = {}, widest = 0 }
  for place, panel in ipairs(panels) do
    drawings[place] = drawing_of(panel, place, d.letters, legend)
  end
  local settings, width, height = layout(d, #drawings, legend)
  local script = gnuplot.template "panels.gp":gsub("<(%u+)>", {
    PANELS = table.concat(drawings, "\n"),
    LEGEND = #legend > 0 and table.concat(legend, ", ") .. ", " or "",
  })
  local figure = gnuplot.figure(settings .. script, width, height, d.out)
  figure.caption = d.caption
  panels_of_figure[figure] = panels
  return figure
end
