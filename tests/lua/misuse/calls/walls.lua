local abut = require "abut"

local function cubes()
  local material = { E = 1, nu = 0, rho = 1 }
  local mesh = abut.mesh.box { size = { 1, 1, 1 }, cells = { 1, 1, 1 } }
  return abut.assemble {
    lower = { mesh = mesh, material = material },
    upper = { mesh = mesh:translated { 0, 0, 1 }, material = material },
  }
end

return function(calls)
  calls["abut.slide"] = function()
    local m = cubes()
    m:contact { name = "seam", first = "upper.zmin", second = "lower.zmax", sliding = "finite" }
    return { m, { duration = 0.1, sample = 0.05 } }
  end
  calls["abut.models.reinforced_wall"] = function()
    local concrete, steel = { E = 1, nu = 0, rho = 1 }, { E = 1, rho = 1 }
    local ones = { 1, 1, 1 }
    return { { size = ones, cells = ones, concrete = concrete, steel = steel, ratio = 0.01, cover = 0.1 } }
  end
  calls["abut.models.simple_wall"] = function()
    local m = abut.model { M = { { 1 } } }:link { name = "wall", first = 1, law = abut.law.bilinear { k = 1, fy = 1 } }
    return { m, { dof = 1, to = 3, steps = 6 } }
  end
  calls.costly["abut.models.wall_impact"] = true
  calls.costly["abut.models.e_defense_walls"] = true
  calls["abut.models.wall_impact"] = function()
    return { { wall = "concrete" } }
  end
  calls["model:soil"] = function()
    return { cubes(), { name = "soil", faces = "lower.xmax", k = 1, fy = 1 } }
  end
end
