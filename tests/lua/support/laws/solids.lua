-- A strain is the link's length here, so a modulus is its stiffness.
return {
  j2 = function(q)
    return { E = q.stiffness(4), nu = 0.3, fy = q.force(), isotropic = q.stiffness(0.3), kinematic = q.stiffness(0.3) }
  end,
  concrete = function(q)
    local ft = q.force(0.3)
    return { E = q.stiffness(4), nu = 0.2, fc = 10 * ft, ft = ft, fracture_energy = ft * q.length(2), length = 1 }
  end,
}
