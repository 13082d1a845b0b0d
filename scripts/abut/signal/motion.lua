--- Ground motions: accelerations in m/s², at an even step, linear between samples.
local abut = require "abut"
local arity = require "abut.util.arity"
local core = require "abut.core"
local lfs = require "lfs"
local merged = require "abut.util.merged"

---@class abut.motion
---@field name string
---@field dt number
---@field values abut.matrix
local Motion = arity.class "motion"
debug.getregistry()[Motion.__name] = Motion -- where abut.load looks for a class

-- Kept apart from the motions, so that one is the same to a sweep's journal whatever file it came from.
local origins = setmetatable({}, { __mode = "k" })

--- Standard gravity in m/s²: what a record's "g" is taken to be.
abut.g = 9.80665

--- A motion from numbers.
---@param description {name: string?, dt: number, values: number[]|abut.matrix}
---@return abut.motion
function abut.motion(description)
  local d = abut.options("abut.motion", description, { name = "string?", dt = "positive", values = "matrix|number[]" })
  local values = abut.vector(d.values)
  if #values < 2 then
    abut.fail("abut.motion", "a motion needs two or more values")
  end
  return setmetatable({ name = d.name or "motion", dt = d.dt, values = values }, Motion)
end

--- The time of its last sample.
---@return number seconds
function Motion:duration()
  return (#self.values - 1) * self.dt
end

--- The peak ground acceleration, in m/s².
---@return number
function Motion:pga()
  return self.values:peak()
end

--- The time of each sample.
---@return abut.matrix
function Motion:time()
  return self.values:map(function(_, i)
    return (i - 1) * self.dt
  end)
end

--- Scaled by a factor, or to a peak in m/s²: `motion:scaled(2)`, `motion:scaled{pga = 0.9 * abut.g}`.
---@param by number|{pga: number}
---@return abut.motion
function Motion:scaled(by)
  abut.expect("motion:scaled", "the factor", by, "number|table")
  if type(by) == "table" then
    if self:pga() == 0 then
      abut.fail("motion:scaled", self.name .. " is zero throughout")
    end
    by = abut.options("motion:scaled", by, { pga = "positive" }).pga / self:pga()
  end
  return abut.motion { name = self.name, dt = self.dt, values = by * self.values }
end

--- Where `abut.read_motion` took the unit and the step from, in words, and its warning if it gave one.
--- Nil for any other motion.
---@return {unit: string, dt: string, warning: string?}?
function Motion:source()
  return origins[abut.expect("motion:source", "the motion", self, "table")]
end

---@return string
function Motion:__tostring()
  local text = ("motion %s: %g s at %g s, peak %.3g g"):format(self.name, self:duration(), self.dt, self:pga() / abut.g)
  local source = origins[self]
  return source and ("%s (unit from %s; step from %s)"):format(text, source.unit, source.dt) or text
end

--- Reads a record, whose format is told by its content. It is named after its file, and after the
--- channel if one is chosen. The options give what the file leaves open.
---@param path string
---@param options? {unit: string?, scale: number?, dt: number?, column: integer?, channel: integer?, wrapped: boolean?}
---@return abut.motion
function abut.read_motion(path, options)
  local record = core.read_motion(path, options)
  local file = path:match "[^/]*$"
  local channel = options and options.channel and ("#%d"):format(options.channel) or ""
  local name = (file:match "^(.+)%.%w+$" or file) .. channel
  local motion = abut.motion { name = name, dt = record.dt, values = record.values }
  origins[motion] = { unit = record.unit_source, dt = record.dt_source, warning = record.warning }
  return motion
end

---@param file string
---@return boolean
local function is_clutter(file)
  local lower = file:lower()
  return lower:find "^%."
    or lower:find "^readme"
    or lower:find "%.md$"
    or lower:find "%.[vd]t2$"
    or lower == "thumbs.db"
    or lower == "desktop.ini"
    or lower == "_searchresults.csv"
end

--- The names of a folder's records, in order.
---@param folder string
---@param pattern? string
---@return string[]
local function records_in(folder, pattern)
  local where, files = "abut.read_motions", {}
  if lfs.attributes(folder, "mode") ~= "directory" then
    abut.fail(where, folder .. ": not a folder")
  end
  for file in lfs.dir(folder) do
    local is_pattern, matches = pcall(string.find, file, pattern or "")
    if not is_pattern then
      abut.fail(where, ("match is no Lua pattern: %s"):format(matches))
    end
    local wanted = matches and not is_clutter(file) and lfs.attributes(folder .. "/" .. file, "mode") == "file"
    if wanted then
      files[#files + 1] = file
    end
  end
  local hint = pattern and (" match '%s', which is a Lua pattern such as '%%.AT2$'"):format(pattern) or ""
  if #files == 0 then
    abut.fail(where, folder .. ": no records" .. hint)
  end
  table.sort(files)
  return files
end

--- Reads every record in a folder, in the order of their names. Hidden files, READMEs and PEER's
--- velocities, displacements and search results are passed over; any other file that is no record is an error.
--- `match` is a Lua pattern for the files' names.
---@param folder string
---@param options? {match: string?, [string]: any} with the options of `abut.read_motion`
---@return abut.motion[]
function abut.read_motions(folder, options)
  local where = "abut.read_motions"
  local reading = merged(abut.expect(where, "the options", options, "table?"))
  local motions = {}
  local bearers = {}
  local pattern = abut.expect(where, "match", reading.match, "string?")
  local files = records_in(abut.expect(where, "the folder", folder, "string"), pattern)
  reading.match = nil
  for i, file in ipairs(files) do
    motions[i] = abut.read_motion(folder .. "/" .. file, reading)
    bearers[motions[i].name] = (bearers[motions[i].name] or 0) + 1
  end
  for i, motion in ipairs(motions) do -- quake.EW and quake.NS keep their endings
    if bearers[motion.name] > 1 then
      motion.name = files[i]
    end
  end
  return motions
end
