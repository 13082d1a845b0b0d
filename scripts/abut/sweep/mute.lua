--- Drops what a process prints and the files that it writes, as another is writing them. Private.
local abut = require "abut"
local core = require "abut.core"
local fingerprint = require "abut.sweep.fingerprint"

local mute = {}

local silence -- set while this process is mute
local scratch = {} -- names from os.tmpname, which are this process's own

--- Has `instead(original, ...)` called for a library's function, whose fingerprint stays the same.
---@param library table
---@param name string
---@param instead function
function mute.replace(library, name, instead)
  local original = library[name]
  library[name] = function(...)
    return instead(original, ...)
  end
  fingerprint.stands_for[library[name]] = fingerprint.stands_for[original] or original
end

---@param path any
---@return boolean
local function is_dropped(path)
  if not silence or type(path) ~= "string" then
    return false
  end
  for _, name in ipairs(scratch) do
    if path:find(name, 1, true) == 1 then
      return false
    end
  end
  return true
end

local function drop(write, ...)
  if is_dropped((...)) then
    return true
  end
  return write(...)
end

---@param silence_streams fun(silent: boolean) does the same for standard output and error
function mute.begin(silence_streams)
  silence = silence_streams
  silence(true)
  for _, library in ipairs { abut, core } do
    for name in pairs(library) do
      if name:find "^write_" or name == "save" then
        mute.replace(library, name, drop)
      end
    end
  end
  for _, name in ipairs { "remove", "rename" } do
    mute.replace(os, name, drop)
  end
  mute.replace(io, "output", function(output, path)
    return output(is_dropped(path) and "/dev/null" or path)
  end)
  mute.replace(io, "open", function(open, path, mode)
    return open(tostring(mode):find "^[wa]" and is_dropped(path) and "/dev/null" or path, mode)
  end)
  mute.replace(os, "tmpname", function(invent)
    scratch[#scratch + 1] = invent()
    return scratch[#scratch]
  end)
end

--- For a worker, whose cases no other process runs; and for a failure.
function mute.lift()
  if silence then
    silence(false)
  end
  silence = nil
end

return mute
