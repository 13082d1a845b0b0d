-- Each way of installing, from a clone of HEAD. The clone is deleted before anything is run, and
-- nothing is written outside the scratch folder.
local support = require "support"

local function run(command, ...)
  local clean = "unset MAKEFLAGS MAKELEVEL LUA_PATH LUA_CPATH LUA_PATH_5_4 LUA_CPATH_5_4; set -e; "
  local output, status = support.shell(clean .. command:format(...))
  assert(status == 0, output)
  return output
end

local first_table

-- Runs the main study in a new folder. Every installation must give the same numbers.
local function check_study(folder, abut, runner)
  local output = run("mkdir %s; cd %s; %s new study; %s study.lua", folder, folder, abut, runner or abut .. " run")
  assert.matches("700 cases: ", output)
  assert.not_matches("failed", output)
  assert.matches("^\137PNG", support.read(support.file(folder .. "/out/moat_wall_steel.png")))
  assert.matches("<img", support.read(support.file(folder .. "/out/moat_wall_sweep.html")))
  local csv = support.read(support.file(folder .. "/out/moat_wall_sweep.csv"))
  first_table = first_table or csv
  assert.is_true(csv == first_table)
  assert.matches("options.dt", run("cd %s; %s help transient", folder, abut), 1, true)
end

local function run_c_program(prefix, name, folder)
  return run([[
    export PKG_CONFIG_PATH=%s/lib/pkgconfig LD_LIBRARY_PATH=%s/lib
    gcc -std=c11 -Wall -Wextra -Werror -o program '%s/%s.c' \
      $(pkg-config --cflags --libs abut)
    ./program]], prefix, prefix, folder or support.root .. "/tests/install", name)
end

-- The frequencies are (sqrt 5 -+ 1) / 2.
local function check_c_library(prefix)
  assert.equal("0.618034 1.618034\n", run_c_program(prefix, "chain"))
end

describe("from a clone,", function()
  setup(function()
    run([[
      git clone -q 'file://%s' clone; here=$PWD; cd clone
      make > /dev/null; make install PREFIX="$here/first place"
      make install PREFIX="$here/removed"; make uninstall PREFIX="$here/removed"
      make deb; mv build/abut_*.deb ../abut.deb
      luarocks --lua-version 5.4 --tree "$here/rocks" make
      git status --porcelain > ../changes
      cd ..; rm -rf clone; mv 'first place' moved]], support.root)
  end)

  it("installing leaves the checkout clean", function() assert.equal("", run "cat changes") end)

  describe("make install", function()
    it("gives a command that runs after it is moved", function() check_study("command", "../moved/bin/abut") end)

    it("gives the module for plain Lua", function()
      check_study("module", "../moved/bin/abut", "LUA_CPATH='../moved/lib/lua/5.4/?.so;;' "
        .. "LUA_PATH='../moved/share/lua/5.4/?.lua;../moved/share/lua/5.4/?/init.lua' lua5.4")
    end)

    it("gives a C library that pkg-config finds", function() check_c_library "moved" end)

    it("gives enough of it to go from a mesh to a file that Lua loads", function()
      support.file("tet.inp", "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*ELEMENT,TYPE=C3D4\n1,1,2,3,4\n")
      assert.equal("12 DOFs, 6.000000\n", run_c_program("moved", "drift"))
      support.near(require "abut".load(support.file "drift.h5"):peak "x", 6, 1e-9)
    end)

    it("builds the manual's C program", function()
      support.file("bounce.c", support.read "docs/reference/c.md":match "```c\n(/%* bounce.c.-)```")
      assert.equal("stop.force: 40.000\n", run_c_program("moved", "bounce", "."))
    end)

    it("gives headers that each compile alone, and nothing private", function()
      run "for h in moved/include/abut/*/*.h; do gcc -std=c11 -Wall -Werror -Imoved/include -fsyntax-only $h; done"
      assert.equal("", run "grep -rl Private moved/include || true")
      local exported = run "nm -D --defined-only moved/lib/libabut.so"
      assert.matches(" abut_transient\n", exported)
      assert.not_matches("abut_choose_method", exported)
    end)

    it("gives a man page", function()
      assert.matches("^ABUT%(1%).*abut run", run "MANPATH=$PWD/moved/share/man man --warnings abut")
    end)

    it("is undone by make uninstall", function() assert.equal("", run "find removed ! -type d") end)
  end)

  describe("luarocks make", function()
    it("gives the command", function() check_study("rock_command", "../rocks/bin/abut") end)

    it("gives the module", function()
      check_study("rock_module", "../rocks/bin/abut",
        'eval "$(luarocks --lua-version 5.4 --tree ../rocks path)"; lua5.4')
    end)

    it("is undone by luarocks remove", function()
      run "luarocks --lua-version 5.4 --tree rocks remove abut"
      assert.equal("", run "find rocks ! -type d ! -name manifest")
    end)
  end)

  describe("make deb", function()
    it("gives a package that apt can install", function()
      assert.matches("\nInst abut ", run "apt-get --simulate install --reinstall ./abut.deb")
      assert.matches("gnuplot.*libcholmod", run "dpkg-deb --field abut.deb Depends")
    end)

    it("whose files run", function()
      run "dpkg-deb --extract abut.deb unpacked"
      check_study("package", "../unpacked/usr/bin/abut")
      check_c_library "unpacked/usr"
    end)
  end)
end)
