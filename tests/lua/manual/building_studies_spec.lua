local abut, support = require "abut", require "support"

describe("the studies of buildings", function()
  local function record(name, velocity, period)
    local motion, lines = abut.pulse_motion { velocity = velocity, period = period, gamma = 1.2, dt = 0.02 }, {}
    for i = 75, 300 do lines[#lines + 1] = ("%g,%.8g"):format((i - 75) * 0.02, motion.values[i] / abut.g) end
    return support.file(name, "time (s),acceleration (g)\n" .. table.concat(lines, "\n"))
  end

  local function run(study, arguments, expected)
    local output, status = support.shell(("%s run %s/studies/%s.lua %s"):format(
      support.abut, support.root, study, arguments))
    assert(status == 0 and not output:find "cases failed", output)
    assert.matches(expected, output)
    assert.is_true(#support.read(support.file("out/" .. study .. ".png")) > 1e4)
  end

  it("sweep the frame", function()
    record("one/pulse.csv", 0.8, 1.5)
    run("frame_sweep", "one", "^50 cases, [1-9]")
  end)

  it("shake the E-Defense building, and turn the shaking", function()
    local strong = record("strong.csv", 1.4, 3)
    run("e_defense", ("- %s - 1"):format(strong), "[1-9]%d* impacts")
    run("shaking_direction", strong .. " - 200", "force on all walls")
  end)

  it("fit fragilities and find a gap", function()
    for i, period in ipairs { 0.8, 1.7, 3 } do record(("three/%d.csv"):format(i), 0.5, period) end
    run("fragility_against_gap", "three", "median.*smallest gap")
  end)
end)
