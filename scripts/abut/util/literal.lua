--- Values as text, with every number exact: as one line of Lua and back, or as a label. Private.
local literal = {}

---@param a any
---@param b any
---@return boolean
local function precedes(a, b)
  if type(a) ~= type(b) then
    return type(a) < type(b)
  end
  if type(a) == "number" then
    return a < b
  end
  return tostring(a) < tostring(b)
end

--- The keys of a table in a fixed order: those of its list, then strings, then the rest.
---@param t table
---@return any[]
function literal.sorted_keys(t)
  local keys, names, rest = {}, {}, {}
  while rawget(t, #keys + 1) ~= nil do
    keys[#keys + 1] = #keys + 1
  end
  for key in next, t do
    local list = type(key) == "string" and names or not keys[key] and rest
    if list then
      list[#list + 1] = key
    end
  end
  table.sort(names)
  table.sort(rest, precedes)
  table.move(names, 1, #names, #keys + 1, keys)
  return table.move(rest, 1, #rest, #keys + 1, keys)
end

--- The fewest digits that read back as the same number.
---@param x number
---@return string
local function shortest(x)
  if math.type(x) == "integer" then
    return tostring(x)
  end
  local text = ("%.15g"):format(x)
  if tonumber(text) ~= x then
    text = ("%.16g"):format(x)
  end
  return tonumber(text) == x and text or ("%.17g"):format(x)
end

--- Without an address, which would differ from run to run.
---@param value any
---@return string
local function describe(value)
  if type(value) == "number" then
    return value ~= value and "NaN" or "infinite"
  end
  if type(value) == "table" then
    return "a table within a key, within itself or over 32 deep"
  end
  local class = type(value) == "userdata" and (getmetatable(value) or {}).__name
  return class and "an object of type " .. class or "a " .. type(value)
end

--- Raises an error that names the place of anything but finite numbers, text, booleans and tables.
--- A matrix becomes a list.
---@param value any
---@param place string
---@param depth? integer
---@return string
function literal.write(value, place, depth)
  local kind = type(value)
  if kind == "string" then
    return (("%q"):format(value):gsub("\n", "n"))
  end
  if kind == "boolean" or math.type(value) == "integer" then
    return ("%q"):format(value)
  end
  if kind == "number" and value - value == 0 then
    return (("%.17g"):format(value):gsub("^%-?%d+$", "%0.0"))
  end
  if kind == "userdata" and (getmetatable(value) or {}).__name == "abut.matrix" then
    value = value:totable()
  end
  if type(value) ~= "table" or (depth or 0) > 32 then
    error(("%s is %s, which a row cannot hold"):format(place, describe(value)), 0)
  end
  local fields = {}
  for i, key in ipairs(literal.sorted_keys(value)) do
    local label = key == i and "" or ("[%s]="):format(literal.write(key, "a key in " .. place, 32))
    fields[i] = label .. literal.write(value[key], depth and place or tostring(key), (depth or 0) + 1)
  end
  return "{" .. table.concat(fields, ",") .. "}"
end

---@param text string
---@return any value nil if the text is damaged
function literal.read(text)
  local chunk = load("return " .. text, "=data", "t", {})
  local readable, value = pcall(chunk)
  return readable and value or nil
end

--- How a value appears in a table or a legend: an object by its name, and a number exactly.
---@param value any
---@param format? string for floats instead
---@return string
function literal.label(value, format)
  if format and math.type(value) == "float" then
    return format:format(value)
  end
  if type(value) == "number" then
    return shortest(value)
  end
  if value == nil or type(value) == "string" then
    return value or ""
  end
  if type(value) == "function" then
    return "function"
  end -- its address would differ from run to run
  if type(value) ~= "table" then
    return (tostring(value):gsub("\n%s+", "; "))
  end
  if type(value.name) == "string" then
    return value.name
  end
  local plain, text = pcall(literal.write, value, "")
  return plain and text or "table"
end

--- A case as "gap = 0.1, law = hertz".
---@param case table
---@return string
function literal.fields(case)
  local fields = {}
  for i, key in ipairs(literal.sorted_keys(case)) do
    fields[i] = literal.label(key) .. " = " .. literal.label(case[key])
  end
  return table.concat(fields, ", ")
end

return literal
