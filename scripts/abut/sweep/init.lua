--- Sweeps: one function over many cases, in forked workers, with a journal to resume from.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local list_cases = require "abut.sweep.cases"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"
local schedule = require "abut.sweep.schedule"

---@class abut.sweep_options
---@field over? table<string, any[]> factors, of which every combination is a case
---@field cases? table[] or the cases themselves
---@field run fun(case: table): table? returns the fields to add to the case's row
---@field out? string a CSV file to write
---@field jobs? integer workers; one for each core by default
---@field on_error? "continue"|"stop" a failed case becomes a row, by default; or it ends the study

local calls = {} -- how many sweeps each place in the script has begun

--- Beside the table; or, for a sweep without one, in the user's cache, named for where it is called.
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
  local place = ("%s %s %d"):format(lfs.currentdir(), run.source:match "[^/]*$", run.linedefined)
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
  job.stops = options.on_error == "stop"
  job.count, job.case_of = list_cases(options)
  job.path = journal_path(options)
  job.identity, job.file_functions = identity.of(options.over or options.cases, options.run)
  return job
end

---@param rows abut.rows
local function report_failures(rows)
  local failed = rows:filter(function(row)
    return row.error
  end)
  if #failed == 0 then
    return
  end
  io.stderr:write(("sweep: %d of %d cases failed; the first: %s\n"):format(#failed, #rows, failed[1].error))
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
    on_error = "'continue'|'stop'?",
  })
  local job = job_of(options)
  local rows = schedule.run(job)
  for number = 1, job.count do
    local row = job.case_of(number)
    for key, value in pairs(rows[number]) do
      row[key] = value
    end
    rows[number] = row
  end
  rows = abut.rows(rows, job.count > 0 and literal.sorted_keys(job.case_of(1)) or nil)
  if options.out then
    rows:write(options.out)
  end
  report_failures(rows)
  return rows
end
