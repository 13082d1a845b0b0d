-- Runs docs/guide/opensees.md in both programs: each pair of examples, and each row of its tables of equivalents.
-- A row is tried on a shaken mass, with the values that support/page_values.lua gives to its symbols.
local abut, opensees, tally = require "abut", require "support.opensees", require "support.tally"
local oscillator, values = require "support.oscillator", require "support.page_values"

local page = assert(io.open "docs/guide/opensees.md"):read "a"
local report = tally.report

local function printed_by_opensees(tcl)
  local redirect = "set printed [open printed w]; proc puts {text} { chan puts $::printed $text }\n"
  return opensees.numbers(assert(opensees.start(redirect .. tcl .. "\nclose $printed")()).printed)
end

local function printed_by_abut(lua)
  local numbers = {}
  local function keep(...)
    table.move({ ... }, 1, select("#", ...), #numbers + 1, numbers)
  end
  assert(load(lua, "example", "t", setmetatable({ abut = abut, print = keep }, { __index = _G })))()
  return numbers
end

local function examples()
  local count = 0
  for heading, tcl, lua in page:gmatch "## ([^\n]*)\n[^#]-```tcl\n(.-)\n```\n\n```lua\n(.-)\n```" do
    local theirs, ours = printed_by_opensees(tcl), printed_by_abut(lua)
    assert(#ours > 0 and #ours == #theirs, heading .. ": the examples print different counts of numbers")
    local off = 0
    for i, number in ipairs(ours) do
      off = math.max(off, math.abs(number / theirs[i] - 1))
    end
    report(heading, off, 1e-3)
    count = count + 1
  end
  assert(count == select(2, page:gsub("```tcl", "")), "a Tcl example has no Lua example after it")
end

-- The first piece of code in each cell of a section's table, with the symbols put in. `form` makes a value of the Lua.
local function rows(section, form, compare)
  local text, count = assert(page:match("\n## " .. section .. "\n.-|%-%-%-|%-%-%-|(.-)\n\n"), section), 0
  for tcl, lua in text:gmatch "\n| `(.-)`[^|]*| `(.-)`" do
    local name, arguments = tcl:match "^(%S+) ?(.*)$"
    local symbols = assert(values[name], "no values for " .. name)
    local value = assert(load(form:format(lua), name, "t", setmetatable({ law = abut.law }, { __index = symbols })))()
    local off, limit = compare(name, (arguments:gsub("%S+", symbols)), value, symbols, arguments)
    report(#tcl > 30 and name or tcl:gsub(" …", ""), off, limit)
    count = count + 1
  end
  assert(count == select(2, text:gsub("\n", "")), "a row of " .. section .. " was not understood")
end

-- The page's note on the integrators that take the force at a weighted displacement.
local function weighted_displacement(scheme, options)
  local long, short = oscillator.integrator(scheme, options), oscillator.integrator(scheme, options, { steps = 20 })
  report(scheme .. ", elastic", oscillator.integrator(scheme, options, { elastic = true }), 1e-6)
  report(scheme .. ", yielding", long, 0.05)
  report("the same at a twentieth of the step", short, long / 20)
end

tally.heading "The page for users of OpenSees: the largest difference in each example and row"
examples()
rows("Integrators", "return {%s}", function(name, arguments, options)
  return oscillator.integrator(name .. " " .. arguments, options), 1e-6
end)
weighted_displacement("HHT 0.8", { method = "hht", alpha = -0.2 })
weighted_displacement("HHTGeneralized 0.7", { method = "generalized_alpha", rho = 0.7 })
weighted_displacement("GeneralizedAlpha 1 0.8", { method = "hht", alpha = -0.2 })
rows("Materials", "return law.%s", function(name, arguments, law, symbols, written)
  local gap = written:find "gap" and -symbols.gap or 0
  return oscillator.material(("uniaxialMaterial %s 1 %s"):format(name, arguments), law, gap), 0.005
end)
rows("Bearings", "return law.%s", function(name, arguments, law, symbols)
  local tcl = ("%s\nelement %s 1 1 2 %s"):format(symbols.frictions or "", name, arguments)
  return oscillator.bearing(tcl, law, symbols.straight), 0.005
end)
rows("Friction", "return %s", function(name, arguments, mu)
  local slider = values.flatSliderBearing
  local tcl = "frictionModel %s 1 %s\nelement flatSliderBearing 1 1 2 1 %s %s"
  local law = abut.law.sliding_bearing { kv = slider.kv, k = slider.kInit, mu = mu }
  return oscillator.bearing(tcl:format(name, arguments, slider.kInit, slider["…"]), law), 0.005
end)
tally.finish()
