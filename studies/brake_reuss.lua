-- A joint is fitted to a Brake-Reuss beam's stepped sines at constant response, and predicts those at constant force.
-- Chen, Jana, Singh and others (2022) measured them. docs/theory/validation_joints.md gives their source, and the
-- form of the files.
local abut = require "abut"
local folder = abut.args { { "folder", kind = "string", help = "of response_control.tsv, force_control.tsv" } }.folder

local function read(name)
  local rows = abut.rows {}
  for i, line in ipairs(abut.read_table(folder .. "/" .. name):totable()) do
    rows[i] = { run = line[1], hz = line[2], force = line[3], measured = line[4], phase = line[5] }
  end
  return rows
end

-- The first mode, as the shaker sees it. The joint slips, which softens it, and a gap closes, which stiffens it again.
local function steady(p, row, control)
  local k = p.mass * (2 * math.pi * p.hz) ^ 2
  local m = abut.model { M = { { p.mass } }, C = { { 2 * p.damping * math.sqrt(k * p.mass) } }, K = { { 0.8 * k } } }
  m:link { name = "joint", first = 1, law = abut.law.iwan { kt = 0.2 * k, fs = p.fs, chi = p.chi, beta = 0 } }
  m:link { name = "stop", first = 1, gap = p.gap, law = abut.law.penalty { k = p.stop * k } }
  m:load { name = "shaker", values = { row.force } }
  m:output { name = "x", dof = 1 }:output { name = "a", dof = 1, quantity = "acceleration" }
  return abut.harmonic_balance(m, { loads = { shaker = 1 }, hz = row.hz, control = control,
    harmonics = 1, samples = 32, stability = false })[1]
end

local resonant = read "response_control.tsv":filter(function(row) return math.abs(row.phase + math.pi / 2) < 0.7 end)
local function residuals(p)
  local held = abut.rows(resonant:column(function(row) return steady(p, row, { a = row.measured }) end))
  local force = held:column(function(row) return math.log(row.load_factor) end)
  return { force = force, phase = abut.vector(held:column "x.phase") - abut.vector(resonant:column "phase") }
end
local fit = abut.fit { residuals = residuals, precision = 1e-8, starts = 1, profile = false, parameters = {
  mass = { low = 1, high = 4 }, hz = { low = 80, high = 81 }, damping = { low = 3e-4, high = 3e-3 },
  fs = { low = 10, high = 1e3 }, chi = { low = -0.9, high = 1 },
  gap = { low = 1e-4, high = 2.5e-4 }, stop = { low = 0.01, high = 1 },
} }
print(fit)

local steps = read "force_control.tsv":with_fields { predicted = function(row) return steady(fit.values, row).a end }
local function summary(run)
  local measured, predicted = abut.vector(run.rows:column "measured"), abut.vector(run.rows:column "predicted")
  local peak = run.rows:summarise "predicted".max / run.rows:summarise "measured".max - 1
  return { run = run.run, rms_error = (predicted - measured):norm() / measured:norm(), peak_error = peak }
end
print(abut.rows(steps:group "run":column(summary), { "run", "rms_error", "peak_error" }))
steps:with_units { hz = "Hz", measured = "m/s²", predicted = "m/s²" }:with_labels { hz = "frequency" }:plot {
  x = "hz", y = { { "measured", "predicted" } }, panels = "run", style = { "points", "lines" }, columns = 2,
  labels = { measured = "acceleration measured", predicted = "acceleration predicted" }, out = "out/brake_reuss.png",
}
