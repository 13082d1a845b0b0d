--- Viscous damping. Each function returns what `m:damped` takes: a function from a model to a matrix.
--- The matrix then belongs to the model, and is projected when that is reduced. In an isolated building
--- it is that of the superstructure on a fixed base, and acts on its deformation alone.
local abut = require "abut"
local superstructure = require "abut.model.superstructure"

abut.damping = {}

local MOST_MODES = 20000

---@alias abut.damping fun(m: abut.model): abut.matrix

---@param where string
---@param points number[][] {hz, ratio}, ascending in hz
local function check_points(where, points)
  abut.expect(where, "the points", points, "nonnegative[][]")
  if #points == 0 then
    abut.fail(where, "there are no points {hz, ratio}")
  end
  for i, point in ipairs(points) do
    if #point ~= 2 or (i > 1 and point[1] <= points[i - 1][1]) then
      abut.fail(where, ("point %d must be {hz, ratio}, above the one before in hz"):format(i))
    end
  end
end

---@param points number[][]
---@param hz number
---@return number ratio linear between the points, constant beyond them
local function interpolate(points, hz)
  for i, high in ipairs(points) do
    local low = points[i - 1]
    if hz <= high[1] then
      return low and low[2] + (high[2] - low[2]) * (hz - low[1]) / (high[1] - low[1]) or high[2]
    end
  end
  return points[#points][2]
end

--- A ratio in every mode of the tangent at rest (Hughes 2020, eq. 7.103): one for all, or points
--- {hz, ratio}. The matrix is dense, so reduce a large model first.
---@param ratios number|number[][]
---@return abut.damping
function abut.damping.modal(ratios)
  local points = type(ratios) == "number" and { { 0, ratios } } or ratios
  check_points("abut.damping.modal", points)
  return superstructure.damping(function(M, K)
    if M:size() > MOST_MODES then
      local problem = "it needs all modes, and %d DOFs are over the limit of %d"
      local advice = ": reduce the model first, or use Rayleigh damping"
      abut.fail("abut.damping.modal", problem:format(M:size(), MOST_MODES) .. advice)
    end
    local modes = abut.eigs(K, M)
    local roots = modes.omega:map(function(omega, i)
      return math.sqrt(2 * interpolate(points, modes.hz[i]) * omega)
    end)
    local half = (M * modes.shapes * abut.diag(roots)):t()
    return half:inner(half)
  end)
end

--- The coefficients of the curve ratio = alpha / (2 omega) + beta omega / 2 through two points.
---@param where string
---@param points number[][]
---@return {alpha: number, beta: number}
local function through(where, points)
  check_points(where, points)
  if #points ~= 2 or points[1][1] == 0 then
    abut.fail(where, "it takes two points, both above 0 Hz")
  end
  local w1 = 2 * math.pi * points[1][1]
  local z1 = points[1][2]
  local w2 = 2 * math.pi * points[2][1]
  local z2 = points[2][2]
  local slack = 1 + 1e-12 -- for the rounding in points that ask for M or K alone
  if z2 * w1 > slack * z1 * w2 or z1 * w1 > slack * z2 * w2 then
    abut.fail(
      where,
      ("after a ratio of %g, the second must be from %g to %g, or some modes would gain energy; not %g"):format(
        z1,
        z1 * w1 / w2,
        z1 * w2 / w1,
        z2
      )
    )
  end
  local scale = 2 / (w2 ^ 2 - w1 ^ 2)
  return { alpha = scale * w1 * w2 * math.max(z1 * w2 - z2 * w1, 0), beta = scale * math.max(z2 * w2 - z1 * w1, 0) }
end

--- alpha M + beta K, with K the tangent at rest: `{alpha =, beta =}`, or two points {hz, ratio}.
---@param given {alpha: number?, beta: number?}|number[][]
---@return abut.damping
function abut.damping.rayleigh(given)
  local where = "abut.damping.rayleigh"
  if abut.expect(where, "the argument", given, "table")[1] then
    given = through(where, given)
  end
  local o = abut.options(where, given, { alpha = "nonnegative?", beta = "nonnegative?" })
  local alpha = o.alpha or 0
  local beta = o.beta or 0
  return superstructure.damping(function(M, K)
    return alpha * M + beta * K
  end)
end
