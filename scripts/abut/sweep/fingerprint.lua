--- Fingerprints of files, and of abut itself. Private.
local core = require "abut.core"
local compiled = require "abut.util.compiled"
local lfs = require "lfs"

local fingerprint = {}

--- The folder of abut's Lua library, with a slash at its end.
fingerprint.library = debug.getinfo(1, "S").source:match "^@(.*/)sweep/[^/]*$" or "abut/"

--- Functions that stand in for others, and take their fingerprints.
---@type table<function, function>
fingerprint.stands_for = {}

---@param folder string
---@return string[]
function fingerprint.names_in(folder)
  local names = {}
  local readable, entries, state = pcall(lfs.dir, folder)
  if not readable then
    return names
  end
  for name in entries, state do
    if name ~= "." and name ~= ".." then
      names[#names + 1] = name
    end
  end
  table.sort(names)
  return names
end

local BLOCK = 1 << 16 -- so that a large file is never in memory whole

--- Of a file's contents, or of the names in a folder; "" for anything else.
---@param path string
---@return string
function fingerprint.file(path)
  local found = lfs.attributes(path) or {}
  if found.mode == "directory" then
    return core.digest(table.concat(fingerprint.names_in(path), "/"))
  end
  local file <close> = found.mode == "file" and io.open(path, "rb") or nil
  if not file then
    return ""
  end
  local prints = {}
  file:setvbuf "no"
  for offset = 0, found.size - 1, BLOCK do
    prints[#prints + 1] = core.digest(file:read(math.min(BLOCK, found.size - offset)) or "")
  end
  return core.digest(table.concat(prints))
end

---@param path string
---@return string
local function tree_print(path)
  if path:find "%.lua$" then
    return compiled.digest(path) or ""
  end
  local prints = {}
  for i, name in ipairs(fingerprint.names_in(path)) do
    prints[i] = tree_print(path .. "/" .. name)
  end
  return table.concat(prints)
end

--- The start of a program holds the linker's hash of it, which spares reading megabytes.
---@param path string
---@return string
local function program_print(path)
  local file <close> = io.open(path, "rb")
  local start = file and file:read(4096) or ""
  return start:find("\20\0\0\0\3\0\0\0GNU\0", 1, true) and start or fingerprint.file(path)
end

local build

--- By contents, so that a copy on another machine is the same build.
---@return string
function fingerprint.build()
  local kernel = package.preload["abut.core"] and "/proc/self/exe" or package.searchpath("abut.core", package.cpath)
  build = build or core.digest(program_print(kernel or "") .. tree_print(fingerprint.library:sub(1, -2)))
  return build
end

return fingerprint
