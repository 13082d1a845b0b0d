-- abut run tests/bench/compress_bench.lua [PAD WIDTH]
-- The S4 beam, compressed, against its full sparse run by the same method and step, under a tap that it was not
-- trained on. Times are the processor's.
local abut = require "abut"

local function tap(newtons)
  local loads = { tap = abut.signal.haversine { amplitude = newtons, duration = 1e-3 } }
  return { loads = loads, duration = 0.01, sample = 2e-5, method = "generalized_alpha", dt = 2e-5 }
end

local function timed(m, repeats)
  local best, result = math.huge, nil
  for _ = 1, repeats do
    local began = os.clock()
    result = abut.transient(m, tap(250))
    best = math.min(best, os.clock() - began)
  end
  return best, result
end

local function compare(pad, width, target)
  local beam = abut.models.s4_beam { mesh = { pad = pad, width = width } }
  beam = abut.preload(beam, { loads = { "bolts" } }):damped(abut.damping.rayleigh { beta = 0.01 / (math.pi * 1e3) })
  local small, report = abut.compress(beam, { train = tap(300) })
  local slow, truth = timed(beam, 1)
  local fast, result = timed(small, 5)
  local drive = truth:history "drive"
  return {
    pairs = beam:links()[1].count,
    dofs = report.dofs,
    links = report.links.joint,
    full = slow,
    build = report.seconds,
    run = fast,
    speed_up = slow / fast,
    target = target,
    builds_in_a_full_run = slow / report.seconds,
    loss_error = result:peak "joint.dissipation" / truth:peak "joint.dissipation" - 1,
    drive_error = (result:history "drive" - drive):norm() / drive:minus(drive[1]):norm(),
  }
end

local rows = arg[1] and { compare(tonumber(arg[1]), tonumber(arg[2])) }
  or { compare(36, 12, 1000), compare(60, 16, 3000) }
print(
  abut.rows(
    rows,
    {
      "pairs",
      "dofs",
      "links",
      "full",
      "build",
      "run",
      "speed_up",
      "target",
      "builds_in_a_full_run",
      "loss_error",
      "drive_error",
    }
  )
)
print "targets: 8 builds in a full run at 962 pairs; the loss within 0.03, and the drive within 0.003"
