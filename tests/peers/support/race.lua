-- Times one model in abut and in OpenSees at equal accuracy. Building the model counts on both sides; starting the
-- program and loading the motions count on neither.
--
-- The converged peaks are abut's at a tight tolerance, and OpenSees must confirm them at a fine step. Then abut runs at
-- its defaults, and OpenSees at the longest step of a ladder that keeps every peak within 1% of them: first at the
-- cheapest settings that a search has found, then at those that are usual.
local abut, opensees, settings = require "abut", require "support.opensees", require "support.settings"

---@class peers.model
---@field title string
---@field target number the ratio of processor times
---@field cases {name: string, ground: abut.motion[], duration: number}[] the motions are Tcl's time series 1 and 2
---@field peaks string[] outputs of abut's model, which the Tcl records under the same names
---@field build fun(case: table): abut.model
---@field converged? fun(case: table): abut.result by default that model at a tight tolerance
---@field space string the arguments of `model basic`
---@field tcl fun(case: table): string the same model, up to its choice of constraints
---@field least_step number where the ladder ends
---@field best {scheme: string, system: string, test: string} what `--search` finds
---@field one_step? boolean all cases share OpenSees' step, as in a sweep; otherwise each has its own

local ACCURACY, AGREEMENT = 0.01, 0.005

local TIMED = [[
model basic %s
%s
set began [processor_time]
%s
numberer RCM; %s; analysis Transient
advance %d %.15g
report seconds [expr {[processor_time] - $began}]
]]

local function shake(m, case, options)
  options.ground = case.ground[2] and { case.ground[1], case.ground[2], false } or case.ground[1]
  options.duration = case.duration
  return abut.transient(m, options)
end

-- The largest relative difference from the converged peaks.
local function difference(model, case, peaks)
  local worst = 0
  for _, name in ipairs(model.peaks) do
    assert(case.converged[name] > 0, ("%s: %s is zero"):format(case.name, name))
    worst = math.max(worst, math.abs(peaks[name] / case.converged[name] - 1))
  end
  return worst
end

-- A run is too short to time alone, so this is the mean of a batch, with its garbage collection.
local function by_abut(model, case)
  local began, building, count = os.clock(), 0, 0
  local result
  repeat
    local before = os.clock()
    local m = model.build(case)
    building = building + os.clock() - before
    result = shake(m, case, {})
    count = count + 1
  until os.clock() - began > 0.15
  local seconds = (os.clock() - began) / count
  return { seconds = seconds, building = building / count, off = difference(model, case, result:peaks()) }
end

local function start_opensees(model, case, chosen, dt)
  local series = {}
  for tag, motion in ipairs(case.ground) do
    series[tag] = opensees.series(tag, motion.dt, motion.values:totable())
  end
  local steps = math.floor(case.duration / dt + 0.5)
  return opensees.start(
    TIMED:format(model.space, table.concat(series), model.tcl(case), settings.tcl(chosen), steps, dt)
  )
end

local function by_opensees(model, case, chosen, dt)
  local files = start_opensees(model, case, chosen, dt)()
  if not files then
    return { seconds = 0, off = math.huge }
  end
  local peaks = opensees.peaks(files)
  return { seconds = peaks.seconds, off = difference(model, case, peaks), dt = dt }
end

-- The runs of a group of cases at the longest step that suits them all; nil if they would take over `limit` seconds.
-- A case that fails moves to the front, so that most steps are ruled out by one run.
local function descend(model, group, chosen, limit)
  local order = table.move(group, 1, #group, 1, {})
  for _, dt in ipairs(settings.ladder) do
    local runs, seconds = {}, 0
    for i, case in ipairs(order) do
      local run = by_opensees(model, case, chosen, dt)
      seconds = seconds + run.seconds
      if dt < model.least_step or seconds * #order / i > 1.5 * limit then
        return nil
      elseif run.off > ACCURACY then
        table.insert(order, 1, table.remove(order, i))
        break
      end
      runs[case] = run
      if i == #order then
        return runs, seconds
      end
    end
  end
end

-- OpenSees' run of each case and their total time, with one choice of settings.
local function cheapest(model, chosen, limit)
  if model.one_step then
    return descend(model, model.cases, chosen, limit)
  end
  local runs, total = {}, 0
  for _, case in ipairs(model.cases) do
    local own, seconds = descend(model, { case }, chosen, limit - total)
    if not own then
      return nil
    end
    runs[case], total = own[case], total + seconds
  end
  return runs, total
end

local function search(model)
  local best, least = model.best, select(2, cheapest(model, model.best, math.huge)) or math.huge
  for _, choice in ipairs(settings.choices) do
    for _, value in ipairs(choice) do
      local tried = { scheme = best.scheme, system = best.system, test = best.test }
      tried[choice.key] = value
      local runs, seconds = cheapest(model, tried, least)
      local outcome = runs and ("%.3g s at %g s"):format(seconds, runs[model.cases[1]].dt) or "slower, or fails"
      print(("  %-20s %s"):format(outcome, settings.tcl(tried)))
      if runs and seconds < least then
        best, least = tried, seconds
      end
    end
  end
  return best
end

-- Sets each case's `agreement`, from a finer run of OpenSees unless the timed one is near enough.
local function confirm(model, runs)
  local running = {}
  for _, case in ipairs(model.cases) do
    case.agreement = runs[case].off
    if case.agreement > AGREEMENT / 2 then
      running[case] = start_opensees(model, case, settings.careful, runs[case].dt / 4)
    end
  end
  for case, finish in pairs(running) do
    case.agreement = difference(model, case, opensees.peaks(assert(finish())))
  end
end

-- A short run of OpenSees' is repeated, and the fastest counts.
local function repeated(model, case, chosen, run)
  for _ = 2, run.seconds < 1 and 3 or 0 do
    run.seconds = math.min(run.seconds, by_opensees(model, case, chosen, run.dt).seconds)
  end
  return run
end

local function alone(model)
  local total = 0
  for _, case in ipairs(model.cases) do
    local ours = by_abut(model, case)
    local line = "  %-28s %7.3f ms, of which building %.3f ms; off by %.2f%%"
    print(line:format(case.name, 1e3 * ours.seconds, 1e3 * ours.building, 100 * ours.off))
    total = total + ours.seconds
  end
  print(("  in all %.3f ms"):format(1e3 * total))
end

local HEADING = "  %-28s %9s %10s %7s %10s %7s %9s %7s"
local ROW = "  %-28s %8.3f%% %7.2f ms %6.2f%% %7.0f ms %6.2f%% %6.3g ms %7.0f"
local SUMMARY = "  in all %.3g s against %.3g s: %.0f times faster, from %.0f to %.0f (target %g)"

local function side_by_side(model, chosen, is_confirmed)
  local runs = assert(cheapest(model, chosen, math.huge), "no step brings OpenSees within 1%")
  if not is_confirmed then
    confirm(model, runs)
  end
  local our_total, their_total, ratios = 0, 0, {}
  local our_worst, agreement = 0, 0
  print("  OpenSees: " .. settings.tcl(chosen))
  print(HEADING:format("", "converged", "abut", "off", "OpenSees", "off", "step", "ratio"))
  for i, case in ipairs(model.cases) do
    local ours = by_abut(model, case)
    local theirs = repeated(model, case, chosen, runs[case])
    ratios[i] = theirs.seconds / ours.seconds
    print(
      ROW:format(
        case.name,
        100 * case.agreement,
        1e3 * ours.seconds,
        100 * ours.off,
        1e3 * theirs.seconds,
        100 * theirs.off,
        1e3 * theirs.dt,
        ratios[i]
      )
    )
    our_total, their_total = our_total + ours.seconds, their_total + theirs.seconds
    our_worst, agreement = math.max(our_worst, ours.off), math.max(agreement, case.agreement)
  end
  table.sort(ratios)
  print(SUMMARY:format(our_total, their_total, their_total / our_total, ratios[1], ratios[#ratios], model.target))
  if our_worst > ACCURACY then
    print(("  abut misses the accuracy that OpenSees is held to: a peak is off by %.2f%%"):format(100 * our_worst))
  end
  assert(agreement <= AGREEMENT, "the two programs converge to different peaks")
end

---@param model peers.model
return function(model)
  local args = abut.args {
    { "alone", default = false, help = "times abut only, as for profiling" },
    { "search", default = false, help = "tries OpenSees' integrators, algorithms, systems and tests; slow" },
  }
  io.stdout:setvbuf "line"
  print(model.title)
  for _, case in ipairs(model.cases) do
    local result = model.converged and model.converged(case) or shake(model.build(case), case, { tolerance = 1e-9 })
    case.converged = result:peaks()
  end
  if args.alone then
    return alone(model)
  end
  side_by_side(model, args.search and search(model) or model.best)
  side_by_side(model, settings.usual, true)
end
