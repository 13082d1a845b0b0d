--- The text of a journal. Each run that finishes a case adds a section: a heading that says what the sweep was,
--- then a line for each case. Private.
---
---     abut journal 2 PRINT {{"abut", FINGERPRINT}, ...}
---     CHECK KEY NUMBER {row = {...}, files = {[PATH] = FINGERPRINT}, shared = true, seeded = true}
---
--- CHECK is a hash of PRINT and the rest of the line, by which one that is damaged or has lost its heading is known.
--- `shared` says that later cases may have used what this one read; `seeded`, that the row depends on NUMBER.
local abut = require "abut"
local core = require "abut.core"
local fingerprint = require "abut.sweep.fingerprint"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"

local VERSION = 2

local sections = {}

---@class abut.section
---@field heading string
---@field print string of the sweep; empty in version 1, which no later build of abut can have written
---@field lines string[]

---@param print string
---@param rest string
---@return string
local function check_of(print, rest)
  return core.digest(print .. rest):sub(1, 8)
end

---@param job abut.sweep_job
---@return string
function sections.heading(job)
  return ("abut journal %d %s %s\n"):format(VERSION, job.print, literal.write(job.identity, "the sweep"))
end

---@param job abut.sweep_job
---@param number integer
---@param entry string
---@return string
function sections.line(job, number, entry)
  local rest = ("%s %d %s"):format(job.keys[number], number, entry)
  return check_of(job.print, rest) .. " " .. rest .. "\n"
end

---@param file file*
---@param path string
---@return abut.section[]
function sections.read(file, path)
  local found = {}
  file:seek "set"
  for line in file:lines() do
    local version, print = line:match "^abut journal (%d+) (%x*)"
    if version and tonumber(version) > VERSION then
      abut.fail("abut.sweep", path .. ": a later abut wrote this journal; remove it to start afresh")
    elseif version then
      found[#found + 1] = { heading = line, print = print, lines = {} }
    elseif found[1] then
      table.insert(found[#found].lines, line)
    end
  end
  return found
end

---@param list abut.section[]
---@return string
function sections.text(list)
  local parts = {}
  for _, section in ipairs(list) do
    parts[#parts + 1] = section.lines[1] and ("%s\n%s\n"):format(section.heading, table.concat(section.lines, "\n"))
  end
  return table.concat(parts)
end

--- Whether any of its cases succeeded.
---@param section abut.section
---@return boolean
function sections.has_work(section)
  for _, line in ipairs(section.lines) do
    if not line:find(' {row={["error"]=', 1, true) then
      return true
    end
  end
  return false
end

--- The whole entries of a section, each with its `key`, `number` and `line`.
---@param section abut.section
---@return table[]
local function entries_of(section)
  local entries = {}
  for _, line in ipairs(section.lines) do
    local check, rest, key, number, text = line:match "^(%x+) ((%x+) (%d+) (.*))"
    local entry = check and check == check_of(section.print, rest) and literal.read(text)
    if type(entry) == "table" and type(entry.row) == "table" then
      entry.key = key
      entry.number = tonumber(number)
      entry.line = line
      entries[#entries + 1] = entry
    end
  end
  return entries
end

--- What a journal holds for a sweep.
---@class abut.recalled
---@field rows table<integer, table> by the number of the case
---@field sections abut.section[] with the lines that may still serve
---@field change? string what has put the others out of date
---@field is_tidy boolean whether every line may still serve
local Recalled = {}
Recalled.__index = Recalled

--- Whether the files that a case read are as they were.
---@param entry table
---@return boolean
function Recalled:has_same_files(entry)
  for path, print in pairs(entry.files or {}) do
    self.prints[path] = self.prints[path] or fingerprint.file(path)
    if self.prints[path] ~= print then
      self.change = path
      return false
    end
  end
  return true
end

--- Takes in a section of the same sweep. It keeps the cases that the sweep has dropped, as they may come back.
---@param section abut.section
---@param number_of table<string, integer>
function Recalled:take(section, number_of)
  local entries = entries_of(section)
  for _, entry in ipairs(entries) do
    if entry.shared and not self:has_same_files(entry) then
      self.is_tidy = false
      return
    end
  end
  local lines = {}
  for _, entry in ipairs(entries) do
    local number = number_of[entry.key]
    local known = self.rows[number]
    local is_wanted = number and not (known and (entry.row.error or not known.error))
    local serves = is_wanted and (not entry.seeded or entry.number == number) and self:has_same_files(entry)
    if serves then
      self.rows[number] = entry.row
    end
    lines[#lines + 1] = (serves or entry.shared or not number) and entry.line or nil
  end
  self.is_tidy = self.is_tidy and #lines == #section.lines
  table.insert(self.sections, 1, { heading = section.heading, print = section.print, lines = lines })
end

--- The latest section comes first, so that its rows are the ones that serve.
---@param list abut.section[]
---@param job abut.sweep_job
---@return abut.recalled
function sections.recall(list, job)
  local self = setmetatable({ rows = {}, sections = {}, prints = {}, is_tidy = true }, Recalled)
  local number_of = {}
  for number = 1, list[1] and job.count or 0 do
    number_of[job.keys[number]] = number
  end
  local other
  for i = #list, 1, -1 do
    local section = list[i]
    if section.print == job.print then
      self:take(section, number_of)
    else
      self.is_tidy = false
      other = other and sections.has_work(other) and other or section
    end
  end
  if other and not self.change and not self.sections[1] then
    local written = other.print ~= "" and literal.read(other.heading:match "{.*" or "")
    self.change = type(written) == "table" and (identity.change(job.identity, written) or "the script") or "abut"
  end
  return self
end

--- The sections of the latest other version of the sweep in which a case succeeded.
---@param list abut.section[]
---@param job abut.sweep_job
---@return abut.section[]
function sections.previous(list, job)
  local print
  for _, section in ipairs(list) do
    print = section.print ~= job.print and sections.has_work(section) and section.print or print
  end
  local previous = {}
  for _, section in ipairs(list) do
    previous[#previous + 1] = section.print == print and section or nil
  end
  return previous
end

return sections
