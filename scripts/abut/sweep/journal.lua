--- A sweep's journal: the file in which its finished cases are kept. Private.
local abut = require "abut"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"
local literal = require "abut.util.literal"
local sections = require "abut.sweep.sections"

---@class abut.journal
---@field path string
---@field job abut.sweep_job
---@field file? file* absent if the sweep does without
---@field rows table<integer, table> what each finished case returned
---@field has_heading? boolean this run's section is begun
---@field is_tidy? boolean no line is out of date
---@field held_work? boolean it had a good row when it was opened, of any version of the sweep
local Journal = {}
Journal.__index = Journal

--- What a journal holds for a sweep. Another process may be writing it.
---@param path string
---@param job abut.sweep_job
---@return abut.recalled
function Journal.peek(path, job)
  local file <close> = io.open(path, "rb")
  return sections.recall(file and sections.read(file, path) or {}, job)
end

---@param text string
function Journal:write(text)
  local written, cause = self.file:write(text)
  if written then
    written, cause = self.file:flush()
  end
  if not written then
    abut.fail("abut.sweep", ("%s: %s"):format(self.path, cause))
  end
end

---@param number integer
---@param entry string
function Journal:add(number, entry)
  if self.file then
    self:write((self.has_heading and "" or sections.heading(self.job)) .. sections.line(self.job, number, entry))
    self.has_heading = true
  end
  self.is_tidy = self.is_tidy and not self.rows[number]
  self.rows[number] = literal.read(entry).row
end

--- Whether a case is yet to be run. One that failed is tried again.
---@param number integer
---@return boolean
function Journal:lacks(number)
  return not self.rows[number] or type(self.rows[number].error) == "string"
end

--- Whether there are cases, and none has a good row.
---@return boolean
function Journal:has_only_failures()
  for number = 1, self.job.count do
    if not self:lacks(number) then
      return false
    end
  end
  return self.job.count > 0
end

--- Takes in the cases of the same sweep that shards have run.
---@param parts {path: string}[]
function Journal:absorb(parts)
  for _, part in ipairs(parts) do
    local recalled = Journal.peek(part.path, self.job)
    if self.file then
      self:write(sections.text(recalled.sections))
    end
    for number, row in pairs(recalled.rows) do
      self.is_tidy = self.is_tidy and not self.rows[number]
      self.rows[number] = self:lacks(number) and row or self.rows[number]
    end
  end
end

--- Once every case is in, removes the shards' parts and all that is out of date, but for the version of the sweep
--- before this one. If every case failed, the mistake is the newest thing here, so nothing goes.
---@param parts {path: string}[]
function Journal:tidy(parts)
  if self:has_only_failures() then
    return
  end
  if self.file and not self.is_tidy then
    local all = sections.read(self.file, self.path)
    local current = sections.recall(all, self.job).sections
    abut.write_file(self.path, sections.text(sections.previous(all, self.job)) .. sections.text(current))
  end
  for _, part in ipairs(parts) do
    os.remove(part.path)
  end
end

--- Whether a finished sweep has no more use for it.
---@return boolean
function Journal:is_spent()
  return self.file ~= nil and not self.job.keeps_journal and not (self.held_work and self:has_only_failures())
end

function Journal:__close()
  if self.file then
    self.file:close()
  end
end

--- A file system without locks, as some clusters have, is no reason to refuse.
---@param path string
---@return file*? file
---@return string? cause
local function open_locked(path)
  for slash in path:gmatch "()/" do
    lfs.mkdir(path:sub(1, slash))
  end
  local file, cause = io.open(path, "a+b")
  if not file then
    return nil, cause
  end
  local locked, refusal = lfs.lock(file, "w")
  if locked or not (refusal:find "temporarily unavailable" or refusal:find "denied") then
    return file
  end
  file:close()
  return nil, path .. ": another process is running this sweep"
end

--- Opens a journal, or starts one. One that is not `needed` is done without if it cannot be had.
---@param path string
---@param job abut.sweep_job
---@param needed boolean
---@return abut.journal
function Journal.open(path, job, needed)
  local file, cause = open_locked(path)
  if needed and not file then
    abut.fail("abut.sweep", cause)
  end
  local self = setmetatable({ path = path, job = job, file = file, rows = {} }, Journal)
  if not file then
    return self
  end
  local all = sections.read(file, path)
  local recalled = sections.recall(all, job)
  self.rows = recalled.rows
  self.is_tidy = recalled.is_tidy
  for _, section in ipairs(all) do
    self.held_work = self.held_work or sections.has_work(section)
  end
  if recalled.change then
    local what = next(self.rows) and "repeating some cases" or "starting afresh"
    io.stderr:write(("sweep: %s, as %s changed\n"):format(what, recalled.change))
  end
  local is_cut_short = file:seek("end", -1) and file:read(1) ~= "\n"
  file:seek "end"
  if is_cut_short then
    self:write "\n"
  end
  return self
end

--- A journal that is kept in memory alone.
---@param job abut.sweep_job
---@return abut.journal
function Journal.none(job)
  return setmetatable({ path = "", job = job, rows = {} }, Journal)
end

--- Where a shard keeps its part of a journal.
---@param path string
---@param shard integer
---@param shards integer
---@return string
function Journal.shard_path(path, shard, shards)
  return ("%s.%d-of-%d"):format(path, shard, shards)
end

--- The parts that shards have left of a journal.
---@param path string
---@return {path: string, shards: integer}[]
function Journal.shards_of(path)
  local folder, name = path:match "^(.-)([^/]*)$"
  local found = {}
  for _, file in ipairs(fingerprint.names_in(folder .. ".")) do
    local whole, shards = file:match "^(.*)%.%d+%-of%-([1-9]%d*)$"
    if whole == name then
      found[#found + 1] = { path = folder .. file, shards = tonumber(shards) }
    end
  end
  return found
end

return Journal
