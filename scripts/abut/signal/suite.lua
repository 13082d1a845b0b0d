--- A suite of records, scaled so that its mean spectrum covers a target.
local abut = require "abut"
local records = require "abut.signal.records"
local target = require "abut.signal.target"
local where = "abut.scale_suite"

--- The target at the periods that are to be covered: its own, or a range in steps of 1%.
---@param o abut.suite_options
---@return abut.target
local function to_cover(o)
  local given = records.target(where .. ": target", o.target)
  if not o.range then
    return { periods = abut.vector(given.periods), psa = abut.vector(given.psa), damping = given.damping }
  end
  local from, to = table.unpack(o.range)
  if #o.range ~= 2 or from >= to then
    abut.fail(where, "range is {shortest, longest} period")
  end
  target.check_order(where, given)
  local periods = abut.vector(target.spaced(from, to, math.ceil(100 * math.log(to / from))))
  local psa = periods:map(function(period)
    return target.at(where, given, period)
  end)
  return { periods = periods, psa = psa, damping = given.damping }
end

--- The factor that fits a spectrum to the target, by least squares on the logarithms.
---@param psa abut.matrix
---@param wanted abut.matrix
---@return number
local function best_fit(psa, wanted)
  local sum = 0
  for i = 1, #psa do
    sum = sum + math.log(abut.expect(where, "the target's psa", wanted[i], "positive") / psa[i])
  end
  return math.exp(sum / #psa)
end

---@class abut.suite_options
---@field target abut.target
---@field combine? abut.combine needed for pairs
---@field range? number[] {shortest, longest} period to cover; by default, the target's own periods
---@field ratio? number the share of the target that the mean must reach; 1
---@field uniform? boolean one factor for all, which keeps the differences between the records; false

---@class abut.scaling
---@field factors number[] of each record
---@field periods abut.matrix
---@field target abut.matrix psa
---@field mean abut.matrix that of the scaled suite
---@field spectra abut.matrix[] that of each scaled record

--- Fits each record to the target, then scales all alike until their mean just covers it. All the components of a
--- record have one factor.
---@param suite (abut.motion|abut.components)[]
---@param options abut.suite_options
---@return (abut.motion|abut.components)[] scaled
---@return abut.scaling scaling
function abut.scale_suite(suite, options)
  local o = abut.options(where, options, {
    target = "table",
    combine = "'rotd100'|'rotd50'|'srss'?",
    range = "positive[]?",
    ratio = "positive?",
    uniform = "boolean?",
  })
  if #abut.expect(where, "the suite", suite, "table[]") == 0 then
    abut.fail(where, "the suite is empty")
  end
  local wanted = to_cover(o)
  local factors, spectra = {}, {}
  local mean = abut.zeros(#wanted.periods)
  for i, record in ipairs(suite) do
    records.components(("%s: record %d"):format(where, i), record)
    spectra[i] = abut.spectrum(record, { periods = wanted.periods, damping = wanted.damping, combine = o.combine }).psa
    if spectra[i]:peak() == 0 then
      abut.fail(where, ("record %d is zero throughout"):format(i))
    end
    factors[i] = o.uniform and 1 or best_fit(spectra[i], wanted.psa)
    mean = mean + factors[i] / #suite * spectra[i]
  end
  local common = 0
  for k = 1, #mean do
    common = math.max(common, (o.ratio or 1) * wanted.psa[k] / mean[k])
  end
  local scaled = {}
  for i, record in ipairs(suite) do
    factors[i] = common * factors[i]
    spectra[i] = factors[i] * spectra[i]
    scaled[i] = records.scaled(record, factors[i])
  end
  return scaled,
    { factors = factors, periods = wanted.periods, target = wanted.psa, mean = common * mean, spectra = spectra }
end
