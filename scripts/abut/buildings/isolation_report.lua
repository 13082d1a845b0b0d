--- The words and the figures of the check of an isolated building.
local abut = require "abut"
local report = {}

-- stylua: ignore
local UNITS = {
  period = "s", fixed_period = "s", damping = "1", stiffness = "N/m", displacement = "m", total_displacement = "m",
  restoring_force = "N", weight = "N", corner_travel = "m", bearing_travel = "m", base_shear = "N", overturning = "N m",
  drift_ratio = "1", greatest_drift_ratio = "1", roof_acceleration = "m/s²", impact_force = "N",
  width = "m", share = "1", travel = "m", force = "N", load = "N", least_load = "N", greatest_load = "N",
  uplift = "m", x = "m", y = "m",
}

local FOLLOWED = {
  { "17.2.4.4", "The restoring force gains 2.5% of the weight over the second half of the maximum displacement." },
  { "17.2.5.2", "The moat is at least as wide as the total maximum displacement." },
  { "17.2.8", "Everything is done at both bounds. Effective stiffness and damping come from a cycle of each device." },
  { "17.3", "The mean spectrum covers the target from 0.75 of the shortest effective period to 1.25 of the longest." },
  {
    "17.5.3",
    "Maximum displacement, effective period, and total maximum displacement of at least 1.15 times the first.",
  },
  { "17.5.4.1", "The force on the isolation system is its effective stiffness times the maximum displacement." },
  { "17.6.3.4", "Both components act together, displacements are resultants, and the suite's mean is used." },
  { "17.6.3.4.1", "The mass is moved each way along x and along y, in turn." },
  {
    "17.6.4.1",
    "The travel is at least 80% of the estimate for a flexible building, and the base shear 90% of its own.",
  },
  { "17.6.4.4", "Storey drift is at most 2%." },
}

local LEFT = {
  { "11.4, 21", "The site's hazard and its spectrum." },
  { "17.2.2", "Irregularities of the structure." },
  { "17.2.4", "Wind, fire, ageing, access, restraint, the bearings' stability, and whether uplift is acceptable." },
  { "17.2.5, 17.2.6", "The structural system and its diaphragms; components, and all that crosses the moat." },
  { "17.2.7", "Combinations of vertical load. The loads here are the model's gravity and the shaking alone." },
  { "17.2.8.4", "The property modification factors, which are input here." },
  { "17.3", "The choice of records, limits on their factors, and turning them to the fault near one." },
  { "17.4", "Whether the lateral force procedure may be used by itself. Here it only sets floors." },
  {
    "17.5.4.2, 17.5.5, 17.6.4.2",
    "Design forces above the isolators, their floors, and their spread over the height.",
  },
  { "17.6.2", "Whether this model is enough: its base is rigid, and it has no P-delta." },
  { "17.7, 17.8", "Design review, and the testing of bearings." },
}

--- Tells the check's tables their units.
---@param check abut.isolation_check
function report.name_units(check)
  for _, name in ipairs { "lateral", "runs", "means", "bearings", "narrower" } do
    local units = {}
    for _, column in ipairs(check[name]:columns()) do
      units[column] = UNITS[column]
    end
    check[name] = check[name]:with_units(units)
  end
end

---@param check abut.isolation_check
---@return string[] sentences
function report.findings(check)
  local case = check.governing
  local over = check.runs:filter(function(run)
    return run.bound == case.bound and run.offset == case.offset and run.corner_travel > check.moat
  end)
  local found = {
    ("The moat must be at least %.0f mm wide."):format(math.ceil(1e3 * check.moat)),
    ("A corner travels %.0f mm on average (%s bound, mass offset %s); the estimate's floor is %.0f mm."):format(
      1e3 * case.corner_travel,
      case.bound,
      case.offset,
      1e3 * check.least_moat
    ),
    ("That is a mean: %d of the %d records travel further in that case, and the furthest of all runs %.0f mm."):format(
      #over,
      #check.records,
      1e3 * check.runs:summarise "corner_travel".max
    ),
    ("The base shear is %.0f kN, or %.1f%% of the weight."):format(
      check.base_shear / 1e3,
      100 * check.base_shear / check.lateral[1].weight
    ),
  }
  local least = check.bearings:summarise "least_load".min
  local uplift = check.bearings:summarise "uplift".max
  if uplift > 0 then
    table.insert(found, "Bearings lift off or go into tension in some runs.")
  else
    table.insert(found, ("No bearing lifts off; the least mean load is %.0f kN."):format(least / 1e3))
  end
  for _, row in ipairs(check.criteria:filter { met = false }) do
    table.insert(found, ("Section %s is NOT met (%s: %.3g)."):format(row.clause, row.criterion:lower(), row.value))
  end
  for _, run in ipairs(check.runs) do
    if run.warning then
      table.insert(found, ("A run with record %d is doubtful: %s."):format(run.record, run.warning))
      break
    end
  end
  return found
end

---@param check abut.isolation_check
---@return abut.figure
local function spectra_of(check)
  local scaling = check.scaling
  local panel = { xlabel = "Period (s)", ylabel = ("Spectral acceleration, %s (g)"):format(check.combine) }
  for i, psa in ipairs(scaling.spectra) do
    panel[i] = { x = scaling.periods, y = psa / abut.g, colour = 0 }
  end
  table.insert(panel, { x = scaling.periods, y = scaling.mean / abut.g, label = "mean of the suite", colour = 3 })
  table.insert(
    panel,
    { x = scaling.periods, y = scaling.target / abut.g, label = "target", style = "dashed", colour = 4 }
  )
  panel.caption = "The scaled records, in grey, and their mean."
  return abut.plot(panel)
end

---@param check abut.isolation_check
---@return abut.figure[]
function report.figures(check)
  local travel = check.runs:plot {
    x = "record",
    y = "corner_travel",
    by = "bound",
    ranges = { record = { 0, 1.4 * #check.records + 1 } },
    style = "points",
    limits = { corner_travel = { { check.moat, "moat needed" } } },
    caption = "The travel of each run, at every offset of the mass.",
  }
  local figures = { spectra_of(check), travel }
  for _, field in ipairs { "roof_acceleration", "drift_ratio" } do
    if #check.narrower > 0 and check.narrower[1][field] then
      local labels = { width = "Width of the moat", [field] = "Mean " .. field:gsub("_", " ") }
      table.insert(
        figures,
        check.narrower:plot { x = "width", y = field, labels = labels, colour = 5, caption = "Between walls." }
      )
    end
  end
  return figures
end

---@param list string[][]
---@return abut.rows
local function clauses(list)
  local rows = {}
  for i, entry in ipairs(list) do
    rows[i] = { section = entry[1], subject = entry[2] }
  end
  return abut.rows(rows, { "section", "subject" })
end

---@param check abut.isolation_check
---@return abut.rows followed
---@return abut.rows left
local function sections_of(check)
  local omitted = {
    ["17.6.3.4.1"] = check.eccentricity < 0.05 and "Accidental torsion: the mass was moved by less than 5%.",
    ["17.6.4.4"] = not check.means[1].drift_ratio and "Drift: the storeys were given no heights.",
  }
  local followed = clauses {}
  local left = clauses(LEFT)
  for _, row in ipairs(clauses(FOLLOWED)) do
    table.insert(omitted[row.section] and left or followed, row)
    row.subject = omitted[row.section] or row.subject
  end
  return followed, left
end

--- The parts of the page.
---@param check abut.isolation_check
---@return table[]
function report.parts(check)
  local spectra, travel, acceleration, drift = table.unpack(report.figures(check))
  local followed, left = sections_of(check)
  local narrower = { heading = "With a narrower moat", "No wall was given, so this was not tried." }
  if #check.narrower > 0 then
    narrower = {
      heading = narrower.heading,
      "The case that travels furthest, between walls, which the standard does not ask for. Peaks are means.",
      check.narrower,
      acceleration,
      drift,
    }
  end
  local lateral = check.lateral:select(
    "bound",
    "direction",
    "period",
    "damping",
    "coefficient",
    "stiffness",
    "displacement",
    "total_displacement",
    "base_shear"
  )
  return {
    { heading = "Findings", table.concat(report.findings(check), " "), check.criteria },
    { heading = "Equivalent lateral force estimate", lateral },
    { heading = "Ground motions", check.records, spectra },
    {
      heading = "Response history",
      {
        check.means,
        caption = ("Means over the suite. An offset is %g%% of the plan."):format(100 * check.eccentricity),
      },
      travel,
      { check.bearings, caption = "Each bearing's gravity load, and the worst of its means. Compression is positive." },
    },
    narrower,
    {
      heading = "Sections of ASCE 7-16 that are followed",
      followed,
      "These have not been compared with the printed standard: read them against the edition that governs.",
    },
    { heading = "Sections that are left to the engineer", left },
  }
end

return report
