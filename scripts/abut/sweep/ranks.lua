--- A study's sweeps spread over the ranks of mpirun or srun. Private.
---
--- Rank 0 leads: it runs the study as one process would, and hands out cases. The others need the
--- study's closures, so they run it too, but with their output dropped, and only once the leader has
--- come to a sweep. They therefore find every file that it wrote on the way, and never repeat what
--- follows the last sweep.
---
---     leader:    SWEEP identity and last rows       CASE number               ...   END
---     follower:                               READY             ENTRY number text
local abut = require "abut"
local lfs = require "lfs"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"
local schedule = require "abut.sweep.schedule"
local Workers = require "abut.sweep.workers"
local mute = require "abut.sweep.mute"

local SWEEP = 1
local CASE = 2
local END = 3
local READY = 4
local ENTRY = 5
local LEADER = 0
local mpi, rank, size

--- MPI's own waiting keeps a core busy, which a worker needs. Naps cost a fiftieth of the wait.
---@param since number
---@return number seconds
local function nap_after(since)
  return math.min(5e-5 + (abut.clock() - since) / 50, 0.01)
end

---@return integer from
---@return integer kind
---@return string text
local function await()
  local since = abut.clock()
  while true do
    local from, kind, text = mpi.receive()
    if from then
      return from, kind, text
    end
    mpi.sleep(nap_after(since))
  end
end

--- The leader's crew: a worker of its own, and each follower while it is free.
---@class abut.ranks: abut.crew
---@field own abut.workers
---@field free integer[]
---@field heard number when the last case came back
local Ranks = {}
Ranks.__index = Ranks

---@param number integer
---@return boolean
function Ranks:offer(number)
  if not self.free[1] then
    return self.own:offer(number)
  end
  mpi.send(table.remove(self.free), CASE, tostring(number))
  return true
end

---@return integer|false|nil number
---@return string? entry
function Ranks:wait()
  local from, kind, text = mpi.receive()
  local number, entry
  self.free[#self.free + 1] = from
  if not from then
    number, entry = self.own:wait(nap_after(self.heard))
  end
  if kind == ENTRY then
    number, entry = text:match "^(%d+) (.*)"
  end
  if from or number then
    self.heard = abut.clock()
  end
  return number and tonumber(number), entry
end

function Ranks:__close()
  local _ <close> = self.own
end

---@param rows table[]
---@return string
local function pack(rows)
  local lines = {}
  for i, row in ipairs(rows) do
    lines[i] = literal.write(row, "a row")
  end
  return table.concat(lines, "\n")
end

--- Calls `finish` if the study ends its own process.
---@param finish function
local function before_exit(finish)
  mute.replace(os, "exit", function(exit, ...)
    if not Workers.inside then
      finish()
    end
    return exit(...)
  end)
end

---@param study function
local function lead(study)
  local last_rows, all_waiting = "", true
  function schedule.way(job)
    if not all_waiting then
      abut.fail("abut.sweep", "under mpirun, no sweep can follow one that was cut short")
    end
    local free = {}
    local rows = schedule.whole(job, function()
      local news = literal.write(identity.with_cases(job), "the sweep") .. "\n" .. last_rows
      all_waiting = false
      for follower = 1, size - 1 do
        mpi.send(follower, SWEEP, news)
      end
      return setmetatable({ own = Workers.start(job, 1, 0), free = free, heard = abut.clock() }, Ranks)
    end)
    while #free < size - 1 do
      free[#free + 1] = await()
    end -- those that came too late for a case
    last_rows = pack(rows)
    all_waiting = true
    return rows
  end
  local function dismiss() -- in the midst of a sweep, mpirun ends the others when this process exits
    for follower = 1, all_waiting and size - 1 or 0 do
      mpi.send(follower, END, "")
    end
    if all_waiting then
      mpi.finish()
    end
  end
  local _ <close> = setmetatable({}, { __close = dismiss })
  before_exit(dismiss)
  study()
end

--- Runs the cases that the leader sends, until it comes to another sweep or to the end.
---@param workers? abut.workers
---@return string? news nil at the end
local function serve(workers)
  while true do
    local _, kind, text = await()
    if kind ~= CASE then
      return kind == SWEEP and text or nil
    end
    workers:offer(tonumber(text))
    local number, entry
    repeat
      number, entry = workers:wait(0.2)
    until number ~= nil
    if not number then
      error("interrupted", 0)
    end
    mpi.send(LEADER, ENTRY, number .. " " .. entry)
  end
end

---@param study function
local function follow(study)
  local exit = os.exit
  local news = serve()
  local function leave(cause)
    mute.lift()
    if cause then
      io.stderr:write(("abut: rank %d: %s\n"):format(rank, cause))
    else
      mpi.finish()
    end
    exit(not cause, true)
  end
  local function strayed()
    leave "the study ended before the sweep that rank 0 has come to"
  end
  if not news then
    leave()
  end
  function schedule.way(job)
    local change = identity.change(identity.with_cases(job), literal.read(news:match "[^\n]*"))
    if change then
      leave(("its sweep differs from rank 0's in %s"):format(change))
    end
    local workers <close> = Workers.start(job, 1, 0, mute.lift)
    mpi.send(LEADER, READY, "")
    news = serve(workers) or leave()
    local rows = {}
    for line in news:gmatch "\n([^\n]+)" do
      rows[#rows + 1] = literal.read(line)
    end
    return rows
  end
  before_exit(strayed)
  mute.begin(mpi.silence)
  local finished, cause = pcall(study)
  if finished then
    strayed()
  else
    leave(tostring(cause))
  end
end

local ALTERNATIVES = [[
Or give each task a part of the sweep with --shard I/N, and then run abut merge.
If each task is meant to run a whole study of its own, set ABUT_ALONE=1.]]

---@param launcher abut.launcher
---@param cause string
local function refuse(launcher, cause)
  local fault = ("abut run: the %d ranks of %s cannot share the work"):format(launcher.size, launcher.name)
  error(("%s: %s.\n%s"):format(fault, cause, ALTERNATIVES), 0)
end

--- Starts MPI. A library that does not understand the launcher makes each rank a world of its own.
---@param launcher abut.launcher
local function join(launcher)
  local program = lfs.symlinkattributes("/proc/self/exe", "target")
  package.cpath = program:gsub("[^/]*$", "../lib/lua/5.4/?.so;", 1) .. package.cpath
  if not package.searchpath("abut.mpi", package.cpath) then
    refuse(launcher, "this abut was built without MPI; install Open MPI or MPICH, and run make again")
  end
  mpi = require "abut.mpi"
  local plugin = mpi.library == "MPICH" and "pmi2" or "pmix"
  local advice = ("this abut was built with %s, so use its mpirun, or srun --mpi=%s"):format(mpi.library, plugin)
  if launcher.lacks_mpi or launcher.mpi and launcher.mpi ~= mpi.library then
    refuse(launcher, advice)
  end
  rank, size = mpi.start()
  if size ~= launcher.size then
    mpi.finish()
    refuse(launcher, ("MPI found %d of them; %s"):format(size, advice))
  end
end

--- Runs a study as one of a launcher's ranks.
---@param study function
---@param launcher abut.launcher
return function(study, launcher)
  join(launcher)
  if rank == LEADER then
    lead(study)
  else
    follow(study)
  end
end
