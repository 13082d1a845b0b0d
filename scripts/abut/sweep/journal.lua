--- A sweep's journal: a line that says what the sweep is, then a line for each finished case. Private.
---
---     abut journal 1 {script = ..., arguments = ..., ...}
---     CHECK NUMBER {row = {...}, files = {path = fingerprint}}
---
--- CHECK is a hash of the rest of the line, by which one that a kill has cut short is known.
local abut, core, lfs = require "abut", require "abut.core", require "lfs"
local fingerprint, literal = require "abut.sweep.fingerprint", require "abut.literal"

local VERSION = 1

---@class abut.journal
---@field path string
---@field file? file*
local Journal = {}
Journal.__index = Journal

---@param text string
---@return string
local function check_of(text) return core.digest(text):sub(1, 8) end

--- Calls `take` on each whole entry, and returns the first line's version and description.
---@param file file*
---@param take fun(number: integer, entry: table)
---@return integer? version
---@return table? identity
function Journal.read(file, take)
  local version, identity = (file:read "l" or ""):match "^abut journal (%d+) (.*)"
  for line in file:lines() do
    local check, rest, number, entry = line:match "^(%x+) ((%d+) (.*))"
    if check and check == check_of(rest) then take(tonumber(number), literal.read(entry)) end
  end
  return tonumber(version), identity and literal.read(identity)
end

--- What has changed since the journal was written, if anything.
---@param identity table<string, string>
---@param written table<string, string>
---@param files table<string, string>
---@return string?
local function change(identity, written, files)
  for _, part in ipairs { "script", "arguments", "cases", "kernel", "inputs" } do
    if identity[part] ~= written[part] then return "the " .. part end
  end
  for path, print in pairs(files) do
    if fingerprint.file(path) ~= print then return path end
  end
end

--- The rows that still hold, by case number. A case that failed is left to be tried again.
---@param identity table<string, string>
---@return table<integer, table>? rows nil if the sweep must start afresh
function Journal:recall(identity)
  local rows, files = {}, {}
  self.file:seek "set"
  local version, written = Journal.read(self.file, function(number, entry)
    rows[number] = not entry.row.error and entry.row or nil
    for path, print in pairs(entry.files or {}) do files[path] = files[path] or print end
  end)
  if version and version > VERSION then abut.fail("abut.sweep", self.path .. ": a later abut wrote this journal") end
  local changed = written and change(identity, written, files)
  if changed then io.stderr:write(("sweep: starting afresh, as %s changed\n"):format(changed)) end
  return written and not changed and rows or nil
end

---@param text string
function Journal:write(text)
  local written, cause = self.file:write(text)
  if written then written, cause = self.file:flush() end
  if not written then abut.fail("abut.sweep", ("%s: %s"):format(self.path, cause)) end
end

---@param number integer
---@param entry string
function Journal:add(number, entry)
  local rest = number .. " " .. entry
  if self.file then self:write(check_of(rest) .. " " .. rest .. "\n") end
end

function Journal:__close()
  if self.file then self.file:close() end
end

---@param path string
---@return file*? file
---@return string? cause
local function open_locked(path)
  for slash in path:gmatch "()/" do lfs.mkdir(path:sub(1, slash)) end
  local file, cause = io.open(path, "a+b")
  if not file or lfs.lock(file, "w") then return file, cause end
  file:close()
  return nil, path .. ": another process is running this sweep"
end

--- Opens a journal, or starts one. One that is not `needed` is done without if it cannot be had.
---@param path string
---@param identity table<string, string>
---@param needed boolean
---@return abut.journal
---@return table<integer, table> rows those finished already
function Journal.open(path, identity, needed)
  local file, cause = open_locked(path)
  if needed and not file then abut.fail("abut.sweep", cause) end
  local self = setmetatable({ path = path, file = file }, Journal)
  local rows = file and self:recall(identity)
  if rows then
    self:write "\n" -- ends a line that was cut short
  elseif file then
    assert(io.open(path, "wb")):close()
    lfs.lock(file, "w") -- closing the other handle dropped the lock
    self:write(("abut journal %d %s\n"):format(VERSION, literal.write(identity, "the sweep")))
  end
  return self, rows or {}
end

return Journal
