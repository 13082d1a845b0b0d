-- Those of busted's assertions that the specs use, for where there is no busted.

local function same(a, b)
  if rawequal(a, b) then
    return true
  end
  local metatable = getmetatable(a)
  if type(a) ~= "table" or type(b) ~= "table" or type(metatable) == "table" and metatable.__eq then
    return a == b
  end
  for key, value in pairs(a) do
    if not same(value, b[key]) then
      return false
    end
  end
  for key in pairs(b) do
    if a[key] == nil then
      return false
    end
  end
  return true
end

local function matches(pattern, text, start, plain)
  return text ~= nil and tostring(text):find(pattern, tonumber(start), plain) ~= nil
end

local TESTS = {
  same = same,
  matches = matches,
  equal = function(a, b)
    return a == b
  end,
  near = function(want, got, tolerance)
    return math.abs(got - want) <= tolerance
  end,
  truthy = function(value)
    return not not value
  end,
  falsy = function(value)
    return not value
  end,
  is_true = function(value)
    return value == true
  end,
  is_false = function(value)
    return value == false
  end,
  is_nil = function(value)
    return value == nil
  end,
  error_matches = function(call, ...)
    local finished, message = pcall(call)
    return not finished and matches(..., message, select(2, ...))
  end,
}

local function show(value, depth)
  if type(value) == "string" then
    return ("%q"):format(value)
  end
  if type(value) ~= "table" or depth == 0 then
    return tostring(value)
  end
  local entries = {}
  for key, entry in pairs(value) do
    entries[#entries + 1] = ("%s = %s"):format(key, show(entry, depth - 1))
  end
  return "{" .. table.concat(entries, ", ") .. "}"
end

local function assertion(name, test, wanted)
  return function(...)
    if test(...) == wanted then
      return
    end
    local arguments = table.pack(...)
    for i = 1, arguments.n do
      arguments[i] = show(arguments[i], 3)
    end
    error(("assert.%s failed on\n%s"):format(name, table.concat(arguments, "\n")), 2)
  end
end

local plain_assert = assert
local assertions = setmetatable({}, {
  __call = function(_, ...)
    return plain_assert(...)
  end,
})
for name, test in pairs(TESTS) do
  assertions[name] = assertion(name, test, true)
  assertions["not_" .. name] = assertion("not_" .. name, test, false)
end
assertions.are = assertions

return assertions
