--- The unreduced runs of a comparison, kept in files for as long as nothing that they depend on
--- changes. Private.
local abut = require "abut"
local lfs = require "lfs"
local identity = require "abut.sweep.identity"
local literal = require "abut.util.literal"
local reference = {}

---@class abut.timed_run
---@field time abut.matrix
---@field histories table<string, abut.matrix>
---@field method string
---@field seconds number of processor time

---@param m abut.model
---@param options table
---@return abut.timed_run
---@return abut.result
function reference.timed(m, options)
  local began = os.clock()
  local result = abut.transient(m, options)
  local run = { seconds = math.max(os.clock() - began, 1e-6), time = result.time, method = result.stats.method }
  run.histories = {}
  for _, name in ipairs(result.outputs) do
    run.histories[name] = result:history(name)
  end
  return run, result
end

--- Runs, side by side, the loads that the folder has no run for.
---@param m abut.model
---@param loads table<string, table>
---@param folder string
---@param jobs? integer
---@return table<string, abut.timed_run>
function reference.runs(m, loads, folder, jobs)
  local paths, runs = {}, {}
  for name, load in pairs(loads) do
    paths[name] = ("%s/%s.h5"):format(folder, identity.of_run(m, load))
  end
  local function keep(case)
    local path = paths[case.load]
    if not lfs.attributes(path) then
      abut.save(path, (reference.timed(m, loads[case.load])))
    end
  end
  -- Every load is a case, kept or not: shards and ranks must find one sweep, whatever the others have saved.
  for _, row in ipairs(abut.sweep { over = { load = literal.sorted_keys(loads) }, run = keep, jobs = jobs }) do
    if row.error then
      abut.fail("abut.compare_bases", ("the reference for '%s': %s"):format(row.load, row.error))
    end
  end
  for name, path in pairs(paths) do
    runs[name] = abut.load(path)
  end
  return runs
end

return reference
