--- Records made ready for design: scaled to a spectrum, or turned in plan.
local abut = require "abut"
local sorted_keys = require "abut.util.literal".sorted_keys
local records = {}

---@alias abut.components (abut.motion|false)[] x, y and the vertical; false for one that is still

---@class abut.target
---@field periods number[]|abut.matrix
---@field psa number[]|abut.matrix pseudo-accelerations, in m/s²
---@field damping? number 0.05

--- The components of a record, which may be a single motion. A hole or a named key would lose one.
---@param where string
---@param record abut.motion|abut.components
---@return abut.components
function records.components(where, record)
  if abut.expect(where, "the record", record, "table").values then
    record = { record }
  end
  local listed = 0
  for _ in ipairs(record) do
    listed = listed + 1
  end
  if listed > 3 or listed < #sorted_keys(record) or not (record[1] or record[2]) then
    abut.fail(where, "a record is a motion, or a list {x, y, vertical} with x or y; write false for one that is still")
  end
  for i, motion in ipairs(record) do
    abut.expect(where, "component " .. i, motion or nil, "motion?")
  end
  return record
end

--- A record's horizontal components, made of one length by zeros; and its vertical.
---@param where string
---@param record abut.motion|abut.components
---@return abut.motion x
---@return abut.motion y
---@return abut.motion|false|nil vertical
function records.aligned(where, record)
  local x, y, vertical = table.unpack(records.components(where, record))
  if x and y and x.dt ~= y.dt then
    abut.fail(where, ("the steps of x and y differ: %g and %g"):format(x.dt, y.dt))
  end
  local count = math.max(x and #x.values or 0, y and #y.values or 0)
  local first = x or y
  local function padded(motion)
    local values = motion and abut.vcat(motion.values, abut.zeros(count - #motion.values)) or abut.zeros(count)
    return abut.motion { name = (motion or first).name, dt = first.dt, values = values }
  end
  return padded(x), padded(y), vertical
end

--- A record with all its components times a factor.
---@param record abut.motion|abut.components
---@param factor number
---@return abut.motion|abut.components
function records.scaled(record, factor)
  if record.values then
    return record:scaled(factor)
  end
  local scaled = {}
  for c, motion in ipairs(record) do
    scaled[c] = motion and motion:scaled(factor)
  end
  return scaled
end

--- Checks a target spectrum.
---@param where string
---@param target abut.target
---@return abut.target
function records.target(where, target)
  local t = abut.options(where, target, {
    periods = "nonnegative[]|matrix",
    psa = "positive[]|matrix",
    damping = "fraction?",
  })
  if #t.psa ~= #t.periods then
    abut.fail(where, ("there are %d periods, but %d of psa"):format(#t.periods, #t.psa))
  end
  return t
end

--- Scales a record so that its pseudo-acceleration spectrum fits a target, by least squares on the
--- logarithms. Of two horizontal components the geometric mean is fitted, and all are scaled alike.
---@param record abut.motion|abut.components
---@param target abut.target
---@return abut.motion|abut.components scaled
---@return number factor
function abut.scale_to_spectrum(record, target)
  local where = "abut.scale_to_spectrum"
  local t = records.target(where, target)
  local components = records.components(where, record)
  local sum = 0
  local count = 0
  for c = 1, 2 do
    local psa = components[c] and abut.spectrum(components[c], { periods = t.periods, damping = t.damping }).psa or {}
    for i = 1, #psa do
      if psa[i] == 0 then
        abut.fail(where, components[c].name .. " is zero throughout")
      end
      sum = sum + math.log(abut.expect(where, "psa", t.psa[i], "positive") / psa[i])
      count = count + 1
    end
  end
  local factor = math.exp(sum / count)
  return records.scaled(record, factor), factor
end

--- Turns a record anticlockwise about the vertical: shaking along x becomes shaking at that angle to x.
--- The shorter horizontal component is continued with zeros.
---@param record abut.motion|abut.components
---@param degrees number
---@return abut.components
function abut.rotate_motion(record, degrees)
  local where = "abut.rotate_motion"
  local angle = math.rad(abut.expect(where, "the angle", degrees, "number"))
  local x, y, vertical = records.aligned(where, record)
  local function mixed(axis, of_x, of_y)
    local name = ("%s at %g degrees, %s"):format(x.name, degrees, axis)
    return abut.motion { name = name, dt = x.dt, values = of_x * x.values + of_y * y.values }
  end
  return { mixed("x", math.cos(angle), -math.sin(angle)), mixed("y", math.sin(angle), math.cos(angle)), vertical }
end

return records
