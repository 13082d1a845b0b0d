-- Starts from a right call of each public function, and makes one argument or option wrong at a time.
-- What its annotation does not admit must raise an error; nothing may crash. Prints each name before
-- trying it, and "FAULT" for each call that passed when it should not have.
local catalogue, literal = require "abut.cli.help.catalogue", require "abut.util.literal"
local samples, calls, wrong = require "samples", require "calls", require "wrong"

local tried = 0
_G.print = function() end

local function say(...) io.write(string.format(...), "\n"):flush() end

-- Every place for a value in a call: {item, at, key}.
local function places_of(entry)
  local class, places = entry.name:match "^(.*):", {}
  if class then
    local in_lua = type(samples["abut." .. class]()) == "table"
    places[1] = { at = 1, item = { name = "self", type = in_lua and "any" or "abut." .. class } }
  end
  for i, param in ipairs(entry.doc.params) do
    local at = i + (class and 1 or 0)
    places[#places + 1] = { at = at, item = param }
    for _, field in ipairs(catalogue.options(param)) do
      places[#places + 1] = field.name:find "^[%w_]+$" and { at = at, item = field, key = field.name } or nil
    end
  end
  return places
end

-- The right call, where there is none listed: a sample for each argument that is needed.
local function plain_call(entry)
  local arguments = {}
  for _, place in ipairs(places_of(entry)) do
    local type = place.item.name == "self" and "abut." .. entry.group or place.item.type:match "^[^|]*"
    local make, holder = samples[type:gsub("_like$", "")] or calls.plain[type], place.key and arguments[place.at]
    if not place.item.optional and (holder or not place.key) then
      (holder or arguments)[place.key or place.at] = make and make() or {}
    end
  end
  return arguments
end

local function right_call(entry) return (calls[entry.name] or plain_call)(entry) end

local function call(f, arguments)
  tried = tried + 1
  return pcall(f, table.unpack(arguments, 1, math.max(0, table.unpack(literal.sorted_keys(arguments)))))
end

local function call_with(entry, place, value)
  local arguments = right_call(entry)
  if place.key then arguments[place.at] = arguments[place.at] or {} end
  local holder = place.key and arguments[place.at] or arguments
  holder[place.key or place.at] = value
  return arguments
end

local function misuse(entry, f, place)
  local admitted = wrong.admitted(place.item)
  local has_size = place.item.type:find "abut.matrix" and place.item.name ~= "self" and not calls.any_size[entry.name]
  for _, which in ipairs(wrong) do
    local must_fail = has_size and which.misfit or not admitted[which]
    local passed = (must_fail or not calls.costly[entry.name]) and call(f, call_with(entry, place, wrong.value(which)))
    if passed and must_fail then say("FAULT %s takes %s as %s", entry.name, which[1], place.item.name) end
  end
end

local function try(entry)
  local f = entry.value or samples["abut." .. entry.group]()[entry.name:match "[%w_]+$"]
  local worked, cause = call(f, right_call(entry))
  if not worked and not calls.fails[entry.name] then say("FAULT the right call of %s fails: %s", entry.name, cause) end
  for _, place in ipairs(places_of(entry)) do misuse(entry, f, place) end
end

-- Metamethods can be called by hand, and so with anything in either place.
local function try_operator(make, name, f)
  for _, which in ipairs(wrong) do
    call(f, { make(), wrong.value(which) })
    local passed = call(f, { wrong.value(which), make() })
    if passed and which.freed and not (name == "__gc" or name == "__index") then
      say("FAULT %s takes %s", name, which[1])
    end
  end
end

for _, entry in ipairs(catalogue.entries) do
  if type(entry.value or print) == "function" and entry.name:find(arg[1] or "") then
    say("%s", entry.name)
    local finished, cause = pcall(try, entry)
    if not finished then say("FAULT %s could not be tried: %s", entry.name, cause) end
  end
end
for class, make in pairs(samples) do
  for name, f in pairs(type(make()) == "userdata" and getmetatable(make()) or {}) do
    if type(f) == "function" then
      say("%s %s", class, name)
      try_operator(make, name, f)
    end
  end
end
say("%d calls", tried)
