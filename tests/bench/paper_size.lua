-- abut run tests/bench/paper_size.lua [STAGE...]
-- The bases at the dissertation's 2,074 pairs, beside its speed-ups (Hughes 2020, section 7.5.6). Its dense matrices
-- are 1.2 GB each, so `make bench` leaves it out. Each stage is kept in out/paper_size until that is removed.
local abut, lfs = require "abut", require "lfs"

local pulse = abut.signal.haversine { amplitude = 250, duration = 1e-3 }
local tap = { loads = { tap = pulse }, duration = 0.01, sample = 2e-5 }
local damping = abut.damping.rayleigh { beta = 0.01 / (math.pi * 1e3) } -- 1% at 1 kHz, 10% at 10 kHz
local make = {}

local function stage(name)
  local path = ("out/paper_size/%s.h5"):format(name)
  if not lfs.attributes(path) then abut.save(path, make[name]()) end
  collectgarbage()
  return abut.load(path)
end

local function timed(f, ...)
  local began = os.clock()
  local value = f(...)
  return value, os.clock() - began
end

local function run(m, options)
  local result, seconds = timed(abut.transient, m, options)
  local lost = result:history "joint.dissipation"
  return {
    dofs = m:size(), method = result.stats.method, run_time = seconds,
    drive = result:history "drive", area = result:history "joint.contact_area", loss = lost[#lost] - lost[1],
  }
end

local function reduced(m, build, options)
  local T, seconds = timed(build, m, options)
  local row = run(abut.reduce(m, T):damped(damping), tap)
  row.build_time = seconds
  return row
end

function make.beam()
  return abut.preload(abut.models.s4_beam { mesh = { pad = 60, span = 30, width = 16 } }, { loads = { "bolts" } })
end

function make.truth()
  local options = { loads = tap.loads, duration = tap.duration, sample = tap.sample, dt = 1e-5 }
  options.method = "generalized_alpha"
  return run(stage "beam":damped(damping), options)
end

function make.adaptive()
  local function build(m) return abut.basis.adaptive(m:damped(damping), { size = 91, train = tap }) end
  return reduced(stage "beam", build)
end

function make.superelement() return abut.craig_bampton(stage "beam", { modes = 16 }) end
function make.scc() return reduced(stage "superelement", abut.basis.scc, { modes = 10 }) end
function make.poimd() return reduced(stage "superelement", abut.basis.poimd, { modes = 10 }) end

-- The dissertation's baseline, Chung-Lee on the superelement at its step if that is stable, extrapolated from the
-- difference between two short runs. Its modal damping is dense; a trace of the mass stands in for that.
function make.explicit()
  local m = stage "superelement":damped(abut.damping.rayleigh { alpha = 1 })
  local dt = math.min(1.7e-8, 0.9 * m:stable_step())
  local function seconds(steps)
    local options = { loads = tap.loads, method = "chung_lee", dt = dt, duration = steps * dt, sample = steps * dt }
    return select(2, timed(abut.transient, m, options))
  end
  return { dofs = m:size(), run_time = (seconds(110) - seconds(10)) / 100 * tap.duration / dt }
end

for _, name in ipairs(arg) do
  assert(make[name], "the stages are beam, truth, adaptive, superelement, scc, poimd and explicit")
  print(("%s: %.0f s"):format(name, select(2, timed(stage, name))))
end
if #arg > 0 then return end

local truth, explicit, rows = stage "truth", stage "explicit", {}
local swing = truth.drive:map(function(x) return x - truth.drive[1] end):norm()
for i, case in ipairs { { "scc", 8600 }, { "poimd", 151 }, { "adaptive" } } do
  local r = stage(case[1])
  rows[i] = {
    basis = case[1], dofs = r.dofs, method = r.method, build_time = r.build_time, run_time = r.run_time,
    drive_error = (r.drive - truth.drive):norm() / swing, loss_error = r.loss / truth.loss - 1,
    area_error = (r.area - truth.area):norm() / math.sqrt(#r.area), dissertation = case[2],
    over_explicit = explicit.run_time / r.run_time, over_implicit = truth.run_time / r.run_time,
  }
end
print(("explicit superelement, %d DOFs: %.3g s, extrapolated from 100 steps"):format(explicit.dofs, explicit.run_time))
print(("implicit sparse model, %d DOFs: %.3g s, run in full; errors are against it"):format(truth.dofs, truth.run_time))
print(abut.rows(rows, { "basis", "dofs", "drive_error", "area_error", "loss_error", "over_explicit", "dissertation" }))
