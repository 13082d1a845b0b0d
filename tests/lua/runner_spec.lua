-- The runner for where there is no busted must judge as busted does.
local assertions, support = require "support.assertions", require "support"

-- Each assertion holds once and fails once; the order of the hooks is printed.
local SAMPLE = [[
local function fail() error "no good" end
local function both(name, right, wrong)
  it(name .. " right", function() assert[name](table.unpack(right, 1, #right + (name == "is_nil" and 1 or 0))) end)
  it(name .. " wrong", function() assert[name](table.unpack(wrong)) end)
end
both("equal", { 1, 1.0 }, { {}, {} })
both("not_equal", { {}, {} }, { "a", "a" })
both("same", { { 1, { a = 2 } }, { 1, { a = 2 } } }, { { 1, { a = 2 } }, { 1, { a = 2, b = 3 } } })
both("not_same", { { 0 / 0 }, { 0 / 0 } }, { { 1 }, { 1 } })
both("matches", { "^a.c", "abc" }, { "a.c", "abc", 1, true })
both("not_matches", { "^b", "abc" }, { "b", "abc" })
both("near", { 1, 1.05, 0.1 }, { 1, 0 / 0, 0.1 })
both("truthy", { 0 }, { false })
both("falsy", { false }, { 0 })
both("is_true", { true }, { 1 })
both("is_false", { false }, { 0 })
both("is_nil", {}, { false })
both("error_matches", { fail, "no good" }, { fail, "other" })
describe("outer", function()
  before_each(function() io.stderr:write "<each>" end)
  describe("inner", function() it("right", function() io.stderr:write "<test>" end) end)
  setup(function() io.stderr:write "<setup>" end)
  teardown(function() io.stderr:write "<teardown>" end)
end)]]

local function run(runner, options)
  support.file("sample_spec.lua", SAMPLE)
  support.file(
    "own.lua",
    ("package.path = %q; os.exit(require 'support.runner'(arg), true)"):format(
      support.root .. "/tests/lua/?.lua;" .. package.path
    )
  )
  local output, status = support.shell(("%s run %s sample_spec.lua %s"):format(support.abut, runner, options))
  local hooks = {}
  for hook in output:gmatch "<(%a+)>" do
    hooks[#hooks + 1] = hook
  end
  local passed, failed = output:match "(%d+) success%a* / (%d+) failure"
  return { tonumber(passed), tonumber(failed), status, table.concat(hooks, " ", 1, math.min(#hooks, 4)) }
end

describe("the runner without busted", function()
  it("judges a sample as the usual runner does", function()
    for _, runner in ipairs { "own.lua", support.root .. "/tests/lua/run.lua" } do
      assert.same({ 14, 0, 0, "setup each test teardown" }, run(runner, "--filter right"))
      assert.same({ 0, 13, 1 }, { table.unpack(run(runner, "--filter=wrong"), 1, 3) })
    end
  end)

  it("has every assertion that the specs use", function()
    local used = support.shell(
      ("grep -rhoE '\\<assert(\\.[a-z_]+)+' '%s/tests/lua' --include '*_spec.lua' | sort -u"):format(support.root)
    )
    assert.matches("assert.same", used)
    for name in used:gmatch "%S+" do
      assert(load("return " .. name, name, "t", { assert = assertions })(), name .. " is not in support/assertions.lua")
    end
  end)
end)
