--- Frequency and damping against amplitude, from the peaks of a free decay.
local abut = require "abut"
local find_peaks = require "abut.analysis.peaks"
local at_most = require "abut.util.at_most"
local where = "abut.ringdown"

local FEWEST_PEAKS = 4
local derivatives = { displacement = 0, velocity = 1, acceleration = 2 }

---@param o table the options
---@return number[] time
---@return number[] values
local function record_of(o)
  local time, values = o.time, o.values
  if (o.file and (time or values)) or (not o.file and (o.column or not (time and values))) then
    abut.fail(where, "give either time and values, or a file and perhaps its column")
  end
  if o.file then
    local numbers = abut.read_table(o.file)
    local column = o.column or 2
    local _, columns = numbers:size()
    if column < 2 or column > columns then
      abut.fail(where, ("%s: column 1 of %d is the time, so column %d holds no values"):format(o.file, columns, column))
    end
    time = numbers:col(1)
    values = numbers:col(column)
  end
  time = abut.vector(time):totable()
  values = abut.vector(values):totable()
  if #time ~= #values then
    abut.fail(where, ("there are %d times, but %d values"):format(#time, #values))
  end
  if #time == 0 then
    abut.fail(where, "the record is empty")
  end
  for i = 2, #time do
    if time[i] <= time[i - 1] then
      abut.fail(
        where,
        ("%s must ascend, but sample %d is at %g, after %g"):format(
          o.file and o.file .. ": time" or "time",
          i,
          time[i],
          time[i - 1]
        )
      )
    end
  end
  return time, values
end

--- The record within a band, without its ends, where the filter rings; and the filter's gain against Hz.
---@param time number[]
---@param values number[]
---@param band number[]
---@return number[] time
---@return number[] values
---@return fun(hz: number): number gain
local function band_passed(time, values, band)
  local low = band[1]
  local high = band[2]
  local dt = (time[#time] - time[1]) / math.max(#time - 1, 1)
  if #band ~= 2 or low >= high then
    abut.fail(where, "band is {low, high} in Hz")
  end
  for i, t in ipairs(time) do
    if math.abs(t - time[1] - (i - 1) * dt) > dt / 2 then
      abut.fail(where, ("band needs even samples, but sample %d is at %g"):format(i, t))
    end
  end
  local passed = abut.signal.filter({ dt = dt, values = values }, { above = low, below = high, order = 4 }).values
  local largest = 1
  local ringing = math.ceil(3 / math.min(low, high - low) / dt)
  local kept_time = {}
  local kept = {}
  for i = 2, #passed do
    largest = math.abs(passed[i]) > math.abs(passed[largest]) and i or largest
  end
  for i = largest + ringing, #passed - ringing do
    kept_time[#kept + 1] = time[1] + (i - 1) * dt
    kept[#kept + 1] = passed[i]
  end
  return kept_time, kept, function(hz)
    return ((1 + (hz / high) ^ 8) * (1 + (low / hz) ^ 8)) ^ -0.5
  end
end

--- Cuts the peaks into at most `count` runs, over each of which the amplitude falls by about the same factor.
---@param peaks {time: number, amplitude: number}[]
---@param count integer
---@return abut.rows[] runs of {half_cycle, time, level}; the level is the amplitude's logarithm
local function runs_of(peaks, count)
  local fall = math.log(peaks[1].amplitude / peaks[#peaks].amplitude) / count
  local runs = { abut.rows {} }
  for k, peak in ipairs(peaks) do
    local run = runs[#runs]
    local level = math.log(peak.amplitude)
    if
      #run >= FEWEST_PEAKS
      and #peaks - k + 1 >= FEWEST_PEAKS
      and #runs < count
      and run[1].level - level >= fall
      and math.log(peak.amplitude / peaks[#peaks].amplitude) >= fall / 2
    then
      run = abut.rows {}
      runs[#runs + 1] = run
    end
    run[#run + 1] = { half_cycle = k, time = peak.time, level = level }
  end
  return runs
end

--- A run's circular frequency, rate of decay and mean level.
---@param run abut.rows
---@return {omega: number, decay: number, level: number}
local function trend_of(run)
  local half_period = run:fit("half_cycle", "time").slope
  local fall = -run:fit("half_cycle", "level").slope
  local omega = math.sqrt(math.pi ^ 2 + fall ^ 2) / half_period
  return { omega = omega, decay = fall / half_period, level = run:summarise("level").mean }
end

--- As the frequency shifts, displacement, velocity and acceleration decay at different rates. A joint that obeys
--- Masing's rules gives up energy as amplitude times the fall in force, so the acceleration's is the rate that measures
--- the loss in a cycle, as abut.qsma does.
---@param trends {omega: number, decay: number, level: number}[] descending in level
---@param i integer
---@param order integer of the derivative that was recorded
---@return number
local function damping_of(trends, i, order)
  local above = trends[i - 1] or trends[i]
  local below = trends[i + 1] or trends[i]
  local shift = above.level > below.level and math.log(above.omega / below.omega) / (above.level - below.level) or 0
  return (1 + (2 - order) * shift) * trends[i].decay / trends[i].omega
end

--- The curve of one mode's free decay, in the form of abut.qsma's and ascending in amplitude. The record is `time` and
--- `values`, or a `file` with the time in its first column and the values in `column` (2). It is of the `quantity`
--- (displacement) at a place where the mass-normalised shape is `shape` (1). It is read from its largest peak down to
--- `floor` (0.001) of that, or to the noise, and gives at most `points` (20) points. `band = {low, high}`, in Hz,
--- picks one mode out of several.
---@param options {time: abut.matrix|number[]|nil, values: abut.matrix|number[]|nil, file: string?, column: integer?,
---  quantity: "displacement"|"velocity"|"acceleration"|nil, shape: number?, band: number[]?, floor: number?,
---  points: integer?}
---@return abut.rows curve of abut.curve_point
function abut.ringdown(options)
  local o = abut.options(where, options, {
    time = "matrix|number[]?",
    values = "matrix|number[]?",
    file = "string?",
    column = "count?",
    shape = "number?",
    quantity = "'displacement'|'velocity'|'acceleration'?",
    band = "positive[]?",
    floor = "fraction?",
    points = "count?",
  })
  at_most(where, "points", o.points, 10000)
  if o.shape == 0 then
    abut.fail(where, "shape is 0: the mode does not move there")
  end
  local time, values = record_of(o)
  local gain = function()
    return 1
  end
  if o.band then
    time, values, gain = band_passed(time, values, o.band)
  end
  local peaks = #time > 0 and find_peaks(time, values, o.floor or 1e-3) or {}
  if #peaks < FEWEST_PEAKS then
    abut.fail(
      where,
      "the record holds no clear decay: that takes five cycles of five samples or more, "
        .. "and of one mode, which `band` can pick out"
    )
  end
  local trends = {}
  local curve = {}
  local order = derivatives[o.quantity or "displacement"]
  for i, run in ipairs(runs_of(peaks, o.points or 20)) do
    trends[i] = trend_of(run)
  end
  for i = #trends, 1, -1 do
    local hz = trends[i].omega / (2 * math.pi)
    if o.band and (hz < o.band[1] or hz > o.band[2]) then
      abut.fail(where, ("what passes the band is at %.4g Hz, outside it"):format(hz))
    end
    local amplitude = math.exp(trends[i].level) / (gain(hz) * trends[i].omega ^ order * math.abs(o.shape or 1))
    curve[#curve + 1] = { amplitude = amplitude, hz = hz, damping = damping_of(trends, i, order) }
  end
  return abut.rows(curve, { "amplitude", "hz", "damping" })
end
