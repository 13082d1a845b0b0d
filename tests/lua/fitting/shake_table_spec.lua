local abut, support = require "abut", require "support"

describe("the study of a shake table", function()
  local command = ("%s run %s/studies/shake_table.lua"):format(support.abut, support.root)

  -- A run of the study's own model, in the columns of a measured one.
  local function write_run(name, velocity, period)
    local ground = abut.pulse_motion { velocity = velocity, period = period, dt = 0.04, duration = 10, shaking = 0 }
    local r = abut.transient(dofile "studies/models/bncs.lua", { ground = ground })
    local travel, roof = r:history "base_displacement", r:history "roof_acceleration"
    local lines = { "time\ttable\tisolator\tbase\tfloor_2\tfloor_3\tfloor_4\tfloor_5\troof" }
    for i = 1, #travel do
      lines[i + 1] = ("%g\t%.6f\t%.4f\t0\t0\t0\t0\t0\t%.3f"):format(r.time[i], ground.values[i], travel[i], roof[i])
    end
    support.file("runs/" .. name .. ".tsv", table.concat(lines, "\n"))
  end

  it("calibrates on simulated runs, and predicts another", function()
    write_run("weak", 0.12, 2)
    write_run("middling", 0.2, 2.2)
    write_run("strong", 0.3, 2.5)
    local output, status = support.shell(command .. " runs weak,strong middling,weak")
    assert(status == 0 and not output:find "weak, predicted", output)
    support.below(tonumber(output:match "middling, predicted +base_displacement[^\n]- (%S+) *\n"), 0.03)
    assert.is_true(#support.read(support.file "out/shake_table.png") > 1e4)
  end)

  it("asks for the folder", function()
    local output, status = support.shell(command)
    assert(status ~= 0 and output:find "give the folder of the measured runs", output)
  end)
end)
