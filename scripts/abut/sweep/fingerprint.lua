--- Fingerprints of everything that a sweep's rows can depend on. Private.
local core, literal, lfs = require "abut.core", require "abut.literal", require "lfs"

local fingerprint = {}

--- The fingerprint of a file's contents; "" if there is no such regular file.
---@param path string
---@return string
function fingerprint.file(path)
  local file <close> = lfs.attributes(path, "mode") == "file" and io.open(path, "rb") or nil
  return file and core.digest(file:read "a" or "") or ""
end

--- The fingerprint of a value and all that it can reach: a function's code and upvalues, and through
--- them the globals, the modules and abut's own Lua library.
---@param root any
---@return string
function fingerprint.value(root)
  local parts, seen, count = {}, { [package] = 0, [lfs] = 0 }, 0
  local function visit(value)
    local kind = type(value)
    if kind == "nil" or kind == "boolean" or kind == "number" or kind == "string" then
      parts[#parts + 1] = ("%q"):format(value)
    elseif seen[value] then
      parts[#parts + 1] = "@" .. seen[value]
    else
      count = count + 1
      seen[value], parts[#parts + 1] = count, kind
      if kind == "table" then
        for _, key in ipairs(literal.sorted_keys(value)) do
          visit(key)
          visit(rawget(value, key))
        end
        visit(debug.getmetatable(value))
        parts[#parts + 1] = "end"
      elseif kind == "userdata" then
        visit(core.digest(value) or debug.getuservalue(value, 1))
      elseif kind == "function" and debug.getinfo(value, "S").what ~= "C" then
        parts[#parts + 1] = string.dump(value, true)
        for i = 1, debug.getinfo(value, "u").nups do visit((select(2, debug.getupvalue(value, i)))) end
      end
    end
    if #parts > 4096 then parts = { core.digest(table.concat(parts, ",")) } end
  end
  seen[core.custom_laws] = 0 -- where a definition lies in it depends on when the collector ran
  visit(root)
  return core.digest(table.concat(parts, ","))
end

--- The fingerprint of the Lua laws that are alive, which a model's own fingerprint cannot see.
---@return string
function fingerprint.custom_laws()
  if next(core.custom_laws) then collectgarbage() end
  local prints = {}
  for _, definition in pairs(core.custom_laws) do
    if type(definition) == "table" then prints[#prints + 1] = fingerprint.value(definition) end
  end
  table.sort(prints)
  return table.concat(prints)
end

--- Tells one build of the kernel from another.
---@return string
function fingerprint.kernel()
  local path = package.preload["abut.core"] and "/proc/self/exe" or package.searchpath("abut.core", package.cpath)
  local file = path and lfs.attributes(path) or {}
  return ("%s %s %s"):format(core.version, file.size, file.modification)
end

--- From now on, notes the fingerprint of each file that this process reads.
---@param note fun(path: string, print: string)
function fingerprint.watch_reads(note)
  local abut, known = require "abut", {}
  local function watch(library, name)
    local read = library[name]
    library[name] = function(path, mode, ...)
      local writing = library == io and name == "open" and tostring(mode):find "^[wa]"
      if type(path) == "string" and not writing and not known[path] then
        known[path] = true
        note(path, fingerprint.file(path))
      end
      if mode == nil and select("#", ...) == 0 then return read(path) end
      return read(path, mode, ...)
    end
  end
  for name in pairs(abut) do
    if name:find "^read_" or name == "load" then watch(abut, name) end
  end
  for _, name in ipairs { "open", "lines", "input" } do watch(io, name) end
  for _, name in ipairs { "dofile", "loadfile" } do watch(_G, name) end
end

return fingerprint
