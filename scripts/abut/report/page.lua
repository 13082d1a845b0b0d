--- A report as one HTML file that needs no other.
local abut = require "abut"
local gnuplot = require "abut.report.gnuplot"
local literal = require "abut.util.literal"

---@param text string
---@return string
local function escape(text)
  return (text:gsub("[<>&\"']", function(char)
    return ("&#%d;"):format(char:byte())
  end))
end

---@param rows abut.rows
---@return string
local function table_of(rows)
  local columns = rows:columns()
  local lines = {}
  for i = 0, #rows do
    local cells = {}
    for j, key in ipairs(columns) do
      local tag = i == 0 and "th" or "td"
      local value = i == 0 and key or rows[i][key]
      cells[j] = ("<%s>%s</%s>"):format(tag, escape(literal.label(value, "%.4g")), tag)
    end
    lines[i + 1] = "<tr>" .. table.concat(cells) .. "</tr>"
  end
  return "<table>\n" .. table.concat(lines, "\n") .. "\n</table>"
end

--- As an image, so that one figure's identifiers cannot clash with another's.
---@param figure abut.figure
---@return string
local function image_of(figure)
  local encoded = figure:render "svg":gsub('[%c%%#"&<>\128-\255]', function(byte)
    return ("%%%02X"):format(byte:byte())
  end)
  return ('<img width="%d" alt="figure" src="data:image/svg+xml;charset=utf-8,%s">'):format(figure.width, encoded)
end

---@param part string|abut.figure|abut.rows|{heading: string}
---@return string
local function html_of(part)
  if type(abut.expect("abut.report", "a part", part, "string|table")) == "string" then
    return "<p>" .. escape(part) .. "</p>"
  end
  local class = (getmetatable(part) or {}).__name
  if class == "abut.figure" then
    return image_of(part)
  end
  if class == "abut.rows" then
    return table_of(part)
  end
  return "<h2>" .. escape(abut.options("abut.report", part, { heading = "string" }).heading) .. "</h2>"
end

--- Writes the parts in order: paragraphs, `{heading = "..."}`, figures and rows.
---@param description {out: string, title: string, parts: (string|table)[]}
function abut.report(description)
  local d = abut.options("abut.report", description, { out = "string", title = "string", parts = "any[]" })
  local body = {}
  for i, part in ipairs(d.parts) do
    body[i] = html_of(part)
  end
  local fields = { TITLE = escape(d.title), BODY = table.concat(body, "\n"), VERSION = abut.version }
  abut.write_file(d.out, (gnuplot.template "report.html":gsub("<(%u+)>", fields)))
end
