-- abut run tests/lua/run.lua [busted's options, or spec files]
-- Runs the specs under tests/lua from the project's root. Without busted, the only option is --filter.
package.path = arg[0]:gsub("run.lua$", "?.lua;") .. arg[0]:gsub("run.lua$", "?/init.lua;") .. package.path
local support = require "support"
local lfs = require "lfs"

local chosen = false
for _, word in ipairs(arg) do chosen = chosen or lfs.attributes(word, "mode") ~= nil end
if not chosen then table.insert(arg, "tests/lua") end

local exit = os.exit
function os.exit(status) -- luacheck: ignore 122
  support.clean_up()
  exit(status, true)
end
if package.searchpath("busted.runner", package.path) then
  table.insert(arg, "--no-auto-insulate")
  require "busted.runner" { standalone = false, output = "plainTerminal" }
else
  os.exit(require "support.runner"(arg))
end
support.clean_up()
