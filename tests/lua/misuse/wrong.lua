-- Wrong values, and whether an annotated type lets each of them pass.
local abut, catalogue = require "abut", require "abut.cli.help.catalogue"
local samples = require "samples"

local function freed(object)
  getmetatable(object).__gc(object)
  return object
end

local function cycle()
  local list = {}
  list[1] = list
  return list
end

-- Each is {name, the types that admit it, value}. "list" stands for any table with a shape, "table" for any at all.
local wrong = {
  { "nil", "nil" },
  { "true", "boolean", true },
  { "a word", "string", "no_such" },
  { "an empty string", "string", "" },
  { "NaN", "", 0 / 0 },
  { "infinity", "", math.huge },
  { "-1", "number integer", -1 },
  { "0", "number integer", 0 },
  { "1.5", "number", 1.5 },
  { "9", "number integer", 9 },
  { "a function", "function", function() end },
  { "a coroutine", "", coroutine.create(print) },
  { "a file", "userdata", io.stderr },
  { "an empty table", "table list", make = function() return {} end },
  { "a list of 7", "table list", make = function() return abut.range(1, 7) end, misfit = true },
  { "a list with NaN", "table", make = function() return { 1, 0 / 0, 3 } end },
  { "a ragged list", "table list", make = function() return { { 1 }, { 1, 2 }, {} } end },
  { "a list of itself", "table list", make = cycle },
  { "a 7 by 5 matrix", "userdata abut.matrix", abut.zeros(7, 5):map(math.max), misfit = true },
  { "an empty matrix", "userdata abut.matrix", abut.zeros(0, 0) },
  { "an empty model", "userdata abut.model", make = abut.model },
}

for _, class in ipairs(require "abut.util.literal".sorted_keys(samples)) do
  local object = samples[class]()
  if type(object) == "userdata" then
    table.insert(wrong, { "an " .. class, "userdata " .. class, make = samples[class] })
    table.insert(wrong, { "a freed " .. class, "", freed(object), freed = true })
  end
end

-- The choices of a type, split at each `|` outside brackets.
local function choices(type)
  if type:find "^fun%(" then return { "function" } end
  local found = {}
  for choice in type:gsub("%b()", "()"):gsub("%b{}", "{}"):gsub("%b<>", "<>"):gmatch "[^|?]+" do
    local alias = catalogue.types[choice] and #catalogue.fields(choice) == 0 and catalogue.types[choice].type
    for _, each in ipairs(alias and choices(alias) or { choice }) do found[#found + 1] = each end
  end
  return found
end

local function family(choice)
  if choice:find "^fun%(" then return "function" end
  if choice:find "^table" or choice:find "^any%[" then return "table" end
  local is_userdata = samples[choice] and type(samples[choice]()) == "userdata"
  if choice:find "[]}]$" or catalogue.types[choice] and not is_userdata then return "list" end
  return choice
end

-- The wrong values that a parameter or a field admits, as a set.
function wrong.admitted(item)
  local families, admitted = { ["nil"] = item.optional or item.name == "..." }, {}
  for _, choice in ipairs(choices(item.type)) do families[family(choice)] = true end
  families.list = families.list or families["abut.matrix"] -- a list may always stand for a matrix
  for _, value in ipairs(wrong) do
    admitted[value] = families.any
    for name in value[2]:gmatch "%S+" do admitted[value] = admitted[value] or families[name] end
  end
  return admitted
end

function wrong.value(which)
  if which.make then return which.make() end
  return which[3]
end

return wrong
