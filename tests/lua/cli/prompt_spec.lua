local support = require "support"

describe("the prompt, from a pipe,", function()
  local function piped(text) return { support.shell(support.abut .. " < " .. support.file("typed", text)) } end

  it("prints expressions, and waits for the end of one", function()
    assert.same({ "3\n{ 1, 2, a = 3 }\n7\nnil\n2\n", 0 },
      piped "1 +\n2\n{ 1,\n2, a = 3 }\n7, nil\n#abut.vector { 5, 6 }\n")
  end)

  it("keeps a local for the next line", function()
    assert.same({ "6\n", 0 }, piped "local a, b = 2, 3\nlocal function f()\nreturn a * b\nend\nlocal c\nf()\n")
  end)

  it("goes on after an error, and ends with status 1", function()
    local output, status = table.unpack(piped "x = = 1\nabut.eye 'a'\n6 * 7\nif x then\n")
    assert.equal(1, status)
    for _, text in ipairs { "unexpected symbol", "prompt:1: abut.eye: the size", "42", "'end' expected" } do
      assert.matches(text, output, 1, true)
    end
  end)

  it("has help", function() assert.matches("options%.tolerance%?", piped "help(abut.transient)\n"[1]) end)
end)

describe("the prompt, at a terminal,", function()
  -- Types each step's keys once the screen ends with its text; returns all that was shown.
  local function session(steps)
    local screen = support.file("screen", "")
    local keyboard = io.popen(("TERM=vt100 XDG_STATE_HOME=%s timeout 60 script -qec 'exec %s' /dev/null > %s"):format(
      support.file "state", support.abut, screen), "w")
    local seen = 0
    for _, step in ipairs(steps) do
      local deadline = os.time() + 30
      while not support.read(screen):find(step[1] .. "$", seen + 1) and os.time() < deadline do
        os.execute "sleep 0.02"
      end
      os.execute "sleep 0.05" -- for the editor to get from drawing to reading
      seen = #support.read(screen)
      keyboard:write(step[2]):flush()
    end
    assert.is_true(keyboard:close(), support.read(screen))
    return support.read(screen)
  end
  local PROMPT, LEFT, UP, HOME, INTERRUPT, END = "abut> ", "\27[D", "\27[A", "\1", "\3", "\4"

  it("edits a line, and recalls it in the next session", function()
    assert.matches("\n1230\r", session { { PROMPT, "2+30" .. LEFT:rep(3) .. "00" .. HOME .. "1\r" }, { PROMPT, END } })
    assert.matches("\n1230\r", session { { PROMPT, UP .. "\r" }, { PROMPT, END } })
  end)

  it("completes names", function()
    local shown = session { { PROMPT, "A = abut.vec\t{3, 4}\r" }, { PROMPT, "A:nor\t()\r" }, { PROMPT, END } }
    assert.matches("\n5.0\r", shown)
  end)

  it("survives Ctrl-C, in a line and in a loop", function()
    local shown = session {
      { PROMPT, "x = 41\r" }, { PROMPT, "x = 0" }, { "x = 0", INTERRUPT },
      { PROMPT, "print(x * 2) while true do end\r" }, { "82\r\n", INTERRUPT }, { PROMPT, "x + 1\r" }, { PROMPT, END },
    }
    assert.matches("interrupted.*\n42\r", shown)
  end)
end)
