-- The five-storey concrete building that was shaken on high-damping rubber bearings at UC San Diego in 2012
-- (Chen, Pantoli and others 2016), as a shear building on one isolator that stands for all four bearings. SI units.
-- The file returns the model, and then the function that builds it from the rubber's parameters.
local abut = require "abut"

local function building(rubber)
  local storeys = {}
  for i, mass in ipairs { 68700, 71700, 105600, 109900, 60500 } do
    storeys[i] = { mass = mass, k = 1e8, c = 1.5e6 } -- fitted to the floors' accelerations under the measured base's
  end
  local isolator = abut.law.high_damping_rubber(rubber)
  return abut.models.isolated_building { base_mass = 231900, storeys = storeys, isolator = isolator }
end

-- From studies/shake_table.lua, calibrated on all of CNP100, ICA50, ICA100 and ICA140. They reach 0.31 m;
-- beyond that, the fifth power is an extrapolation.
local rubber = {
  a1 = 5.037e6, a2 = -5.404e7, a3 = 5.628e8,
  b1 = 4.876e4, b2 = 6.164e6, b3 = 113.4,
  c1 = 7.196, c2 = 563, c3 = 0.7386, c4 = 660.5,
  c = 2.252e5,
}

return building(rubber), building
