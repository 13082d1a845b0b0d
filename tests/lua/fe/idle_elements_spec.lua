-- Elements that are elastic and far from yield skip their points. Envelopes keep them all awake, for comparison.
local abut, support = require "abut", require "support"
local near, below = support.near, support.below

local STEEL = { E = 200e9, nu = 0.3, rho = 7850, fy = 250e6, isotropic = 4e9 }
local CONCRETE = { E = 30e9, nu = 0.2, rho = 2400, fc = 30e6, ft = 3e6, fracture_energy = 120 }

-- Its taper makes the elements differ along it.
local function cantilever(material, pressure)
  local mesh = abut.mesh.box { size = { 0.6, 0.12, 0.1 }, cells = { 8, 2, 2 } }:mapped(function(x, y, z)
    return x, y * (1 - x / 2), z
  end)
  local m = abut.assemble({ beam = { mesh = mesh, material = material } }, { mass = "lumped" }):fix "beam.xmin"
  m:pressure { name = "blow", faces = "beam.zmax", value = pressure }
  m:output { name = "tip", dof = m:dofs("beam.xmax", "z")[1] }
  m:output { name = "free_end", nodes = "beam.xmax", stress = "xx" }
  return m
end

local function strike(m, options)
  options.loads = { blow = abut.signal.haversine { amplitude = 1, duration = 1e-3 } }
  options.duration = options.duration or 2e-3
  options.sample = 1e-4
  options.method = options.method or "central_difference"
  options.dt = options.dt or 4e-6
  return abut.transient(m, options)
end

local function same(a, b, tolerance, what)
  below((a - b):peak(), tolerance * b:peak(), what)
end

describe("idle elements", function()
  for name, case in pairs { steel = { STEEL, 6e6 }, concrete = { CONCRETE, 6e4 } } do
    it("change nothing that a run of " .. name .. " reports", function()
      local m = cantilever(table.unpack(case))
      local idle = strike(m, { states = true })
      local awake = strike(m, { states = true, envelopes = true })
      below(0, awake:peak "beam.dissipation", "the loss")
      below(awake:peak "beam.slip_area", 0.5, "the share that yields")
      for _, output in ipairs { "tip", "free_end", "beam.force" } do
        same(idle:history(output), awake:history(output), 1e-7, output)
      end
      same(idle:states("force", "beam"), awake:states("force", "beam"), 1e-7, "the points' forces")
      same(idle:states("deformation", "beam"), awake:states("deformation", "beam"), 1e-7, "their strains")
      near(idle.energy.strain, awake.energy.strain, 1e-7)
      near(idle:peak "beam.dissipation", awake:peak "beam.dissipation", 1e-6)
    end)
  end

  it("change nothing in implicit steps", function()
    local m = cantilever(STEEL, 6e6)
    local awake = strike(m, { method = "hht", dt = 5e-5, envelopes = true })
    same(strike(m, { method = "hht", dt = 5e-5 }):history "tip", awake:history "tip", 1e-5, "the tip")
  end)

  it("are up to date at the end, from which a run goes on", function()
    local m = cantilever(STEEL, 6e6)
    local whole = strike(m, { envelopes = true })
    local rest = strike(m, { duration = 1e-3, from = strike(m, { duration = 1e-3 }) })
    same(m:field { result = rest, stress = "xx" }, m:field { result = whole, stress = "xx" }, 1e-3, "the stress")
  end)
end)
