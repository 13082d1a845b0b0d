--- The library's files, compiled ahead of time, since compiling them is half of starting abut. Each is known by the
--- digest of its text, so one that has been edited since is compiled as usual. Private.
local core = require "abut.core"

local compiled = {}

local LIBRARY = debug.getinfo(1, "S").source:match "^@(.*)/util/[^/]*$" or "abut"
local BUNDLE = LIBRARY .. ".luac"
local ENTRY = "s1s4" -- a digest, and the code
local HEADER_SIZE = 32 -- of a dump in Lua 5.4; the name of its source follows

---@param path string
---@return string?
local function read(path)
  local file <close> = io.open(path, "rb")
  return file and file:setvbuf "no" and file:read(file:seek "end" + file:seek "set")
end

local digests = {} -- by path

--- The digest of one of the library's files, as it was when first read; nil if there is none.
---@param path string
---@return string?
function compiled.digest(path)
  local text = not digests[path] and read(path)
  digests[path] = digests[path] or text and core.digest(text)
  return digests[path]
end

--- Code that was compiled under an empty name gets that of its file, which may have been moved since.
---@param code string
---@param path string
---@return string
local function named(code, path)
  local size = #path + 2
  local prefix = string.char(size >> 7, size & 0x7f | 0x80) -- seven bits a byte, with the eighth set in the last
  return code:sub(1, HEADER_SIZE) .. prefix .. "@" .. path .. code:sub(HEADER_SIZE + 2)
end

---@return table<string, string> codes by digest
local function read_bundle()
  local bundle, codes, at = read(BUNDLE) or "", {}, 1
  while at <= #bundle do
    local whole, digest, code, after = pcall(string.unpack, ENTRY, bundle, at)
    if not whole then
      return {}
    end
    codes[digest], at = code, after
  end
  return codes
end

--- Until the value that this returns is closed, `require` takes the library's modules from the bundle.
---@return table
function compiled.use()
  local codes = read_bundle()
  table.insert(package.searchers, 2, function(module)
    local stem = LIBRARY .. (module:match "^abut(%..*)" or "/"):gsub("%.", "/")
    for _, path in ipairs { stem .. ".lua", stem .. "/init.lua" } do
      local digest = compiled.digest(path)
      if digest then
        return codes[digest] and load(named(codes[digest], path), path, "b"), path
      end
    end
  end)
  return setmetatable({}, {
    __close = function()
      table.remove(package.searchers, 2)
    end,
  })
end

--- Writes the bundle, of the modules that are loaded.
function compiled.write()
  local entries = {}
  for module in pairs(package.loaded) do
    local path = module:find "^abut%." and package.searchpath(module, package.path)
    local text = path and read(path)
    entries[#entries + 1] = text and ENTRY:pack(core.digest(text), string.dump(assert(load(text, ""))))
  end
  table.sort(entries)
  core.write_file(BUNDLE, table.concat(entries))
end

return compiled
