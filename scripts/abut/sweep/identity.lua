--- What a sweep or a kept run is: a fingerprint of each thing that its results can depend on. Private.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"
local literal = require "abut.util.literal"
local watch = require "abut.sweep.watch"

local identity = {}

---@alias abut.identity [string, string][] what each part is called in a message, and its fingerprint

---@param path string
---@return string
local function tree_print(path)
  if path:find "%.lua$" then
    return fingerprint.file(path)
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
local function build_print()
  local kernel = package.preload["abut.core"] and "/proc/self/exe" or package.searchpath("abut.core", package.cpath)
  build = build or core.digest(program_print(kernel or "") .. tree_print(fingerprint.library))
  return build
end

--- The Lua laws that are alive, which a model's own fingerprint cannot see.
---@return table[]
local function custom_laws()
  local definitions = {}
  for _ = 1, next(core.custom_laws) and 2 or 0 do
    collectgarbage()
  end -- a law may hold another
  for _, entry in pairs(core.custom_laws) do
    if type(entry) == "table" then
      definitions[#definitions + 1] = entry
    end
  end
  return definitions
end

local STANDARD = {}
for name in
  ([[assert collectgarbage coroutine debug dofile error getmetatable io ipairs load loadfile math next os
  pairs pcall print rawequal rawget rawlen rawset require select setmetatable string table tonumber tostring type
  utf8 warn xpcall _G _VERSION arg package]]):gmatch "%S+"
do
  STANDARD[name] = true
end

--- Visits Lua's own globals, or else the script's; and calls `after` with the name of each.
---@param walk abut.walk
---@param standard boolean
---@param after? fun(name: any)
local function visit_globals(walk, standard, after)
  for _, name in ipairs(literal.sorted_keys(_G)) do
    if (STANDARD[name] or false) == standard then
      local value = rawget(_G, name)
      if type(value) == "function" then
        walk.meet(_G, name, value)
      end
      walk:visit(value)
      if after then
        after(name)
      end
    end
  end
end

---@param cases table
---@param run function
---@return abut.identity
---@return abut.slot[] file_functions where the sweep holds functions that read or write files
function identity.of(cases, run)
  local words, slots, meet = type(arg) == "table" and arg or {}, watch.collector()
  -- A run may hold this module, as that of compare_bases does, and its state differs from rank to rank.
  local walk = fingerprint.walk({ _G, package, lfs, core, words, identity }, meet)
  local parts = { { "the script", fingerprint.file(words[0] or "") }, { "abut", build_print() } }
  local function close(name)
    parts[#parts + 1] = { name, walk:take() }
  end
  local function close_variable(name)
    close("the variable " .. literal.label(name))
  end
  walk:visit(table.move(words, 1, #words, 1, {}))
  close "the arguments"
  walk:visit(abut, true)
  visit_globals(walk, true)
  close "a library"
  walk:visit(cases)
  close "the cases"
  for i = 1, debug.getinfo(run, "S").what == "C" and 0 or debug.getinfo(run, "u").nups do
    walk:visit_upvalue(run, i)
    close_variable((debug.getupvalue(run, i)))
  end
  visit_globals(walk, false, close_variable)
  walk:visit(run)
  close "the function run"
  walk:visit_unordered(custom_laws())
  close "a custom law"
  return parts, slots
end

--- One fingerprint for one transient. It leaves out the script, which can then be edited at no cost,
--- and the globals, unless there is a Lua law to read them.
---@param m abut.model
---@param options table
---@return string
function identity.of_run(m, options)
  local walk = fingerprint.walk({ _G, package, lfs, core, identity }, function() end)
  local laws = custom_laws()
  walk:visit { build_print(), m, options }
  if laws[1] then
    walk:visit(abut, true)
    visit_globals(walk, false)
    walk:visit_unordered(laws)
  end
  return walk:take()
end

--- The name of the first part that differs, if any does.
---@param now abut.identity
---@param before abut.identity
---@return string?
function identity.change(now, before)
  for i, part in ipairs(now) do
    local old = type(before[i]) == "table" and before[i] or {}
    if part[1] ~= old[1] or part[2] ~= old[2] then
      return part[1]
    end
  end
end

return identity
