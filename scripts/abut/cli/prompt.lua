--- The interactive prompt. Private.
local abut = require "abut"
local lfs = require "lfs"

--- A plain table is shown one level deep; anything else knows how to print itself.
---@param value any
---@return string
local function show(value)
  if type(value) ~= "table" or (getmetatable(value) or {}).__tostring then
    return tostring(value)
  end
  local entries = {}
  for key, entry in pairs(value) do
    if math.type(key) ~= "integer" then
      entries[#entries + 1] = ("%s = %s"):format(key, tostring(entry):match "[^\n]*")
    end
  end
  table.sort(entries)
  for i, entry in ipairs(value) do
    table.insert(entries, i, (tostring(entry):match "[^\n]*"))
  end
  return "{ " .. table.concat(entries, ", ") .. " }"
end

--- A leading `local` is dropped where it can be: the name would not outlive its line.
---@param text string
---@return function? chunk
---@return string? mistake
local function compile(text)
  local chunk, as_expression = load("return " .. text, "=prompt", "t")
  if chunk then
    return chunk
  end
  local statement, mistake = load(text, "=prompt", "t")
  if statement then
    return load(text:gsub("^%s*local%s", "") .. "", "=prompt", "t") or statement
  end
  return nil, as_expression:find "<eof>$" and as_expression or mistake
end

--- Reads lines until they make an expression or a statement.
---@param read fun(prompt: string): string|false|nil false if the line was cancelled
---@return function|false|nil chunk false after a syntax error, nil at the end of the input
---@return string? mistake
local function read_chunk(read)
  local text = read "abut> "
  while text do
    local chunk, mistake = compile(text)
    if chunk or not mistake:find "<eof>$" then
      return chunk or false, mistake
    end
    local more = read "  ... "
    if more == nil then
      return false, mistake
    end
    text = more and text .. "\n" .. more
  end
  if text == false then
    return compile ""
  end
end

--- The fields and methods of a value whose names begin with `start`, sorted.
---@param value any
---@param start string
---@return string[]
local function names_in(value, start)
  local class = getmetatable(value) or {}
  local names = {}
  local methods = require "abut.core".methods[tostring(class.__name):match "^abut%.(.*)"] or class.__index
  for _, fields in pairs { value, methods } do
    for key in pairs(type(fields) == "table" and fields or {}) do
      if type(key) == "string" and key:sub(1, #start) == start and not key:find "^__" then
        names[#names + 1] = key
      end
    end
  end
  table.sort(names)
  return names
end

--- What all completions of the name at the end of the text share. If that is nothing, they are listed.
---@param text string
---@return string
local function complete(text)
  local path, start = text:match "([%w_.:]-)([%w_]*)$"
  local value = _G
  for key in path:gmatch "[%w_]+" do
    value = value[key]
  end
  local names = names_in(value, start)
  local first = names[1] or ""
  local last = names[#names] or ""
  local shared = #start
  while shared < #first and first:byte(shared + 1) == last:byte(shared + 1) do
    shared = shared + 1
  end
  if shared == #start then
    print("\n" .. table.concat(names, "  "))
  end
  return first:sub(#start + 1, shared)
end

---@return string
local function history_path()
  local state = os.getenv "XDG_STATE_HOME" or (os.getenv "HOME" or ".") .. "/.local/state"
  local path = state .. "/abut/history"
  for slash in path:gmatch "()/" do
    lfs.mkdir(path:sub(1, slash))
  end
  return path
end

---@param open_editor? function nil if the input is not a terminal; luabind/editor.h describes it
---@return integer status 1 if input from a file or a pipe had an error
return function(open_editor)
  _G.abut, _G.help = abut, abut.help
  local read = open_editor and open_editor(history_path(), complete) or function()
    return io.read()
  end
  if open_editor then
    print(("abut %s; help() lists the functions, Ctrl-D ends"):format(abut.version))
  end
  local status = 0
  local function evaluate(chunk)
    local results = table.pack(chunk())
    for i = 1, results.n do
      print(show(results[i]))
    end
  end
  while true do
    local chunk, mistake = read_chunk(read)
    if chunk == nil then
      return status
    end
    local finished = false
    if chunk then
      finished, mistake = pcall(evaluate, chunk)
    end
    if not finished then
      io.stderr:write(tostring(mistake), "\n")
      status = open_editor and 0 or 1
    end
  end
end
