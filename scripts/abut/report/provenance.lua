--- What a report was made from: the script, its command line, and the files that this names. Private.
local core = require "abut.core"
local installed = require "abut.installed"
local lfs = require "lfs"

local provenance = {}

local LARGEST_READ = 1 << 26 -- a larger file is given by its size alone

--- The words of the command line, from the script's name on; none at the prompt.
---@return string[]
function provenance.words()
  local words = {}
  for i = 0, type(arg) == "table" and type(arg[0]) == "string" and #arg or -1 do
    words[i + 1] = tostring(arg[i])
  end
  return words
end

--- A file's text, or nil if it is not a regular file that can be read.
---@param path? string
---@return string?
function provenance.read(path)
  local found = path and lfs.attributes(path)
  if not found or found.mode ~= "file" or found.size > LARGEST_READ then
    return nil
  end
  local readable, text = pcall(installed.read, path)
  return readable and text or nil
end

--- The path, or those in it if it is a folder.
---@param path string
---@return string[]
local function paths_at(path)
  local is_folder, entries, state = pcall(lfs.dir, path)
  if not is_folder then
    return { path }
  end
  local paths = {}
  for name in entries, state do
    paths[#paths + 1] = not name:find "^%." and path:gsub("/$", "") .. "/" .. name or nil
  end
  table.sort(paths)
  return paths
end

--- A row for each file that the words name, by itself or by its folder.
---@param words string[]
---@return {file: string, bytes: integer, digest: string?}[]
function provenance.files(words)
  local files = {}
  for _, word in ipairs(words) do
    for _, path in ipairs(paths_at(word:match "^%-%-[^=]*=(.*)" or word)) do
      if lfs.attributes(path, "mode") == "file" then
        local text = provenance.read(path)
        files[#files + 1] = { file = path, bytes = lfs.attributes(path, "size"), digest = text and core.digest(text) }
      end
    end
  end
  return files
end

return provenance
