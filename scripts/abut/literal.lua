--- Plain data as one line of Lua, and back, with every number exact. Private.
local literal = {}

--- The keys of a table in a fixed order: numbers, then strings, then the rest.
---@param t table
---@return any[]
function literal.sorted_keys(t)
  local keys = {}
  for key in next, t do keys[#keys + 1] = key end
  table.sort(keys, function(a, b)
    local kind = type(a)
    if kind ~= type(b) then return kind < type(b) end
    if kind == "number" or kind == "string" then return a < b end
    return tostring(a) < tostring(b)
  end)
  return keys
end

--- The fewest digits that read back as the same number.
---@param x number
---@return string
function literal.number(x)
  if math.type(x) == "integer" then return tostring(x) end
  for _, format in ipairs { "%.15g", "%.16g" } do
    if tonumber(format:format(x)) == x then return format:format(x) end
  end
  return ("%.17g"):format(x)
end

--- Raises an error that names the place of anything but finite numbers, text, booleans and tables.
--- A matrix becomes a list.
---@param value any
---@param place string
---@param depth? integer
---@return string
function literal.write(value, place, depth)
  local kind = type(value)
  if kind == "string" then return (("%q"):format(value):gsub("\n", "n")) end
  if kind == "boolean" or math.type(value) == "integer" then return ("%q"):format(value) end
  if kind == "number" and value - value == 0 then return (("%.17g"):format(value):gsub("^%-?%d+$", "%0.0")) end
  if kind == "userdata" and getmetatable(value).__name == "abut.matrix" then value = value:totable() end
  if type(value) ~= "table" or (depth or 0) > 32 then
    error(("%s is %s, which a row cannot hold"):format(place, tostring(value):match "[^\n]*"), 0)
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

return literal
