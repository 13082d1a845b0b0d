-- Runs the ```lua blocks of each page, in order, as one script.
local support = require "support"

local pages = io.popen("find README.md docs -name '*.md' | sort"):read "a"

local function run(script)
  local output, status = support.shell(("%s run %s"):format(support.abut, script))
  assert(status == 0 and not output:find "cases failed", output)
end

describe("the examples of", function()
  for page in pages:gmatch "[^\n]+" do
    local blocks = {}
    for block in support.read(page):gmatch "\n```lua\n(.-)\n```" do blocks[#blocks + 1] = block end
    if #blocks > 0 then
      it(page, function()
        run(support.file("example.lua", 'local abut = require "abut"\n' .. table.concat(blocks, "\n")))
      end)
    end
  end
end)
