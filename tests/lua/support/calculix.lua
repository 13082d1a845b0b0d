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

-- Runs JOB.inp, and returns the frequencies in Hz.
function calculix.run(job)
  local folder, name = job:match "^(.*)/(.*)$"
  assert(os.execute(("cd %s && ccx %s > ccx.log 2>&1"):format(folder, name)), "CalculiX failed")
  local hz = {}
  for line in io.lines(job .. ".dat") do
    if line:find "P A R T I C I P A T I O N" then break end
    hz[#hz + 1] = tonumber(line:match "^%s*%d+%s+%S+%s+%S+%s+(%S+)" or "")
  end
  return abut.vector(hz)
end

return calculix
