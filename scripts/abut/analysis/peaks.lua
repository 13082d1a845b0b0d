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
    if y[i] > y[high] then high = i end
    if y[i] < y[low] then low = i end
  end
  local last = math.min(high, low)
  local times, extreme, heading, swing = { t[last] }, last, last == high and -1 or 1, y[high] - y[low]
  for i = last + 1, #y do
    local retreat, reach = heading * (y[extreme] - y[i]), heading * (y[extreme] - y[last])
    if retreat < 0 then
      extreme = i
    elseif reach > swing / 8 and retreat > math.max(reach, swing / 2) / 3 then
      local n = #times
      local pace = n > 4 and 4 * (t[extreme] - times[n]) / (times[n] - times[n - 4]) or 1
      if pace < 0.5 or pace > 1.5 then break end
      times[n + 1], last, extreme, heading, swing = t[extreme], extreme, i, -heading, reach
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
  local w1, wc, ws, wcc, wcs, wy, wyc, wys, wyy, i = 0, 0, 0, 0, 0, 0, 0, 0, 0, first
  while t[i] and omega * (t[i] - centre) < 2 * math.pi do
    local angle, v = omega * (t[i] - centre), y[i] - y[first]
    local w, c, s = 1 + math.cos(angle / 2), math.cos(angle), math.sin(angle)
    w1, wc, ws, wcc, wcs = w1 + w, wc + w * c, ws + w * s, wcc + w * c * c, wcs + w * c * s
    wy, wyc, wys, wyy, i = wy + w * v, wyc + w * v * c, wys + w * v * s, wyy + w * v * v, i + 1
  end
  if i - first < 8 then return nil end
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
  local turns, peaks, first = turning_points(t, y), {}, 1
  for k = 3, #turns - 2 do
    local before, after = math.max(k - 6, 1), math.min(k + 6, #turns)
    local omega = math.pi * (after - before) / (turns[after] - turns[before])
    while omega * (turns[k] - t[first]) > 2 * math.pi do first = first + 1 end
    local peak = refine(t, y, first, turns[k], omega)
    local clear = peak and peak.amplitude > 0 and peak.clarity >= 0.8
    if not clear or peak.amplitude < floor * (peaks[1] or peak).amplitude then break end
    peaks[#peaks + 1] = peak
  end
  return peaks
end
