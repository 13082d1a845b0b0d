-- A steel cantilever that yields, in a static cycle and under a blow, beside CalculiX on the same mesh and steps.
local abut, measure, calculix = require "abut", require "measure", dofile "tests/lua/support/calculix.lua"

local STEEL = { E = 200e9, nu = 0.3, rho = 7850, fy = 248e6, isotropic = 4e9 }
local CORNERS, PRESSURE, PULSE, DURATION, STEP = { 0, 0.025, -0.025, 0.025 }, 3e6, 0.002, 0.03, 0.0002
local blow = abut.signal.haversine { amplitude = 1, duration = PULSE }

local function mesh_of(cells)
  return abut.mesh.box { size = { 0.6, 0.06, 0.04 }, cells = cells or { 16, 2, 4 } }
end

local function cantilever(cells)
  return abut.assemble { beam = { mesh = mesh_of(cells), material = STEEL } }:fix "beam.xmin"
end

local function cycle(cells, share)
  local m = cantilever(cells)
  local path = abut.signal.piecewise { times = { 0, 1, 2, 3 }, values = (share or 1) * abut.vector(CORNERS) }
  local drive = { dofs = m:dofs("beam.xmax", "z"), displacement = path }
  return abut.static(m, { enforce = { drive = drive }, duration = 3, sample = 0.05 }):peak "drive.reaction"
end

local function impulse()
  local m = cantilever()
  local tip = m:motion("beam.xmax", "z")
  m:output { name = "tip", weights = abut.ones(1, (tip:size())) * tip / tip:size() }
  m:pressure { name = "blow", faces = "beam.zmax", value = PRESSURE }
  local run = { loads = { blow = blow }, duration = DURATION, sample = STEP, dt = STEP, method = "hht", alpha = -0.05 }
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

for _, case in ipairs { { "plastic cycle", cycle, cycle_step }, { "plastic impulse", impulse, impulse_step } } do
  local name, run, step = table.unpack(case)
  local ours, peak = processor_time(run)
  local theirs, their_peak = by_calculix(step)
  measure.report(
    ("%s (within %.2g%%)"):format(name, 100 * math.abs(peak / their_peak - 1)),
    ours,
    "CalculiX",
    theirs,
    20
  )
end

local small, memory = processor_time(cycle), measure.peak_memory()
measure.report("the cycle, too small to yield", processor_time(cycle, nil, 0.01), "the plastic cycle", small)
measure.report("the cycle", small, "ten times the elements", (processor_time(cycle, { 40, 4, 8 })))
print(("ten times the elements: a peak of %.0f MB, against %.0f MB"):format(measure.peak_memory(), memory))
