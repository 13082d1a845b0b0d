-- A template: a basis of your own, beside SCC and the adaptive basis, on the S4 beam of Hughes (2020, section 7.4).
-- Change `mine` and run again; the unreduced runs are kept.
local abut = require "abut"
local args = abut.args {
  { "size", default = "small", kind = "'tiny'|'small'|'paper'", help = "the paper's takes half an hour and 15 GB" },
}

-- Ten SCC modes, and static responses to forces across the closed pairs that are the nearest to opening.
local function mine(m, modes)
  local joint = m:links()[1]
  local closed = {}
  for normal = 1, #joint.gap, 3 do
    if joint.gap[normal] < 0 then table.insert(closed, normal) end
  end
  table.sort(closed, function(a, b) return joint.gap[a] > joint.gap[b] end)
  local rows = {} -- of B: three for each pair
  for k = 0, math.min(modes - 10, 3 * #closed) - 1 do
    table.insert(rows, closed[k // 3 + 1] + k % 3)
  end
  return abut.hcat(abut.basis.scc(m, { modes = 10 }), abut.basis.static(m, joint.B:sub(rows, nil):t()))
end

local scales = {
  tiny = { mesh = { pad = 2, span = 4, width = 4, depth = 1 }, modes = { 16 } },
  small = { mesh = { pad = 8, span = 20, width = 6 }, modes = { 20, 40, 80, 160 } },
  paper = { mesh = { pad = 60, span = 100, width = 16, depth = 3 }, modes = { 20, 70 }, jobs = 1 }, -- 7 GB a worker
}
local scale = scales[args.size]

local beam = abut.preload(abut.models.s4_beam { mesh = scale.mesh }, { loads = { "bolts" } })
local joint = abut.craig_bampton(beam, { modes = 16 }):damped(abut.damping.modal { { 1e3, 0.01 }, { 1e4, 0.10 } })
local tap = {
  loads = { tap = abut.signal.haversine { amplitude = 250, duration = 1e-3 } },
  duration = args.size == "tiny" and 1e-3 or 0.01, sample = 2e-5, method = "generalized_alpha", dt = 1e-5,
}

print(abut.compare_bases {
  model = joint,
  bases = {
    mine = mine,
    SCC = function(m, modes) return abut.basis.scc(m, { modes = modes }) end,
    adaptive = function(m, modes) return abut.basis.adaptive(m, { size = 21 + modes, train = tap }) end,
  },
  sizes = scale.modes,
  loads = { ["250 N"] = tap },
  units = { time = "s", drive = "m", ["joint.dissipation"] = "J" },
  out = "out/new_basis", jobs = scale.jobs,
})
print "out/new_basis/report.html"
