--- Frequency response functions.
local abut = require "abut"
local response = {}

---@class abut.frf
---@field hz abut.matrix
---@field real abut.matrix
---@field imaginary abut.matrix
---@field magnitude abut.matrix
---@field phase abut.matrix in radians; negative for a lag
---@field coherence? abut.matrix of an estimate

---@param lines number[][] {hz, real, imaginary}
---@return abut.frf
function response.of(lines)
  local all = abut.matrix(lines)
  local real = all:col(2)
  local imaginary = all:col(3)
  return {
    hz = all:col(1),
    real = real,
    imaginary = imaginary,
    magnitude = real:map(function(x, k)
      return math.sqrt(x ^ 2 + imaginary[k] ^ 2)
    end),
    phase = real:map(function(x, k)
      return math.atan(imaginary[k], x)
    end),
  }
end

--- The steady response of a DOF, or of a row of `weights`, to a unit harmonic load, about the rest state:
--- (K − ω²M + iωC) u = load, with the links' tangents in K and C.
---@param m abut.model
---@param options {load: string, dof: integer?, weights: abut.matrix?, hz: number[]|abut.matrix,
---  quantity: "displacement"|"velocity"|"acceleration"|nil}
---@return abut.frf
function abut.frf(m, options)
  local where = "abut.frf"
  local n = abut.expect(where, "the model", m, "model"):size()
  local o = abut.options(where, options, {
    load = "string",
    dof = "count?",
    weights = "matrix?",
    hz = "nonnegative[]|matrix",
    quantity = "'displacement'|'velocity'|'acceleration'?",
  })
  if (o.dof == nil) == (o.weights == nil) then
    abut.fail(where, "give either dof or weights")
  end
  if (o.dof or 0) > n then
    abut.fail(where, ("dof is %d, but the model has %d"):format(o.dof, n))
  end
  if o.weights and (o.weights:size() ~= 1 or #o.weights ~= n) then
    abut.fail(where, ("weights must be one row of %d"):format(n))
  end
  local hz = abut.expect(where, "hz", abut.vector(o.hz):totable(), "nonnegative[]")
  if #hz == 0 then
    abut.fail(where, "hz is empty")
  end
  local weights = o.weights or abut.sparse { rows = 1, cols = n, { 1, o.dof, 1 } }
  local K = m:tangent()
  local load = abut.vcat(m:load_vector(o.load), abut.zeros(n, 1))
  local lines = {}
  local C = m:damping() + select(2, m:link_tangents())
  local read = abut.block { { weights, 0 }, { 0, weights } }
  for k = 1, #hz do
    local omega = 2 * math.pi * hz[k]
    local Z = K - omega ^ 2 * m:mass()
    local D = omega * C
    local y = read * abut.block { { Z, -D }, { D, Z } }:solve(load)
    local re, im = y[1], y[2]
    for _ = 1, ({ velocity = 1, acceleration = 2 })[o.quantity] or 0 do
      re, im = -omega * im, omega * re
    end
    lines[k] = { hz[k], re, im }
  end
  return response.of(lines)
end

return response
