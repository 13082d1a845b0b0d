--- The interactive prompt. Private.
local abut = require "abut"

--- A plain table is shown one level deep; anything else knows how to print itself.
---@param value any
---@return string
local function show(value)
  if type(value) ~= "table" or (getmetatable(value) or {}).__tostring then return tostring(value) end
  local entries = {}
  for key, entry in pairs(value) do
    if math.type(key) ~= "integer" then
      entries[#entries + 1] = ("%s = %s"):format(key, tostring(entry):match "[^\n]*")
    end
  end
  table.sort(entries)
  for i, entry in ipairs(value) do table.insert(entries, i, (tostring(entry):match "[^\n]*")) end
  return "{ " .. table.concat(entries, ", ") .. " }"
end

--- Reads lines until they make an expression or a statement.
---@param read fun(prompt: string): string?
---@return function|false|nil chunk false after a syntax error, nil at the end of the input
---@return string? mistake
local function read_chunk(read)
  local text = read "abut> "
  while text do
    local chunk, mistake = load("return " .. text, "=prompt")
    if not chunk then chunk, mistake = load(text, "=prompt") end
    local more = not chunk and mistake:find "<eof>$" and read "  ... "
    if not more then return chunk or false, mistake end
    text = text .. "\n" .. more
  end
end

---@param read_line? fun(prompt: string): string? nil if the input is not a terminal
---@return integer status 1 if input from a file or a pipe had an error
return function(read_line)
  _G.abut = abut
  if read_line then print(("abut %s; Ctrl-D ends"):format(abut.version)) end
  local status = 0
  while true do
    local chunk, mistake = read_chunk(read_line or function() return io.read() end)
    if chunk == nil then return status end
    local results = chunk and table.pack(pcall(chunk)) or { false, mistake }
    if results[1] then
      for i = 2, results.n do print(show(results[i])) end
    else
      io.stderr:write(tostring(results[2]), "\n")
      status = read_line and 0 or 1
    end
  end
end
