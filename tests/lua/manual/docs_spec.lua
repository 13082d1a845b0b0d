-- Runs the ```lua blocks of each page, in order, as one script.
local support, lfs = require "support", require "lfs"

local function files(folder, pattern)
  local found = {}
  for name in lfs.dir(folder) do found[#found + 1] = name:find(pattern) and folder .. "/" .. name or nil end
  table.sort(found)
  return found
end

local function run(script)
  local output, status = support.shell(("%s run %s"):format(support.abut, script))
  assert(status == 0 and not output:find "cases failed", output)
end

describe("the examples of", function()
  for _, page in ipairs { "README.md", table.unpack(files("docs", "%.md$")) } do
    local blocks = {}
    for block in support.read(page):gmatch "\n```lua\n(.-)\n```" do blocks[#blocks + 1] = block end
    if #blocks > 0 then
      it(page, function()
        run(support.file("example.lua", 'local abut = require "abut"\n' .. table.concat(blocks, "\n")))
      end)
    end
  end
end)
