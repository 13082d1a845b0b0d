local abut, support = require "abut", require "support"

describe("abut.sample", function()
  local OF =
    { u = { uniform = { 2, 7 } }, n = { normal = { 10, 2 } }, l = { lognormal = { 3, 0.4 } }, w = { "a", "b" } }

  it("has one case in each slice, and the quantiles of each distribution", function()
    local cases = abut.sample { count = 4000, of = OF }
    local function sorted(name)
      local values = cases:column(name)
      table.sort(values)
      return values
    end
    for i, u in ipairs(sorted "u") do
      assert.equal(i, math.ceil((u - 2) / 5 * 4000))
    end
    support.near(sorted("n")[3900], 10 + 2 * 1.959964, 1e-3)
    support.near(sorted("l")[400], 3 * math.exp(-0.4 * 1.281552), 1e-3)
    assert.equal(2000, #cases:filter { w = "a" })
    support.below(cases:fit("u", "n").r2, 3e-3, "the correlation of two factors, squared")
  end)

  it("repeats from its seed, and keeps a factor's draws when others are added", function()
    local alone = abut.sample { count = 5, of = { u = OF.u } }:column "u"
    assert.same(alone, abut.sample { count = 5, seed = 1, of = OF }:column "u")
    assert.not_same(alone, abut.sample { count = 5, seed = 2, of = OF }:column "u")
  end)

  it("sweeps its cases", function()
    local rows = abut.sample {
      count = 3,
      of = { x = { list = abut.vector { 1, 2, 3 } } },
      out = support.file "drawn.csv",
      run = function(case)
        return { y = case.x ^ 2 }
      end,
    }
    support.near(rows:summarise("y").mean, 14 / 3, 1e-15)
  end)

  it("refuses what is no distribution", function()
    for text, factor in pairs {
      ["did you mean 'normal'?"] = { norml = { 0, 1 } },
      ["of.x.uniform must be {least, greatest}; not {2, 1}"] = { uniform = { 2, 1 } },
      ["of.x.lognormal must be {median, dispersion}"] = { lognormal = { 0, 1 } },
      ["a draw of of.x.lognormal must be a finite number"] = { lognormal = { 1, 1e9 } },
      ["of.x has more than one distribution"] = { normal = { 0, 1 }, uniform = { 0, 1 } },
      ["of.x is empty"] = {},
    } do
      support.fails(text, abut.sample, { count = 2, of = { x = factor } })
    end
  end)
end)

describe("abut.sensitivity", function()
  local folder_with = require "support.sweeping"
  local unit = "{ normal = { 0, 1 } }"

  -- The variance of 2 a + b c + b is 4 + 1 + 1.
  it("gives intervals that hold the exact indices as often as they claim", function()
    local output = folder_with(([[
      local exact = { a = { 4 / 6, 4 / 6 }, b = { 1 / 6, 2 / 6 }, c = { 0, 1 / 6 } }
      local held, width = 0, 0
      for seed = 1, 30 do
        for _, row in ipairs((abut.sensitivity { count = 300, seed = seed, jobs = 1, of = { a = %s, b = %s, c = %s },
          run = function(x) return { y = 1e9 + 2 * x.a + x.b * x.c + x.b } end })) do
          for i, name in ipairs { "first", "total" } do
            local want = exact[row.factor][i]
            held = held + (row[name .. "_low"] <= want and want <= row[name .. "_high"] and 1 or 0)
            width = math.max(width, row[name .. "_high"] - row[name .. "_low"])
          end
        end
      end
      print(held / 180, width)]]):format(unit, unit, unit)):run()
    local held, width = output:match "(%S+)\t(%S+)"
    assert(tonumber(held) > 0.84 and tonumber(held) < 0.98 and tonumber(width) < 0.3, output)
  end)

  it("serves a study of pounding", function()
    local folder = folder_with ""
    assert.matches(
      "impact_force +period",
      folder:run(("abut run %s/studies/uncertain_pounding.lua 4"):format(support.root))
    )
    assert.is_true(folder:has "out/uncertain_pounding.png")
  end)

  it("takes booleans, gives a constant no index, and leaves out failed draws only if told to", function()
    local folder = folder_with [[
      local indices, runs = abut.sensitivity { count = 100, on_error = arg[1],
        of = { a = { uniform = { 0, 1 } }, b = { 1, 2 } },
        run = function(x) return { fails = assert(x.a < 0.99) and x.a > 0.5, same = 0.1, word = "w" } end }
      print(#runs, #indices, indices[1].count, indices[2].total, indices[3].first)]]
    assert.matches("\n400\t4\t98\t0.0\tnil\n$", folder:run "abut run study.lua continue")
    assert.equal(1, select(2, folder:shell "abut run study.lua"))
  end)
end)
