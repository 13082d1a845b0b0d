return function(calls)
  calls["abut.range"] = function() return { 1, 9, 2 } end
end
