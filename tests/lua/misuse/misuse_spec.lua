local support = require "support"

describe("every public function", function()
  it("refuses wrong types, wrong sizes, NaN and freed objects, and never crashes", function()
    local output, status = support.shell(("mkdir misuse && cd misuse && %s run '%s/tests/lua/misuse/run.lua'")
      :format(support.abut, support.root))
    assert(status == 0, output:sub(-5000))
    local faults = {}
    for fault in output:gmatch "FAULT ([^\n]*)" do faults[#faults + 1] = fault end
    assert(#faults == 0, table.concat(faults, "\n"))
    assert.is_true(tonumber(output:match "\n(%d+) calls") > 20000)
  end)
end)
