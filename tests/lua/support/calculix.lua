-- A solid cantilever's modes by CalculiX, for the specs and the benchmarks.
local abut = require "abut"
local calculix = {}

local names = { hex8 = "C3D8I", tet4 = "C3D4", tet10 = "C3D10" }

-- The input for `count` modes of a mesh that is held at its set xmin.
function calculix.deck(mesh, material, count)
  local block, lines = mesh.blocks[1], { "*NODE" }
  for i, p in ipairs(mesh.points:totable()) do
    lines[#lines + 1] = ("%d, %.12e, %.12e, %.12e"):format(i, p[1], p[2], p[3])
  end
  lines[#lines + 1] = "*ELEMENT, ELSET=ALL, TYPE=" .. names[block.type]
  for i, nodes in ipairs(block.nodes:totable()) do
    lines[#lines + 1] = i .. (", %d"):rep(#nodes):format(table.unpack(nodes))
  end
  lines[#lines + 1] = "*NSET, NSET=xmin\n" .. table.concat(mesh:nodes "xmin", "\n")
  lines[#lines + 1] = ([[
*BOUNDARY
xmin, 1, 3
*MATERIAL, NAME=STUFF
*ELASTIC
%e, %f
*DENSITY
%f
*SOLID SECTION, ELSET=ALL, MATERIAL=STUFF
*STEP
*FREQUENCY
%d
*END STEP
]]):format(material.E, material.nu, material.rho, count)
  return table.concat(lines, "\n")
end

-- Runs JOB.inp on one thread, and returns the processor time that it took.
function calculix.solve(job)
  local folder, name = job:match "^(.*)/(.*)$"
  local timed = ('TIMEFORMAT="%%U %%S"; time ccx %s > ccx.log 2>&1'):format(name)
  local pipe = assert(io.popen(("cd %s && LC_ALL=C OMP_NUM_THREADS=1 bash -c '%s' 2>&1"):format(folder, timed)))
  local user, system = pipe:read("n", "n")
  assert(pipe:close(), "CalculiX failed")
  return user + system
end

-- Runs JOB.inp, and returns the frequencies in Hz and the processor time.
function calculix.run(job)
  local seconds = calculix.solve(job)
  local hz = {}
  for line in io.lines(job .. ".dat") do
    if line:find "P A R T I C I P A T I O N" then break end
    hz[#hz + 1] = tonumber(line:match "^%s*%d+%s+%S+%s+%S+%s+(%S+)" or "")
  end
  return abut.vector(hz), seconds
end

return calculix
