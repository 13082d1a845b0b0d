local abut = require "abut"

local function cube()
  local mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
  return abut.assemble { cube = { mesh = mesh, material = { E = 1, nu = 0, rho = 1 } } }
end

local function flat()
  return { heights = { { 0, 0 }, { 0, 0 } }, spacing = 1 }
end

return function(calls, samples)
  samples["abut.topography"] = function()
    return abut.topography(flat())
  end
  calls.any_size["abut.topography"] = true
  calls["abut.topography"] = function()
    return { flat() }
  end
  calls["topography:height"] = function()
    return { abut.topography(flat()), { 0, 0, 0 } }
  end
  calls["abut.law.greenwood_williamson"] = function()
    return { { E = 1, nu = 0, density = 1, radius = 1, sigma = 1, mu = 1 } }
  end
  calls["model:field"] = function()
    return { cube(), { stress = "xx" } }
  end
end
