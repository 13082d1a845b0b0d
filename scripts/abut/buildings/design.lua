--- Sweeps that answer a designer's questions: how a building responds as shaking grows, and how wide its
--- moat must be.
local abut = require "abut"
local core = require "abut.core"
local devices = require "abut.buildings.devices"
local normal = require "abut.buildings.normal"
local components_of = require "abut.signal.records".components
local merged = require "abut.util.merged"

--- The peaks of a run, by output; with the number of `impacts`, and whether it `stopped`. Of the many
--- outputs that link sets give, only those that have a limit are kept.
---@param model abut.model
---@param ground abut.motion|abut.components
---@param transient? table further options of the run
---@param limits? table<string, number>
---@return table
local function peaks_of(model, ground, transient, limits)
  local result = abut.transient(model, merged(transient, { ground = ground }))
  local fields = { impacts = devices.impacts_without_landings(result), stopped = result.stopped ~= nil }
  for _, name in ipairs(result.outputs) do
    if not name:find(".", 1, true) or limits and limits[name] then
      table.insert(fields, name)
    end
  end
  return fields[1] and result:peaks(fields) or fields -- an empty list would ask for every peak
end

--- A sweep's cases hold a record's place in the list, so that rows stay small and plain.
---@param where string
---@param records (abut.motion|abut.components)[]
---@param key string
---@param values number[]
---@return table[]
local function cases_of(where, records, key, values)
  if #records == 0 or #values == 0 then
    abut.fail(where, ("it needs at least one motion and one %s"):format(key))
  end
  local cases = {}
  for i, record in ipairs(records) do
    local x, y = table.unpack(components_of(("%s: motion %d"):format(where, i), record))
    for _, value in ipairs(values) do
      cases[#cases + 1] = { record = i, motion = (x or y).name, [key] = value }
    end
  end
  return cases
end

---@param where string
---@param transient? table
local function check_transient(where, transient)
  if transient and transient.ground then
    abut.fail(where, "transient takes no ground: that comes from motions")
  end
end

---@class abut.ida_options
---@field model abut.model
---@field motions (abut.motion|abut.components)[]
---@field intensities number[] pseudo-accelerations, in m/s²
---@field period? number at which they are measured; 0, which makes them peak ground accelerations
---@field damping? number of that oscillator; 0.05
---@field transient? table further options of each run, such as `stop`
---@field out? string
---@field jobs? integer

--- Incremental dynamic analysis: every record, scaled to every intensity. A row holds `record` (its
--- place), `motion` (its name), `intensity`, `factor`, `impacts`, `stopped` and the peak of each output
--- that has no dot in its name.
---@param options abut.ida_options
---@return abut.rows
function abut.ida(options)
  local o = abut.options("abut.ida", options, {
    model = "model",
    motions = "table[]",
    intensities = "positive[]",
    period = "nonnegative?",
    damping = "fraction?",
    transient = "table?",
    out = "string?",
    jobs = "count?",
  })
  check_transient("abut.ida", o.transient)
  local model = o.model
  local motions = o.motions
  local period = o.period or 0
  local damping = o.damping
  local transient = o.transient
  local function run(case)
    local target = { periods = { period }, psa = { case.intensity }, damping = damping }
    local ground, factor = abut.scale_to_spectrum(motions[case.record], target)
    local row = peaks_of(model, ground, transient)
    row.factor = factor
    return row
  end
  local cases = cases_of("abut.ida", motions, "intensity", o.intensities)
  return abut.sweep { cases = cases, run = run, out = o.out, jobs = o.jobs }
end

--- Wilson's interval for a share.
---@param count integer
---@param total integer
---@param z number
---@return number low
---@return number high
local function share_interval(count, total, z)
  local half = z * math.sqrt(count * (total - count) / total + z * z / 4)
  return math.max(0, (count + z * z / 2 - half) / (total + z * z)),
    math.min(1, (count + z * z / 2 + half) / (total + z * z))
end

--- Without limits, a run fails by any impact.
---@param where string
---@param row table
---@param limits? table<string, number>
---@return boolean
local function fails(where, row, limits)
  local failed = row.stopped or not limits and row.impacts > 0
  for name, limit in pairs(limits or {}) do
    if row[name] == nil then
      core.unknown(where, "output", name, abut.rows { row }:columns())
    end
    failed = failed or row[name] > limit
  end
  return failed
end

--- Runs every record at these gaps, and adds to the study's `runs` and `gaps`.
---@param where string
---@param o abut.smallest_gap_options
---@param gaps number[]
---@param study table
local function try_gaps(where, o, gaps, study)
  local z = normal.half_width(where, o.confidence)
  local building = o.model
  local motions = o.motions
  local transient = o.transient
  local limits = o.limits
  local runs = abut.sweep {
    cases = cases_of(where, motions, "gap", gaps),
    jobs = o.jobs,
    run = function(case)
      return peaks_of(building(case.gap), motions[case.record], transient, limits)
    end,
  }
  for _, row in ipairs(runs) do
    if row.error then
      abut.fail(where, ("%s at a gap of %g: %s"):format(row.motion, row.gap, row.error))
    end
    row.failed = fails(where, row, limits)
    table.insert(study.runs, row)
  end
  for _, group in ipairs(runs:group "gap") do
    local row = { gap = group.gap }
    local total = #group.rows
    local struck = group.rows:filter(function(run)
      return run.impacts > 0
    end)
    for key, count in pairs { impact = #struck, failure = #group.rows:filter { failed = true } } do
      row[key], row[key .. "_low"], row[key .. "_high"] = count / total, share_interval(count, total, z)
    end
    table.insert(study.gaps, row)
  end
  table.sort(study.gaps, function(a, b)
    return a.gap < b.gap
  end)
end

--- The gap from which all wider ones that were tried meet the target, and the one tried below it.
---@param gaps abut.rows
---@param probability number
---@return number? meets
---@return number? misses
local function boundary(gaps, probability)
  local last = #gaps
  while last > 0 and gaps[last].failure <= probability do
    last = last - 1
  end
  return (gaps[last + 1] or {}).gap, (gaps[last] or {}).gap
end

---@class abut.smallest_gap_options
---@field model fun(gap: number): abut.model
---@field motions (abut.motion|abut.components)[]
---@field gaps number[] to try
---@field limits? table<string, number> a run fails if a peak is over its limit; without them, by any impact
---@field probability? number the share of records that may fail; 0
---@field tolerance? number if given, bisection narrows the answer to this
---@field confidence? number of the intervals; 0.9
---@field transient? table further options of each run; one that is stopped fails
---@field jobs? integer

--- The smallest gap that meets a target, as do all wider ones tried; nil if the widest does not. `gaps`
--- has a row for each gap, with the shares of `impact` and `failure` and their intervals.
---@param options abut.smallest_gap_options
---@return {gap: number?, gaps: abut.rows, runs: abut.rows}
function abut.smallest_gap(options)
  local where = "abut.smallest_gap"
  local o = abut.options(where, options, {
    model = "function",
    motions = "table[]",
    gaps = "positive[]",
    limits = "table?",
    probability = "fraction?",
    tolerance = "positive?",
    confidence = "fraction?",
    transient = "table?",
    jobs = "count?",
  })
  check_transient(where, o.transient)
  if o.limits and not next(o.limits) then
    abut.fail(where, "limits is empty: leave it out to fail by any impact")
  end
  for name, limit in pairs(o.limits or {}) do
    abut.expect(where, abut.expect(where, "a key of limits", name, "string"), limit, "nonnegative")
  end
  local study = {
    gaps = abut.rows({}, { "gap", "impact", "impact_low", "impact_high", "failure", "failure_low", "failure_high" }),
    runs = abut.rows({}, { "gap", "motion" }),
  }
  try_gaps(where, o, o.gaps, study)
  local meets, misses = boundary(study.gaps, o.probability or 0)
  while o.tolerance and meets and misses and meets - misses > math.max(o.tolerance, 1e-9 * meets) do
    try_gaps(where, o, { (meets + misses) / 2 }, study)
    meets, misses = boundary(study.gaps, o.probability or 0)
  end
  study.gap = meets
  return study
end
