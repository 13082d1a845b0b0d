local abut, support = require "abut", require "support"
local shaken = require "support.bearing_cases"

describe("a building moves as in OpenSees on", function()
  for _, case in ipairs(shaken.cases) do
    it(case[1], function()
      local m, set = shaken.build(case), case.bearing.law
      local ground = shaken.ground(case)
      for _, method in ipairs { "adaptive", "chung_lee", "generalized_alpha" } do
        local dt = method ~= "adaptive" and case.dt or nil
        local r = abut.transient(m, { ground = ground, duration = 6, method = method, dt = dt })
        for i, name in ipairs(shaken.outputs(case)) do
          -- The twist is a small difference between the bearings.
          local tolerance = method == "adaptive" and 0.003 or 0.01
          support.near(r:peak(name), case.peaks[i], (i == 3 and 2 or 1) * tolerance, name .. " by " .. method)
        end
        local seated = math.min(table.unpack(r:history(set .. ".contact_fraction"):totable()))
        assert.equal(case.lifts or false, seated < 1)
        assert.equal(case.stops or false, table.concat(r.warnings):find "last stop" ~= nil)
        support.below(r.energy.error, 1e-3, "the energy error")
      end
    end)
  end
end)
