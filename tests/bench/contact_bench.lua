-- How the search for contact grows with the mesh, and what splitting a body gains.
local abut, measure = require "abut", require "measure"

local function pairing_time(cells, method)
  local function sheet(n, z)
    local mesh = abut.mesh.plate { size = { 1, 1 }, cells = { n, n }, origin = { 0, 0, z } }
    return { mesh = mesh, material = { E = 1, nu = 0, rho = 1 }, thickness = 0.001 }
  end
  local m = abut.assemble { upper = sheet(cells, 0.01), lower = sheet(cells * 3 // 4 + 1, 0) }
  return (measure.seconds(function()
    m:copy():contact { name = "sheets", first = "upper", second = "lower", method = method }
  end, 1))
end

for _, method in ipairs { "surface", "node" } do
  measure.report(("m:contact by %s, 1,024 faces"):format(method), pairing_time(32, method),
    "16 times as many", pairing_time(128, method))
end

-- A bar that keeps one long face is dense as one superelement, and sparse as many.
local mesh = abut.mesh.box { size = { 1, 0.05, 0.05 }, cells = { 96, 3, 3 } }
local bar = abut.assemble { bar = { mesh = mesh, material = { E = 200e9, nu = 0.3, rho = 7800 } } }
bar:fix "bar.xmin"
local function stepping(pieces)
  local m = abut.split(bar, { pieces = pieces, modes = 10, keep = bar:dofs "bar.zmax" })
  local tap = abut.signal.haversine { amplitude = 1, duration = 1e-3 }
  print(("%2d pieces: %d DOFs, %d nonzeros in K"):format(pieces, m:size(), m:stiffness():nonzeros()))
  return (measure.seconds(function()
    abut.transient(m, { loads = { ["bar.z"] = tap }, duration = 0.01, sample = 1e-4, method = "hht", dt = 1e-5 })
  end, 1))
end
measure.report("1,000 steps of a bar split in 16", stepping(16), "in one piece", stepping(1))
