-- Runs specs where there is no busted, as in conda-forge. It has only the words that the specs use.
local lfs = require "lfs"

local counts = { successes = 0, failures = 0, pending = 0 }
local block -- the file or the `describe` that is being read
local filter = ""

local function new_block(name, body)
  return { name = name, body = body, parent = block, setup = {}, before_each = {}, teardown = {} }
end

local function full_name(item)
  local outer = item.parent and item.parent.parent and full_name(item.parent)
  return outer and outer .. " " .. item.name or item.name
end

local function attempt(item, call)
  local finished, cause = xpcall(call, debug.traceback)
  if finished then
    return true
  end
  counts.failures = counts.failures + 1
  print(("\nFailure: %s\n%s"):format(full_name(item), cause))
end

local function call_each(hooks)
  for _, hook in ipairs(hooks) do
    hook()
  end
end

local function prepare(outer)
  if outer.parent then
    prepare(outer.parent)
  end
  call_each(outer.before_each)
end

local function run_test(test)
  if not full_name(test):find(filter) then
    return
  end
  local passed = attempt(test, function()
    prepare(test.parent)
    test.test()
  end)
  if passed then
    counts.successes = counts.successes + 1
  end
end

-- As in busted, a block is read to its end before anything in it is run.
local function run_block(current)
  block = current
  if not (attempt(current, current.body) and attempt(current, function()
    call_each(current.setup)
  end)) then
    return
  end
  for _, item in ipairs(current) do
    local run = item.test and run_test or run_block
    run(item)
  end
  attempt(current, function()
    call_each(current.teardown)
  end)
end

local words = { assert = require "support.assertions" }
function words.describe(name, body)
  table.insert(block, new_block(name, body))
end
function words.it(name, test)
  table.insert(block, { name = name, test = test, parent = block })
end
function words.pending(name)
  counts.pending = counts.pending + 1
  print("Pending: " .. name)
end
for _, hook in ipairs { "setup", "before_each", "teardown" } do
  words[hook] = function(call)
    table.insert(block[hook], call)
  end
end

local function add_specs(paths, path)
  if lfs.attributes(path, "mode") ~= "directory" then
    return table.insert(paths, path)
  end
  for name in lfs.dir(path) do
    local inner = path .. "/" .. name
    local is_folder = name:find "^%w" and lfs.attributes(inner, "mode") == "directory"
    if is_folder or name:find "_spec%.lua$" then
      add_specs(paths, inner)
    end
  end
end

-- Takes files, folders and `--filter PATTERN`; returns whether any test ran and none failed.
return function(arguments)
  local paths = {}
  for i, word in ipairs(arguments) do
    local pattern = arguments[i - 1] == "--filter" and word or word:match "^%-%-filter=(.*)"
    filter = pattern or filter
    if not pattern and word ~= "--filter" then
      add_specs(paths, word)
    end
  end
  table.sort(paths)
  for _, path in ipairs(paths) do
    print(path)
    io.flush()
    block = nil
    run_block(new_block(path, function()
      local globals = setmetatable({}, {
        __index = function(_, name)
          return words[name] or _G[name]
        end,
      })
      assert(loadfile(path, "t", globals))()
    end))
  end
  print(("%d successes / %d failures / %d pending"):format(counts.successes, counts.failures, counts.pending))
  return counts.failures == 0 and counts.successes > 0
end
