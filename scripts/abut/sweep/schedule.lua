--- Hands out the cases that a journal lacks, and enters them as they finish. Private.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local Journal = require "abut.sweep.journal"
local Workers = require "abut.sweep.workers"

---@class abut.sweep_job
---@field count integer
---@field case_of fun(number: integer): table
---@field run fun(case: table): table?
---@field jobs integer
---@field stops boolean at the first failure
---@field path string of its journal
---@field keeps_journal boolean once it is finished
---@field timeout? number seconds for a case
---@field identity abut.identity of all but the cases
---@field print string one fingerprint of that
---@field keys string[] a fingerprint of each case
---@field state_of fun(case: table): string a fingerprint of all that `run` and a case can reach just now
---@field file_functions abut.slot[]

local schedule = {}

--- Enough that workers on the shortest cases never wait for the parent.
local QUEUED = 256

---@param job abut.sweep_job
---@param count integer of the cases to run
---@return abut.crew
local function hire_workers(job, count)
  return Workers.start(job, math.min(job.jobs, count), QUEUED)
end

--- The numbers first, first + step ... that the journal lacks.
---@param job abut.sweep_job
---@param journal abut.journal
---@param first integer
---@param step integer
---@return integer[]
function schedule.pending(job, journal, first, step)
  local pending, all = {}, 0
  for number = first, job.count, step do
    all = all + 1
    pending[#pending + 1] = journal:lacks(number) and number or nil
  end
  if #pending < all then
    io.stderr:write(("sweep: resuming, with %d of %d cases from %s\n"):format(all - #pending, all, journal.path))
  end
  return pending
end

--- Ends the study over a failed case, if the sweep asks for that.
---@param job abut.sweep_job
---@param number integer
---@param row table
function schedule.check(job, number, row)
  if job.stops and row.error then
    core.progress()
    abut.fail("abut.sweep", ("case %d (%s) failed: %s"):format(number, literal.fields(job.case_of(number)), row.error))
  end
end

---@param job abut.sweep_job
---@param journal abut.journal
---@param pending integer[]
---@param hire? fun(job: abut.sweep_job, count: integer): abut.crew this machine's workers by default
function schedule.complete(job, journal, pending, hire)
  local crew <close> = (hire or hire_workers)(job, #pending)
  local began = abut.clock()
  local given = 0
  local done = 0
  while done < #pending do
    while given < #pending and crew:offer(pending[given + 1]) do
      given = given + 1
    end
    local number, entry = crew:wait(0.2)
    if number == false then
      core.progress()
      abut.fail("abut.sweep", ("interrupted with %d cases left; the same command resumes"):format(#pending - done))
    elseif number then
      journal:add(number, entry)
      done = done + 1
      schedule.check(job, number, journal.rows[number])
    end
    core.progress("sweep", done / #pending, began)
  end
  core.progress()
end

--- Runs all that neither the journal nor any shard has.
---@param job abut.sweep_job
---@param hire? fun(job: abut.sweep_job, count: integer): abut.crew
---@return table[] rows what each case returned
function schedule.whole(job, hire)
  local journal <close> = Journal.open(job.path, job, job.keeps_journal)
  local parts = Journal.shards_of(job.path)
  journal:absorb(parts)
  schedule.complete(job, journal, schedule.pending(job, journal, 1, 1), hire)
  journal:tidy(parts)
  if journal:is_spent() then
    os.remove(job.path)
  end
  return journal.rows
end

--- How this process gets a sweep's rows. A shard, a merge and MPI's ranks each put their own here.
---@type fun(job: abut.sweep_job): table[]
schedule.way = schedule.whole

--- A sweep within a case is part of that case, and has no journal of its own.
---@param job abut.sweep_job
---@return table[]
function schedule.run(job)
  if not Workers.inside then
    return schedule.way(job)
  end
  local journal = Journal.none(job)
  schedule.complete(job, journal, schedule.pending(job, journal, 1, 1))
  return journal.rows
end

return schedule
