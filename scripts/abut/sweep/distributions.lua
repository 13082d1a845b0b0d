--- Latin hypercubes over uncertain factors (McKay, Beckman and Conover, 1979). Private.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local normal = require "abut.buildings.normal"

---@param share number between 0 and 1
---@return number z below which the standard normal distribution has that share
local function normal_quantile(share)
  local z = normal.half_width("abut.sample", math.abs(2 * share - 1))
  return share < 0.5 and -z or z
end

--- For each distribution: what its two numbers are, whether they make sense, and the value below which a share lies.
local DISTRIBUTIONS = {
  uniform = {
    takes = "{least, greatest}",
    admits = function(least, greatest)
      return least <= greatest
    end,
    quantile = function(share, least, greatest)
      return least + share * (greatest - least)
    end,
  },
  normal = {
    takes = "{mean, deviation}, the second not negative",
    admits = function(_, deviation)
      return deviation >= 0
    end,
    quantile = function(share, mean, deviation)
      return mean + deviation * normal_quantile(share)
    end,
  },
  lognormal = {
    takes = "{median, dispersion}, the first positive and the second not negative",
    admits = function(median, dispersion)
      return median > 0 and dispersion >= 0
    end,
    quantile = function(share, median, dispersion)
      return median * math.exp(dispersion * normal_quantile(share))
    end,
  },
}

---@param where string
---@param what string
---@param list any
---@return fun(share: number): any
local function quantile_of_list(where, what, list)
  if #abut.expect(where, what, list, "any[]|matrix") == 0 then
    abut.fail(where, what .. " is empty")
  end
  return function(share)
    return list[math.ceil(share * #list)]
  end
end

---@param where string
---@param what string
---@param factor any
---@return fun(share: number): any
local function quantile_of(where, what, factor)
  if type(abut.expect(where, what, factor, "table|matrix")) ~= "table" or factor[1] ~= nil or not next(factor) then
    return quantile_of_list(where, what, factor)
  end
  abut.options(where, factor, { uniform = "any?", normal = "any?", lognormal = "any?", list = "any?" })
  local name, numbers = next(factor)
  if next(factor, name) then
    abut.fail(where, what .. " has more than one distribution")
  end
  what = what .. "." .. name
  if name == "list" then
    return quantile_of_list(where, what, numbers)
  end
  local distribution = DISTRIBUTIONS[name]
  if #abut.expect(where, what, numbers, "number[]") ~= 2 or not distribution.admits(numbers[1], numbers[2]) then
    abut.fail(where, ("%s must be %s; not {%s}"):format(what, distribution.takes, table.concat(numbers, ", ")))
  end
  return function(share)
    local value = distribution.quantile(share, numbers[1], numbers[2])
    return abut.expect(where, "a draw of " .. what, value, "number")
  end
end

--- One random share in each of `count` equal slices, shuffled as by Fisher and Yates.
---@param count integer
---@param random fun(): number
---@return number[]
local function shuffled_shares(count, random)
  local shares = {}
  for i = 1, count do
    local other = math.ceil(random() * i)
    shares[i] = shares[other]
    shares[other] = (i - random()) / count
  end
  return shares
end

--- Each factor has a random stream of its own, so that its draws stay the same when another is added.
---@param where string
---@param factors table<string, abut.distribution>
---@param count integer
---@param seed string
---@return table[] cases
---@return string[] names
return function(where, factors, count, seed)
  local names = literal.sorted_keys(factors)
  if #names == 0 then
    abut.fail(where, "of has no factors")
  end
  local cases = {}
  for i = 1, count do
    cases[i] = {}
  end
  for _, name in ipairs(names) do
    local quantile = quantile_of(where, "of." .. abut.expect(where, "a key of `of`", name, "string"), factors[name])
    local random = abut.random(tonumber(core.digest(seed .. " " .. name):sub(1, 12), 16))
    for i, share in ipairs(shuffled_shares(count, random)) do
      cases[i][name] = quantile(share)
    end
  end
  return cases, names
end
