--- Notes the files that a case reads, so that a change in one starts the sweep afresh. Private.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"

local watch = {}

---@alias abut.slot {holder: table|function, key: any, f: function, use: string} a field or an upvalue

--- What each function of abut and of Lua does with the path that it is given.
---@return table<function, "read"|"write"|"open"|"require"|"invent">
local function uses()
  local found = {}
  local function add(use, ...)
    for _, f in ipairs { ... } do
      found[fingerprint.stands_for[f] or f] = use
    end
  end
  for _, library in ipairs { abut, core } do
    for name, f in pairs(library) do
      add(name:match "^(read)_" or name:match "^(write)_", f)
    end
  end
  add("read", abut.load, io.lines, io.input, dofile, loadfile, lfs.dir)
  add("write", abut.save, io.output)
  add("open", io.open)
  add("require", require)
  add("invent", os.tmpname)
  return found
end

--- A list, and a function for a walk to fill it through. A script may hold `io.open` under any name.
---@return abut.slot[]
---@return fun(holder: table|function, key: any, f: function)
function watch.collector()
  local slots = {}
  local use_of = uses()
  local function meet(holder, key, f)
    local use = use_of[fingerprint.stands_for[f] or f]
    if use then
      slots[#slots + 1] = { holder = holder, key = key, f = f, use = use }
    end
  end
  for key, f in pairs(core) do
    meet(core, key, f)
  end
  meet(lfs, "dir", lfs.dir)
  return slots, meet
end

local prints = {} -- by path; false for what this worker made itself, which is no input
local read, busy = {}, false

---@param path string
local function note_reading(path)
  if prints[path] == nil then
    busy = true
    prints[path] = fingerprint.file(path)
    busy = false
  end
  read[path] = prints[path] or nil
end

---@param slot abut.slot
---@return function
local function watching(slot)
  local f, use = slot.f, slot.use
  if use == "invent" then
    return function()
      local path = f()
      prints[path] = false
      return path
    end
  end
  return function(...)
    local path, mode = ...
    if use == "require" and type(path) == "string" then
      path = package.searchpath(path, package.path)
    end
    if busy or type(path) ~= "string" or path:find(fingerprint.library, 1, true) == 1 then
      return f(...)
    end
    if use == "write" or use == "open" and tostring(mode):find "^[wa]" then
      prints[path] = prints[path] or false
    else
      note_reading(path)
    end
    return f(...)
  end
end

--- Begins to watch, for the rest of this process's life.
---@param slots abut.slot[]
function watch.begin(slots)
  for _, slot in ipairs(slots) do
    local set = type(slot.holder) == "table" and rawset or debug.setupvalue
    local watcher = watching(slot)
    fingerprint.stands_for[watcher] = fingerprint.stands_for[slot.f] or slot.f
    set(slot.holder, slot.key, watcher)
  end
end

--- The fingerprint of each file read since the last call.
---@return table<string, string>?
function watch.take()
  if not next(read) then
    return nil
  end
  local taken = read
  read = {}
  return taken
end

return watch
