--- The processes that run cases on this machine. Private.
local abut = require "abut"
local core = require "abut.core"
local captions = require "abut.report.captions"
local literal = require "abut.util.literal"
local watch = require "abut.sweep.watch"

--- Whatever runs cases: these workers, or MPI's ranks.
---@class abut.crew
---@field offer fun(self: abut.crew, number: integer): boolean whether it took the case
---@field wait fun(self: abut.crew, seconds: number): integer|false|nil, string? a case and its entry, false
--- after Ctrl-C, or nothing yet

---@class abut.workers: abut.crew
---@field pool userdata
---@field room integer
---@field inside? boolean on the class: this process is a worker
local Workers = {}
Workers.__index = Workers

---@param job abut.sweep_job
---@param number integer
---@return string
local function row_of(job, number)
  local row = abut.expect("abut.sweep", "what run returns", job.run(job.case_of(number)) or {}, "table")
  if row.error and type(row.error) ~= "string" then
    error("the field 'error' is kept for a failure's message; use another name", 0)
  end
  local case = job.case_of(number)
  local added = {}
  for key, value in pairs(row) do -- the case's own objects would not come back whole
    if not rawequal(value, case[key]) then
      added[key] = value
    end
  end
  captions.attach(added, captions.own(row))
  return literal.write(captions.pack(added), "the row")
end

---@param cause any
---@return string
local function message_of(cause)
  local is_plain = type(cause) == "table" and not (getmetatable(cause) or {}).__tostring
  return is_plain and literal.label(cause) or tostring(cause)
end

--- The message, and the calls that led to it from `run`.
---@param cause any
---@return string
local function traced(cause)
  local trace = debug.traceback(message_of(cause), 2)
  local frames = trace:match "^(.-)\n\t[^\n]*abut[./]sweep[./]workers" or trace
  return (frames:gsub("\nstack traceback:$", ""))
end

---@param message string
---@return string
local function failure(message)
  return literal.write({ error = message }, "the error")
end

--- Runs one case, and returns its entry for the journal.
---@param job abut.sweep_job
---@param number integer
---@return string
local function attempt(job, number)
  math.randomseed(number)
  local first_draw = math.random(0)
  math.randomseed(number)
  watch.open_case(function()
    return job.state_of(job.case_of(number))
  end)
  local succeeded, row = xpcall(row_of, job.stops and traced or message_of, job, number)
  local files, shared = watch.close_case()
  local fields = { "row=" .. (succeeded and row or failure(row)) }
  fields[#fields + 1] = files and "files=" .. literal.write(files, "")
  fields[#fields + 1] = shared and "shared=true" or nil
  fields[#fields + 1] = math.random(0) ~= first_draw and "seeded=true" or nil
  return "{" .. table.concat(fields, ",") .. "}"
end

---@param job abut.sweep_job
---@param count integer
---@param queued integer how many cases may wait for a worker
---@param prepare? function called in each worker before its first case
---@return abut.workers
function Workers.start(job, count, queued, prepare)
  local prepared = false
  local pool = core.pool(count, function(number)
    if not prepared then
      prepared = true
      Workers.inside = true
      watch.begin(job.file_functions)
      if prepare then
        prepare()
      end
    end
    return attempt(job, number)
  end, job.timeout)
  return setmetatable({ pool = pool, room = count + queued }, Workers)
end

---@param number integer
---@return boolean
function Workers:offer(number)
  if self.room == 0 then
    return false
  end
  self.room = self.room - 1
  self.pool:give(number)
  return true
end

---@param seconds number
---@return integer|false|nil number
---@return string? entry
function Workers:wait(seconds)
  local number, entry, death = self.pool:wait(seconds)
  if not number then
    return number
  end
  self.room = self.room + 1
  if Workers.inside and entry then -- this sweep is part of a case, and so is what it reads
    for path in pairs(literal.read(entry).files or {}) do
      watch.note(path)
    end
  end
  return number, entry or ("{row=%s}"):format(failure(death))
end

function Workers:__close()
  local _ <close> = self.pool
end

return Workers
