--- Notes the files that a case reads, so that a change in one has it run again. Private.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"

local watch = {}

---@alias abut.slot {holder: table|function, key: any, f: function, use: string} a field or an upvalue

--- What each function of abut and of Lua does with the path that it is given.
---@return table<function, "read"|"parse"|"write"|"open"|"require"|"invent">
local function uses()
  local found = {}
  local function add(use, ...)
    for _, f in ipairs { ... } do
      found[fingerprint.stands_for[f] or f] = use
    end
  end
  for _, library in ipairs { abut, core } do
    for name, f in pairs(library) do
      add(name:find "^read_" and "parse" or name:match "^(write)_", f)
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

--- The names that a deck gives with INPUT=, as `*INCLUDE` does, or with Nastran's INCLUDE.
---@param path string
---@return string[]
local function included_by(path)
  local names = {}
  local file <close> = lfs.attributes(path, "mode") == "file" and io.open(path, "rb") or nil
  local text = "\n" .. (file and file:read "a" or "")
  if not (text:find("U", 1, true) or text:find("u", 1, true)) then -- both words have one
    return names
  end
  text = text:gsub("%z", ""):gsub("^\n[\128-\255]+", "\n") -- as UTF-16 has them, and a byte order mark
  for card in text:gmatch "[\r\n][ \t]*%*([^*][^\r\n]*)" do
    local _, before = card:lower():find ",%s*i%s*n%s*p%s*u%s*t%s*=%s*"
    if before then
      names[#names + 1] = card:match('^"(.-)"', before + 1) or card:match("^[^,]*", before + 1):match "(.-)%s*$"
    end
  end
  for start in text:gmatch "[\r\n][ \t]*[Ii][Nn][Cc][Ll][Uu][Dd][Ee][ \t]*()" do
    local _, quoted = text:match("^(['\"])(.-) *%1", start)
    names[#names + 1] = quoted and quoted:gsub(" *[\r\n]%s*", "") or text:match("^[^%s$]*", start)
  end
  return names
end

--- Where a name is sought: beside the file that gives it, and failing that beside the main file.
---@param name string
---@param from string
---@param main string
---@return string[]
local function places_of(name, from, main)
  name = name:gsub("\\", "/")
  if name:find "^/" then
    return { name }
  end
  local near = (from:match "^.*/" or "") .. name
  return { near, not lfs.attributes(near) and (main:match "^.*/" or "") .. name or nil }
end

local prints = {} -- by path; false for what this worker made itself, which is no input
local includes = {} -- by path
local read = {} -- by this case
local busy = false -- with reading of its own
local shares = false -- this worker's cases may pass on what they read
local state_now, state_before
local first_read = 0

---@param path string
---@param followed? table for a file that may include others: the `main` one, and by inode those that have been met
local function note_reading(path, followed)
  if prints[path] == nil then
    prints[path] = fingerprint.file(path)
  end
  read[path] = prints[path] or nil
  local inode = followed and lfs.attributes(path, "ino")
  if inode and not followed[inode] then
    followed[inode] = true
    includes[path] = prints[path] and includes[path] or included_by(path)
    for _, name in ipairs(includes[path]) do
      for _, place in ipairs(places_of(name, path, followed.main)) do
        note_reading(place, followed)
      end
    end
  end
end

--- Notes that this case reads a file.
---@param path string
---@param may_include? boolean
function watch.note(path, may_include)
  busy = true
  if not (state_before or shares) then
    state_before = state_now()
    first_read = abut.clock()
  end
  note_reading(path, may_include and { main = path } or nil)
  busy = false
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
      watch.note(path, use == "parse")
    end
    return f(...)
  end
end

--- Begins to watch, for the rest of this process's life.
---@param slots abut.slot[]
function watch.begin(slots)
  read = {}
  state_before = nil
  for _, slot in ipairs(slots) do
    local set = type(slot.holder) == "table" and rawset or debug.setupvalue
    local watcher = watching(slot)
    fingerprint.stands_for[watcher] = fingerprint.stands_for[slot.f] or slot.f
    set(slot.holder, slot.key, watcher)
  end
end

--- Begins a case. `state` gives a fingerprint of what outlasts it.
---@param state fun(): string
function watch.open_case(state)
  state_now = state
end

--- Ends a case. If what outlasts it has changed since it first read a file, it may have kept the contents for
--- later cases. From then on that is taken for granted, as it is if to find out is slow.
---@return table<string, string>? files the fingerprint of each that it read
---@return boolean? shared
function watch.close_case()
  local files, before = read, state_before
  read = {}
  state_before = nil
  if not next(files) then
    return nil
  end
  local began = abut.clock()
  busy = true
  shares = shares or state_now() ~= before
  busy = false
  local is_shared = shares
  shares = shares or abut.clock() - began > math.max(0.05, 0.05 * (began - first_read))
  return files, is_shared
end

return watch
