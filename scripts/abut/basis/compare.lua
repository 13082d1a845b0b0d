--- The bench for bases: every basis, at every size, under every load, against the unreduced model.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local figures = require "abut.basis.figures"
local loading = require "abut.basis.loading"
local reference = require "abut.basis.reference"
local scores = require "abut.basis.scores"
local estimate = require "abut.basis.indicator"
local merged = require "abut.util.merged"
local Metric = require "abut.basis.metric"
local Reduction = require "abut.basis.residual"
local where = "abut.compare_bases"

local COLUMNS = {
  "load",
  "basis",
  "size",
  "dofs",
  "frequency_error",
  "mac",
  "response_error",
  "contact_area_error",
  "slip_area_error",
  "loss_error",
  "indicator",
  "stable_step",
  "method",
  "build_time",
  "run_time",
  "speed_up",
  "speed_up_with_build",
  "runs_to_pay",
  "links",
  "loss_indicator",
}

---@alias abut.basis_builder fun(m: abut.model, size: integer): abut.matrix

---@class abut.basis_entry
---@field build abut.basis_builder
---@field sizes? integer[] by default those of the comparison
---@field sample? abut.sampling_options to sample the reduced model's links; `train` is for the unreduced model

---@class abut.comparison_options
---@field model abut.model
---@field bases table<string, abut.basis_builder|abut.basis_entry>
---@field sizes? integer[] for each basis that has none of its own
---@field loads table<string, table> the options of a transient, by name
---@field out string a folder for the table, the plots and the reference runs
---@field outputs? string[] the responses to judge; all of the model's by default
---@field modes? integer how many of the lowest to compare; 16
---@field reference? table options that the unreduced runs take instead, such as `dt`
---@field units? table<string, string> of `time` and of outputs, for the plots
---@field jobs? integer

---@param o abut.comparison_options
---@return {basis: string, size: integer}[] cases
---@return table<string, abut.basis_entry> entries
local function list_cases(o)
  local cases, entries = {}, {}
  for _, name in ipairs(literal.sorted_keys(o.bases)) do
    abut.expect(where, "a key of bases", name, "string")
    local given = abut.expect(where, "bases." .. name, o.bases[name], "function|table")
    given = type(given) == "function" and { build = given } or given
    given = merged({ sizes = o.sizes }, given)
    abut.options(
      ("%s: bases.%s"):format(where, name),
      given,
      { build = "function", sizes = "count[]", sample = "table?" }
    )
    entries[name] = given
    for _, size in ipairs(given.sizes) do
      cases[#cases + 1] = { basis = name, size = size }
    end
  end
  if #cases == 0 then
    abut.fail(where, "there is no basis, or no size")
  end
  return cases, entries
end

--- The model's own outputs, without those that its link sets bring.
---@param truth abut.timed_run
---@param links table[]
---@param wanted? string[]
---@return string[]
local function responses(truth, links, wanted)
  local own = merged(truth.histories)
  for _, name in ipairs(wanted or {}) do
    if not own[name] then
      core.unknown(where, "output", name, literal.sorted_keys(own))
    end
  end
  for _, set in ipairs(links) do
    for _, suffix in ipairs { ".force", ".contact_area", ".contact_fraction", ".slip_area", ".dissipation" } do
      own[set.name .. suffix] = nil
    end
  end
  return wanted or literal.sorted_keys(own)
end

--- The outputs to plot: the first response, and what changes in the first link set.
---@param truths table<string, abut.timed_run>
---@param links table[]
---@param outputs string[]
---@return string[]
local function worth_plotting(truths, links, outputs)
  local shown = { outputs[1] }
  for _, suffix in ipairs(links[1] and { ".contact_fraction", ".slip_area", ".dissipation" } or {}) do
    local name = links[1].name .. suffix
    local acts = false
    for _, truth in pairs(truths) do
      acts = acts or truth.histories[name]:norm() > 0
    end
    if acts then
      shown[#shown + 1] = name
    end
  end
  return shown
end

---@param m abut.model
---@param T abut.matrix
---@param reduced abut.model
---@param options abut.sampling_options
---@return abut.model
local function sampled(m, T, reduced, options)
  local train = {}
  for k, load in ipairs(loading.list(where, abut.expect(where, "sample.train", options.train, "table"))) do
    train[k] = abut.basis.carry(m, T, load)
  end
  return (abut.sample_links(reduced, merged(options, { train = train })))
end

--- What a run saves, with and without the build.
---@param build number seconds
---@param run number
---@param full number
---@return table columns
local function costs(build, run, full)
  return {
    run_time = run,
    speed_up = full / run,
    speed_up_with_build = full / (build + run),
    runs_to_pay = full > run and math.ceil(build / (full - run)) or nil,
  }
end

--- Builds one basis, and runs every load on it.
---@param o abut.comparison_options
---@param entry abut.basis_entry
---@param size integer
---@param bench table what every case is judged against
---@return table row with a list of `runs`
local function judge(o, entry, size, bench)
  local m = o.model
  local began = os.clock()
  local T = abut.expect(where, "what a basis returns", entry.build(m, size), "matrix")
  local reduced = abut.reduce(m, T)
  local small = entry.sample and sampled(m, T, reduced, entry.sample) or reduced
  local build_time, links = os.clock() - began, 0
  for _, set in ipairs(small:links()) do
    links = links + set.count
  end
  T = T:sub(nil, T:independent())
  local row = merged(scores.modes(m, bench.modes, small, T), {
    dofs = reduced:size(),
    links = links,
    stable_step = small:stable_step(),
    build_time = build_time,
    runs = {},
  })
  for i, name in ipairs(literal.sorted_keys(o.loads)) do
    local load = merged(o.loads[name], { states = true })
    local truth = bench.truths[name]
    local options = abut.basis.carry(m, T, load)
    local run, result = reference.timed(small, options)
    result = entry.sample and abut.transient(reduced, options) or result
    local estimates = estimate(Reduction.new(m, T, bench.metrics[name], reduced), load, result)
    local errors = scores.histories(run, truth, bench.links, bench.outputs)
    row.runs[i] = merged(errors, costs(build_time, run.seconds, truth.seconds), {
      load = name,
      method = run.method,
      indicator = estimates.error,
      loss_indicator = estimates.loss_error,
      histories = {},
    })
    for _, output in ipairs(bench.shown) do
      row.runs[i].histories[output] = run.histories[output]:totable()
    end
  end
  return row
end

--- A row for each case and load, by load; then the cases that failed.
---@param cases abut.rows
---@return abut.rows
local function by_load(cases)
  local rows = {}
  for _, group in ipairs(cases:flatten "runs":group "load") do
    table.move(group.rows, 1, #group.rows, #rows + 1, rows)
  end
  for _, case in ipairs(cases) do
    if case.error then
      rows[#rows + 1] = case
    end
  end
  return abut.rows(rows, COLUMNS)
end

---@param rows abut.rows
---@param bench table
---@param folder string
local function publish(rows, bench, folder)
  local sound = rows:filter(function(row)
    return not row.error
  end)
  local parts = {}
  parts[1] = #sound > 0 and figures.errors(sound):write(folder .. "/errors.png") or nil
  local cost = figures.costs(sound, bench.truths)
  parts[#parts + 1] = cost and cost:write(folder .. "/costs.png")
  if #sound > 0 and #bench.shown > 0 then
    parts[#parts + 1] =
      figures.histories(sound, bench.truths, bench.shown, bench.units):write(folder .. "/histories.png")
  end
  for _, row in ipairs(rows) do
    row.histories = nil
  end
  parts[#parts + 1] = rows
  rows:write(folder .. "/table.csv")
  abut.report { out = folder .. "/report.html", title = "Interface bases compared", parts = parts }
end

--- Compares bases with the unreduced model, whose runs are made once and kept. Writes table.csv,
--- errors.png, costs.png, histories.png and report.html. A basis that fails gives a row with its `error`.
---@param options abut.comparison_options
---@return abut.rows rows one for each load, basis and size
function abut.compare_bases(options)
  local o = abut.options(where, options, {
    model = "model",
    bases = "table",
    sizes = "count[]?",
    loads = "table",
    out = "string",
    outputs = "string[]?",
    modes = "count?",
    reference = "table?",
    units = "table?",
    jobs = "count?",
  })
  local m, exact = o.model, {}
  local cases, entries = list_cases(o)
  for name, load in pairs(o.loads) do
    abut.expect(where, "a key of loads", name, "string")
    exact[name] = merged(abut.expect(where, "loads." .. name, load, "table"), o.reference)
  end
  if not next(exact) then
    abut.fail(where, "there are no loads")
  end
  for name, unit in pairs(o.units or {}) do
    abut.expect(where, "units." .. tostring(name), unit, "string")
  end
  local bench = { links = m:links(), modes = m:modes { count = o.modes or math.min(16, m:size()) } }
  bench.truths = reference.runs(m, exact, o.out .. "/reference", o.jobs)
  bench.metrics = Metric.each(m, o.loads)
  bench.units = o.units or {}
  bench.outputs = responses(bench.truths[literal.sorted_keys(exact)[1]], bench.links, o.outputs)
  bench.shown = worth_plotting(bench.truths, bench.links, bench.outputs)
  collectgarbage() -- this process only waits from here on, so it would keep matrices of the model's size
  local rows = by_load(abut.sweep {
    cases = cases,
    jobs = o.jobs,
    run = function(case)
      return judge(o, entries[case.basis], case.size, bench)
    end,
  })
  publish(rows, bench, o.out)
  return rows
end
