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
  a1 = 3.733e6, a2 = -4.009e7, a3 = 3.831e8,
  b1 = 5.135e4, b2 = 1.051e7, b3 = 102.1,
  c1 = 4.69, c2 = 918.6, c3 = 0.9304, c4 = 0.09694,
  c = 2.153e5,
}

return building(rubber), building
