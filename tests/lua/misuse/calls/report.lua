local samples = require "samples"

return function(calls)
  calls["rows:plot"] = function()
    return { samples["abut.rows"](), { x = "x", y = "y" } }
  end
  calls["rows:select"] = function()
    return { samples["abut.rows"](), "x" }
  end
end
