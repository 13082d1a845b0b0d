--- The files that come with the library. Private.
local abut = require "abut"
local lfs = require "lfs"

local installed = { library = debug.getinfo(1, "S").source:match "^@(.*)/[^/]*$" or "." }

--- The path of plots/ or studies/: inside the library once it is installed, above it in a checkout.
---@param name string
---@return string
function installed.folder(name)
  for _, way in ipairs { "/", "/../../" } do
    local path = installed.library .. way .. name
    if lfs.attributes(path, "mode") == "directory" then
      return path
    end
  end
  abut.fail("abut", ("%s/ is missing from %s"):format(name, installed.library))
end

--- The Lua files in a folder and below it, in order, as paths from that folder.
---@param folder string
---@return string[]
function installed.scripts(folder)
  local found = {}
  for name in lfs.dir(folder) do
    if name:find "^%w.*%.lua$" then
      found[#found + 1] = name
    elseif name:find "^%w" and lfs.attributes(folder .. "/" .. name, "mode") == "directory" then
      for _, below in ipairs(installed.scripts(folder .. "/" .. name)) do
        found[#found + 1] = name .. "/" .. below
      end
    end
  end
  table.sort(found)
  return found
end

---@param path string
---@return string
function installed.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

return installed
