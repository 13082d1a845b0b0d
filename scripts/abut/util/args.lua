--- A study's arguments, by name or by position, and its `--help`.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local merged = require "abut.util.merged"

local WHERE = "abut.args"

---@class abut.argument
---@field [1] string its name
---@field default? any without one, it is nil unless it is given
---@field kind? string as for `abut.expect`; by default that of the default, or text
---@field help? string what it means
---@field read? fun(value: any): any applied to the value, as `abut.read_motions` is to a folder's name

---@param default any
---@return string
local function kind_of(default)
  if type(default) == "table" then
    return kind_of(default[1]) .. "[]"
  end
  return default == nil and "string" or type(default)
end

---@param name any
---@param entry table
---@return table
local function declare(name, entry)
  if not abut.expect(WHERE, "an argument's name", name, "string"):find "^%a[%w_]*$" then
    abut.fail(WHERE, ("'%s' cannot name an argument; use letters, digits and _"):format(name))
  end
  if name == "help" or name == "shard" then
    abut.fail(WHERE, ("--%s is abut's own; use another name"):format(name))
  end
  local argument = merged(entry)
  argument[1] = nil
  abut.options(WHERE, argument, {
    default = "number|string|boolean|number[]|string[]?",
    kind = "string?",
    help = "string?",
    read = "function?",
  })
  argument.name = name
  argument.kind = (argument.kind or kind_of(argument.default)):gsub("%?$", "")
  abut.expect(WHERE, "the default of " .. name, argument.default, argument.kind .. "?")
  return argument
end

--- The listed arguments in their order, then those given as `name = default` in the order of their names.
---@param declared table
---@return table[] arguments each is also under its name
local function arguments_of(declared)
  local arguments = {}
  for _, key in ipairs(literal.sorted_keys(declared)) do
    local argument
    if type(key) == "string" then
      argument = declare(key, { default = declared[key] })
    else
      local entry = abut.expect(WHERE, "an argument", declared[key], "table")
      argument = declare(entry[1], entry)
      argument.has_position = argument.kind ~= "boolean"
    end
    if arguments[argument.name] then
      abut.fail(WHERE, ("two arguments are named '%s'"):format(argument.name))
    end
    arguments[argument.name] = argument
    arguments[#arguments + 1] = argument
  end
  return arguments
end

local BOOLEANS = { ["true"] = true, ["false"] = false }

--- The first reading of a word that the kind admits; or else the one to complain of.
---@param word string
---@param kind string
---@return any
local function value_of(word, kind)
  if kind:find "%[%]$" then
    local list = {}
    for item in word:gmatch "[^,]+" do
      list[#list + 1] = value_of(item, kind:sub(1, -3))
    end
    return list
  end
  local typed = tonumber(word) or BOOLEANS[word]
  if typed == nil then
    return word
  end
  if not pcall(abut.expect, WHERE, "", typed, kind) then
    return (kind:find "string" or kind:find "'") and word or typed
  end
  local is_whole = kind:find "count" or kind:find "whole" or kind:find "integer"
  return is_whole and math.tointeger(typed) or typed
end

--- The comment with which a script opens.
---@param script string
---@return string[]
local function opening_comment(script)
  local lines = {}
  local file <close> = io.open(script)
  for line in (file and file:read(4096) or ""):gmatch "([^\n]*)\n" do
    if not line:find "^%-%-" and not line:find "^#!" then
      break
    end
    lines[#lines + 1] = line:match "^%-%-+ ?(.*)"
  end
  return lines
end

---@param argument table
---@return string
local function describe(argument)
  local notes = { argument.kind:find "^'" and argument.kind:gsub("'", ""):gsub("|", " | ") or nil }
  if argument.default ~= nil then
    local values = {}
    for i, value in ipairs(type(argument.default) == "table" and argument.default or { argument.default }) do
      values[i] = literal.label(value)
    end
    notes[#notes + 1] = "default " .. table.concat(values, ",")
  end
  local parts = { argument.help }
  parts[#parts + 1] = notes[1] and "(" .. table.concat(notes, "; ") .. ")"
  return table.concat(parts, " ")
end

---@param arguments table[]
---@param script string
---@return string
local function help_text(arguments, script)
  local usage = { "usage: abut run", script }
  local width = 0
  for _, argument in ipairs(arguments) do
    usage[#usage + 1] = argument.has_position and ("[%s]"):format(argument.name:upper()) or nil
    width = math.max(width, #argument.name)
  end
  local lines = opening_comment(script)
  lines[#lines + 1] = lines[1] and ""
  lines[#lines + 1] = table.concat(usage, " ") .. " [--NAME VALUE]..."
  for _, argument in ipairs(arguments) do
    local padding = (" "):rep(width - #argument.name)
    lines[#lines + 1] = ("  --%s%s  %s"):format(argument.name, padding, describe(argument))
  end
  return table.concat(lines, "\n") .. "\n"
end

--- Takes `--name=value`, `--name value` or a bare `--name` from the front of the words.
---@param arguments table[]
---@param words string[]
---@return table argument
---@return string word
local function take_named(arguments, words)
  local name, attached = table.remove(words, 1):match "^%-%-([^=]*)(.*)"
  local argument = arguments[name:gsub("%-", "_")]
  if not argument then
    core.unknown(WHERE, "argument", name, abut.rows(table.move(arguments, 1, #arguments, 1, {})):column "name")
  end
  if attached ~= "" then
    return argument, attached:sub(2)
  end
  if argument.kind == "boolean" and BOOLEANS[words[1]] == nil then
    return argument, "true"
  end
  if not words[1] or words[1]:find "^%-%-" then
    abut.fail(WHERE, ("--%s needs a value"):format(name))
  end
  return argument, table.remove(words, 1)
end

---@param arguments table[]
---@param words string[] emptied
---@return table<string, string> given the word for each name
local function match_words(arguments, words)
  local given = {}
  local by_position = {}
  for _, argument in ipairs(arguments) do
    by_position[#by_position + 1] = argument.has_position and argument or nil
  end
  while words[1] do
    local argument, word
    if words[1]:find "^%-%-" then
      argument, word = take_named(arguments, words)
    else
      argument = table.remove(by_position, 1)
      word = table.remove(words, 1)
    end
    if not argument then
      abut.fail(WHERE, ("'%s' is an argument too many; try --help"):format(word))
    end
    if given[argument.name] then
      abut.fail(WHERE, ("--%s is given twice"):format(argument.name))
    end
    given[argument.name] = word ~= "-" and word or nil
  end
  return given
end

--- A study's arguments, by name. Declare each as `{"cells", default = 12, kind = "count", help = "..."}`, with
--- `read` for a function to apply to its value; or as `cells = 12`. On the command line it is `--cells 8` or
--- `--cells=8`. Those in braces can also be given by position, where `-` skips one. A list has commas between its
--- values. `--help` prints the script's opening comment and the arguments, and ends the study.
---@param declared table
---@param words? string[] the command line's by default
---@return table<string, any>
function abut.args(declared, words)
  local arguments = arguments_of(abut.expect(WHERE, "the arguments", declared, "table"))
  words = abut.expect(WHERE, "the words", words, "string[]?") or arg or {}
  for _, word in ipairs(words) do
    if word == "--help" or word == "-h" then
      io.write(help_text(arguments, arg and arg[0] or "STUDY.lua"))
      os.exit(true, true)
    end
  end
  local given = match_words(arguments, table.move(words, 1, #words, 1, {}))
  local values = {}
  for _, argument in ipairs(arguments) do
    local name = argument.name
    local value = argument.default
    if given[name] then
      value = abut.expect(WHERE, "--" .. name, value_of(given[name], argument.kind), argument.kind)
    end
    if value ~= nil and argument.read then
      value = argument.read(value)
    end
    values[name] = value
  end
  return values
end
