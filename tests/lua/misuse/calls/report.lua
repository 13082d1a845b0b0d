local abut, samples = require "abut", require "samples"

local function comparison()
  local m = abut.models.door { refine = 1 }
  local links = m:contact { name = "trim", first = "trim", second = "frame", law = abut.law.penalty { k = 5e7 } }
  local transient = { duration = 1e-4, sample = 1e-4, method = "hht", dt = 1e-4 }
  return { { models = { {
    "full",
    function()
      return m
    end,
  } }, links = links, transient = transient } }
end

return function(calls)
  calls["rows:plot"] = function()
    return { samples["abut.rows"](), { x = "x", y = "y" } }
  end
  calls["rows:select"] = function()
    return { samples["abut.rows"](), "x" }
  end
  calls["rows:pivot"] = function()
    return { samples["abut.rows"](), "y", { down = "x", across = "failed" } }
  end
  calls["abut.tabulate"] = function()
    return { { x = { 1, 2 } } }
  end
  calls["abut.compare_rattle"] = comparison
  calls.costly["abut.compare_rattle"] = true
end
