-- A steel cantilever that yields, in a static cycle and under a blow, beside CalculiX on the same mesh and steps.
local abut, measure, calculix = require "abut", require "measure", dofile "tests/lua/support/calculix.lua"

local STEEL = { E = 200e9, nu = 0.3, rho = 7850, fy = 248e6, isotropic = 4e9 }
local ELASTIC = { E = STEEL.E, nu = STEEL.nu, rho = STEEL.rho }
local WEAK = { E = STEEL.E, nu = STEEL.nu, rho = STEEL.rho, fy = 1e-6, isotropic = 4e9 }
local CORNERS, PRESSURE, PULSE, DURATION, STEP = { 0, 0.025, -0.025, 0.025 }, 3e6, 0.002, 0.03, 0.0002
local blow = abut.signal.haversine { amplitude = 1, duration = PULSE }

local function mesh_of(cells)
  return abut.mesh.box { size = { 0.6, 0.06, 0.04 }, cells = cells or { 16, 2, 4 } }
end

local function cantilever(cells)
  return abut.assemble { beam = { mesh = mesh_of(cells), material = STEEL } }:fix "beam.xmin"
end

local function cycle(cells)
  local m = cantilever(cells)
  local path = abut.signal.piecewise { times = { 0, 1, 2, 3 }, values = CORNERS }
  local drive = { dofs = m:dofs("beam.xmax", "z"), displacement = path }
  return abut.static(m, { enforce = { drive = drive }, duration = 3, sample = 0.05 }):peak "drive.reaction"
end

local function impulse(run)
  local m = cantilever()
  local tip = m:motion("beam.xmax", "z")
  m:output { name = "tip", weights = abut.ones(1, (tip:size())) * tip / tip:size() }
  m:pressure { name = "blow", faces = "beam.zmax", value = PRESSURE }
  run.loads = { blow = blow }
  run.duration = DURATION
  run.sample = STEP
  return abut.transient(m, run):peak "tip"
end

local function cycle_step()
  return ([[
*AMPLITUDE, NAME=PATH
0, %g, 1, %g, 2, %g, 3, %g
*STEP, INC=1000
*STATIC
0.05, 3, 1e-5, 0.05
*BOUNDARY, AMPLITUDE=PATH
xmax, 3, 3, 1
*NODE PRINT, NSET=xmax, TOTALS=ONLY
RF
]]):format(table.unpack(CORNERS))
end

-- Face 2 of a brick is its top.
local function impulse_step(mesh)
  local lines = { "*AMPLITUDE, NAME=BLOW" }
  for i = 0, 10 do
    lines[#lines + 1] = ("%g, %.8f"):format(i * PULSE / 10, math.sin(math.pi * i / 10) ^ 2)
  end
  lines[#lines + 1] = ("*STEP, INC=1000\n*DYNAMIC, DIRECT, ALPHA=-0.05\n%g, %g"):format(STEP, DURATION)
  lines[#lines + 1] = "*DLOAD, AMPLITUDE=BLOW"
  for element, nodes in ipairs(mesh.blocks[1].nodes:totable()) do
    if mesh.points:get(math.tointeger(nodes[5]), 3) > 0.0399 then
      lines[#lines + 1] = ("%d, P2, %.1f"):format(element, PRESSURE)
    end
  end
  return table.concat(lines, "\n") .. "\n*NODE PRINT, NSET=xmax\nU\n"
end

-- CalculiX's processor time, and the peak of the mean z value in the tables that it prints.
local function by_calculix(step)
  local mesh, folder = mesh_of(), os.tmpname()
  local plastic = ("*PLASTIC\n%e, 0\n%e, 1\n*DENSITY"):format(STEEL.fy, STEEL.fy + STEEL.isotropic)
  local model = calculix.deck(mesh, STEEL, 1):match "^(.*)%*STEP":gsub("%*DENSITY", plastic)
  local tip = "*NSET, NSET=xmax\n" .. table.concat(mesh:nodes "xmax", "\n") .. "\n"
  os.remove(folder)
  abut.write_file(folder .. "/job.inp", model .. tip .. step(mesh) .. "*END STEP\n")
  local user, system = measure.command(
    ("cd %s && bash -c 'TIMEFORMAT=\"%%U %%S\"; time OMP_NUM_THREADS=1 ccx job > log' 2>&1"):format(folder)
  )
  local peak, sum, count = 0, 0, 0
  for line in io.lines(folder .. "/job.dat") do
    local z = tonumber(line:match "(%S+E[-+]%d+)%s*$" or "")
    if line:find "time" then
      peak, sum, count = math.max(peak, math.abs(sum) / math.max(count, 1)), 0, 0
    elseif z then
      sum, count = sum + z, count + 1
    end
  end
  os.execute("rm -r " .. folder)
  return user + system, math.max(peak, math.abs(sum) / count)
end

local function processor_time(f, ...)
  local began = os.clock()
  local value = f(...)
  return os.clock() - began, value
end

local function against_calculix(name, theirs, their_peak, target, ...)
  local ours, peak = processor_time(...)
  local what = ("%s (within %.2g%%)"):format(name, 100 * math.abs(peak / their_peak - 1))
  measure.report(what, ours, "CalculiX", theirs, target)
  return ours
end

-- What 1,000 more central differences take, which leaves out the set-up.
local function explicit_steps(material)
  local m = abut.assemble({ beam = { mesh = mesh_of { 16, 4, 4 }, material = material } }, { mass = "lumped" })
  m:fix "beam.xmin":pressure { name = "blow", faces = "beam.zmax", value = 1e4 }
  local function run(steps)
    local options = { loads = { blow = blow }, duration = steps * 5e-7, sample = 1e-4, dt = 5e-7 }
    options.method = "central_difference"
    return abut.transient(m, options)
  end
  return (processor_time(run, 3000) - processor_time(run, 200)) / 2.8
end

local theirs, their_peak = by_calculix(cycle_step)
local small = against_calculix("plastic cycle", theirs, their_peak, 20, cycle)
local memory = measure.peak_memory()
theirs, their_peak = by_calculix(impulse_step)
against_calculix("plastic impulse", theirs, their_peak, 20, impulse, { dt = STEP, method = "hht", alpha = -0.05 })
against_calculix("the same, by default", theirs, their_peak, nil, impulse, {})

local idle = explicit_steps(STEEL)
measure.report("steps of steel that is far from yield", idle, "all points yielding", explicit_steps(WEAK))
measure.report("steps of steel that is far from yield", idle, "an elastic part", explicit_steps(ELASTIC))

measure.report("the cycle", small, "ten times the elements", (processor_time(cycle, { 40, 4, 8 })))
print(("ten times the elements: a peak of %.0f MB, against %.0f MB"):format(measure.peak_memory(), memory))
