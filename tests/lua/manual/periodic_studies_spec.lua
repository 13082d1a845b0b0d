local support = require "support"

describe("the studies of periodic response", function()
  local function run(study, arguments)
    local command = ("%s run %s/studies/%s.lua %s"):format(support.abut, support.root, study, arguments)
    local output, status = support.shell(command)
    assert(status == 0, output)
    assert.is_true(#support.read(support.file("out/" .. study .. ".png")) > 1e4)
    return output
  end

  -- A beam of the study's own form, with chi = 0, has a dynamic stiffness in closed form.
  local function line(number, hz, acceleration)
    local mass, omega, k = 2, 2 * math.pi * hz, 2 * (2 * math.pi * 80.4) ^ 2
    local x, kt = acceleration / omega ^ 2, 0.2 * k
    local slipped = x * kt / (2 * 120)
    local closed = math.acos(math.min(1.5e-4 / x, 1))
    local stop = 0.1 * k * (closed - math.sin(2 * closed) / 2) / math.pi
    local real = k - kt * slipped / 2 + stop - mass * omega ^ 2
    local imaginary = 2e-3 * math.sqrt(k * mass) * omega + 2 * kt * slipped / (3 * math.pi)
    local force = x * math.sqrt(real ^ 2 + imaginary ^ 2)
    return table.concat({ number, hz, force, acceleration, -math.atan(imaginary, real) }, "\t")
  end

  it("fit a joint at constant response, and predict other runs", function()
    local held, forced = { "run\thz\tforce\tacceleration\tphase" }, { "run\thz\tforce\tacceleration\tphase" }
    for i, acceleration in ipairs { 5, 20, 45, 70 } do
      for hz = 79, 81, 0.1 do
        held[#held + 1] = line(i, hz, acceleration)
      end
      forced[#forced + 1] = line(1, 79.6 + 0.1 * i, 0.8 * acceleration)
    end
    support.file("beam/response_control.tsv", table.concat(held, "\n"))
    support.file("beam/force_control.tsv", table.concat(forced, "\n"))
    local output = run("brake_reuss", "beam")
    support.below(tonumber(output:match "peak_error%s+1%s+(%S+)"), 0.02, output)
  end)

  it("find a backbone whose frequency QSMA confirms", function()
    local output = run("s4_backbone", "6")
    support.below(tonumber(output:match "QSMA%s+(%S+)"), 0.03, output)
  end)
end)
