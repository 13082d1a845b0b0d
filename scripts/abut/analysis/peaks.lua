--- Private: the time and amplitude of each half cycle of a decaying oscillation.
local abut = require "abut"

--- The turning points from the largest on. One counts once the record has come back from it by a good part of a swing,
--- so noise makes none; and they end where their rhythm breaks, as it does once noise is all that is left.
---@param t number[]
---@param y number[]
---@return number[] times
local function turning_points(t, y)
  local high, low = 1, 1
  for i = 2, #y do
    if y[i] > y[high] then
      high = i
    end
    if y[i] < y[low] then
      low = i
    end
  end
  local last = math.min(high, low)
  local times = { t[last] }
  local extreme = last
  local heading = last == high and -1 or 1
  local swing = y[high] - y[low]
  for i = last + 1, #y do
    local retreat = heading * (y[extreme] - y[i])
    local reach = heading * (y[extreme] - y[last])
    if retreat < 0 then
      extreme = i
    elseif reach > swing / 8 and retreat > math.max(reach, swing / 2) / 3 then
      local n = #times
      local pace = n > 4 and 4 * (t[extreme] - times[n]) / (times[n] - times[n - 4]) or 1
      if pace < 0.5 or pace > 1.5 then
        break
      end
      times[n + 1] = t[extreme]
      last = extreme
      extreme = i
      heading = -heading
      swing = reach
    end
  end
  return times
end

--- Fits an offset and a sinusoid to the samples within a period of `centre`, under a Hann window. That averages the
--- noise, and takes no notice of drift or harmonics.
---@param t number[]
---@param y number[]
---@param first integer the first of those samples
---@param centre number
---@param omega number
---@return {time: number, amplitude: number, clarity: number}? peak clarity is the sinusoid's share of the variance
local function refine(t, y, first, centre, omega)
  local w1 = 0
  local wc = 0
  local ws = 0
  local wcc = 0
  local wcs = 0
  local wy = 0
  local wyc = 0
  local wys = 0
  local wyy = 0
  local i = first
  while t[i] and omega * (t[i] - centre) < 2 * math.pi do
    local angle = omega * (t[i] - centre)
    local v = y[i] - y[first]
    local w = 1 + math.cos(angle / 2)
    local c = math.cos(angle)
    local s = math.sin(angle)
    w1 = w1 + w
    wc = wc + w * c
    ws = ws + w * s
    wcc = wcc + w * c * c
    wcs = wcs + w * c * s
    wy = wy + w * v
    wyc = wyc + w * v * c
    wys = wys + w * v * s
    wyy = wyy + w * v * v
    i = i + 1
  end
  if i - first < 8 then
    return nil
  end
  local x = abut.matrix { { w1, wc, ws }, { wc, wcc, wcs }, { ws, wcs, w1 - wcc } }:solve { wy, wyc, wys }
  local steady = wy ^ 2 / w1
  return {
    time = centre + math.atan(x[3] / x[2]) / omega,
    amplitude = math.sqrt(x[2] ^ 2 + x[3] ^ 2),
    clarity = (x:dot { wy, wyc, wys } - steady) / (wyy - steady),
  }
end

--- The peaks, until they fall to `floor` of the first, or the sinusoid is under 80% of what is there.
---@param t number[] ascending
---@param y number[]
---@param floor number
---@return {time: number, amplitude: number}[]
return function(t, y, floor)
  local turns = turning_points(t, y)
  local peaks = {}
  local first = 1
  for k = 3, #turns - 2 do
    local before = math.max(k - 6, 1)
    local after = math.min(k + 6, #turns)
    local omega = math.pi * (after - before) / (turns[after] - turns[before])
    while omega * (turns[k] - t[first]) > 2 * math.pi do
      first = first + 1
    end
    local peak = refine(t, y, first, turns[k], omega)
    local clear = peak and peak.amplitude > 0 and peak.clarity >= 0.8
    if not clear or peak.amplitude < floor * (peaks[1] or peak).amplitude then
      break
    end
    peaks[#peaks + 1] = peak
  end
  return peaks
end
