local abut, support = require "abut", require "support"
local fails, models, signal = support.fails, abut.models, abut.signal

local HUGE = 2e9

local function refuses(key, limit, ...) fails(("%s is 2000000000, over the limit of %d"):format(key, limit), ...) end

local function repeated(item, count)
  local list = {}
  for i = 1, count do list[i] = item end
  return list
end

describe("an absurd count is refused by name, with its limit,", function()
  local cube, material = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }, { E = 1, nu = 0, rho = 1 }
  local m = abut.assemble {
    a = { mesh = cube, material = material }, b = { mesh = cube:translated { 1, 0, 0 }, material = material },
  }:fix "a.xmin":fix "b.xmax"
  local law = abut.law.td3 { kn = 1, kt = 1, mu = 1 }
  m:join { name = "joint", pairs = m:pairs { first = "a.xmax", second = "b.xmin" }, law = law, gap = -0.1 }

  it("in a mesh", function()
    fails("cells = {100, 99, 99}, the number of nodes is 1010000, over the limit of 1000000",
      abut.mesh.box, { size = { 1, 1, 1 }, cells = { 100, 99, 99 } })
    fails("is 8.000000012e+27", abut.mesh.box, { size = { 1, 1, 1 }, cells = { HUGE, HUGE, HUGE } })
    fails("cells = {2000000000}", abut.mesh.line, { from = { 0, 0, 0 }, to = { 1, 0, 0 }, cells = HUGE })
    for _, key in ipairs { "pad", "span", "width", "depth" } do
      fails(key .. " = 2000000000", models.s4_beam, { mesh = { [key] = HUGE } })
    end
    refuses("refine", 100, models.door, { refine = HUGE })
    refuses("pieces", 6, abut.split, m, { pieces = HUGE, modes = 1 })
  end)

  it("in a building", function()
    refuses("bays", 100, models.moment_frame, { bays = HUGE })
    fails("10 storeys and 100 bays, the number of joints is 1010, over the limit of 1000",
      models.moment_frame, { bays = 100, storeys = repeated({}, 10) })
    refuses("elements", 1000, models.e_defense, { elements = HUGE })
    local storeys, too_many = repeated({ mass = 1, k = 1 }, 1001), " is 1001, over the limit of 1000"
    fails("storeys" .. too_many, models.isolated_building, { base_mass = 1, isolator = law, storeys = storeys })
    fails("storeys" .. too_many, models.isolated_building_3d,
      { plan = { 1, 1 }, base_mass = 1, bearings = {}, storeys = storeys })
    fails("floors" .. too_many, models.isolated_building,
      { base_mass = 1, isolator = law, superstructure = m, floors = repeated(1, 1001) })
  end)

  it("in a signal", function()
    local record = { dt = 1, values = { 1, 2, 3, 4 } }
    fails("cycles = 2000000000, the number of samples is 8e+10, over the limit of 10000000",
      signal.multisine, { period = 1, band = { 1, 2 }, seed = 1, cycles = HUGE })
    refuses("order", 10, signal.integrate, record, { order = HUGE })
    refuses("order", 100, signal.filter, record, { below = 0.1, order = HUGE })
  end)

  it("in the study of a joint", function()
    local joint = abut.joints.scc(m, { modes = 3 })
    refuses("mode", 3, joint.rank, joint, { mode = HUGE })
    fails("2000000000 steps a quarter are over the limit", abut.qsma, m, { mode = 1, amplitudes = { 1 }, steps = HUGE })
    refuses("starts", 1000, abut.joints.fit, { model = print, parameters = {}, curves = {}, starts = HUGE })
    refuses("points", 10000, abut.ringdown, { time = { 0 }, values = { 0 }, points = HUGE })
  end)

  it("in a picture", function()
    local result = abut.transient(m, { duration = 1, sample = 0.5, states = true })
    refuses("columns", 20, abut.plot_interface, m, { link = "joint", columns = HUGE })
    refuses("width", 10000, abut.plot_interface, m, { link = "joint", width = HUGE })
    refuses("sample", 3, abut.interface_state, m, { link = "joint", result = result, sample = HUGE })
    refuses("every", 1000000, abut.write_vtu, support.file "run.pvd", m, { result = result, every = HUGE })
    fails("shapes is 101, over the limit of 100", abut.plot_shapes, m, { shapes = abut.zeros(m:size(), 101) })
  end)
end)
