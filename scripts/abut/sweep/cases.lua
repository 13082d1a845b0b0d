--- A sweep's cases, each made from its number when it is needed. Private.
local abut = require "abut"
local literal = require "abut.util.literal"
local merged = require "abut.util.merged"

local MOST_CASES = 1e7 -- their rows take gigabytes

---@param name string
---@param levels any
---@return integer
local function count_levels(name, levels)
  if type(levels) ~= "userdata" and (type(levels) ~= "table" or levels[1] == nil and next(levels)) then
    abut.fail("abut.sweep", ("over.%s must be a list of values; put a single one in braces"):format(name))
  end
  local count = #abut.expect("abut.sweep", "over." .. name, levels, "any[]|matrix")
  if count == 0 then
    abut.fail("abut.sweep", ("over.%s is empty"):format(name))
  end
  return count
end

--- Every combination of the factors: in the order of their names, the last varying fastest.
---@param over table<string, any[]>
---@return integer count
---@return fun(number: integer): table
local function grid(over)
  local names = literal.sorted_keys(over)
  local count = 1.0
  for _, name in ipairs(names) do
    count = count * count_levels(abut.expect("abut.sweep", "a key of over", name, "string"), over[name])
  end
  if count > MOST_CASES then
    abut.fail("abut.sweep", ("%.14g cases are over the limit of %d"):format(count, MOST_CASES))
  end
  return math.tointeger(count),
    function(number)
      local case = {}
      local rest = number - 1
      for k = #names, 1, -1 do
        local levels = over[names[k]]
        case[names[k]] = levels[rest % #levels + 1]
        rest = rest // #levels
      end
      return case
    end
end

---@param options {over: table?, cases: table[]?}
---@return integer count
---@return fun(number: integer): table case a new table at each call
return function(options)
  if (options.over == nil) == (options.cases == nil) then
    abut.fail("abut.sweep", "give either over or cases")
  end
  for _, fields in ipairs(options.cases or { options.over }) do
    if fields.error ~= nil then
      abut.fail("abut.sweep", "the field 'error' is kept for failures; use another name")
    end
  end
  if options.over then
    return grid(options.over)
  end
  return #options.cases, function(number)
    return merged(options.cases[number])
  end
end
