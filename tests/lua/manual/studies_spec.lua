-- Finds every study by itself. One that is too slow as it stands needs a spec of its own that names it, in quotes or
-- as NAME.lua, and runs it at a small size.
local installed, support = require "abut.installed", require "support"

local specs = support.shell(("find %s/tests/lua -name '*_spec.lua' -exec cat {} +"):format(support.root))

local function has_own_spec(name)
  return specs:find('"' .. name .. '"', 1, true)
    or specs:find("%f[%w_]" .. name .. "%.lua")
    or specs:find("[{,] " .. name .. " = ")
end

describe("the study", function()
  for _, file in ipairs(installed.scripts "studies") do
    local name = file:gsub("%.lua$", "")
    if not name:find "/" and not has_own_spec(name) then
      it(name .. " runs, and leaves something in out/", function()
        local command = 'mkdir %s && cd %s && %s run %s/studies/%s && test -n "$(ls out)"'
        local output, status = support.shell(command:format(name, name, support.abut, support.root, file))
        assert(status == 0 and not output:find "cases failed", output)
      end)
    end
  end
end)

describe("every study", function()
  local function lines_of(text)
    return select(2, text:gsub("\n", ""))
  end

  it("fits half a page, and the README's example a few lines", function()
    for _, file in ipairs(installed.scripts "studies") do
      support.below(lines_of(support.read("studies/" .. file)), file == "moat_wall_sweep.lua" and 35 or 50, file)
    end
    support.below(lines_of(support.read "README.md":match "```lua\n(.-)```"), 15, "the README's example")
  end)
end)
