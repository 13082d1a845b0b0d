local abut, support = require "abut", require "support"
local text, catalogue = require "abut.cli.help.text", require "abut.cli.help.catalogue"

describe("help", function()
  it("describes a function of the kernel, with its options", function()
    local page = text(abut.transient)
    assert.matches("^abut.transient%(m, options%)\n  The response in time", page)
    assert.matches("options%.dt%? +number %-%- the longest step", page)
    assert.matches("returns +abut.result", page)
  end)

  it("finds a thing by itself, or by any of its names", function()
    local motion = abut.motion { dt = 1, values = { 0, 1 } }
    for name, thing in pairs {
      ["abut.law.impact"] = abut.law.impact, ["model:link"] = abut.model().link, ["motion:scaled"] = motion.scaled,
      ["matrix:col"] = abut.eye(1).col, ["abut.signal"] = abut.signal, ["abut.motion"] = motion,
    } do
      assert.equal(text(name), text(thing))
      assert.equal(1, text(thing):find(name, 1, true))
      assert.matches(text(name):match "[^\n]*", text(name:match "%w+$"), 1, true)
    end
  end)

  it("suggests a name, and refuses a stranger", function()
    support.fails("did you mean 'transient'?", abut.help, "transeint")
    support.fails("this function is no part of abut", abut.help, print)
  end)

  it("lists all that is public, and nothing private", function()
    for key in pairs(abut) do assert.matches(key, text(), 1, true) end
    assert.matches("\nrows:.- summarise", text())
    assert.is_nil(text():find "\npool:" or text():find "\njournal:")
  end)
end)

describe("the annotations", function()
  it("describe every public name, and each parameter", function()
    local lacking = {}
    for _, entry in ipairs(catalogue.entries) do
      local declared = type(entry.value) == "function" and debug.getinfo(entry.value, "u").nparams or 0
      local named = #entry.doc.params + (entry.name:find ":" and 1 or 0)
      lacking[#lacking + 1] = (entry.doc.text == "" or named < declared) and entry.name or nil
    end
    assert.same({}, lacking)
  end)
end)

describe("the reference", function()
  it("has a heading for each name, and links only to headings", function()
    local page, status = support.shell(support.abut .. " help --markdown")
    assert.equal(0, status)
    local anchors = {}
    for heading in page:gmatch "\n#+ ([^\n]*)" do
      anchors[heading:lower():gsub("[^%w_ -]", ""):gsub(" ", "-")] = true
    end
    for anchor in page:gmatch "%]%(#(.-)%)" do assert(anchors[anchor], anchor) end
    for _, entry in ipairs(catalogue.entries) do assert.matches("\n### `" .. entry.name, page, 1, true) end
  end)
end)
