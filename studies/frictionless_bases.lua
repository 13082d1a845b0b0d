-- SCC against SCCe on a bolted beam whose pads press and part without friction, explicit and implicit.
-- Repeats section 3.4 of Hughes et al. on the S4 beam, which hangs on soft springs where theirs is simply supported.
local abut = require "abut"
local args = abut.args {
  { "size", default = "small", kind = "'tiny'|'small'|'paper'", help = "the paper's takes an hour" },
}

local scales = {
  tiny = { mesh = { pad = 6, span = 4, width = 4, depth = 1 }, modes = { 10 }, duration = 4e-5 },
  small = { mesh = { pad = 6, span = 16, width = 4 }, modes = { 20, 50, 100 }, duration = 0.01 },
  paper = {
    mesh = { pad = 19, span = 100, width = 14, depth = 3 }, modes = { 20, 100, 200, 500, 1000 }, duration = 0.01,
  },
}
local scale = scales[args.size]

local law = abut.law.penalty { k = 3.78e9 }
local superelement = abut.craig_bampton(abut.models.s4_beam { mesh = scale.mesh, law = law }, { modes = 16 })
local joint = abut.preload(superelement, { loads = { bolts = 3.19e3 / 21.2e3 } }):damped(abut.damping.modal(0.01))

-- HHT has its default alpha: with the paper's 0, some reduced models create energy at their contacts.
-- An explicit run costs the same under any load, so at the paper's size only the heaviest has one.
local loads = {}
for _, newtons in ipairs(args.size == "tiny" and { 500 } or { 15, 100, 500 }) do
  local tap = { tap = abut.signal.haversine { amplitude = newtons, duration = 1e-3 } }
  local name = ("%3d N, "):format(newtons)
  loads[name .. "HHT"] = { loads = tap, duration = scale.duration, sample = 2e-5, method = "hht", dt = 1e-5 }
  if args.size ~= "paper" or newtons == 500 then
    loads[name .. "explicit"] = { loads = tap, duration = scale.duration, sample = 2e-5, method = "chung_lee" }
  end
end

local rows = abut.compare_bases {
  model = joint,
  bases = {
    SCC = function(m, modes) return abut.basis.scc(m, { modes = modes }) end,
    SCCe = function(m, modes) return abut.basis.scce(m, { modes = modes // 2, preload = { "bolts" } }) end,
  },
  sizes = scale.modes,
  loads = loads,
  outputs = { "drive" },
  units = { time = "s", drive = "m" },
  out = "out/frictionless_bases",
}
print(("%s\nout/frictionless_bases/report.html"):format(rows))
local errors = rows:filter { load = "500 N, HHT" }:with_labels { dofs = "DOFs" }
errors:plot { x = "dofs", y = "response_error", by = "basis", height = 300, out = "out/frictionless_bases.png" }
