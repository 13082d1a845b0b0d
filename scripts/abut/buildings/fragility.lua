--- Lognormal fragility by maximum likelihood: P = Phi(a + b ln x), a probit regression on ln x.
local abut = require "abut"
local arity = require "abut.util.arity"
local literal = require "abut.util.literal"
local normal = require "abut.buildings.normal"
local where = "abut.fragility"

---@class abut.fragility
---@field median number the intensity at which half fail
---@field dispersion number the standard deviation of its logarithm
---@field falling boolean whether failure grows rarer with intensity, as impact does with the gap
---@field median_interval number[] {low, high}
---@field dispersion_interval number[] {low, high}
---@field count integer of observations
local Fragility = arity.class "fragility"
debug.getregistry()[Fragility.__name] = Fragility -- where abut.load looks for a class

--- The probability of failure at an intensity, and its confidence interval.
---@param intensity number
---@return number probability
---@return number low
---@return number high
function Fragility:at(intensity)
  local x = abut.vector { 1, math.log(abut.expect("fragility:at", "the intensity", intensity, "positive")) }
  local z = x:dot(self.line)
  local margin = self.z * math.sqrt(math.max(0, x:dot(self.covariance * x)))
  return normal.below(z), normal.below(z - margin), normal.below(z + margin)
end

---@return string
function Fragility:__tostring()
  return ("fragility: median %.4g (%.4g to %.4g), dispersion %.3g (%.3g to %.3g)"):format(
    self.median,
    self.median_interval[1],
    self.median_interval[2],
    self.dispersion,
    table.unpack(self.dispersion_interval)
  )
end

---@alias abut.observation {x: number, sign: integer, group: any} ln intensity, and 1 for a failure or -1

--- Unless failures and survivals overlap, the likelihood grows without end as the curve steepens.
---@param observations abut.observation[]
local function check_overlap(observations)
  local least = { [1] = math.huge, [-1] = math.huge }
  local most = { [1] = -math.huge, [-1] = -math.huge }
  for _, o in ipairs(observations) do
    least[o.sign] = math.min(least[o.sign], o.x)
    most[o.sign] = math.max(most[o.sign], o.x)
  end
  if least[1] == math.huge then
    abut.fail(where, "no case failed")
  end
  if least[-1] == math.huge then
    abut.fail(where, "every case failed")
  end
  if least[1] >= most[-1] or least[-1] >= most[1] then
    abut.fail(where, "one intensity parts the failures from the rest, so no curve fits: add records or intensities")
  end
end

--- Fisher's information, the score, and the score of each group.
---@param observations abut.observation[]
---@param line abut.matrix {a, b}
---@return abut.matrix information
---@return abut.matrix scores a row for each group
local function likelihood(observations, line)
  local a = line[1]
  local b = line[2]
  local sums = { 0, 0, 0 }
  local scores = {}
  for _, o in ipairs(observations) do
    local z = math.max(-25, math.min(25, a + b * o.x))
    local density = normal.density(z)
    local score = scores[o.group] or { 0, 0 }
    local slope = o.sign * density / normal.below(o.sign * z)
    local weight = density ^ 2 / (normal.below(z) * normal.below(-z))
    for k = 1, 3 do
      sums[k] = sums[k] + weight * o.x ^ (k - 1)
    end
    scores[o.group] = { score[1] + slope, score[2] + slope * o.x }
  end
  return abut.matrix { { sums[1], sums[2] }, { sums[2], sums[3] } }, abut.matrix(scores)
end

--- By Fisher's scoring. If the groups are clusters, the covariance is Huber's sandwich over them.
---@param observations abut.observation[]
---@param clustered boolean
---@return abut.matrix line
---@return abut.matrix covariance
local function maximise(observations, clustered)
  local line = abut.zeros(2)
  for _ = 1, 500 do
    local information, scores = likelihood(observations, line)
    local groups = scores:size()
    local inverse = information:solve(abut.eye(2):dense())
    local score = scores:inner(abut.zeros(groups):map(function()
      return 1
    end))
    local step = inverse * score
    local decrement = step:dot(score)
    if decrement < 1e-18 then
      return line, clustered and groups / (groups - 1) * inverse * scores:inner(scores) * inverse or inverse
    end
    line = line + step / (1 + math.sqrt(decrement / #observations))
  end
  return abut.fail(where, "the likelihood's maximum was not found")
end

---@param rows table[]
---@param o table the options
---@return abut.observation[]
local function observe(rows, o)
  local observations = {}
  local groups = {}
  local count = 0
  local key = o.intensity or "intensity"
  for i, row in ipairs(rows) do
    if row.error then
      abut.fail(where, ("row %d has no result: %s"):format(i, row.error))
    end
    local intensity = abut.expect(where, ("%s of row %d"):format(key, i), row[key], "positive")
    local failed
    if type(o.failed) == "function" then
      failed = o.failed(row)
    else
      failed = abut.expect(where, ("%s of row %d"):format(o.failed, i), row[o.failed], "boolean")
    end
    if o.cluster and row[o.cluster] == nil then
      abut.fail(where, ("row %d has no %s"):format(i, o.cluster))
    end
    local label = o.cluster and literal.label(row[o.cluster]) or i
    if not groups[label] then
      groups[label] = count + 1
      count = count + 1
    end
    observations[i] = { x = math.log(intensity), sign = failed and 1 or -1, group = groups[label] }
  end
  check_overlap(observations)
  if o.cluster and count < 3 then
    abut.fail(where, ("it takes three clusters or more, not %d"):format(count))
  end
  return observations
end

---@class abut.fragility_options
---@field failed string|fun(row: table): any a boolean field, or a test of the row
---@field intensity? string the field that the curve is against; "intensity"
---@field cluster? string a field, such as "motion", whose rows are not independent of each other
---@field confidence? number of the intervals; 0.9

--- Fits a lognormal curve to rows that each failed or did not. The intervals are asymptotic.
---@param rows table[]
---@param options abut.fragility_options
---@return abut.fragility
function abut.fragility(rows, options)
  local o = abut.options(where, options, {
    failed = "string|function",
    intensity = "string?",
    cluster = "string?",
    confidence = "fraction?",
  })
  local z = normal.half_width(where, o.confidence)
  local line, covariance = maximise(observe(abut.expect(where, "the rows", rows, "table[]"), o), o.cluster ~= nil)
  local a, b = line[1], line[2]
  if math.abs(a) >= 100 * math.abs(b) then
    abut.fail(where, "failure does not depend on the intensity")
  end
  local function interval(value, gradient) -- by the delta method, on the logarithm
    local factor = math.exp(z * math.sqrt(math.max(0, gradient:dot(covariance * gradient))))
    return { value / factor, value * factor }
  end
  local median = math.exp(-a / b)
  local dispersion = 1 / math.abs(b)
  return setmetatable({
    median = median,
    median_interval = interval(median, abut.vector { -1 / b, a / b ^ 2 }),
    dispersion = dispersion,
    dispersion_interval = interval(dispersion, abut.vector { 0, -1 / b }),
    falling = b < 0,
    count = #rows,
    line = line,
    covariance = covariance,
    z = z,
  }, Fragility)
end
