local abut, support, folder_with = require "abut", require "support", require "support.sweeping"

describe("abut.sweep", function()
  it("gives a row a case, in the order of the factors' names", function()
    local folder = folder_with [[
      abut.sweep { over = { law = { "a", "b" }, gap = abut.vector { 0.1, 0.25 } }, out = "deep/t.csv",
        run = function(case) return { twice = 2 * case.gap, list = abut.vector { 1, 2 } } end }]]
    assert.equal("", folder:run())
    assert.equal('gap,law,list,twice\n0.1,a,"{1.0,2.0}",0.2\n0.1,b,"{1.0,2.0}",0.2\n'
      .. '0.25,a,"{1.0,2.0}",0.5\n0.25,b,"{1.0,2.0}",0.5\n', folder:read "deep/t.csv")
  end)

  it("gives the same bytes for any number of jobs", function()
    local folder = folder_with [[
      local A = abut.zeros(150, 150):map(function(_, i) return math.sin(i) end) + 9 * abut.eye(150)
      local m = abut.model {}
      m:link { name = "stop", first = m:dof { name = "ball", mass = 1 }, law = abut.law.hertz { kh = 1e6 } }
      local speeds = {}
      for i = 1, 24 do speeds[i] = i / 7 end
      abut.sweep { over = { speed = speeds }, jobs = tonumber(arg[1]), out = arg[1] .. ".csv", run = function(case)
        local r = abut.transient(m, { velocity = { -case.speed }, duration = 0.05 })
        return { force = r:peak "stop.force", noise = math.random(), norm = (A * A * case.speed):norm() }
      end }]]
    assert.equal("", folder:run "for jobs in 1 2 5; do abut run study.lua $jobs; done")
    assert.equal(folder:read "1.csv", folder:read "2.csv")
    assert.equal(folder:read "1.csv", folder:read "5.csv")
    local force = tonumber(folder:read "1.csv":match "\n1,([^,]*)")
    support.near(force, 1e6 * (1.25 / 1e6) ^ 0.6, 1e-3, "Hertz's peak force")
  end)

  it("returns every value exactly, however large the row", function()
    local row = { 0.1 + 0.2, -0.0, 5e-324, 1e308, 2.0, math.mininteger, false, 'a"\n\r\0\\\255', { x = { [2.5] = 1 } } }
    row.long = ("x"):rep(300000)
    local got = abut.sweep { cases = { {} }, run = function() return row end, out = support.file "exact.csv" }[1]
    assert.same(row, got)
    assert.same({ -math.huge, "float", "integer" }, { 1 / got[2], math.type(got[5]), math.type(got[6]) })
  end)

  it("keeps the case's own objects when run returns the case", function()
    local motion, m = abut.motion { dt = 1, values = { 0, 2 } }, abut.model {}
    local rows = abut.sweep { cases = { { motion = motion, m = m } }, out = support.file "own.csv", run = function(case)
      case.pga = case.motion:pga()
      return case
    end }
    assert(rows[1].motion == motion and rows[1].m == m and rows[1].pga == 2)
  end)

  it("brings the units of peaks back from its workers", function()
    local m = abut.model { M = { { 1 } }, K = { { 4 } } }:output { name = "u", dof = 1, unit = "m" }
    local rows = abut.sweep { over = { v = { 0.01, 0.02 } }, out = support.file "units.csv", run = function(case)
      return abut.transient(m, { velocity = { case.v }, duration = 2 }):peaks()
    end }
    assert.matches("%([cm]m%)", rows:plot { x = "v", y = "u" }:render "svg")
  end)

  it("makes a row of each failure, and goes on", function()
    local folder = folder_with [[
      local ways = {
        function() error("no good", 0) end, function() error { code = 7 } end, function() return { y = 0 / 0 } end,
        function() return { y = print } end, function() return { error = 0.01 } end, function() os.exit(3) end,
        function() os.execute "kill -9 $PPID" end, function() return { y = 1 } end, function() end,
        function() return 5 end,
      }
      local rows = abut.sweep { over = { way = ways }, jobs = 1, run = function(case) return case.way() end }
      for _, row in ipairs(rows) do print(row.error or row.y) end]]
    local output = folder:run "abut run study.lua 2>messages"
    assert.equal(table.concat({
      "no good", '{["code"]=7}', "y is NaN, which a row cannot hold", "y is a function, which a row cannot hold",
      "the field 'error' is kept for a failure's message; use another name", "the worker exited with status 3",
      "the worker died: Killed (signal 9)", "1", "nil", "abut.sweep: what run returns must be a table, not 5\n",
    }, "\n"), (output:gsub("study.lua:%d+: ", "")))
    assert.equal("sweep: 8 of 10 cases failed; the first: no good\n", folder:read "messages")
  end)

  it("factorises in its workers after the parent has", function()
    local K = support.chain(3000, 1, 1)
    local load = abut.zeros(3000, 1):map(function(_, i) return i == 3000 and 1 or 0 end)
    K:solve(load)
    local rows = abut.sweep { over = { k = { 1, 2 } }, out = support.file "chain.csv", run = function(case)
      return { tip = (case.k * K):solve(load)[3000] }
    end }
    support.near(rows:column "tip", { 3000, 1500 }, 1e-8)
  end)

  it("runs no cases, and a sweep within a case", function()
    local folder = folder_with [[
      print(#abut.sweep { cases = {}, run = print })
      print(table.unpack(abut.sweep { over = { a = { 1, 2, 3 } }, run = function(outer)
        local inner = abut.sweep { over = { b = { 10, 20 } }, run = function(case) return { y = outer.a * case.b } end }
        return { mean = inner:summarise "y".mean }
      end }:column "mean"))]]
    assert.equal("0\n15.0\t30.0\t45.0\n", folder:run "abut run study.lua && find cache -type f")
  end)

  it("refuses what it cannot run", function()
    local function refuses(text, options)
      options.run = options.run or print
      support.fails(text, abut.sweep, options)
    end
    refuses("give either over or cases", {})
    refuses("give either over or cases", { over = {}, cases = {} })
    refuses("over.gap is empty", { over = { gap = {} } })
    refuses("over.gap must be a list of values", { over = { gap = 0.1 } })
    refuses("over.wall must be a list of values", { over = { wall = { mass = 1 } } })
    local many = abut.range(1, 4000)
    refuses("16000000 cases are over the limit of 10000000", { over = { a = many, b = many } })
    refuses("did you mean 'jobs'", { cases = {}, job = 2 })
    refuses("jobs must be", { cases = {}, jobs = 0 })
    refuses("jobs is at most 1024", { cases = {}, jobs = 5000 })
    refuses("'error' is kept for failures", { over = { error = { 1 } } })
    refuses("out must name a file", { cases = {}, out = support.root })
    refuses("Not a directory", { cases = {}, out = support.file("plain", "") .. "/t.csv" })
  end)

  it("shows the time left at a terminal, and nothing in a pipe", function()
    local folder = folder_with [[
      abut.sweep { over = { n = { 1, 2, 3, 4 } }, jobs = 1, run = function() os.execute "sleep 0.2" end }]]
    assert.equal("", folder:run())
    local screen = folder:run "script -qec 'abut run study.lua' /dev/null </dev/null"
    assert.matches("sweep %[#+%.+%] +%d+%%, %d+ s left", screen)
    assert.matches("\r\27%[K$", screen)
  end)
end)
