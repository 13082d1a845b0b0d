--- Copying tables. Private.

--- A new table with the fields of all; the later prevail. Any may be nil or false.
---@param ... table|false|nil
---@return table
return function(...)
  local all = {}
  for i = 1, select("#", ...) do
    for key, value in pairs(select(i, ...) or {}) do
      all[key] = value
    end
  end
  return all
end
