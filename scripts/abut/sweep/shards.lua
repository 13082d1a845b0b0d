--- A sweep in parts that run apart, as a job array's tasks do, and the merging of them. Private.
local abut = require "abut"
local literal = require "abut.util.literal"
local Journal = require "abut.sweep.journal"
local schedule = require "abut.sweep.schedule"

local shards = {}

---@param job abut.sweep_job
---@param rows table<integer, table>
---@return integer[]
local function missing_from(job, rows)
  local missing = {}
  for number = 1, job.count do
    if not rows[number] then
      missing[#missing + 1] = number
    end
  end
  return missing
end

--- Runs the study as far as its first sweep that is not merged, and every `count`th case of that.
--- What follows a sweep needs all of its rows, so the process ends there.
---@param study function
---@param shard integer
---@param count integer
function shards.run(study, shard, count)
  function schedule.way(job)
    local merged = Journal.peek(job.path, job).rows
    if #missing_from(job, merged) == 0 then
      return merged
    end
    local journal <close> = Journal.open(Journal.shard_path(job.path, shard, count), job, true)
    for number, row in pairs(merged) do
      journal.rows[number] = not row.error and row or journal.rows[number]
    end
    schedule.complete(job, journal, schedule.pending(job, journal, shard, count))
    local failed = 0
    for number = shard, job.count, count do
      failed = failed + (journal:lacks(number) and 1 or 0)
    end
    local failures = failed > 0 and (", and %d of its cases failed"):format(failed) or ""
    io.stderr:write(("sweep: shard %d/%d is done%s; `abut merge` joins the shards\n"):format(shard, count, failures))
    os.exit(true, true)
  end
  study()
end

--- Ascending numbers as Slurm's --array takes them: "1-3,7".
---@param numbers integer[]
---@return string
local function ranges(numbers)
  local spans, first = {}, nil
  for i, number in ipairs(numbers) do
    first = first or number
    if numbers[i + 1] ~= number + 1 then
      spans[#spans + 1] = first < number and first .. "-" .. number or tostring(number)
      first = nil
    end
  end
  return table.concat(spans, ",")
end

local MOST_DESCRIBED = 50

---@param job abut.sweep_job
---@param missing integer[]
---@param count? integer of shards, if any has left a journal
local function fail_over(job, missing, count)
  local owing, advice = {}, "no shard has run it"
  for i, number in ipairs(missing) do
    if i <= MOST_DESCRIBED then
      io.stderr:write("missing case ", number, ": ", literal.fields(job.case_of(number)), "\n")
    end
    owing[(number - 1) % (count or 1) + 1] = true
  end
  if #missing > MOST_DESCRIBED then
    io.stderr:write("missing cases ", ranges(table.move(missing, MOST_DESCRIBED + 1, #missing, 1, {})), "\n")
  end
  if count then
    local numbers = literal.sorted_keys(owing)
    advice = ("run shard%s %s of %d"):format(#numbers > 1 and "s" or "", ranges(numbers), count)
  end
  abut.fail("abut merge", ("this sweep lacks %d of its %d cases; %s"):format(#missing, job.count, advice))
end

--- Fails unless the journals hold every case between them. It changes none, so that a merge with a
--- mistyped argument costs nothing.
---@param job abut.sweep_job
---@param parts {path: string, shards: integer}[]
local function expect_all(job, parts)
  local all = Journal.peek(job.path, job).rows
  local count = nil
  for _, part in ipairs(parts) do
    local recalled = Journal.peek(part.path, job)
    if recalled.change and not next(recalled.rows) then
      io.stderr:write(("sweep: passing over %s, as %s changed\n"):format(part.path, recalled.change))
    end
    for number, row in pairs(recalled.rows) do
      all[number] = row
    end
    count = (not recalled.change or not count) and part.shards or count
  end
  local missing = missing_from(job, all)
  if #missing > 0 then
    fail_over(job, missing, count)
  end
end

--- Runs the study with each sweep's rows taken from its shards.
---@param study function
function shards.merge(study)
  local spent = {} -- kept to the end, as the shards of a later sweep must pass through this one
  function schedule.way(job)
    local parts = Journal.shards_of(job.path)
    expect_all(job, parts)
    local journal <close> = Journal.open(job.path, job, true)
    journal:absorb(parts)
    journal:tidy(parts)
    if journal:is_spent() then
      spent[#spent + 1] = job.path
    end
    return journal.rows
  end
  study()
  for _, path in ipairs(spent) do
    os.remove(path)
  end
end

return shards
