--- A sweep's journal: a line that says what the sweep is, then a line for each finished case. Private.
---
---     abut journal 1 {{"the script", FINGERPRINT}, ...}
---     CHECK NUMBER {row = {...}, files = {[PATH] = FINGERPRINT}}
---
--- CHECK is a hash of the rest of the line, by which one that a kill has cut short is known.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"

local VERSION = 1

---@class abut.journal
---@field path string
---@field file? file* absent if the sweep does without
---@field rows table<integer, table> what each finished case returned
local Journal = {}
Journal.__index = Journal

---@param text string
---@return string
local function check_of(text)
  return core.digest(text):sub(1, 8)
end

--- Calls `take` on each whole entry after the first line.
---@param file file*
---@param take fun(number: integer, entry: table, text: string)
local function each_entry(file, take)
  file:seek "set"
  for line in file:lines() do
    local check, rest, number, text = line:match "^(%x+) ((%d+) (.*))"
    local entry = check and check == check_of(rest) and literal.read(text)
    if type(entry) == "table" and type(entry.row) == "table" then
      take(tonumber(number), entry, text)
    end
  end
end

--- The rows of a journal, if they still hold; or else what has changed, if it is a journal at all.
---@param file file*
---@param path string
---@param job abut.sweep_job
---@return table<integer, table>? rows
---@return string? change
local function recall(file, path, job)
  file:seek "set"
  local version, heading = (file:read "l" or ""):match "^abut journal (%d+) (.*)"
  if version and tonumber(version) > VERSION then
    abut.fail("abut.sweep", path .. ": a later abut wrote this journal; remove it to start afresh")
  end
  local written = heading and literal.read(heading)
  if type(written) ~= "table" then
    return nil
  end
  local rows = {}
  local prints = {}
  local change = identity.change(job.identity, written)
  if change then
    return nil, change
  end
  each_entry(file, function(number, entry)
    rows[number] = number >= 1 and number <= job.count and entry.row or nil
    for input, print in pairs(entry.files or {}) do
      prints[input] = prints[input] or fingerprint.file(input)
      change = change or prints[input] ~= print and input or nil
    end
  end)
  return not change and rows or nil, change
end

--- The same, for a journal that another process may be writing.
---@param path string
---@param job abut.sweep_job
---@return table<integer, table>? rows
---@return string? change
function Journal.peek(path, job)
  local file <close> = io.open(path, "rb")
  if file then
    return recall(file, path, job)
  end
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
---@param text string
function Journal:add(number, text)
  local rest = number .. " " .. text
  if self.file then
    self:write(check_of(rest) .. " " .. rest .. "\n")
  end
  self.rows[number] = literal.read(text).row
end

--- Whether a case is yet to be run. One that failed is tried again.
---@param number integer
---@return boolean
function Journal:lacks(number)
  return not self.rows[number] or type(self.rows[number].error) == "string"
end

--- Takes in what another journal of the same sweep has and this one lacks.
---@param path string
---@param job abut.sweep_job
function Journal:absorb(path, job)
  local file <close> = io.open(path, "rb")
  local rows = file and recall(file, path, job)
  if not rows then
    return
  end
  each_entry(file, function(number, _, text)
    if rows[number] and self:lacks(number) then
      self:add(number, text)
    end
  end)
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
  local self = setmetatable({ path = path, file = file, rows = {} }, Journal)
  if not file then
    return self
  end
  local rows, change = recall(file, path, job)
  if change then
    io.stderr:write(("sweep: starting afresh, as %s changed\n"):format(change))
  end
  if rows then
    self.rows = rows
    local is_cut_short = file:seek("end", -1) and file:read(1) ~= "\n"
    file:seek "end"
    if is_cut_short then
      self:write "\n"
    end
  else
    assert(io.open(path, "wb")):close()
    file:seek "set"
    lfs.lock(file, "w") -- closing the other handle dropped the lock
    self:write(("abut journal %d %s\n"):format(VERSION, literal.write(job.identity, "the sweep")))
  end
  return self
end

--- A journal that is kept in memory alone.
---@return abut.journal
function Journal.none()
  return setmetatable({ path = "", rows = {} }, Journal)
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
