local support, folder_with = require "support", require "support.sweeping"

local SIX = [[
abut.sweep { over = { n = { 1, 2, 3, 4, 5, 6 } }, jobs = 1, out = not arg[1] and "t.csv" or nil, run = function(case)
  note(case.n)
  return { y = 1 / case.n }
end }:write "t.csv"]]
local TABLE = "n,y\n1,1\n2,0.5\n3,0.3333333333333333\n4,0.25\n5,0.2\n6,0.16666666666666666\n"

describe("a sweep that was stopped", function()
  it("resumes after Ctrl-C", function()
    local folder = folder_with(SIX)
    local output, status = folder:shell "KILL_AT=4 KILL_AFTER=3 SIGNAL=INT abut run study.lua"
    assert.matches("^study.lua:%d+: abut.sweep: interrupted with 3 cases left; the same command resumes\n$", output)
    assert.same({ 1, false, { 1, 2, 3, 4 } }, { status, folder:has "t.csv", folder:cases_run() })
    assert.equal("sweep: resuming, with 3 of 6 cases from t.csv.journal\n", folder:run())
    assert.same({ TABLE, { 4, 5, 6 } }, { folder:read "t.csv", folder:cases_run() })
  end)

  it("stops the programs that its cases run, when Ctrl-C is typed at a terminal", function()
    local folder = folder_with [[
      abut.sweep { cases = { {} }, out = "t.csv", run = function() os.execute "echo $$ >pid; exec sleep 90" end }]]
    local typist = "until [ -s pid ]; do sleep 0.02; done; printf '\\003'"
    local screen = folder:shell(("(%s) | script -qec 'exec abut run study.lua' /dev/null"):format(typist))
    assert.matches("interrupted with 1 cases left", screen)
    folder:run "timeout 10 sh -c 'while grep -qs ^State:.[^Z] /proc/$(cat pid)/status; do sleep 0.02; done'"
    assert.not_matches("row=", folder:read "t.csv.journal")
  end)

  it("says when the disk is full, and resumes", function()
    local folder = folder_with [[
      abut.sweep { over = { n = { 1, 2, 3, 4 } }, jobs = 1, out = "t.csv", run = function()
        return { text = ("x"):rep(1000) }
      end }]]
    assert.matches("t.csv.journal: File too large", (folder:shell "trap '' XFSZ; ulimit -f 3; abut run study.lua"))
    assert.matches("^sweep: resuming, with 2 of 4 cases", folder:run())
  end)

  it("resumes after kill -9, even without a table", function()
    local folder = folder_with(SIX)
    assert.equal(137, select(2, folder:shell "KILL_AT=5 KILL_AFTER=4 SIGNAL=KILL abut run study.lua bare; exit $?"))
    assert.same({ 1, 2, 3, 4, 5 }, folder:cases_run())
    assert.matches("^sweep: resuming, with 4 of 6 cases", folder:run "abut run study.lua bare")
    assert.same({ TABLE, { 5, 6 } }, { folder:read "t.csv", folder:cases_run() })
    assert.equal("", folder:run "find cache -type f")
  end)

  it("runs again the cases whose lines are damaged or cut short", function()
    local folder = folder_with(SIX)
    folder:run "abut run study.lua && rm log"
    folder:write("t.csv.journal", folder:read "t.csv.journal":gsub("0%.5", "0.7"):sub(1, -6))
    folder:run "abut run study.lua && abut run study.lua"
    assert.same({ TABLE, { 2, 6 } }, { folder:read "t.csv", folder:cases_run() })
  end)

  it("tries again the cases that failed", function()
    local folder = folder_with [[
      abut.sweep { over = { n = { 1, 2, 3 } }, out = "t.csv", run = function(case)
        note(case.n)
        assert(os.getenv "FAIL" ~= tostring(case.n))
      end }]]
    folder:run "FAIL=2 abut run study.lua && rm log && abut run study.lua"
    assert.same({ "n\n1\n2\n3\n", { 2 } }, { folder:read "t.csv", folder:cases_run() })
  end)

  it("is not run by two processes at once", function()
    local folder = folder_with [[
      abut.sweep { cases = { {} }, out = "t.csv", run = function() os.execute "abut run study.lua" end }]]
    assert.matches("t.csv.journal: another process is running this sweep", folder:run())
  end)

  it("opens version 1 of the journal, reads version 2, and refuses a later one", function()
    local folder = folder_with(SIX)
    folder:write("t.csv.journal", support.read "tests/lua/samples/journal-1.txt")
    assert.equal("sweep: starting afresh, as abut changed\n", folder:run())
    assert.same({ TABLE, { 1, 2, 3, 4, 5, 6 } }, { folder:read "t.csv", folder:cases_run() })
    assert.matches("^sweep: resuming, with 6 of 6", folder:run())
    local job = { print = ("ab"):rep(16), count = 4, keys = { "a1", "a2", "a3", "a4" } }
    local rows = require "abut.sweep.journal".peek("tests/lua/samples/journal-2.txt", job).rows
    assert.same({ { y = 1.5 }, { error = "no good" } }, rows)
    folder:write("t.csv.journal", "abut journal 3 {}\n")
    assert.matches("t.csv.journal: a later abut wrote this journal", (folder:shell "abut run study.lua"))
  end)
end)

describe("a sweep starts afresh, and says so, after a change in", function()
  local folder
  local STUDY = [[
    local read_motion, open, helper = abut.read_motion, io.open, require "helper"
    local early = abut.read_motion("early.txt", { dt = 0.01, unit = "g" })
    local m = abut.model {}
    m:link { name = "s", first = m:dof { name = "x", mass = 1 }, law = dofile "law.lua" }
    SCALE = dofile "global.lua"
    abut.sweep { cases = dofile "cases.lua", out = "t.csv", run = function(case)
      note(case.n)
      local scratch = os.tmpname()
      abut.write_file(scratch, tostring(os.clock()))
      assert(open(scratch)):close()
      os.remove(scratch)
      local r = abut.transient(m, { velocity = { 1 }, duration = 0.1 })
      return {
        early = early:pga(), late = read_motion("late.txt", { dt = 0.01, unit = "g" }):pga(), force = r:peak "s.force",
        folder = #abut.read_motions("records", { dt = 0.01, unit = "g" }), text = open "text.txt":read "a",
        helper = helper.get(), lazy = require "lazy", scale = SCALE, word = arg[1], script = 1,
      }
    end }]]
  local LAW = "return require 'abut'.law.custom { force = function(d) return %d * d end }"
  local HELPER = "local x = %d return { get = function() return x end }"

  local function starts_afresh(what)
    local before = folder:read "t.csv"
    assert.equal(("sweep: starting afresh, as %s changed\n"):format(what), folder:run "abut run study.lua $(<word)")
    assert.same({ 1, 2 }, folder:cases_run())
    assert.not_equal(before, folder:read "t.csv")
  end

  setup(function()
    folder = folder_with(STUDY)
    for _, name in ipairs { "early", "late", "records/a", "text" } do folder:write(name .. ".txt", "0\n1\n0\n") end
    for _, name in ipairs { "global.lua", "lazy.lua" } do folder:write(name, "return 1") end
    folder:write("law.lua", LAW:format(100))
    folder:write("helper.lua", HELPER:format(1))
    folder:write("cases.lua", "return { { n = 1 }, { n = 2 } }")
    assert.equal("", folder:run "echo a >word && abut run study.lua a && rm log")
  end)

  it("nothing but the files' dates", function()
    local output = folder:run "touch * && abut run study.lua a"
    assert.same({ "sweep: resuming, with 2 of 2 cases from t.csv.journal\n", {} }, { output, folder:cases_run() })
  end)

  it("the function run", function()
    folder:study((STUDY:gsub("script = 1", "script = 2")))
    starts_afresh "the function run"
  end)

  for _, change in ipairs {
    { "an argument", "word", "b", "the arguments" },
    { "a record read before it", "early.txt", "0\n2\n0\n", "the variable early" },
    { "a record read inside run", "late.txt", "0\n2\n0\n", "late.txt" },
    { "a folder read inside run", "records/b.txt", "0\n2\n0\n", "records" },
    { "a file opened inside run", "text.txt", "other", "text.txt" },
    { "a custom law", "law.lua", LAW:format(200), "a custom law" },
    { "a module", "helper.lua", HELPER:format(2), "a global or a module" },
    { "a module required inside run", "lazy.lua", "return 2", "./lazy.lua" },
    { "a global", "global.lua", "return 2", "the variable SCALE" },
  } do
    it(change[1], function()
      folder:write(change[2], change[3])
      starts_afresh(change[4])
    end)
  end
end)

describe("a sweep's fingerprint", function()
  it("does not depend on addresses, or on what earlier rows the collector has freed", function()
    local folder = folder_with [[
      local motions, weights, random = {}, {}, abut.random(1)
      for i = 1, 9 do
        motions[i] = abut.motion { dt = 0.01, values = { 0, i } }
        weights[ motions[i] ] = i
      end
      weights.itself = weights
      for _ = 1, tonumber(os.getenv "LITTER") do abut.rows({ {} }, { "a" }) end
      local earlier = abut.rows { { a = 1 } }
      abut.sweep { over = { motion = motions }, out = "t.csv", run = function(case)
        return { w = weights[case.motion], a = earlier[1].a, r = type(random) }
      end }]]
    assert.matches("^sweep: resuming, with 9 of 9", folder:run "for n in 0 9; do LITTER=$n abut run study.lua; done")
  end)
end)
