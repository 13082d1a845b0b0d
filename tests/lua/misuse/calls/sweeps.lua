return function(calls)
  calls["abut.args"] = function()
    return { { gap = 0.1 }, {} }
  end
end
