-- A reduced joint's whole explicit step at 2,074 pairs, and implicit steps with and without a kept factorisation.
local abut, measure, bed = require "abut", require "measure", require "bed"

assert(os.execute "cc -O2 -o build/plain_step tests/bench/plain_step.c $(pkg-config --cflags --libs openblas) -lm")
local tap = { tap = abut.signal.haversine { amplitude = 4, duration = 1e-3 } }

for _, size in ipairs { 31, 91, 233, 1456 } do
  local m = bed(2074, size)
  local function run(duration, method, dt)
    return measure.seconds(function()
      return abut.transient(m, { loads = tap, duration = duration, sample = 2e-5, method = method, dt = dt })
    end, size < 1000 and 3 or 1)
  end
  -- The difference of two runs leaves the set-up out. The step is near the middle of those in Hughes's table 7.3.
  local short, brief = run(2e-5, "chung_lee", 2.5e-7)
  local long, r = run(1e-3, "chung_lee", 2.5e-7)
  local step = (long - short) / (r.stats.steps - brief.stats.steps)
  local plain, pass = measure.command(("OPENBLAS_NUM_THREADS=1 build/plain_step 2074 %d"):format(size))
  measure.report(("explicit step, %d DOFs"):format(size), step, "two dgemv, scalar law", plain, 4)
  print(("  = %.2f passes over B at %.0f GB/s; %.0f%% closed, up to %.0f%% of those slip"):format(
    step / pass, 8 * 6222 * size / pass / 1e9, 100 * r:history "joint.contact_area"[1], 100 * r:peak "joint.slip_area"))

  local seconds, implicit = run(1e-3, "newmark", 1e-5)
  local afresh = measure.seconds(function() return (m:tangent() + 4e10 * m:mass()):factor() end)
  measure.report(("implicit run, %d DOFs"):format(size), seconds, "factor each iteration",
    afresh * (implicit.stats.iterations + implicit.stats.steps), 3)
end
