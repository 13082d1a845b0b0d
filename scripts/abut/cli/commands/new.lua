local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local installed = require "abut.installed"

local MAIN_STUDY = "moat_wall_sweep"

---@return string[]
local function study_names()
  local names = installed.scripts(installed.folder "studies")
  for i, file in ipairs(names) do
    names[i] = file:sub(1, -#".lua" - 1)
  end
  return names
end

---@param name string
---@return string? text
local function read_study(name)
  for _, known in ipairs(study_names()) do
    if known == name then
      return installed.read(("%s/%s.lua"):format(installed.folder "studies", name))
    end
  end
end

--- Each study, with the first sentence of its opening comment.
local function list()
  print "abut new NAME [STUDY] writes NAME.lua as a copy of one of these:"
  for _, name in ipairs(study_names()) do
    local comment = (read_study(name) .. "\n\n"):match "^(.-)\n[^-]":gsub("%s*%-%-+%s*", " ")
    print(("  %s\n     %s"):format(name, comment:match "^(.-[%w)]%.) %u" or comment))
  end
end

---@param name? string
---@param study? string
local function run(name, study, ...)
  if not name then
    return list()
  end
  if ... or name:find "^%-" or not name:find "[^/]$" then
    error("usage: abut new NAME [STUDY]", 0)
  end
  name = name:gsub("%.lua$", "")
  local path = name .. ".lua"
  local text = read_study(study and study:gsub("%.lua$", "") or name:match "[^/]*$")
  if study and not text then
    core.unknown("abut new", "study", study, study_names())
  end
  if lfs.symlinkattributes(path) then
    abut.fail("abut new", path .. " is there already")
  end
  abut.write_file(path, text or read_study(MAIN_STUDY))
  print(("wrote %s; `abut run` runs it"):format(path))
end

return {
  usage = "[NAME [STUDY]]",
  summary = ("writes NAME.lua as a copy of STUDY, of the study NAME, or of %s; alone, lists them"):format(MAIN_STUDY),
  run = run,
}
