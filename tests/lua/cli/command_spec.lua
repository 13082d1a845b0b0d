local abut, support, lfs = require "abut", require "support", require "lfs"

local function abut_command(words) return support.shell(("%s %s"):format(support.abut, words)) end

local function expect(status, text, output, got)
  assert.matches(text, output, 1, true)
  assert.equal(status, got, output)
end

describe("the command", function()
  it("gives its version", function()
    assert.same({ "abut " .. abut.version .. "\n", 0 }, { abut_command "--version" })
  end)

  it("has each subcommand in its usage and in its man page", function()
    local usage, manual = abut_command "--help", support.read "docs/abut.1"
    for file in lfs.dir "scripts/abut/cli/commands" do
      local name = file:match "^(%a+)%.lua$"
      assert(not name or usage:find("abut " .. name) and manual:find("abut " .. name), file)
    end
  end)

  it("refuses what it does not know, with its usage", function()
    expect(1, "unknown command 'walk'\nusage:", abut_command "walk")
    expect(1, "unknown command '../init'", abut_command "../init")
    expect(1, "which study?", abut_command "run")
    expect(1, "cannot open absent.lua", abut_command "run absent.lua")
  end)

  it("hands a study its arguments, and the modules beside it", function()
    support.file("a b/beside.lua", "return 'found'")
    support.file("a b/study.lua", "print(arg[0], #arg, arg[1], select(2, ...), (require 'beside'))")
    assert.same({ "a b/study.lua\t2\tx y\t-z\tfound\n", 0 }, { abut_command "run 'a b/study.lua' 'x y' -z" })
  end)

  it("names the study's file and line in any error", function()
    for source, message in pairs {
      ["\nx = = 1"] = "bad.lua:2: unexpected symbol",
      ["\n\nrequire 'abut'.law.spring { kk = 1 }"] = "bad.lua:3: abut.law.spring: unknown key 'kk'; did you mean 'k'?",
      ["error('stop', 0)"] = "bad.lua:1: stop",
    } do
      support.file("bad.lua", source)
      expect(1, message, abut_command "run bad.lua")
    end
  end)

  it("finds its library through a link", function()
    expect(0, abut.version, support.shell(("ln -s %s linked && ./linked --version"):format(support.abut)))
  end)
end)

describe("abut new", function()
  local function study(name) return support.read("studies/" .. name .. ".lua") end

  it("copies the main study, the study of that name, or the one asked for", function()
    for words, copy in pairs {
      mine = { "mine.lua", "moat_wall_sweep" },
      ["deep/impact_laws.lua"] = { "deep/impact_laws.lua", "impact_laws" },
      ["'my quake' one_earthquake"] = { "my quake.lua", "one_earthquake" },
    } do
      expect(0, "wrote " .. copy[1], abut_command("new " .. words))
      assert.equal(study(copy[2]), support.read(support.file(copy[1])))
    end
  end)

  it("never overwrites", function()
    local path = support.file("kept.lua", "mine")
    expect(1, "kept.lua is there already", abut_command "new kept")
    assert.equal("mine", support.read(path))
  end)

  it("lists the studies, and suggests one for a slip", function()
    expect(0, "moat_wall_sweep\n      An isolated building", abut_command "new")
    expect(1, "did you mean 'impact_laws'?", abut_command "new other impact_law")
    expect(1, "usage: abut new", abut_command "new --help")
    assert.is_nil(lfs.attributes(support.file "other.lua"))
  end)
end)

describe("plain lua5.4", function()
  it("loads the library, and solves as the command does", function()
    local build = support.abut:match "^(.*)/bin/abut$"
    support.file("plain.lua", [[
      local abut = require "abut"
      local m = abut.model { M = { { 1 } }, K = { { 4 } } }
      m:output { name = "x", dof = 1 }
      local rows = abut.sweep { over = { v = { 2, 6 } }, run = function(case)
        return { peak = abut.transient(m, { velocity = { case.v }, duration = 1 }):peak "x" }
      end }
      print(("%.4f %.4f"):format(rows[1].peak, rows[2].peak), select(2, pcall(abut.eye, -1)))]])
    -- A sanitised module needs the sanitiser's runtime to be loaded first.
    local runtime = support.read "/proc/self/maps":match "/%S*libasan%S*" or ""
    local plain = { support.shell((
      "LD_PRELOAD=%s LUA_CPATH='B/lib/lua/5.4/?.so;;' LUA_PATH='B/share/lua/5.4/?.lua;B/share/lua/5.4/?/init.lua' "
      .. "%s plain.lua"):format(runtime, support.lua):gsub("B/", build:gsub("%%", "%%%%") .. "/")) }
    expect(0, "1.0000 3.0000\tplain.lua:7: abut.eye", table.unpack(plain))
    assert.same({ abut_command "run plain.lua" }, plain)
  end)
end)

describe("the compiled library", function()
  it("serves a copy in another place, but for a file that has been edited", function()
    local build = support.abut:match "^(.*)/bin/[^/]*$"
    support.shell(("mkdir -p copy/bin && cp %s copy/bin && cp -RL %s/share copy"):format(support.abut, build))
    support.shell "echo 'abut.edited = true' >> copy/share/lua/5.4/abut/util/matrix.lua"
    support.file("where.lua", 'local abut = require "abut" print(abut.edited, debug.getinfo(abut.sweep).source)')
    local output, status = support.shell "copy/bin/abut run where.lua"
    expect(0, "true\t@" .. support.file "copy/bin/../share/lua/5.4/abut/util/arity.lua", output, status)
    support.shell "truncate -s 100000 copy/share/lua/5.4/abut.luac"
    assert.equal(output, (support.shell "copy/bin/abut run where.lua"))
  end)
end)
