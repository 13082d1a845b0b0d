-- The indicator's estimate of the error in the friction loss against the true error, over all the bases.
local abut = require "abut"

local beam = abut.preload(abut.models.s4_beam(), { loads = { "bolts" } })
local joint = abut.craig_bampton(beam, { modes = 16 }):damped(abut.damping.modal { { 1e3, 0.01 }, { 1e4, 0.10 } })

local function tap(newtons)
  local loads = { tap = abut.signal.haversine { amplitude = newtons, duration = 1e-3 } }
  return { loads = loads, duration = 4e-3, sample = 2e-5, method = "generalized_alpha", dt = 2e-5 }
end

local function loss(result)
  return result:peak "joint.dissipation"
end

local bases = {}
for _, name in ipairs { "scc", "gsi", "ji", "lcc", "scce", "ari", "poimd" } do
  bases[#bases + 1] = { name, abut.basis[name](joint, { modes = 10 }) }
end
bases[#bases + 1] = { "scc", abut.basis.scc(joint, { modes = 60 }) }
bases[#bases + 1] = { "adaptive, 250 N", abut.basis.adaptive(joint, { size = 40, train = tap(250) }) }

local rows = {}
for _, newtons in ipairs { 250, 375 } do
  local truth = loss(abut.transient(joint, tap(newtons)))
  for _, basis in ipairs(bases) do
    local found = abut.basis.indicator(joint, basis[2], tap(newtons))
    local row = { newtons = newtons, basis = basis[1], dofs = select(2, basis[2]:size()), indicator = found.error }
    row.estimated = found.loss_error
    row.actual = loss(found.result) / truth - 1
    rows[#rows + 1] = row
  end
end
print(abut.rows(rows, { "newtons", "basis", "dofs", "indicator", "estimated", "actual" }))
