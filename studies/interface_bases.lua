-- Interface bases on the bolted S4 beam, over mode counts, under taps of 10, 100 and 250 N.
-- Repeats section 7.5 of Hughes (2020), and adds the adaptive basis.
local abut = require "abut"
local args = abut.args {
  { "size", default = "small", kind = "'tiny'|'small'|'paper'", help = "the paper's takes two hours and 15 GB" },
}

local scales = {
  tiny = { mesh = { pad = 8, span = 4, width = 4, depth = 1 }, modes = { 10 }, seeds = { 2 }, sizes = { 31 } },
  small = {
    mesh = { pad = 8, span = 20, width = 6 }, modes = { 10, 30, 100, 200 }, seeds = { 10, 20 }, sizes = { 31, 50, 91 },
  },
  paper = {
    mesh = { pad = 60, span = 100, width = 16, depth = 3 }, seeds = { 10, 50 }, sizes = { 31, 91 },
    modes = { 10, 50, 200, 1435 }, jobs = 1, -- each further worker needs 7 GB more
  },
}
local scale = scales[args.size]

local beam = abut.preload(abut.models.s4_beam { mesh = scale.mesh }, { loads = { "bolts" } })
local joint = abut.craig_bampton(beam, { modes = 16 }):damped(abut.damping.modal { { 1e3, 0.01 }, { 1e4, 0.10 } })

-- One step for every model, so that the errors are those of the bases alone.
local function tap(newtons)
  local pulse = abut.signal.haversine { amplitude = newtons, duration = 1e-3 }
  local duration = args.size == "tiny" and 1e-3 or 0.01
  return { loads = { tap = pulse }, duration = duration, sample = 2e-5, method = "generalized_alpha", dt = 1e-5 }
end

local function published(name)
  return function(m, modes) return abut.basis[name](m, { modes = modes }) end
end

local function adaptive(m, size) return abut.basis.adaptive(m, { size = size, train = tap(250) }) end

local rows = abut.compare_bases {
  model = joint,
  bases = {
    SCC = published "scc", GSI = published "gsi", JI = published "ji", ["SCC + ARI"] = published "ari",
    ["SCC + POIMD"] = { build = published "poimd", sizes = scale.seeds },
    adaptive = { build = adaptive, sizes = scale.sizes },
  },
  sizes = scale.modes,
  loads = { [" 10 N"] = tap(10), ["100 N"] = tap(100), ["250 N"] = tap(250) },
  units = { time = "s", drive = "m", ["joint.dissipation"] = "J" },
  out = "out/interface_bases", jobs = scale.jobs,
}
print(("%s\nout/interface_bases/report.html"):format(rows))
local errors = rows:filter { load = "250 N" }:with_labels { dofs = "DOFs", loss_error = "relative error in the loss" }
errors:plot { x = "dofs", y = { "response_error", "loss_error" }, by = "basis", out = "out/interface_bases.png" }
