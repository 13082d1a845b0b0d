--- A preloaded interface's stiffness when it sticks, and when it slips.
local abut = require "abut"

--- The tangent at rest, in which closed contacts stick, and the same without the contacts' tangential springs.
---@param m abut.model
---@return abut.matrix stuck
---@return abut.matrix slipped
function abut.joints.stiffness(m)
  local stuck = abut.expect("abut.joints.stiffness", "the model", m, "model"):tangent()
  local shear = abut.model { M = m:mass() }
  for _, set in ipairs(m:links()) do
    if set.law.components == 3 and set.law.contact then
      local tangential = abut.diag(set.gap:map(function(_, i)
        return i % 3 == 1 and 0 or 1
      end))
      shear:link { name = set.name, law = set.law, gap = set.gap, area = set.area, B = tangential * set.B }
    end
  end
  if #shear:links() == 0 then
    abut.fail("abut.joints.stiffness", "the model has no interface of td3 or triaxial links")
  end
  return stuck, stuck - shear:tangent()
end
