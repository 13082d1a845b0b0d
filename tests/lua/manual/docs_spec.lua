-- The manual's examples run, its links lead somewhere, and its pictures can be drawn.
local installed, lfs, support = require "abut.installed", require "lfs", require "support"
local manual = dofile "docs/pictures/scripts/manual.lua"
local pages = manual.pages()

local function run(script)
  local output, status = support.shell(("%s run %s"):format(support.abut, script))
  assert(status == 0 and not output:find "cases failed", output)
end

-- The set of the pictures that the sketches and the laws' loops write, by their files' names.
local sketched
local function sketches()
  if not sketched then
    sketched = {}
    for _, name in ipairs { "sketches", "laws" } do
      local command = "mkdir %s && cd %s && %s run %s/docs/pictures/scripts/%s.lua && ls out"
      local drawn, status = support.shell(command:format(name, name, support.abut, support.root, name))
      assert(status == 0 and drawn:find "%.png", drawn)
      for file in drawn:gmatch "[^\n]+" do
        sketched[file] = true
      end
    end
  end
  return sketched
end

describe("the examples of", function()
  for _, page in ipairs(pages) do
    local script = manual.script(page)
    if script then
      it(page, function()
        run(support.file("example.lua", script))
        for file, path in pairs(manual.pictures { page }) do
          local drawn = path:find "/gallery/" or sketches()[file] or lfs.attributes(support.file("out/" .. file))
          assert(drawn, "nothing draws " .. path)
        end
      end)
    end
  end
end)

describe("the manual", function()
  local function linked_from(sources)
    local linked = {}
    for _, page in ipairs(sources) do
      for _, link in ipairs(manual.links(page)) do
        linked[link.path] = true
      end
    end
    return linked
  end

  it("has a file for each link, and a heading for each anchor", function()
    local broken = {}
    for _, page in ipairs(pages) do
      for _, link in ipairs(manual.links(page)) do
        if not lfs.attributes(link.path) or link.anchor and not manual.anchors(link.path)[link.anchor] then
          table.insert(broken, ("%s: %s#%s"):format(page, link.path, link.anchor or ""))
        end
      end
    end
    assert(#broken == 0, table.concat(broken, "\n"))
  end)

  it("lists every page in its contents", function()
    local listed = linked_from { "docs/README.md", "README.md" }
    for _, page in ipairs(pages) do
      assert(listed[page] or page == "README.md", page)
    end
  end)

  it("shows every picture that it holds", function()
    local shown = linked_from(pages)
    local listing <close> = io.popen "find docs -name '*.png'"
    for picture in listing:lines() do
      assert(shown[picture], picture)
    end
  end)

  it("has a picture and a command for every study in its gallery", function()
    local gallery = support.read "docs/start/gallery.md"
    for _, file in ipairs(installed.scripts "studies") do
      local entry = "%.png%)\n\n```text\nabut run studies/" .. file:gsub("%.", "%%.")
      assert(file:find "/" or gallery:find(entry), file)
    end
  end)

  it("shows each of its sketches and the laws' loops", function()
    local shown = manual.pictures(pages)
    for file in pairs(sketches()) do
      assert(shown[file], file)
    end
  end)
end)
