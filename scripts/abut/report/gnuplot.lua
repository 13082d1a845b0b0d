--- Running gnuplot safely, for every kind of plot. Private.
local abut = require "abut"
local cells = require "abut.report.cells"
local installed = require "abut.installed"
local literal = require "abut.util.literal"

local gnuplot = {}

--- The text of a file in plots/, which lies beside the library when installed and in a checkout.
---@param name string
---@return string
function gnuplot.template(name)
  return installed.read(installed.folder "plots" .. "/" .. name)
end

--- A user's text as a gnuplot string. Escaping each byte keeps backquotes and macros from running.
---@param text any
---@return string
function gnuplot.quote(text)
  local escaped = literal.label(text):gsub("%c", " "):gsub("\\", "\\\\")
  if not utf8.len(escaped) then
    escaped = escaped:gsub("[\128-\255]", "?")
  end
  -- gnuplot 6 reads three octal digits; after a leading zero, gnuplot 5 would take a fourth. So digits are escaped too.
  return '"' .. escaped:gsub("[^A-Za-z]", function(byte)
    return ("\\%03o"):format(byte:byte())
  end) .. '"'
end

local SUPERSCRIPTS = { ["0"] = "⁰", ["-"] = "⁻" }
for digit, raised in ipairs { "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹" } do
  SUPERSCRIPTS[tostring(digit)] = raised
end

--- As plain text, since gnuplot's markup is off.
---@param exponent integer
---@return string
function gnuplot.power_of_ten(exponent)
  return "10" .. ("%d"):format(exponent):gsub(".", SUPERSCRIPTS)
end

local terminals = {
  svg = function(w, h)
    return ("svg size %d,%d dynamic font 'DejaVu Sans,12' background 'white'"):format(w, h)
  end,
  png = function(w, h)
    local enlarged = "fontscale 1.5 linewidth 1.5 pointscale 1.5"
    return ("pngcairo size %d,%d font 'DejaVu Sans,9' %s"):format(w * 3 // 2, h * 3 // 2, enlarged)
  end,
  pdf = function(w, h)
    return ("pdfcairo size %gin,%gin font 'DejaVu Sans,11'"):format(w / 110, h / 110)
  end,
}

--- A plot, which can be written to files or put in a report.
---@class abut.figure
---@field width integer
---@field height integer
---@field caption? string for a report
---@field subject? string the fields that it shows: an SVG's title, and the text that stands in for the image
local Figure = { __name = "abut.figure" }
Figure.__index = Figure
gnuplot.Figure = Figure

--- The figure as the contents of a file.
---@param format "svg"|"png"|"pdf"
---@return string
function Figure:render(format)
  abut.expect("abut.plot", "the format", format, "'svg'|'png'|'pdf'")
  local script, log = os.tmpname(), os.tmpname() -- so that no name of the user's reaches a shell
  local terminal = terminals[format](self.width, self.height)
  local style = gnuplot.template "style.gp"
  abut.write_file(script, ("set terminal %s noenhanced\n%s\n%s\n"):format(terminal, style, self.script))
  local pipe = assert(io.popen(("gnuplot --default-settings %s 2>%s </dev/null"):format(script, log)))
  local picture = pipe:read "a"
  local drawn, _, status = pipe:close()
  local file <close> = io.open(log)
  os.remove(script)
  os.remove(log)
  if status == 127 then
    abut.fail("abut.plot", "gnuplot is not installed; Debian's package is gnuplot-nox")
  end
  if drawn and format == "svg" and self.subject and utf8.len(self.subject) then
    local title = ("<title>%s</title>"):format(cells.escape(self.subject):gsub("%c", " "))
    return (picture:gsub("<title>Gnuplot</title>", { ["<title>Gnuplot</title>"] = title }, 1))
  end
  if drawn then
    return picture
  end
  local last_words = file:read "a":match "([^\n]*%S)%s*$" or "status " .. status
  abut.fail("abut.plot", "gnuplot failed: " .. (last_words:match "line %d+: (.*)" or last_words))
end

--- Writes the figure, in the format that the name ends with.
---@param path string
---@return abut.figure self
function Figure:write(path)
  local format = abut.expect("abut.plot", "the path", path, "string"):lower():match "%.(%a+)$"
  if not terminals[format] then
    abut.fail("abut.plot", ("'%s' must end in .svg, .png or .pdf"):format(path))
  end
  abut.write_file(path, self:render(format))
  return self
end

---@return string
function Figure:__tostring()
  return ("figure of %d by %d; figure:write(path) draws it"):format(self.width, self.height)
end

---@param figure abut.figure
---@param out? string|string[]
---@return abut.figure
function gnuplot.write_all(figure, out)
  for _, path in ipairs(type(out) == "table" and out or { out }) do
    figure:write(path)
  end
  return figure
end

local LONGEST_SIDE = 10000 -- a PNG of that square takes 900 MB to draw

--- A figure from gnuplot commands, written to `out` if that is given.
---@param script string
---@param width integer
---@param height integer
---@param out? string|string[]
---@return abut.figure
function gnuplot.figure(script, width, height, out)
  if math.max(width, height) > LONGEST_SIDE then
    abut.fail("abut.plot", ("a figure of %d by %d is over the limit of %d a side"):format(width, height, LONGEST_SIDE))
  end
  return gnuplot.write_all(setmetatable({ script = script, width = width, height = height }, Figure), out)
end

return gnuplot
