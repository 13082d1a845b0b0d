local abut, support = require "abut", require "support"

local DECLARED = {
  { "records", help = "a folder", read = string.upper },
  { "cells", default = 12, kind = "count" },
  { "size", default = "small", kind = "'small'|'2'" },
  gaps = { 0.1, 0.2 },
  dry_run = false,
}

describe("abut.args", function()
  it("gives the defaults", function()
    assert.same({ cells = 12, size = "small", gaps = { 0.1, 0.2 }, dry_run = false }, abut.args(DECLARED, {}))
  end)

  it("reads words by name and by position, each as its kind", function()
    local args = abut.args(DECLARED, { "--dry-run", "a7", "--gaps=-1,2.5", "1e1", "--size", "2" })
    assert.same({ records = "A7", cells = 10, size = "2", gaps = { -1, 2.5 }, dry_run = true }, args)
    assert.equal("integer", math.type(args.cells))
    assert.equal("007", abut.args(DECLARED, { "007" }).records)
    args = abut.args(DECLARED, { "-", "3", "--dry_run", "false" })
    assert.same({ nil, 3, false }, { args.records, args.cells, args.dry_run })
  end)

  it("refuses wrong words", function()
    for text, words in pairs {
      ["unknown argument 'clels'; did you mean 'cells'?"] = { "--clels", "3" },
      ["unknown argument 'banana'; choose from "] = { "--banana", "3" },
      ["unknown argument 'cels'; did you mean 'cells'?"] = { "--cels", "3" },
      ["--cells must be a whole number, one or more, not 2.5"] = { "--cells=2.5" },
      ["entry 2 is 'x'"] = { "--gaps", "1,x" },
      ["--size must be 'small' or '2', not 'big'"] = { "--size", "big" },
      ["--cells needs a value"] = { "--cells", "--dry-run" },
      ["--records is given twice"] = { "a", "--records", "b" },
      ["'d' is an argument too many"] = { "a", "1", "small", "d" },
    } do
      support.fails(text, abut.args, DECLARED, words)
    end
  end)

  it("refuses wrong declarations", function()
    support.fails("did you mean 'default'?", abut.args, { { "a", defualt = 1 } }, {})
    support.fails("the default of a must be", abut.args, { { "a", default = 0, kind = "count" } }, {})
    support.fails("two arguments are named 'a'", abut.args, { { "a" }, a = 1 }, {})
    support.fails("--shard is abut's own", abut.args, { shard = 1 }, {})
  end)

  it("answers --help, and runs no further", function()
    support.file("helped.lua", '-- A study.\nrequire "abut".args { { "cells", default = 2, help = "across" } } error()')
    local output, status = support.shell(support.abut .. " run helped.lua --help")
    assert.equal(0, status)
    assert.equal(
      "A study.\n\nusage: abut run helped.lua [CELLS] [--NAME VALUE]...\n  --cells  across (default 2)\n",
      output
    )
  end)
end)
