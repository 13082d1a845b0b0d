--- Periodic motion by harmonic balance: forced responses and nonlinear modes.
local abut = require "abut"
local arity = require "abut.util.arity"
local captions = require "abut.report.captions"
local core = require "abut.core"
local literal = require "abut.util.literal"
local training_warnings = require "abut.analysis.training"
local merged = require "abut.util.merged"

local MOST_HARMONICS = 200
local MOST_SAMPLES = 1 << 16

--- The kernel's figures for a solution, in order. Each output's amplitude, phase and mean follow.
local FIGURES = {
  "omega",
  "damping",
  "load_factor",
  "size",
  "loss",
  "multiplier",
  "stable",
  "fold",
  "drift",
  "reach",
  "residual",
  "trained",
}

local DOUBTS = {
  {
    figure = "drift",
    above = 5e-3,
    text = "further cycles change a link's force by %.3g%%, so the motion is not yet periodic. Use a transient",
  },
  { figure = "reach", above = 1, text = "a link goes to %.0f%% of the range in which its law is sound" },
  {
    figure = "residual",
    above = 1e-5,
    text = "the forces balance only to %.2g%%. If a law's force jumps, take more `samples`",
  },
}

local CAPTIONS = {
  hz = { label = "frequency", unit = "Hz" },
  damping = { label = "damping ratio" },
  amplitude = { label = "modal amplitude" },
  loss = { label = "loss in a cycle" },
}

--- Rows in order along a curve of periodic solutions. Each has `hz`, the `loss` in the links in a cycle, and for each
--- output NAME the amplitude of its first harmonic, `NAME.phase` in radians, and `NAME.mean`.
---@class abut.periodic_curve: abut.rows
---@field folds abut.rows those at which the frequency turns
---@field failure? string why it stops short, if it does
---@field warnings string[] why it is doubtful
local Curve = arity.class "periodic_curve"

--- What each curve has besides its rows, which so stay a plain list.
local extras = setmetatable({}, { __mode = "k" })

--- A solver, and how to make rows of what it finds.
---@class abut.periodic_run
---@field where string
---@field model abut.model
---@field fields string[] the figures that a row shows
---@field outputs {name: string?, unit: string?, label: string?}[]
---@field solver userdata
---@field solutions table[]
---@field failure? string

---@param figures abut.matrix a column for each solution
---@return table[] solutions each the list of its figures, with the first ones also by name
local function solutions_of(figures)
  local solutions = {}
  for j = 1, select(2, figures:size()) do
    local solution = figures:col(j):totable()
    for k, name in ipairs(FIGURES) do
      solution[name] = solution[k]
    end
    solution.hz = solution.omega / (2 * math.pi)
    solution.stable = solution.stable == 1
    solutions[j] = solution
  end
  return solutions
end

---@param run abut.periodic_run
---@param solutions table[]
---@return abut.rows
local function rows_of(run, solutions)
  local rows = {}
  for i, solution in ipairs(solutions) do
    rows[i] = {}
    for _, field in ipairs(run.fields) do
      rows[i][field] = solution[field]
    end
  end
  local columns = table.move(run.fields, 1, #run.fields, 1, {})
  local known = merged(CAPTIONS)
  for k, output in ipairs(run.outputs) do
    local name = output.name
    for part, field in ipairs(name and { name, name .. ".phase", name .. ".mean" } or {}) do
      for i, row in ipairs(rows) do
        if row[field] ~= nil then
          abut.fail(run.where, ("an output may not be named '%s', as the rows have such a field"):format(field))
        end
        row[field] = solutions[i][#FIGURES + 3 * (k - 1) + part]
      end
      columns[#columns + 1] = field
      known[field] = { unit = part == 2 and "rad" or output.unit, label = part == 1 and output.label or nil }
    end
  end
  for _, row in ipairs(rows) do
    captions.attach(row, known)
  end
  return abut.rows(rows, columns)
end

--- Each sample that closes or slips can break a fold into several. Two that lie together undo each other.
---@param solutions table[]
---@return table[]
local function merged_folds(solutions)
  local folds = {}
  for _, solution in ipairs(solutions) do
    local last = folds[#folds]
    if solution.fold == 1 then
      local together = last
        and math.abs(last.hz / solution.hz - 1) < 0.01
        and math.abs(last.size / solution.size - 1) < 0.02
      if together then
        folds[#folds] = nil
      else
        folds[#folds + 1] = solution
      end
    end
  end
  return folds
end

local UNEXPLAINED = "the solution is unstable, with no fold to explain it. Either another motion takes over, or "
  .. "it needs more `harmonics`: double them, or run a transient"

--- The most unstable solution in any stretch of unstable ones that does not touch a fold.
---@param solutions table[]
---@return table?
local function unexplained_instability(solutions)
  local found, worst, folded
  for i, solution in ipairs(solutions) do
    folded = folded or solution.fold == 1
    if solution.multiplier > 1 and not solution.stable then
      worst = worst and worst.multiplier > solution.multiplier and worst or solution
    end
    if solution.stable or i == #solutions then
      if worst and not folded and not (found and found.multiplier > worst.multiplier) then
        found = worst
      end
      worst, folded = nil, solution.fold == 1
    end
  end
  return found
end

---@param run abut.periodic_run
---@return string[]
local function warnings_of(run)
  local warnings = training_warnings(run.where, run.model, run.solutions)
  if run.failure then
    table.insert(warnings, 1, ("%s stops short %s"):format(run.where, run.failure))
    core.warn(warnings[1], warnings[1])
  end
  for _, doubt in ipairs(DOUBTS) do
    local worst = run.solutions[1]
    for _, solution in ipairs(run.solutions) do
      worst = solution[doubt.figure] > worst[doubt.figure] and solution or worst
    end
    if worst[doubt.figure] > doubt.above then
      local text = doubt.text:format(100 * worst[doubt.figure])
      warnings[#warnings + 1] = ("%s: at %g Hz %s"):format(run.where, worst.hz, text)
      core.warn(doubt.text, warnings[#warnings])
    end
  end
  local unstable = unexplained_instability(run.solutions)
  if unstable then
    warnings[#warnings + 1] = ("%s: at %g Hz %s"):format(run.where, unstable.hz, UNEXPLAINED)
    core.warn(UNEXPLAINED, warnings[#warnings])
  end
  return warnings
end

--- To everything else, a curve is rows.
---@param run abut.periodic_run
---@return abut.periodic_curve
local function curve_of(run)
  local curve = rows_of(run, run.solutions)
  local folds = rows_of(run, merged_folds(run.solutions))
  local own = { folds = folds, failure = run.failure, warnings = warnings_of(run), at = Curve.at }
  local Rows = getmetatable(curve)
  extras[curve] = run
  return setmetatable(curve, { __name = Rows.__name, __tostring = Rows.__tostring, __index = setmetatable(own, Rows) })
end

--- A row for each crossing of this frequency by a forced response, solved there; ascending in the first output.
---@param hz number
---@return abut.rows
function Curve:at(hz)
  local where = "periodic_curve:at"
  local run = extras[self]
  if not (run and run.solver) then
    abut.fail(where, "call it with a colon, on a curve from abut.harmonic_balance")
  end
  local solutions = solutions_of(core.periodic_at(run.solver, 2 * math.pi * abut.expect(where, "hz", hz, "positive")))
  local key = "size"
  for k = #run.outputs, 1, -1 do
    key = run.outputs[k].name and #FIGURES + 3 * k - 2 or key
  end
  table.sort(solutions, function(a, b)
    return a[key] < b[key]
  end)
  return rows_of(run, solutions)
end

--- Runs the kernel, with the options that both analyses have added to `problem`.
---@param where string
---@param m abut.model
---@param o {harmonics: integer?, samples: integer?, step: number?}
---@param problem table
---@return abut.periodic_run
local function solve(where, m, o, problem)
  local harmonics = o.harmonics or 5
  if harmonics > MOST_HARMONICS then
    abut.fail(where, ("harmonics is %d, but the limit is %d"):format(harmonics, MOST_HARMONICS))
  end
  local samples = o.samples or math.max(128, 32 * harmonics)
  local fewest = math.max(16, 2 * harmonics + 1)
  if samples < fewest or samples > MOST_SAMPLES then
    abut.fail(where, ("samples must be from %d to %d, not %d"):format(fewest, MOST_SAMPLES, samples))
  end
  if o.step and (o.step < 1e-3 or o.step > 1) then
    abut.fail(where, ("step must be from 0.001 to 1, not %g"):format(o.step))
  end
  problem.harmonics = harmonics
  problem.samples = samples
  problem.step = o.step or problem.step
  local solver, outputs, figures, failure = core.periodic(m, problem)
  if not figures or select(2, figures:size()) == 0 then
    abut.fail(where, failure)
  end
  local solutions = solutions_of(figures)
  return { where = where, model = m, solver = solver, outputs = outputs, solutions = solutions, failure = failure }
end

---@param where string
---@param m abut.model
---@param loads? table<string, number>
---@return abut.matrix?
local function total_load(where, m, loads)
  local total
  for _, name in ipairs(literal.sorted_keys(loads or {})) do
    abut.expect(where, "a key of loads", name, "string")
    local load = abut.expect(where, "loads." .. name, loads[name], "number") * m:load_vector(name)
    total = total and total + load or load
  end
  return total
end

---@param where string
---@param control? table<string, number>
---@return string? output
---@return number? level
local function controlled(where, control)
  if not control then
    return nil
  end
  local name, level = next(control)
  if type(name) ~= "string" or next(control, name) then
    abut.fail(where, "control must name one output and its amplitude, as {x = 0.001}")
  end
  return name, abut.expect(where, "control." .. name, level, "positive")
end

---@class abut.harmonic_balance_options
---@field hz number|{from: number, to: number} one frequency, or a range, upwards or downwards
---@field loads? table<string, number> each named load is multiplied by its number and by cos ωt
---@field ground? number|number[] the amplitude of the ground's acceleration, in each of its directions
---@field control? table<string, number> one output, whose amplitude is held by scaling the loads by `load_factor`
---@field harmonics? integer 5
---@field samples? integer the times in a period at which the laws are evaluated; 32 a harmonic, and at least 128
---@field step? number the most by which the motion changes between rows, as a share of itself; 0.1
---@field stability? boolean gives each row its largest Floquet `multiplier`, and `stable`; true

--- The steady response to a harmonic load, followed through its folds over a range of frequency. A preload stays on.
--- If it fails on the way it warns, and returns the curve so far with a `failure`.
---@param m abut.model
---@param options abut.harmonic_balance_options
---@return abut.periodic_curve
function abut.harmonic_balance(m, options)
  local where = "abut.harmonic_balance"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    hz = "positive|table",
    loads = "table?",
    ground = "number|number[]?",
    control = "table?",
    harmonics = "count?",
    samples = "count?",
    step = "positive?",
    stability = "boolean?",
  })
  local range = type(o.hz) == "number" and { from = o.hz, to = o.hz } or o.hz
  abut.options(where .. ": hz", range, { from = "positive", to = "positive" })
  local problem = { from = 2 * math.pi * range.from, to = 2 * math.pi * range.to, step = 0.1 }
  problem.load = total_load(where, m, o.loads)
  problem.ground = o.ground
  problem.control, problem.level = controlled(where, o.control)
  problem.stability = o.stability ~= false
  if not (problem.load or problem.ground) then
    abut.fail(where, "give loads or ground")
  end
  local run = solve(where, m, o, problem)
  run.fields = problem.stability and { "hz", "stable", "multiplier", "loss" } or { "hz", "loss" }
  if o.control then
    table.insert(run.fields, 2, "load_factor")
  end
  return curve_of(run)
end

---@param where string
---@param m abut.model
---@param mode integer
---@return abut.matrix shape
---@return number omega
local function linear_mode(where, m, mode)
  if mode > m:size() then
    abut.fail(where, ("there is no mode %d in %d DOFs"):format(mode, m:size()))
  end
  local modes = m:modes { count = mode }
  local shape = modes.shapes:col(mode)
  local omega = 2 * math.pi * modes.hz[mode]
  local gross = 0
  local K = m:tangent()
  for i = 1, #shape do
    gross = gross + math.abs(K:get(i, i)) * shape[i] ^ 2
  end
  if omega ^ 2 <= 1e-14 * gross then
    abut.fail(where, ("mode %d is a rigid motion"):format(mode))
  end
  return shape, omega
end

--- A mode's frequency and damping at each of the `amplitudes`, by the extended periodic motion concept (Krack 2015):
--- `damping` is the negative damping, in proportion to mass, that keeps the motion going. An amplitude is that of the
--- first harmonic of the mass-normalised modal coordinate. `harmonics` and `samples` are as for abut.harmonic_balance,
--- and `step` is 0.5. If it fails on the way it warns, and returns the amplitudes that it reached with a `failure`.
---@param m abut.model
---@param options {mode: integer, amplitudes: number[]|abut.matrix, harmonics: integer?, samples: integer?,
---  step: number?}
---@return abut.periodic_curve curve of abut.curve_point
function abut.nonlinear_mode(m, options)
  local where = "abut.nonlinear_mode"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    mode = "count",
    amplitudes = "positive[]|matrix",
    harmonics = "count?",
    samples = "count?",
    step = "positive?",
  })
  local amplitudes = abut.expect(where, "amplitudes", abut.vector(o.amplitudes):totable(), "positive[]")
  if #amplitudes == 0 then
    abut.fail(where, "amplitudes is empty")
  end
  local ascending = table.move(amplitudes, 1, #amplitudes, 1, {})
  table.sort(ascending)
  local shape, omega = linear_mode(where, m, o.mode)
  local run = solve(where, m, o, { shape = shape, from = omega, to = omega, amplitudes = ascending, step = 0.5 })
  local reached = {}
  for i, solution in ipairs(run.solutions) do
    solution.amplitude = ascending[i]
    reached[ascending[i]] = solution
  end
  run.solutions = {}
  for _, amplitude in ipairs(amplitudes) do
    run.solutions[#run.solutions + 1] = reached[amplitude]
  end
  run.fields = { "amplitude", "hz", "damping", "loss" }
  run.solver = nil
  return curve_of(run)
end
