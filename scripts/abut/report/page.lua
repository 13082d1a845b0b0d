--- A report as one HTML file that needs no other.
local abut = require "abut"
local cells = require "abut.report.cells"
local captions = require "abut.report.captions"
local gnuplot = require "abut.report.gnuplot"
local literal = require "abut.util.literal"
local provenance = require "abut.report.provenance"
local where, escape = "abut.report", cells.escape

--- Numbers stand to the right, and text to the left.
---@param rows abut.rows
---@param o {units: table<string, string>?, digits: integer?}
---@param caption? string as HTML
---@return string
local function table_of(rows, o, caption)
  local lines = {}
  for _, column in ipairs(cells.columns(where, rows, o.units)) do
    local format = cells.format(column.values, o.digits or 4)
    local _, sample = next(column.values)
    local class = type(sample) == "number" and "" or ' class="text"'
    lines[1] = ("%s<th%s>%s</th>"):format(lines[1] or "", class, escape(captions.heading(column.label, column.unit)))
    for i = 1, #rows do
      lines[i + 1] = ("%s<td%s>%s</td>"):format(lines[i + 1] or "", class, escape(cells.text(column.values[i], format)))
    end
  end
  local heading = caption and "<caption>" .. caption .. "</caption>" or ""
  return ("<table>%s\n<tr>%s</tr>\n</table>"):format(heading, table.concat(lines, "</tr>\n<tr>"))
end

--- As an image, so that one figure's identifiers cannot clash with another's.
---@param figure abut.figure
---@return string
local function image_of(figure)
  local encoded = figure:render "svg":gsub('[%c%%#"&<>\128-\255]', function(byte)
    return ("%%%02X"):format(byte:byte())
  end)
  local image = '<img width="%d" alt="%s" src="data:image/svg+xml;charset=utf-8,%s">'
  return image:format(figure.width, escape(figure.subject or "figure"), encoded)
end

--- The next number of its kind, and the caption.
---@param counts table<string, integer>
---@param kind "Figure"|"Table"
---@param text? string
---@return string
local function numbered(counts, kind, text)
  counts[kind] = counts[kind] + 1
  return ("<strong>%s %d.</strong> %s"):format(kind, counts[kind], escape(text or ""))
end

---@param value any
---@return string?
local function class_of(value)
  return type(value) == "table" and (getmetatable(value) or {}).__name or nil
end

--- A figure or rows, with the options that stand beside it in its braces.
---@param part table
---@param counts table<string, integer>
---@return string
local function exhibit(part, counts)
  local shown = part[1]
  local options = {}
  for key, value in pairs(part) do
    options[key] = key ~= 1 and value or nil
  end
  if class_of(shown) == "abut.figure" then
    local caption = abut.options(where, options, { caption = "string?" }).caption or shown.caption
    return ("<figure>%s<figcaption>%s</figcaption></figure>"):format(
      image_of(shown),
      numbered(counts, "Figure", caption)
    )
  end
  if class_of(shown) ~= "abut.rows" then
    abut.fail(where, "a caption goes with a figure or with rows, as in { rows, caption = ... }")
  end
  local o = abut.options(where, options, { caption = "string?", units = "table?", digits = "count?" })
  if (o.digits or 0) > 17 then
    abut.fail(where, ("digits is at most 17, not %d"):format(o.digits))
  end
  for field, unit in pairs(o.units or {}) do
    shown:column(abut.expect(where, "a key of units", field, "string"))
    abut.expect(where, "units." .. field, unit, "string")
  end
  return table_of(shown, o, numbered(counts, "Table", o.caption or captions.title(shown)))
end

---@param part string|table
---@param counts table<string, integer>
---@param depth integer
---@return string
local function html_of(part, counts, depth)
  if type(abut.expect(where, "a part", part, "string|table")) == "string" then
    return "<p>" .. escape(part) .. "</p>"
  end
  if class_of(part) == "abut.figure" or class_of(part) == "abut.rows" then
    return exhibit({ part }, counts)
  end
  if part.caption or part.units or part.digits then
    return exhibit(part, counts)
  end
  if depth > 6 then
    abut.fail(where, "sections are nested over 6 deep")
  end
  local named = {}
  for key, value in pairs(part) do
    named[key] = not (math.type(key) and key >= 1 and key <= #part) and value or nil
  end
  local heading = abut.options(where, named, { heading = "string?" }).heading
  local pieces = { heading and "<h2>" .. escape(heading) .. "</h2>" }
  for i = 1, #part do
    pieces[#pieces + 1] = html_of(part[i], counts, depth + 1)
  end
  return table.concat(pieces, "\n")
end

--- An input for a reader: an object by its name, and a plain table by its contents.
---@param value any
---@param depth integer
---@return string
local function listed(value, depth)
  if type(value) ~= "table" or getmetatable(value) or depth > 3 then
    return cells.text(value, "%.12g")
  end
  local items = {}
  for i, key in ipairs(literal.sorted_keys(value)) do
    items[i] = (key == i and "" or cells.text(key) .. " = ") .. listed(value[key], depth + 1)
  end
  return (depth == 1 and "%s" or "{%s}"):format(table.concat(items, ", "))
end

--- The command, the inputs and the script, so that a reader can repeat the work.
---@param d {inputs: table?, listing: boolean?}
---@return string
local function origin_of(d)
  local words = provenance.words()
  local pieces = {}
  pieces[1] = words[1] and ("<p>Command: <code>abut run %s</code></p>"):format(escape(table.concat(words, " ")))
  local inputs = {}
  for i, name in ipairs(literal.sorted_keys(d.inputs or {})) do
    inputs[i] = { input = name, value = listed(d.inputs[name], 1) }
  end
  pieces[#pieces + 1] = inputs[1] and table_of(abut.rows(inputs), {})
  local files = provenance.files(words)
  pieces[#pieces + 1] = files[1] and table_of(abut.rows(files, { "file" }), {})
  local script = d.listing ~= false and provenance.read(words[1])
  if script then
    pieces[#pieces + 1] = ("<details><summary>The script</summary><pre>%s</pre></details>"):format(escape(script))
  end
  return table.concat(pieces, "\n")
end

--- Writes the parts in order: paragraphs, figures, rows, and sections as `{heading = "...", part, ...}`. Figures and
--- tables are numbered; `{rows, caption = "...", units = {...}, digits = 3}` says more of one. The foot states abut's
--- version, the command line, each file that this names, any `inputs`, and the script unless `listing = false`.
---@param description {out: string, title: string, parts: (string|table)[], inputs: table?, listing: boolean?}
function abut.report(description)
  local d = abut.options(where, description, {
    out = "string",
    title = "string",
    parts = "any[]",
    inputs = "table?",
    listing = "boolean?",
  })
  local counts = { Figure = 0, Table = 0 }
  local body = {}
  for i, part in ipairs(d.parts) do
    body[i] = html_of(part, counts, 1)
  end
  local fields =
    { TITLE = escape(d.title), BODY = table.concat(body, "\n"), VERSION = abut.version, ORIGIN = origin_of(d) }
  abut.write_file(d.out, (gnuplot.template "report.html":gsub("<(%u+)>", fields)))
end
