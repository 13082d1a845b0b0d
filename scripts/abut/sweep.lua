--- Sweeps: one function over many cases, in forked workers, with a journal to resume from.
local abut, core, lfs = require "abut", require "abut.core", require "lfs"
local Journal, list_cases = require "abut.sweep.journal", require "abut.sweep.cases"
local fingerprint, literal = require "abut.sweep.fingerprint", require "abut.literal"

local files_read -- in a worker: those that the present case was the first to read

--- Runs one case in a worker, and returns its entry for the journal.
---@param run fun(case: table): table?
---@param case table
---@param number integer
---@return string
local function attempt(run, case, number)
  if not files_read then fingerprint.watch_reads(function(path, print) files_read[path] = print end) end
  files_read = {}
  math.randomseed(number)
  local succeeded, row = pcall(function()
    return literal.write(abut.expect("abut.sweep", "what run returns", run(case) or {}, "table"), "the row")
  end)
  if not succeeded then row = literal.write({ error = tostring(row) }, "the error") end
  return ("{row=%s%s}"):format(row, next(files_read) and ",files=" .. literal.write(files_read, "files") or "")
end

---@param options abut.sweep_options
---@return table<string, string>
local function identify(options)
  local words = type(arg) == "table" and arg or {}
  return {
    script = fingerprint.file(words[0] or ""),
    arguments = fingerprint.value(table.move(words, 1, #words, 1, {})),
    cases = fingerprint.value(options.over or options.cases),
    kernel = fingerprint.kernel(),
    inputs = fingerprint.value { options.run, fingerprint.custom_laws() },
  }
end

--- Beside the table; or, for a sweep without one, in the user's cache, named for where it is called.
---@param options abut.sweep_options
---@return string
local function journal_path(options)
  if options.out then return options.out .. ".journal" end
  local run = debug.getinfo(options.run, "S")
  local cache = os.getenv "XDG_CACHE_HOME" or (os.getenv "HOME" or ".") .. "/.cache"
  local name = core.digest(("%s %s %d"):format(lfs.currentdir(), run.source, run.linedefined))
  return ("%s/abut/%s.journal"):format(cache, name)
end

--- Runs the cases that `rows` lacks.
---@param options abut.sweep_options
---@param count integer
---@param case_of fun(number: integer): table
---@param rows table<integer, table>
---@param journal abut.journal
local function complete(options, count, case_of, rows, journal)
  local pending, began, done = {}, abut.clock(), 0
  for number = 1, count do pending[#pending + 1] = not rows[number] and number or nil end
  if #pending < count then
    io.stderr:write(("sweep: resuming, with %d of %d cases from %s\n"):format(count - #pending, count, journal.path))
  end
  local pool <close> = core.pool(#pending, options.jobs or core.cores(), function(k)
    return attempt(options.run, case_of(pending[k]), pending[k])
  end)
  for k, entry, death in pool.next, pool do
    if not k then
      core.progress()
      abut.fail("abut.sweep", ("interrupted with %d cases left; the same command resumes"):format(#pending - done))
    end
    entry = entry or literal.write({ row = { error = death } }, "the error")
    journal:add(pending[k], entry)
    rows[pending[k]], done = literal.read(entry).row, done + 1
    core.progress("sweep", done / #pending, began)
  end
  core.progress()
end

---@param rows abut.rows
local function report_failures(rows)
  local failed = rows:filter(function(row) return row.error end)
  if #failed == 0 then return end
  io.stderr:write(("sweep: %d of %d cases failed; the first: %s\n"):format(#failed, #rows, failed[1].error))
end

---@class abut.sweep_options
---@field over? table<string, any[]> factors, of which every combination is a case
---@field cases? table[] or the cases themselves
---@field run fun(case: table): table? returns the fields to add to the case's row
---@field out? string a CSV file to write
---@field jobs? integer workers; one for each core by default

--- One row a case, in order: its own fields and what `run` returned, or `error`.
---@param options abut.sweep_options
---@return abut.rows
function abut.sweep(options)
  options = abut.options("abut.sweep", options, {
    over = "table?", cases = "table[]?", run = "function", out = "string?", jobs = "count?",
  })
  local count, case_of = list_cases(options)
  local opened, rows = Journal.open(journal_path(options), identify(options), options.out ~= nil)
  local journal <close> = opened
  complete(options, count, case_of, rows, journal)
  for number = 1, count do
    local row = case_of(number)
    for key, value in pairs(rows[number] or { error = "its worker died" }) do row[key] = value end
    rows[number] = row
  end
  rows = abut.rows(rows, count > 0 and literal.sorted_keys(case_of(1)) or nil)
  if options.out then rows:write(options.out) elseif journal.file then os.remove(journal.path) end
  report_failures(rows)
  return rows
end
