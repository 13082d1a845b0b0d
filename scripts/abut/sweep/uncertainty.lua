--- Sweeps over uncertain factors: samples of them, and the share that each has in an output's variance.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local core = require "abut.core"
local hypercube = require "abut.sweep.distributions"
local normal = require "abut.buildings.normal"

local MOST_CASES = 10000000

--- One of `{uniform = {least, greatest}}`, `{normal = {mean, deviation}}`, `{lognormal = {median, dispersion}}`,
--- whose dispersion is the deviation of the logarithm, and a list of values that are equally likely.
---@alias abut.distribution table|abut.matrix

---@class abut.sample_options
---@field of table<string, abut.distribution> the factors, which are independent
---@field count integer
---@field seed? integer 1
---@field run? fun(case: table): table? with it the cases are swept, and the options below apply
---@field out? string as for `abut.sweep`
---@field jobs? integer likewise
---@field timeout? number likewise
---@field on_error? "continue"|"stop" likewise

---@param more table<string, string>
---@return table<string, string> kinds of the options that both functions take, and more
local function kinds_with(more)
  more.of = "table"
  more.count = "count"
  more.seed = "integer?"
  more.out = "string?"
  more.jobs = "count?"
  more.timeout = "positive?"
  more.on_error = "'continue'|'stop'?"
  return more
end

---@param cases table[]
---@param o table
---@param on_error? string
---@return abut.rows
local function sweep(cases, o, on_error)
  return abut.sweep { cases = cases, run = o.run, out = o.out, jobs = o.jobs, timeout = o.timeout, on_error = on_error }
end

--- A Latin hypercube: each factor has one case in each of `count` slices of equal probability. It returns the
--- cases; or, given `run`, the rows of a sweep over them.
---@param options abut.sample_options
---@return abut.rows
function abut.sample(options)
  local where = "abut.sample"
  local o = abut.options(where, options, kinds_with { run = "function?" })
  at_most(where, "count", o.count, MOST_CASES)
  if not o.run and (o.out or o.jobs or o.timeout or o.on_error) then
    abut.fail(where, "out, jobs, timeout and on_error go with run")
  end
  local cases, names = hypercube(where, o.of, o.count, ("%d"):format(o.seed or 1))
  return o.run and sweep(cases, o, o.on_error) or abut.rows(cases, names)
end

--- Saltelli's design. Each block of cases is a draw A, a draw B, and then A with each factor in turn from B.
---@param where string
---@param o abut.sensitivity_options
---@return table[] cases
---@return string[] names
local function design(where, o)
  local A, names = hypercube(where, o.of, o.count, ("%d"):format(o.seed or 1))
  local B = hypercube(where, o.of, o.count, ("%d B"):format(o.seed or 1))
  local cases = {}
  for i = 1, o.count do
    cases[#cases + 1] = A[i]
    cases[#cases + 1] = B[i]
    for _, swapped in ipairs(names) do
      local case = {}
      for _, name in ipairs(names) do
        case[name] = (name == swapped and B or A)[i][name]
      end
      cases[#cases + 1] = case
    end
  end
  return cases, names
end

local AS_NUMBER = { [true] = 1, [false] = 0 }

--- An output's values, with a row for each block in which every case has one.
---@param runs abut.rows
---@param output string
---@param size integer of a block
---@return number[][]
local function blocks_of(runs, output, size)
  local blocks = {}
  for start = 0, #runs - 1, size do
    local block = {}
    for k = 1, size do
      local value = runs[start + k][output]
      block[#block + 1] = type(value) == "number" and value or AS_NUMBER[value]
    end
    blocks[#blocks + 1] = #block == size and block or nil
  end
  return blocks
end

--- Adds the ratio of two means to a row, with its interval by the delta method.
---@param row table
---@param name string
---@param part abut.matrix
---@param whole abut.matrix
---@param z number
local function add_index(row, name, part, whole, z)
  local index = part:mean() / whole:mean()
  local deviation = (part - index * whole):norm() / math.sqrt(#part * (#part - 1)) / whole:mean()
  row[name] = index
  row[name .. "_low"] = index - z * deviation
  row[name .. "_high"] = index + z * deviation
end

--- A row for each factor. The first-order estimator is that of Saltelli and others (2010), and the total one
--- Jansen's (1999). An output that never varies has no indices.
---@param blocks number[][]
---@param output string
---@param names string[]
---@param z number
---@return table[]
local function indices_of(blocks, output, names, z)
  local Y = abut.matrix(blocks)
  local drawn = Y:sub(nil, { 1, 2 })
  local spread = drawn:max() - drawn:min()
  Y = Y:minus(drawn:mean()):over(spread > 0 and spread or 1)
  local a = Y:col(1)
  local b = Y:col(2)
  local variance = (a:power(2) + b:power(2)) / 2
  local rows = {}
  for k, name in ipairs(names) do
    local change = Y:col(2 + k) - a
    rows[k] = { output = output, factor = name, count = #blocks }
    if spread > 0 then
      add_index(rows[k], "first", b:times(change), variance, z)
      add_index(rows[k], "total", change:power(2) / 2, variance, z)
    end
  end
  return rows
end

--- The fields that hold a number or a boolean, other than the factors; or those that were asked for.
---@param where string
---@param runs abut.rows
---@param o abut.sensitivity_options
---@return string[]
local function outputs_of(where, runs, o)
  local outputs = {}
  for _, name in ipairs(runs:columns()) do
    local kind = type(name) == "string" and o.of[name] == nil and type(runs:column(name)[1])
    if kind == "number" or kind == "boolean" then
      outputs[#outputs + 1] = name
      outputs[name] = true
    end
  end
  for _, name in ipairs(o.outputs or {}) do
    if not outputs[name] then
      core.unknown(where, "output", name, outputs)
    end
  end
  if not outputs[1] then
    abut.fail(where, "run returned no numbers")
  end
  return o.outputs or outputs
end

---@class abut.sensitivity_options
---@field of table<string, abut.distribution> the factors, which are independent
---@field count integer of draws; each takes two runs, and one more for each factor
---@field run fun(case: table): table returns the outputs, as numbers or booleans
---@field outputs? string[] all of them by default
---@field confidence? number of the intervals; 0.9
---@field seed? integer 1
---@field out? string a CSV file of the runs, as for `abut.sweep`
---@field jobs? integer likewise
---@field timeout? number likewise
---@field on_error? "continue"|"stop" the second by default; the first leaves out each draw with a failed run

local COLUMNS = { "output", "factor", "first", "first_low", "first_high", "total", "total_low", "total_high", "count" }

--- Sobol indices: a row for each `output` and `factor`. `first` is the share of the output's variance that the factor
--- causes alone, and `total` that with its interactions. Each has an interval, as `first_low` and `first_high`.
---@param options abut.sensitivity_options
---@return abut.rows indices
---@return abut.rows runs
function abut.sensitivity(options)
  local where = "abut.sensitivity"
  local o =
    abut.options(where, options, kinds_with { run = "function", outputs = "string[]?", confidence = "fraction?" })
  local z = normal.half_width(where, o.confidence)
  local size = 2
  for _ in pairs(o.of) do
    size = size + 1
  end
  at_most(where, "the number of runs", o.count * size, MOST_CASES)
  local cases, names = design(where, o)
  local runs = sweep(cases, o, o.on_error or "stop")
  local indices = {}
  for _, output in ipairs(outputs_of(where, runs, o)) do
    local blocks = blocks_of(runs, output, size)
    if #blocks < 2 then
      abut.fail(where, ("%s has a value in every run of %d draws, and needs 2 or more"):format(output, #blocks))
    end
    table.move(indices_of(blocks, output, names, z), 1, #names, #indices + 1, indices)
  end
  return abut.rows(indices, COLUMNS):with_labels { first = "first-order index", total = "total index" }, runs
end
