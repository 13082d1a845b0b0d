--- Target spectra: that of ASCE 7 from two of its ordinates, or a table.
local abut = require "abut"
local target = {}

--- A spectrum's value at a period, linear between its ordinates.
---@param where string
---@param spectrum abut.target with its periods in order
---@param period number
---@return number
function target.at(where, spectrum, period)
  local periods, psa = spectrum.periods, spectrum.psa
  for i = 1, #periods do
    if periods[i] == period then
      return psa[i]
    end
    if i > 1 and periods[i - 1] < period and period < periods[i] then
      return psa[i - 1] + (psa[i] - psa[i - 1]) * (period - periods[i - 1]) / (periods[i] - periods[i - 1])
    end
  end
  local text = "the target goes from %g s to %g s, but is needed at %.3g s"
  return abut.fail(where, text:format(periods[1], periods[#periods], period))
end

--- Checks that a spectrum can be read between its ordinates.
---@param where string
---@param spectrum abut.target
function target.check_order(where, spectrum)
  if #spectrum.periods == 0 then
    abut.fail(where, "the target has no periods")
  end
  for i = 1, #spectrum.periods do
    abut.expect(where, ("the target at %g s"):format(spectrum.periods[i]), spectrum.psa[i], "positive")
    if i > 1 and spectrum.periods[i] <= spectrum.periods[i - 1] then
      local text = "the target's periods must rise, but %g follows %g"
      abut.fail(where, text:format(spectrum.periods[i], spectrum.periods[i - 1]))
    end
  end
end

--- Periods that are evenly spaced in their logarithms.
---@param from number
---@param to number
---@param count integer of the intervals
---@return number[]
function target.spaced(from, to, count)
  local periods = { from }
  for i = 1, count do
    periods[i + 1] = i < count and from * (to / from) ^ (i / count) or to
  end
  return periods
end

local where = "abut.code_spectrum"

--- The lines of two numbers in a text file. Headings may precede them, and `#` begins a comment.
---@param path string
---@return number[][]
local function read_table(path)
  local file, why = io.open(path, "rb")
  local text = file and file:read "a"
  if file then
    file:close()
  end
  if not text then
    abut.fail(where, why or path .. ": not a file")
  end
  local rows = {}
  local number = 0
  for line in (text:gsub("^\239\187\191", ""):gsub("\r\n?", "\n") .. "\n"):gmatch "(.-)\n" do
    local fields = {}
    for field in line:gsub("#.*", ""):gmatch '[^%s,;"]+' do
      table.insert(fields, tonumber(field) or false)
    end
    number = number + 1
    if #fields == 2 and fields[1] and fields[2] then
      table.insert(rows, fields)
    elseif fields[1] or #fields > 0 and #rows > 0 then
      abut.fail(where, ("%s:%d: expected a period and an acceleration in g"):format(path, number))
    end
  end
  return rows
end

---@param given number[][]|string
---@return abut.target
local function tabulated(given)
  local place = type(given) == "string" and where .. ": " .. given or where
  local spectrum = { periods = {}, psa = {} }
  for i, row in ipairs(type(given) == "string" and read_table(given) or given) do
    if #row ~= 2 then
      abut.fail(place, ("row %d of the table must be {period, acceleration in g}"):format(i))
    end
    spectrum.periods[i] = abut.expect(place, "a period", row[1], "nonnegative")
    spectrum.psa[i] = row[2] * abut.g
  end
  target.check_order(place, spectrum)
  return spectrum
end

--- In g.
---@param o abut.code_spectrum_options
---@param period number
---@return number
local function two_period(o, period)
  local corner = o.sm1 / o.sms
  if period <= corner then
    return o.sms * math.min(1, 0.4 + 3 * period / corner)
  end
  return o.sm1 / period * math.min(1, o.tl / period)
end

--- From 0 to 20 s, with the corners, and close enough for straight lines to keep within 0.03%.
---@param o abut.code_spectrum_options
---@return number[]
local function usual_periods(o)
  local corner = o.sm1 / o.sms
  local periods = { 0, corner / 5, corner }
  for _, to in ipairs { o.tl, 20 } do
    local from = periods[#periods]
    if to > from then
      local more = target.spaced(from, to, math.ceil(50 * math.log(to / from)))
      table.move(more, 2, #more, #periods + 1, periods)
    end
  end
  return periods
end

---@class abut.code_spectrum_options
---@field sms? number the plateau, in g
---@field sm1? number at 1 s, in g
---@field tl? number the long-period transition, in s; or, in place of these three,
---@field table? number[][]|string rows {period, acceleration in g}, or a text file of them; linear between
---@field periods? number[]|abut.matrix by default the table's own, or some 200 from 0 to 20 s

--- A target spectrum: the two-period one of ASCE 7, or one from a table. What is given is in g, and `psa` in m/s².
---@param options abut.code_spectrum_options
---@return abut.target
function abut.code_spectrum(options)
  local o = abut.options(where, options, {
    sms = "positive?",
    sm1 = "positive?",
    tl = "positive?",
    table = "number[][]|string?",
    periods = "nonnegative[]|matrix?",
  })
  if o.table and (o.sms or o.sm1 or o.tl) or not o.table and not (o.sms and o.sm1 and o.tl) then
    abut.fail(where, "give either sms, sm1 and tl, or a table")
  end
  if o.tl and o.tl < o.sm1 / o.sms then
    abut.fail(where, ("tl, %g s, is before the plateau ends at sm1 / sms = %g s"):format(o.tl, o.sm1 / o.sms))
  end
  local given = o.table and tabulated(o.table)
  local periods = abut.vector(o.periods or given and given.periods or usual_periods(o))
  if #periods == 0 then
    abut.fail(where, "there are no periods")
  end
  local psa = periods:map(function(period)
    abut.expect(where, "a period", period, "nonnegative")
    return given and target.at(where, given, period) or abut.g * two_period(o, period)
  end)
  return { periods = periods, psa = psa }
end

return target
