--- The part of an isolated building that its damping belongs to. Damping that is worked out for the whole
--- model, with the isolator stuck, goes on to resist the isolator's travel (Ryan and Polanco 2008). Private.
local abut = require "abut"
local core = require "abut.core"

local superstructure = {}

--- Notes which DOFs stand on the base, and how they move with it. They follow the base's own.
---@param m abut.model
---@param rigid abut.matrix their motion under each of the base's
function superstructure.mark(m, rigid)
  core.fe.attach(m, "superstructure", rigid)
end

--- A basis for the vectors that a matrix sends to zero.
---@param A abut.matrix
---@return abut.matrix
local function null_space(A)
  local values, vectors = A:inner(A):dense():eig()
  local null = {}
  for i = 1, #values do
    null[#null + 1] = values[i] <= 1e-13 * values[#values] and i or nil
  end
  return vectors:sub(nil, null)
end

--- Whether the model's first DOFs are still the ones that it was built with.
---@param m abut.model
---@return boolean
local function is_unreduced(m)
  local numbers = abut.vector(abut.range(1, m:size()))
  local original = m:recover(numbers)
  return #original <= #numbers and (original - numbers:sub(abut.range(1, #original), nil)):norm() == 0
end

--- The motions that leave all but the superstructure still, and how much of each a motion deforms it by.
---@param m abut.model
---@param rigid abut.matrix
---@return abut.matrix fixed a column for each of those motions
---@return abut.matrix amounts a row for each
local function fixed_base(m, rigid)
  local count, base = rigid:size()
  local own = abut.range(base + 1, base + count)
  local whole = is_unreduced(m)
  local original = whole and abut.eye(m:size()):sparse() or m:recover(abut.eye(m:size()))
  local deformation = original:sub(own, nil) - rigid:sparse() * original:sub(abut.range(1, base), nil)
  if whole then
    return original:sub(nil, own), deformation
  end
  local others = abut.range(1, base)
  for dof = base + count + 1, original:size() do
    others[#others + 1] = dof
  end
  local fixed = null_space(original:sub(others, nil))
  local shapes = deformation * fixed
  return fixed, shapes:inner(shapes):solve(shapes:inner(deformation))
end

--- Damping for a whole model or, if it is an isolated building, for its superstructure.
---@param of fun(M: abut.matrix, K: abut.matrix): abut.matrix
---@return abut.damping
function superstructure.damping(of)
  return function(m)
    local rigid = core.fe.attached(m).superstructure
    if not rigid then
      return of(m:mass(), m:tangent())
    end
    local fixed, amounts = fixed_base(m, rigid)
    local own = of(fixed:inner(m:mass() * fixed), fixed:inner(m:tangent() * fixed))
    return amounts:inner(own * amounts)
  end
end

return superstructure
