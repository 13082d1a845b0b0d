--- Generated near-fault motions: the pulse of Mavroeidis and Papageorgiou (2003), with seeded
--- high-frequency shaking on top. They stand in for records, and their names say so.
local abut = require "abut"
local pi, sin, cos = math.pi, math.sin, math.cos

--- The derivative of v = A/2 [1 + cos(x / gamma)] cos(x + phase), x = 2 pi (t - centre) / period.
---@param p {velocity: number, period: number, gamma: number, phase: number}
---@param t number from the centre
---@return number
local function pulse_acceleration(p, t)
  local x = 2 * pi * t / p.period
  if math.abs(x) > pi * p.gamma then
    return 0
  end
  local slope = sin(x / p.gamma) * cos(x + p.phase) / p.gamma + (1 + cos(x / p.gamma)) * sin(x + p.phase)
  return -pi * p.velocity / p.period * slope
end

--- Cosines of random phase from 1 to 15 Hz with a Kanai-Tajimi spectrum (firm ground: 2.5 Hz, 60%),
--- in an envelope that peaks with the pulse. Its peak is 1.
---@param count integer
---@param dt number
---@param centre number
---@param random fun(): number
---@return abut.matrix
local function shaking(count, dt, centre, random)
  local lines = 120
  local values = abut.zeros(count):totable()
  for k = 1, lines do
    local hz = 1 + 14 * (k - random()) / lines
    local phase = 2 * pi * random()
    local r2 = (hz / 2.5) ^ 2
    local size = math.sqrt((1 + 1.44 * r2) / ((1 - r2) ^ 2 + 1.44 * r2))
    for i = 1, count do
      values[i] = values[i] + size * cos(2 * pi * hz * (i - 1) * dt + phase)
    end
  end
  local shaped = abut.vector(values):map(function(x, i)
    local s = (i - 1) * dt / centre
    return x * (s * math.exp(1 - s)) ^ 3
  end)
  return shaped / math.max(shaped:peak(), 1e-300)
end

---@class abut.pulse_options
---@field velocity number the pulse's amplitude, m/s
---@field period number s
---@field gamma? number about its number of cycles; 2
---@field phase? number radians; 0
---@field shaking? number the peak of the high-frequency part, m/s²; 0.3 g
---@field seed? integer 1
---@field dt? number 0.01 s
---@field duration? number by default until 12 s after the pulse

--- One generated motion.
---@param options abut.pulse_options
---@return abut.motion
function abut.pulse_motion(options)
  local o = abut.options("abut.pulse_motion", options, {
    velocity = "number",
    period = "positive",
    gamma = "positive?",
    phase = "number?",
    shaking = "nonnegative?",
    seed = "integer?",
    dt = "positive?",
    duration = "positive?",
  })
  local pulse = { velocity = o.velocity, period = o.period, gamma = o.gamma or 2, phase = o.phase or 0 }
  local half = pulse.gamma * pulse.period / 2
  local dt = o.dt or 0.01
  local seed = o.seed or 1
  local centre = 2 + half
  local count = math.floor((o.duration or centre + half + 12) / dt + 1.5)
  if count < 2 or count > 1e6 then
    abut.fail("abut.pulse_motion", ("duration and dt must give from 2 to 1000000 samples, not %.14g"):format(count))
  end
  local noise = (o.shaking or 0.3 * abut.g) * shaking(count, dt, centre, abut.random(seed))
  return abut.motion {
    name = ("generated pulse %d (%.2f m/s, %.1f s)"):format(seed, o.velocity, o.period),
    dt = dt,
    values = noise:map(function(x, i)
      return x + pulse_acceleration(pulse, (i - 1) * dt - centre)
    end),
  }
end

--- A suite of generated motions: periods of 1 to 5 s, velocities of 0.4 to 1.3 m/s, 0.2 to 0.5 g.
---@param options? {count: integer?, seed: integer?} 14 of them, from seed 1
---@return abut.motion[]
function abut.pulse_motions(options)
  local o = abut.options("abut.pulse_motions", options, { count = "count?", seed = "integer?" })
  if (o.count or 0) > 1e4 then
    abut.fail("abut.pulse_motions", ("%d motions are over the limit of 10000"):format(o.count))
  end
  local motions = {}
  local random = abut.random(o.seed or 1)
  for i = 1, o.count or 14 do
    local period = 5 ^ random()
    local velocity = 0.4 + 0.9 * random()
    local gamma = 1.2 + 1.3 * random()
    local phase = 2 * pi * random()
    local level = 0.2 + 0.3 * random()
    motions[i] = abut.pulse_motion {
      period = period,
      velocity = velocity,
      gamma = gamma,
      phase = phase,
      shaking = level * abut.g,
      seed = 1000 * ((o.seed or 1) - 1) + i,
    }
  end
  return motions
end
