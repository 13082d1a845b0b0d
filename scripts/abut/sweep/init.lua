--- Sweeps: one function over many cases, in forked workers, with a journal to resume from.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local list_cases = require "abut.sweep.cases"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"
local schedule = require "abut.sweep.schedule"
local watch = require "abut.sweep.watch"

---@class abut.sweep_options
---@field over? table<string, any[]> factors, of which every combination is a case
---@field cases? table[] or the cases themselves
---@field run fun(case: table): table? returns the fields to add to the case's row
---@field out? string a CSV file to write
---@field jobs? integer workers; one for each core by default
---@field timeout? number seconds, after which a case that is still running fails
---@field on_error? "continue"|"stop" a failed case becomes a row, by default; or it ends the study

local calls = {} -- how many sweeps each script has begun

--- Beside the table; or, for a sweep without one, in the user's cache, named for its script.
---@param options abut.sweep_options
---@return string
local function journal_path(options)
  local out = options.out
  local run = debug.getinfo(options.run, "S")
  if out and (not out:find "[^/]$" or lfs.attributes(out, "mode") == "directory") then
    abut.fail("abut.sweep", ("out must name a file, not '%s'"):format(out))
  end
  if out then
    return out .. ".journal"
  end
  local place = ("%s %s"):format(lfs.currentdir(), run.source:match "[^/]*$")
  local cache = os.getenv "XDG_CACHE_HOME" or (os.getenv "HOME" or ".") .. "/.cache"
  calls[place] = (calls[place] or 0) + 1
  return ("%s/abut/%s-%d.journal"):format(cache, core.digest(place), calls[place])
end

---@param options abut.sweep_options
---@return abut.sweep_job
local function job_of(options)
  local job = { run = options.run, jobs = options.jobs or core.cores(), keeps_journal = options.out ~= nil }
  if job.jobs > 1024 then
    abut.fail("abut.sweep", ("jobs is at most 1024, not %d"):format(job.jobs))
  end
  job.timeout = options.timeout
  job.stops = options.on_error == "stop"
  job.count, job.case_of = list_cases(options)
  job.path = journal_path(options)
  local slots, meet = watch.collector()
  job.file_functions = slots
  identity.describe(job, meet)
  return job
end

--- Writes the table and tells of failures. Nothing but failures never replaces a table.
---@param rows abut.rows
---@param out? string
local function publish(rows, out)
  local errors = {}
  for _, row in ipairs(rows) do
    errors[#errors + 1] = row.error or nil
  end
  local spares_table = out and #errors == #rows and #rows > 0 and lfs.attributes(out)
  if out and not spares_table then
    rows:write(out)
  end
  if errors[1] then
    io.stderr:write(("sweep: %d of %d cases failed; the first: %s\n"):format(#errors, #rows, errors[1]))
  end
  if spares_table then
    io.stderr:write(("sweep: %s is left as it was\n"):format(out))
  end
end

--- One row a case, in order: its own fields and what `run` returned, or `error`.
---@param options abut.sweep_options
---@return abut.rows
function abut.sweep(options)
  options = abut.options("abut.sweep", options, {
    over = "table?",
    cases = "table[]?",
    run = "function",
    out = "string?",
    jobs = "count?",
    timeout = "positive?",
    on_error = "'continue'|'stop'?",
  })
  local job = job_of(options)
  local rows = schedule.run(job)
  for number = 1, job.count do
    schedule.check(job, number, rows[number])
    local row = job.case_of(number)
    for key, value in pairs(rows[number]) do
      row[key] = value
    end
    rows[number] = row
  end
  rows = abut.rows(rows, job.count > 0 and literal.sorted_keys(job.case_of(1)) or nil)
  publish(rows, options.out)
  return rows
end

require "abut.sweep.uncertainty"
