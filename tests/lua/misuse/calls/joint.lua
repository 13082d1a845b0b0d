local abut = require "abut"

local function cube()
  local mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
  return abut.assemble { cube = { mesh = mesh, material = { E = 1, nu = 0, rho = 1 } } }
end

return function(calls)
  calls["model:field"] = function()
    return { cube(), { stress = "xx" } }
  end
end
