-- The arguments of a right call, for each function that needs more than a sample of each type.
local abut, samples = require "abut", require "samples"
local matrix, model, motion = samples["abut.matrix"], samples["abut.model"], samples["abut.motion"]
local result, rows, law = samples["abut.result"], samples["abut.rows"], samples["abut.law"]

local calls = {
  fails = { ["abut.fail"] = true }, -- even when called rightly
  any_size = {}, -- those that a matrix of 7 by 5, or a list of 7, does not make wrong
  costly = {}, -- those that are given only what they must refuse
}

for name in ([[
  abut.compare_bases abut.pulse_motions abut.models.s4_beam abut.models.door abut.models.e_defense
  abut.ida abut.smallest_gap abut.plot_interface abut.plot_shapes figure:render figure:write
]]):gmatch "%S+" do calls.costly[name] = true end

for name in ([[
  abut.matrix abut.vector abut.diag abut.hcat abut.vcat abut.write_matrix abut.write_matrices abut.motion abut.law.trace
  abut.basis.normalise abut.basis.orthonormalise abut.basis.pod abut.signal.sampled abut.qsma abut.frf
  abut.rattle.participating abut.spectrum
]]):gmatch "%S+" do calls.any_size[name] = true end

local function vector() return abut.vector { 1, 2, 3 } end
local function tap() return { loads = { push = samples["abut.signal"]() }, duration = 1, sample = 0.25 } end
local function superelement() return abut.craig_bampton(model(), { modes = 1 }) end

local function chain()
  local K = abut.zeros(20, 20):map(function(_, i, j) return i == j and 2 or math.abs(i - j) == 1 and -1 or 0 end)
  return abut.model { K = K:sparse(), M = abut.eye(20) }
end

local function record() return abut.signal.sampled { dt = 0.1, values = abut.range(1, 32) } end

-- Two cubes that touch.
local function solid()
  local mesh, material = samples["abut.mesh"](), { E = 1, nu = 0, rho = 1 }
  return { a = { mesh = mesh, material = material }, b = { mesh = mesh:translated { 1, 0, 0 }, material = material } }
end

local assembled = abut.assemble(solid())
local function cubes() return assembled:copy() end
local function surfaces() return { first = "a.xmax", second = "b.xmin" } end
local function contact() return { name = "new", first = "a.xmax", second = "b.xmin" } end
local function collision() return { velocity = { a = { 0.01, 0, 0 } }, duration = 0.1, sample = 0.05 } end

local touching = cubes()
local touching_links = touching:contact(contact())
local collided = abut.transient(touching, collision())

local stuck = cubes():fix "a.xmin":fix "b.xmax"
local friction = abut.law.td3 { kn = 1, kt = 1, mu = 1 }
stuck:join { name = "joint", pairs = stuck:pairs(surfaces()), law = friction, gap = -0.1 }
local function tied() return stuck:copy() end
local function patches()
  return { abut.joints.patch(stuck, { nodes = "a.xmax" }), abut.joints.patch(stuck, { nodes = "b.xmin" }) }
end

-- Samples of what is no object.
calls.plain = {
  number = function() return 1 end, integer = function() return 1 end, string = function() return "new" end,
  ["abut.point"] = function() return { 1, 0, 0 } end, ["abut.selector"] = function() return 1 end,
  ["abut.record"] = record,
}

local function building(gap)
  local moat = { gap = gap, mass = 1, k = 1, contact = abut.law.linear { k = 1 } }
  local storeys = { { mass = 1, k = 1 } }
  return abut.models.isolated_building { base_mass = 1, storeys = storeys, isolator = law(), moat = moat }
end

local function fitted(values)
  local m = abut.model { M = { { 1 } }, K = { { 1 } } }
  return m:link { name = "joint", first = 1, law = abut.law.jenkins { k = values.k, fs = 1 } }
end

local function decay()
  local time = abut.vector(abut.range(0, 150)) / 10
  return { time = time, values = time:map(function(t) return math.exp(-0.1 * t) * math.cos(6 * t) end) }
end

abut.write_matrix("given.mtx", matrix())
abut.write_file("records/given.txt", "time (s), acceleration (g)\n0, 0\n0.1, 1\n0.2, 0\n")
abut.write_file("given.inp", "*NODE\n1, 0, 0, 0\n2, 1, 0, 0\n*ELEMENT, TYPE=B31\n1, 1, 2\n")
abut.save("given.h5", 1)

for name, arguments in pairs {
  ["abut.assemble"] = solid,
  ["abut.block"] = function() return { { matrix(), 0 }, { 0, matrix() } } end,
  ["abut.compare_bases"] = function()
    local bases = { whole = function() return abut.eye(3) end }
    return { model = superelement(), bases = bases, sizes = { 3 }, loads = { tap = tap() }, out = "compared" }
  end,
  ["abut.craig_bampton"] = function() return model(), { modes = 1 } end,
  ["abut.diag"] = vector,
  ["abut.expect"] = function() return "f", "x", 1, "number" end,
  ["abut.fail"] = function() return "f", "message" end,
  ["abut.fragility"] = function() return rows(), { failed = "failed", intensity = "x" } end,
  ["abut.frf"] = function() return model(), { load = "push", dof = 1, hz = { 1 } } end,
  ["abut.ida"] = function() return { model = building(1), motions = { motion() }, intensities = { 1 }, period = 1 } end,
  ["abut.interface_state"] = function() return tied(), { link = "joint" } end,
  ["abut.load"] = function() return "given.h5" end,
  ["abut.motion"] = function() return { dt = 1, values = vector() } end,
  ["abut.options"] = function() return "f", {}, {} end,
  ["abut.plot"] = function() return { { y = vector() } } end,
  ["abut.plot_interface"] = function() return tied(), { link = "joint" } end,
  ["abut.plot_shapes"] = function() return tied(), { shapes = abut.eye(stuck:size()):col(1):dense() } end,
  ["abut.pulse_motion"] = function() return { velocity = 1, period = 1, dt = 1, duration = 5 } end,
  ["abut.pulse_motions"] = function() return { count = 1 } end,
  ["abut.qsma"] = function() return model(), { mode = 1, amplitudes = { 0.1 } } end,
  ["abut.read_labels"] = function() return "labelled.mtx" end,
  ["abut.read_matrices"] = function() return "given.mtx" end,
  ["abut.read_matrix"] = function() return "given.mtx" end,
  ["abut.read_mesh"] = function() return "given.inp" end,
  ["abut.read_motion"] = function() return "records/given.txt" end,
  ["abut.read_motions"] = function() return "records" end,
  ["abut.read_table"] = function() return "records/given.txt" end,
  ["abut.report"] = function() return { out = "report.html", title = "title", parts = { "text" } } end,
  ["abut.ringdown"] = decay,
  ["abut.save"] = function() return "saved.h5", 1 end,
  ["abut.scale_to_spectrum"] = function() return motion(), { periods = { 1 }, psa = { 1 } } end,
  ["abut.smallest_gap"] = function() return { model = building, motions = { motion() }, gaps = { 1, 2 } } end,
  ["abut.spectrum"] = function() return motion(), { periods = { 1 } } end,
  ["abut.split"] = function() return chain(), { pieces = 2, modes = 2 } end,
  ["abut.sweep"] = function() return { over = { x = { 1 } }, run = function() end } end,
  ["abut.transient"] = function() return model(), tap() end,
  ["abut.vector"] = vector,
  ["abut.write_file"] = function() return "written.txt", "text" end,
  ["abut.write_matrices"] = function() return "written.op4", { K = matrix() } end,
  ["abut.write_matrix"] = function() return "written.mtx", matrix() end,
  ["abut.write_vtu"] = function() return "written.vtu", tied() end,

  ["abut.basis.adaptive"] = function() return superelement(), { train = tap(), size = 3, modes = 1 } end,
  ["abut.basis.assemble"] = function() return superelement(), abut.eye(2) end,
  ["abut.basis.carry"] = function() return model(), matrix(), tap() end,
  ["abut.basis.coppolino"] = function() return tied(), { patches = patches() } end,
  ["abut.basis.indicator"] = function() return model(), matrix(), tap() end,
  ["abut.basis.ji"] = function()
    local m = abut.model { M = abut.eye(3), K = matrix() }:link { name = "joint", first = 2, second = 3, law = law() }
    return abut.craig_bampton(m, { modes = 1 }), { modes = 1 }
  end,
  ["abut.basis.static"] = function() return model(), { "push" } end,
  ["abut.damping.rayleigh"] = function() return { alpha = 1 } end,
  ["abut.joints.fit"] = function()
    local curves = { { { amplitude = 0.1, hz = 0.2, damping = 0.01 }, { amplitude = 0.2, hz = 0.2, damping = 0.01 } } }
    return { model = fitted, parameters = { k = { low = 0.1, high = 2 } }, curves = curves, starts = 1 }
  end,
  ["abut.joints.patch"] = function() return cubes(), { nodes = "a.xmax" } end,
  ["abut.joints.scc"] = function() return tied(), { modes = 1 } end,
  ["abut.joints.spidered"] = function() return tied(), { pairs = { patches() }, directions = { 2 } } end,
  ["abut.joints.stiffness"] = tied,
  ["abut.law.custom"] = function() return { force = math.max } end,
  ["abut.law.hertz_stiffness"] = function() return { E = 1, nu = 0, radius = 1 }, { E = 1, nu = 0 } end,
  ["abut.law.impact"] = function() return "linear", { kh = 1, indentation = 1 } end,
  ["abut.law.muthukumar"] = function() return { k1 = 2, k2 = 1, yield = 1 } end,
  ["abut.law.rough"] = function() return { normal = abut.law.linear { k = 1 }, mu = 1, kt = 1 } end,
  ["abut.law.trace"] = function() return law(), vector() end,
  ["abut.mesh.box"] = function() return { size = { 1, 1, 1 }, cells = { 1, 1, 1 } } end,
  ["abut.mesh.line"] = function() return { from = { 0, 0, 0 }, to = { 1, 0, 0 }, cells = 1 } end,
  ["abut.mesh.merge"] = function() return { samples["abut.mesh"]() } end,
  ["abut.mesh.new"] = function()
    return { points = { { 0, 0, 0 }, { 1, 0, 0 } }, elements = { line2 = { { 1, 2 } } } }
  end,
  ["abut.mesh.plate"] = function() return { size = { 1, 1 }, cells = { 1, 1 } } end,
  ["abut.models.s4_beam"] = function() return { mesh = { pad = 6, span = 2, width = 4, depth = 1 } } end,
  ["abut.models.isolated_building"] = function()
    return { base_mass = 1, storeys = { { mass = 1, k = 1 } }, isolator = law() }
  end,
  ["abut.models.isolated_building_3d"] = function()
    local bearings, bearing = {}, abut.law.triaxial { kn = 1e3, kt = 1 }
    for i, at in ipairs { { -1, -1 }, { 1, -1 }, { 0, 1 } } do bearings[i] = { at = at, law = bearing } end
    return { plan = { 1, 1 }, base_mass = 1, bearings = bearings, storeys = { { mass = 1, k = 1 } } }
  end,
  ["abut.rattle.events"] = function() return collided, touching_links end,
  ["abut.rattle.map"] = function() return collided, touching_links end,
  ["abut.rattle.participating"] = function() return matrix(), { dofs = { 1 }, eta = 0.5 } end,
  ["abut.rattle.precheck"] = function()
    return cubes(), { first = "a.xmax", second = "b.xmin", transient = collision() }
  end,
  ["abut.signal.filter"] = function() return record(), { below = 1 } end,
  ["abut.signal.multisine"] = function() return { period = 1, band = { 1, 3 }, seed = 1 } end,
  ["abut.signal.nrmse"] = function() return vector(), vector() end,
  ["abut.signal.piecewise"] = function() return { times = vector(), values = vector() } end,
  ["abut.signal.sampled"] = function() return { dt = 1, values = vector() } end,
  ["abut.signal.sine"] = function() return { amplitude = 1, hz = 1 } end,

  ["figure:render"] = function() return samples["abut.figure"](), "svg" end,
  ["figure:write"] = function() return samples["abut.figure"](), "figure.svg" end,
  ["labels:dofs"] = function() return samples["abut.labels"](), { 1 }, 1 end,
  ["matrix:dot"] = function() return vector(), vector() end,
  ["matrix:map"] = function() return matrix(), math.max end,
  ["mesh:mapped"] = function() return samples["abut.mesh"](), function(...) return ... end end,
  ["model:contact"] = function() return cubes(), contact() end,
  ["model:gravity"] = function() return cubes(), { acceleration = { 0, 0, -1 } } end,
  ["model:join"] = function() return cubes(), { name = "new", pairs = cubes():pairs(surfaces()), law = law() } end,
  ["model:pairs"] = function() return cubes(), surfaces() end,
  ["model:points"] = cubes,
  ["model:pressure"] = function() return cubes(), { name = "new", faces = "a.xmin", value = 1 } end,
  ["model:link"] = function() return model(), { name = "new", first = 1, law = law() } end,
  ["model:load"] = function() return model(), { name = "new", values = vector() } end,
  ["model:load_vector"] = function() return model(), "push" end,
  ["model:output"] = function() return model(), { name = "new", dof = 1 } end,
  ["motion:scaled"] = function() return motion(), 2 end,
  ["result:history"] = function() return result(), "x" end,
  ["result:peak"] = function() return result(), "x" end,
  ["result:states"] = function() return result(), "force", "joint" end,
  ["rows:column"] = function() return rows(), "x" end,
  ["rows:fit"] = function() return rows(), "x", "y" end,
  ["rows:flatten"] = function() return rows(), "list" end,
  ["rows:group"] = function() return rows(), "x" end,
  ["rows:summarise"] = function() return rows(), "x" end,
  ["rows:write"] = function() return rows(), "rows.csv" end,
} do
  calls[name] = function() return { arguments() } end
end

for _, method in ipairs { "dofs", "faces", "fix", "motion", "nodes" } do
  calls["model:" .. method] = function() return { cubes(), "a.xmin" } end
end

-- Each file in calls/ returns a function that adds those of one feature.
local folder = debug.getinfo(1, "S").source:match "^@(.*)%.lua$"
for _, file in ipairs(require "abut.installed".scripts(folder)) do dofile(folder .. "/" .. file)(calls, samples) end

return calls
