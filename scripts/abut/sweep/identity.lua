--- What a sweep, a case or a kept run is: a fingerprint of each thing that its results can depend on. Private.
local abut = require "abut"
local core = require "abut.core"
local lfs = require "lfs"
local fingerprint = require "abut.sweep.fingerprint"
local literal = require "abut.util.literal"
local Walk = require "abut.sweep.walk"

local identity = {}

---@alias abut.identity [string, string][] what each part is called in a message, and its fingerprint

--- The Lua laws that are alive, which a model's own fingerprint cannot see.
---@return table[]
local function custom_laws()
  local definitions = {}
  for _ = 1, next(core.custom_laws) and 2 or 0 do
    collectgarbage()
  end -- a law may hold another
  for _, entry in pairs(core.custom_laws) do
    if type(entry) == "table" then
      local definition = {}
      for key, value in pairs(entry) do
        definition[key] = type(value) ~= "thread" and value or nil
      end
      definitions[#definitions + 1] = definition
    end
  end
  return definitions
end

--- For what no walk can read, the text that made it has to serve.
---@param walk abut.walk
local function visit_script(walk)
  local words = type(arg) == "table" and arg or {}
  walk:add(fingerprint.file(words[0] or ""))
  walk:visit(table.move(words, 1, #words, 1, {}))
end

--- Code that is loaded later can read any global, and any module.
---@param walk abut.walk
local function visit_everything(walk)
  walk:visit_table(_G)
  walk:visit(package.path)
  for _, name in ipairs(literal.sorted_keys(package.loaded)) do
    if not tostring(name):find "^abut%." then
      walk:visit_field(package.loaded, name)
    end
  end
end

local LOADERS = {}
for _, value in ipairs { _G, package, require, load, loadfile, dofile } do
  LOADERS[value] = true
end

--- Adds, once, what else a function can read when it has this value.
---@param walk abut.walk
---@param value any
---@param is_opaque boolean
local function beyond(walk, value, is_opaque)
  local visit = (is_opaque or value == abut.args) and visit_script or LOADERS[value] and visit_everything
  if visit and not walk.seen[visit] then
    walk.seen[visit] = 0
    visit(walk)
  end
end

local STANDARD = [[assert collectgarbage coroutine debug dofile error getmetatable io ipairs load loadfile math next os
  pairs pcall print rawequal rawget rawlen rawset require select setmetatable string table tonumber tostring type
  utf8 warn xpcall]]

--- A walk that has been through abut's library and Lua's, either of which a script may have changed.
---@param meet fun(holder: table|function, key: any, f: function)
---@return abut.walk
local function walk_libraries(meet)
  -- A run may hold this module, as that of compare_bases does, and its state differs from rank to rank.
  local walk = Walk.new({ _G, package, core.custom_laws, identity }, meet)
  for _, library in ipairs { abut, core, lfs } do
    walk:visit(library, true)
  end
  for name in STANDARD:gmatch "%S+" do
    walk:visit_field(_G, name, true)
  end
  walk.beyond = beyond
  return walk
end

--- Visits all that `run` can reach.
---@param walk abut.walk
---@param run function
---@param laws table[]
---@return abut.identity
local function parts_of(walk, run, laws)
  local parts = {}
  local function close(name)
    parts[#parts + 1] = { name, walk:take() }
  end
  if debug.getinfo(run, "S").what == "C" then
    walk:visit(run)
  else
    walk:visit_closure(run, function(name)
      local is_loader = LOADERS[rawget(_G, name) or false]
      close(is_loader and "a global or a module" or name == "arg" and "the arguments" or "the variable " .. name)
    end)
  end
  close "the function run"
  walk:visit_unordered(laws)
  close "a custom law"
  if laws[2] then -- a model does not say which of them it holds
    visit_script(walk)
    close "the script"
  end
  return parts
end

--- A function that gives the fingerprint of a case. What many cases share is read once.
---@param walk abut.walk
---@return fun(case: table): string
local function case_printer(walk)
  local known = {}
  local function print_of(value)
    if Walk.PLAIN[type(value)] then
      return ("%q"):format(value)
    end
    known[value] = known[value] or walk:print_of(value)
    return known[value]
  end
  return function(case)
    local fields = {}
    for key, value in pairs(case) do
      fields[#fields + 1] = print_of(key) .. "=" .. print_of(value)
    end
    table.sort(fields)
    return core.digest(table.concat(fields, ","))
  end
end

--- Cases that are alike are told apart by their order.
---@param job abut.sweep_job
---@param print_of fun(case: table): string
---@return string[]
local function keys_of(job, print_of)
  local keys = {}
  local copies = {}
  for number = 1, job.count do
    local print = print_of(job.case_of(number))
    copies[print] = (copies[print] or 0) + 1
    keys[number] = copies[print] == 1 and print or core.digest(print .. copies[print])
  end
  return keys
end

--- Gives a job its `identity` and `print`, its cases' `keys`, and `state_of`.
---@param job abut.sweep_job
---@param meet fun(holder: table|function, key: any, f: function) told where the sweep holds each function
function identity.describe(job, meet)
  local libraries = walk_libraries(meet)
  local laws = custom_laws()
  local walk = libraries:branch()
  job.identity = parts_of(walk, job.run, laws)
  table.insert(job.identity, 1, { "abut", fingerprint.build() })
  table.insert(job.identity, 2, { "a library", libraries:take() })
  job.print = ""
  for _, part in ipairs(job.identity) do
    job.print = core.digest(job.print .. part[2])
  end
  job.keys = keys_of(job, case_printer(walk))
  function job.state_of(case)
    local now = libraries:branch()
    now.meet = function() end
    now:visit { job.run, case, laws }
    return now:take()
  end
end

--- What processes that share a sweep must agree on.
---@param job abut.sweep_job
---@return abut.identity
function identity.with_cases(job)
  local parts = table.move(job.identity, 1, #job.identity, 1, {})
  parts[#parts + 1] = { "the cases", core.digest(table.concat(job.keys)) }
  return parts
end

--- One fingerprint for one transient.
---@param m abut.model
---@param options table
---@return string
function identity.of_run(m, options)
  -- The libraries are passed over, not visited: a basis that is added to one may hold the model too.
  local walk = Walk.new({ _G, package, core.custom_laws, identity, abut, core, lfs, math }, function() end)
  walk.beyond = beyond
  walk:visit { fingerprint.build(), m, options }
  walk:visit_unordered(custom_laws())
  return walk:take()
end

--- The name of the first part that differs, if any does.
---@param now abut.identity
---@param before abut.identity
---@return string?
function identity.change(now, before)
  for i, part in ipairs(now) do
    local old = type(before[i]) == "table" and before[i] or {}
    if part[1] ~= old[1] then
      return "the function run"
    end
    if part[2] ~= old[2] then
      return part[1]
    end
  end
end

return identity
