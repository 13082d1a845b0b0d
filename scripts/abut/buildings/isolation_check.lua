--- The response history check of an isolated building, after chapter 17 of ASCE 7-16.
local abut = require "abut"
local arity = require "abut.util.arity"
local devices = require "abut.buildings.devices"
local form = require "abut.buildings.form"
local plan = require "abut.buildings.plan"
local report = require "abut.buildings.isolation_report"
local merged = require "abut.util.merged"
local where = "abut.check_isolation"

local BOUNDS = { "lower", "upper" }
local FEWEST_RECORDS = 7
local PEAKS = { "corner_travel", "bearing_travel", "base_shear", "overturning", "drift_ratio", "roof_acceleration" }
local IN_POUNDING = { "impact_force", "base_shear", "drift_ratio", "roof_acceleration" }

---@class abut.isolation_check
---@field moat number the width needed
---@field governing {bound: string, offset: string, corner_travel: number} the case whose mean travel is greatest
---@field least_moat number the floor that the lateral force estimate sets
---@field base_shear number for the isolators and all below them
---@field lateral abut.rows that estimate, for each bound and direction
---@field scaling abut.scaling
---@field records abut.rows their names and factors
---@field runs abut.rows the peaks of each
---@field means abut.rows over the suite, for each bound and offset of the mass
---@field bearings abut.rows the worst of those means for each bearing
---@field narrower abut.rows the suite between walls, at each width
---@field criteria abut.rows what the clauses ask, and whether it is `met`
local Check = arity.class "isolation_check"
debug.getregistry()[Check.__name] = Check -- where abut.load looks for a class

--- The building at each bound.
---@param o abut.isolation_options
---@return table<string, abut.isolated_building_3d>
local function buildings_of(o)
  abut.options(where .. ": bounds", o.bounds, { lower = "any", upper = "any" })
  local buildings = {}
  for _, bound in ipairs(BOUNDS) do
    local building = abut.expect(where, "what `building` returns", o.building(o.bounds[bound]), "table")
    if building.moat or building.eccentricity then
      abut.fail(where, "the building must have no moat or eccentricity: give `wall` and `eccentricity` here")
    end
    if building.units then
      abut.fail(where, "the building must be in SI, with no `units`; abut.lateral_force takes others")
    end
    if building.superstructure and o.eccentricity ~= 0 then
      abut.fail(
        where,
        "the masses of a superstructure cannot be moved: give eccentricity = 0, and allow for it yourself"
      )
    end
    buildings[bound] = building
  end
  return buildings
end

--- The shifts of the mass by their names, which are listed in order.
---@param share number
---@return table
local function offsets_of(share)
  if share == 0 then
    return { "none" }
  end
  local shifts = { ["+x"] = { share, 0 }, ["-x"] = { -share, 0 }, ["+y"] = { 0, share }, ["-y"] = { 0, -share } }
  return merged({ "+x", "-x", "+y", "-y" }, shifts)
end

--- Runs a building, and reads those of the peaks that it has.
---@param building abut.isolated_building_3d
---@param ground abut.components
---@param names string[]
---@return table row
---@return abut.result
local function shake(building, ground, names)
  local m = abut.models.isolated_building_3d(building)
  local rows = {}
  for i, corner in ipairs(plan.corners(where, building.plan)) do
    rows[2 * i - 1], rows[2 * i] = plan.motion_at(corner[1], corner[2], 0)
  end
  m:output {
    name = "corner_travel",
    weights = form.rows(rows, m:size()),
    resultant = 2,
    unit = "m",
    label = "corner travel",
  }
  local result = abut.transient(m, { ground = ground, envelopes = not building.moat })
  local row = { warning = result.warnings[1] }
  for _, name in ipairs(names) do
    row[name] = result.labels[name] and result:peak(name)
  end
  return row, result
end

--- The envelopes of the bearings, in the order of the building's list.
---@param building abut.isolated_building_3d
---@param result abut.result
---@return abut.envelope[]
local function envelopes_of(building, result)
  local all = {}
  for _, set in ipairs(devices.sets(building.bearings)) do
    for i, envelope in ipairs(result:envelopes(set.name)) do
      envelope.bearing = set.numbers[i]
      all[envelope.bearing] = envelope
    end
  end
  return all
end

--- Gives each group the means of those of the fields that its members have.
---@param groups abut.rows
---@param fields string[]
---@return abut.rows groups
local function averaged(groups, fields)
  for _, group in ipairs(groups) do
    for _, field in ipairs(fields) do
      group[field] = group.rows[1][field] and group.rows:summarise(field).mean
    end
  end
  return groups
end

--- For each bearing, the worst over the bounds and offsets of its means over the suite.
---@param runs abut.rows
---@param building abut.isolated_building_3d
---@return abut.rows
local function worst_by_bearing(runs, building)
  local fields = { "travel", "force", "least_load", "greatest_load", "uplift" }
  local means = averaged(runs:flatten "envelopes":group("bearing", "bound", "offset"), fields)
  local bearings = abut.bearing_loads(building)
  for _, group in ipairs(means:group "bearing") do
    for _, field in ipairs(fields) do
      bearings[group.bearing][field] = group.rows:summarise(field)[field == "least_load" and "min" or "max"]
    end
  end
  return bearings:select("bearing", "x", "y", "load", table.unpack(fields))
end

--- Sections 17.5 and 17.3: the estimate at each bound, whose periods set the range that the suite must cover.
---@param check abut.isolation_check
---@param o abut.isolation_options
---@param buildings table<string, abut.isolated_building_3d>
---@return abut.components[] suite
local function estimate_and_scale(check, o, buildings)
  local lateral = {}
  for _, bound in ipairs(BOUNDS) do
    local rows = abut.lateral_force(buildings[bound], { target = o.target, eccentricity = o.eccentricity })
    for _, row in ipairs(rows) do
      row.bound = bound
      table.insert(lateral, row)
    end
  end
  check.lateral = abut.rows(lateral, { "bound", "direction" })
  local periods = check.lateral:summarise "period"
  local range = { 0.75 * periods.min, 1.25 * periods.max }
  local suite, scaling =
    abut.scale_suite(o.motions, { target = o.target, range = range, combine = o.combine or "srss" })
  check.scaling = scaling
  check.records = abut.rows({}, { "record", "x", "y", "vertical", "factor" })
  for i, record in ipairs(suite) do
    if not (record[1] and record[2]) then
      abut.fail(where, ("record %d is not a pair {x, y} of horizontal components"):format(i))
    end
    local vertical = record[3] and record[3].name or nil
    check.records[i] =
      { record = i, x = record[1].name, y = record[2].name, vertical = vertical, factor = scaling.factors[i] }
  end
  return suite
end

--- Section 17.6.4.1: the means govern, but for floors under them.
---@param check abut.isolation_check
local function settle_demands(check)
  check.least_moat = 0
  check.base_shear = check.means:summarise "base_shear".max
  for _, row in ipairs(check.lateral) do
    local flexible = row.total_displacement / math.sqrt(1 + (row.fixed_period / row.period) ^ 2)
    check.least_moat = math.max(check.least_moat, 0.8 * flexible)
    check.base_shear = math.max(check.base_shear, 0.9 * row.base_shear)
  end
  check.governing = check.means[1]
  for _, case in ipairs(check.means) do
    if case.corner_travel > check.governing.corner_travel then
      check.governing = case
    end
  end
  check.moat = math.max(check.governing.corner_travel, check.least_moat)
end

---@param check abut.isolation_check
---@return abut.rows
local function criteria_of(check)
  local restoring = check.lateral:summarise(function(row)
    return row.restoring_force / row.weight
  end).min
  local drift = check.means[1].drift_ratio and check.means:summarise "drift_ratio".max
  local criteria = abut.rows({
    { clause = "17.3", criterion = "Pairs of records", value = #check.records, at_least = FEWEST_RECORDS },
    { clause = "17.2.4.4", criterion = "Restoring force over weight", value = restoring, at_least = 0.025 },
    drift and { clause = "17.6.4.4", criterion = "Storey drift ratio", value = drift, at_most = 0.02 },
  }, { "clause", "criterion", "value", "at_least", "at_most", "met" })
  for _, row in ipairs(criteria) do
    row.met = row.value >= (row.at_least or 0) and row.value <= (row.at_most or math.huge)
  end
  return criteria
end

--- The suite between walls, at shares of the width needed.
---@param check abut.isolation_check
---@param o abut.isolation_options
---@param building abut.isolated_building_3d the governing one
---@param suite abut.components[]
---@return abut.rows
local function pound(check, o, building, suite)
  local wall = o.wall
  local moat = check.moat
  local runs = abut.sweep {
    over = { share = o.widths or { 1, 0.85, 0.7, 0.55 }, record = abut.range(1, #suite) },
    jobs = o.jobs,
    on_error = "stop",
    run = function(case)
      local walled = merged(building, { moat = merged(wall, { gap = case.share * moat }) })
      local row, result = shake(walled, suite[case.record], IN_POUNDING)
      row.struck = devices.impacts_without_landings(result) > 0
      return row
    end,
  }
  local widths = averaged(runs:group "share", IN_POUNDING)
  for _, width in ipairs(widths) do
    width.width = width.share * moat
    width.records_that_strike = #width.rows:filter { struck = true }
    width.greatest_drift_ratio = width.drift_ratio and width.rows:summarise "drift_ratio".max
    for _, run in ipairs(width.rows) do
      width.warning = width.warning or run.warning
    end
    width.rows = nil
  end
  return abut.rows(widths, { "share", "width", "records_that_strike", table.unpack(IN_POUNDING) })
end

---@class abut.isolation_options
---@field building fun(bound: any): abut.isolated_building_3d its description at a bound, with no moat
---@field bounds {lower: any, upper: any} what `building` is given for each, such as factors on friction
---@field target abut.target the MCE spectrum
---@field motions abut.components[] pairs, as they were recorded
---@field combine? abut.combine "srss"
---@field eccentricity? number accidental, as a share of the plan; 0.05
---@field wall? table a side of the moat, without its gap; the suite is then run between walls, at
---@field widths? number[] these shares of the width needed; 1, 0.85, 0.7 and 0.55
---@field jobs? integer

--- Checks an isolated building by response history, after chapter 17 of ASCE 7-16: it scales the suite, runs it at both
--- bounds with the mass moved each way, and finds the width of moat that the means ask for.
---@param options abut.isolation_options
---@return abut.isolation_check
function abut.check_isolation(options)
  local o = abut.options(where, options, {
    building = "function",
    bounds = "table",
    target = "table",
    motions = "table[]",
    combine = "'rotd100'|'rotd50'|'srss'?",
    eccentricity = "fraction?",
    wall = "table?",
    widths = "positive[]?",
    jobs = "count?",
  })
  if o.widths and not o.wall or o.wall and o.wall.gap then
    abut.fail(where, "`widths` go with a `wall`, and take the place of its gap")
  end
  local check = setmetatable({ combine = o.combine or "srss", eccentricity = o.eccentricity or 0.05 }, Check)
  local buildings = buildings_of(o)
  local offsets = offsets_of(check.eccentricity)
  local suite = estimate_and_scale(check, o, buildings)
  local function shifted(case)
    return merged(buildings[case.bound], { eccentricity = offsets[case.offset] })
  end
  check.runs = abut.sweep {
    over = { bound = BOUNDS, offset = { table.unpack(offsets) }, record = abut.range(1, #suite) },
    jobs = o.jobs,
    on_error = "stop",
    run = function(case)
      local row, result = shake(shifted(case), suite[case.record], PEAKS)
      row.envelopes = envelopes_of(buildings[case.bound], result)
      return row
    end,
  }
  check.means = averaged(check.runs:group("bound", "offset"), PEAKS)
  for _, mean in ipairs(check.means) do
    mean.rows = nil
  end
  abut.rows(check.means, { "bound", "offset", table.unpack(PEAKS) })
  check.bearings = worst_by_bearing(check.runs, buildings.lower)
  settle_demands(check)
  check.criteria = criteria_of(check)
  check.narrower = o.wall and pound(check, o, shifted(check.governing), suite) or abut.rows {}
  report.name_units(check)
  return check
end

--- The spectra, the travel of each run and, with a wall, what narrower moats cost.
---@param options? {out: string|string[]|nil}
---@return abut.figure
function Check:plot(options)
  local o = abut.options("isolation_check:plot", options, { out = "string|string[]?" })
  return abut.plot { panels = report.figures(self), columns = 2, letters = true, out = o.out }
end

--- Writes the check as one HTML page, which names the clauses that it follows and those that it leaves.
---@param options {out: string, title: string?, inputs: table?}
function Check:report(options)
  local o = abut.options("isolation_check:report", options, { out = "string", title = "string?", inputs = "table?" })
  local title = o.title or "Check of an isolated building"
  abut.report { out = o.out, title = title, inputs = o.inputs, parts = report.parts(self) }
end

---@return string
function Check:__tostring()
  return ("%s\n%s"):format(table.concat(report.findings(self), "\n"), self.criteria)
end
