local folder_with = require "support.sweeping"

-- A study whose sweep has these parts.
local function study(parts)
  return ([[
    %s
    abut.sweep { over = { n = { %s } }, out = "t.csv", jobs = 1, %s run = function(case)
      note(case.n)
      return { y = %s }
    end }]]):format(parts.before or "", parts.values or "1, 2", parts.options or "", parts.y or "case.n")
end

-- Runs a version of the study, and returns the cases that it ran.
local function cases_of(folder, parts)
  folder:study(study(parts))
  folder:run()
  return folder:cases_run()
end

local function after_edit(first, second)
  local folder = folder_with ""
  cases_of(folder, first)
  return cases_of(folder, second), folder
end

describe("a sweep repeats nothing after", function()
  for what, edit in pairs {
    ["new lines, locals and globals"] = { "local k = 2", "\n\nlocal a, b = 1, 2 TITLE = 'x'\nlocal k = 2", "k" },
    ["a change in a field that run does not read"] = {
      "local o = { k = 2 }",
      "local o = { k = 2, title = 'x' }",
      "o.k",
    },
    ["a function that it calls has moved"] = {
      "local function f() return function() return K end end K = 1",
      "K = 1 L = 2\n\nlocal function f()\nreturn function()\nreturn K end end",
      "f()()",
    },
  } do
    it(what, function()
      assert.same({}, (after_edit({ before = edit[1], y = edit[3] }, { before = edit[2], y = edit[3] })))
    end)
  end

  it("an edit is undone, or a value comes back", function()
    local ran, folder = after_edit({ values = "1, 2, 3" }, { values = "3, 4" })
    assert.same({ { 4 }, "n,y\n3,3\n4,4\n" }, { ran, folder:read "t.csv" })
    assert.same({ 1, 2 }, cases_of(folder, { y = "-case.n" }))
    assert.same({}, cases_of(folder, { values = "1, 2, 3, 4" }))
    cases_of(folder, { y = "0" })
    assert.equal("2\n", folder:run "grep ^abut t.csv.journal | sort -u | wc -l")
  end)

  it("a run in which every case fails", function()
    local _, folder = after_edit({}, { y = "case.m * 2" })
    assert.matches("2 of 2 cases failed.*t.csv is left as it was", folder:run "abut run study.lua && rm log")
    cases_of(folder, { y = "case.k * 2" })
    assert.same({ "n,y\n1,1\n2,2\n", {} }, { folder:read "t.csv", cases_of(folder, {}) })
  end)
end)

describe("a sweep serves nothing stale after a change in", function()
  local LAWS =
    "local function law(k) return abut.law.custom { force = function(d) return k * d end } end A, B = law(1), law(2)"
  for what, edit in pairs {
    ["a global, read by a function within a function"] = {
      "K = %d local function f() return (function() return K end)() end",
      "f()",
    },
    ["a global, read by a computed name"] = { "K1 = %d", "_ENV['K' .. 1]" },
    ["a global, read by loaded code"] = { "K = %d", "load 'return K'()" },
    ["a field, read by a computed name"] = { "local o = { k1 = %d }", "o['k' .. 1]" },
    ["an inherited field"] = { "local o = setmetatable({}, { __index = { k = %d } })", "o.k" },
    ["a module's state"] = { "package.loaded.mine = { k = %d }", "require 'mine'.k" },
    ["which C function a name holds"] = { "local f = ({ math.sin, math.cos })[%d]", "f(1)" },
    ["which method a name holds"] = { "local f = abut.eye(1)[({ 'max', 'min' })[%d]]", "f(abut.eye(2))" },
    ["a coroutine"] = { "local f = coroutine.wrap(function() while true do coroutine.yield(%d) end end)", "f()" },
    ["a library"] = { "function math.mine() return %d end", "math.mine()" },
    ["which custom law a name holds"] = { LAWS .. " local l = ({ A, B })[%d]", "tostring(l) and 1" },
    ["a custom law's memory"] = { "local l = abut.law.custom { memory = %d, force = math.abs }", "tostring(l) and 1" },
  } do
    it(what, function()
      local ran = after_edit({ before = edit[1]:format(1), y = edit[2] }, { before = edit[1]:format(2), y = edit[2] })
      assert.same({ 1, 2 }, ran)
    end)
  end

  it("the number of a case that draws random numbers", function()
    local drawn = { values = "1, 5, 2, 2", y = "math.random()" }
    local ran, folder = after_edit({ y = drawn.y }, drawn)
    local fresh = folder_with(study(drawn))
    fresh:run()
    assert.same({ { 2, 2, 5 }, fresh:read "t.csv" }, { ran, folder:read "t.csv" })
  end)

  local function after_writing(files, parts, name, text)
    local folder = folder_with ""
    for path, contents in pairs(files) do
      folder:write(path, contents)
    end
    cases_of(folder, parts)
    assert.same({}, cases_of(folder, parts))
    folder:write(name, text)
    return { cases_of(folder, parts), folder:read "t.csv" }
  end

  it("one case's file, which costs that case alone", function()
    local parts = { y = "io.open(case.n .. '.txt'):read 'n'" }
    assert.same({ { 2 }, "n,y\n1,7\n2,9\n" }, after_writing({ ["1.txt"] = "7", ["2.txt"] = "8" }, parts, "2.txt", "9"))
  end)

  it("a file that one case read and kept for the others", function()
    local parts = { before = "local k local function f() k = k or io.open 'k':read 'n' return k end", y = "f()" }
    assert.same({ { 1, 2 }, "n,y\n1,9\n2,9\n" }, after_writing({ k = "7" }, parts, "k", "9"))
  end)

  it("a file that a sweep within a case read", function()
    local parts = { y = "abut.sweep { cases = { {} }, run = function() return { k = io.open 'k':read 'n' } end }[1].k" }
    assert.same({ { 1, 2 }, "n,y\n1,9\n2,9\n" }, after_writing({ k = "7" }, parts, "k", "9"))
  end)

  it("a file that a deck includes, at any depth", function()
    local nodes = "*NODE\n1,0,0,0\n2,%d,0,0\n3,0,1,0\n4,0,0,1\n"
    local files = {
      ["decks/a.inp"] = '*Include, Input = "in parts/b.inp"\n*ELEMENT,TYPE=C3D4\n1,1,2,3,4\n',
      ["decks/in parts/b.inp"] = "*INCLUDE,INPUT=c.inp\r\n",
      ["decks/in parts/c.inp"] = nodes:format(1),
    }
    local parts = { y = "abut.read_mesh 'decks/a.inp'.points:max()" }
    assert.same({ { 1, 2 }, "n,y\n1,3\n2,3\n" }, after_writing(files, parts, "decks/in parts/c.inp", nodes:format(3)))
  end)

  it("a file that Nastran's INCLUDE names, from the main file's folder", function()
    local grids = "GRID,1\nGRID,2,,%d.\n"
    local files = {
      ["decks/a.bdf"] = "INCLUDE 'parts/\n  b.bdf'\nCBAR,1,1,1,2\n",
      ["decks/parts/b.bdf"] = "include parts/c.bdf\n",
      ["decks/parts/c.bdf"] = grids:format(1),
    }
    local parts = { y = "abut.read_mesh 'decks/a.bdf'.points:max()" }
    assert.same({ { 1, 2 }, "n,y\n1,3\n2,3\n" }, after_writing(files, parts, "decks/parts/c.bdf", grids:format(3)))
  end)
end)

describe("a case that fails", function()
  it("by its timeout is a row, and takes its programs with it", function()
    local hang = "case.n == 1 and os.execute 'sleep 90 & echo $! >pid; wait' or case.n"
    local folder = folder_with(study { y = hang, options = "timeout = 1.5," })
    folder:run()
    assert.equal("n,y,error\n1,,timed out after 1.5 s\n2,2,\n", folder:read "t.csv")
    folder:run "timeout 10 sh -c 'while grep -qs ^State:.[^Z] /proc/$(cat pid)/status; do sleep 0.02; done'"
  end)

  it("can end the study, with its traceback, and keep the cases before it", function()
    local parts =
      { before = "local function f(n) return n // (n - 2) end", y = "f(case.n)", options = "on_error = 'stop'," }
    local folder = folder_with(study(parts))
    local output, status = folder:shell "abut run study.lua"
    assert.matches(
      "abut.sweep: case 2 %(n = 2%) failed: study.lua:%d+: .*\nstack traceback:\n\tstudy.lua:%d+: in upvalue 'f'",
      output
    )
    assert.same({ 1, false, { 1, 2 } }, { status, folder:has "t.csv", folder:cases_run() })
    parts.values = "1, 3"
    assert.same({ 3 }, cases_of(folder, parts))
  end)
end)
