return function(calls)
  for _, name in ipairs { "abut.sample", "abut.sensitivity" } do
    calls[name] = function()
      return {
        {
          of = { x = { 1, 2 } },
          count = 2,
          jobs = 1,
          run = function(case)
            return { y = case.x }
          end,
        },
      }
    end
  end
  calls["abut.args"] = function()
    return { { gap = 0.1 }, {} }
  end
end
