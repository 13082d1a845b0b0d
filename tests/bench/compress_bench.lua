-- abut run tests/bench/compress_bench.lua [PAD WIDTH]
-- The S4 beam, compressed, under a tap that it was not trained on. The truth is a full sparse run at a short step.
-- The rival is the full run at the longest step that has the accuracy asked of the compressed model, which takes that
-- step too. Times are the processor's.
local abut, measure = require "abut", require "measure"

local LOSS, DRIVE = 0.03, 0.003 -- the errors that are allowed
local TRUE_STEP, STEPS = 1e-5, { 5e-5, 4e-5, 2e-5 }

local function tap(newtons, dt)
  local loads = { tap = abut.signal.haversine { amplitude = newtons, duration = 1e-3 } }
  return { loads = loads, duration = 0.01, sample = dt, method = "generalized_alpha", dt = dt }
end

local function timed(m, dt, repeats)
  return measure.processor_seconds(function()
    return abut.transient(m, tap(250, dt))
  end, repeats)
end

local function errors(result, truth)
  local samples = abut.range(1, #truth.time, (#truth.time - 1) // (#result.time - 1))
  local drive = truth:history "drive":sub(samples, nil)
  return result:peak "joint.dissipation" / truth:peak "joint.dissipation" - 1,
    (result:history "drive" - drive):norm() / drive:minus(drive[1]):norm()
end

local function rival(beam, truth)
  for _, dt in ipairs(STEPS) do
    local seconds, result = timed(beam, dt, 1)
    local loss, drive = errors(result, truth)
    print(
      ("full, at a step of %g: %.1f s; errors %+.4f in the loss, %.4f in the drive"):format(dt, seconds, loss, drive)
    )
    if math.abs(loss) <= LOSS and drive <= DRIVE then
      return dt, seconds
    end
  end
  error "no step is accurate enough"
end

local function compare(pad, width, target)
  local beam = abut.models.s4_beam { mesh = { pad = pad, width = width } }
  beam = abut.preload(beam, { loads = { "bolts" } }):damped(abut.damping.rayleigh { beta = 0.01 / (math.pi * 1e3) })
  local _, truth = timed(beam, TRUE_STEP, 1)
  local dt, slow = rival(beam, truth)
  local small, report = abut.compress(beam, { train = tap(300, dt) })
  local fast, result = timed(small, dt, 5)
  local loss, drive = errors(result, truth)
  print(
    ("%d pairs and %d DOFs to %d and %d"):format(beam:links()[1].count, beam:size(), report.links.joint, report.dofs)
  )
  print(("  a run takes %.4f s, %.0f times faster (target %d)"):format(fast, slow / fast, target))
  print(
    ("  the build takes %.2f s, 1/%.1f of a full run (target 1/8 at 962 pairs)"):format(
      report.seconds,
      slow / report.seconds
    )
  )
  print(("  errors %+.4f in the loss (target %g), %.4f in the drive (target %g)"):format(loss, LOSS, drive, DRIVE))
end

if arg[1] then
  compare(tonumber(arg[1]), tonumber(arg[2]), 1000)
else
  compare(36, 12, 1000)
  compare(60, 16, 3000)
end
