--- The check on a count from which a model or an analysis is built. Private.
local abut = require "abut"

--- Refuses a count that is over its limit, before anything is allocated for it.
---@param where string
---@param what string
---@param count? number
---@param limit integer
return function(where, what, count, limit)
  if (count or 0) > limit then
    abut.fail(where, ("%s is %.10g, over the limit of %d"):format(what, count, limit))
  end
end
