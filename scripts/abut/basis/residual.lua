--- What a reduced run leaves unbalanced in the model that it was reduced from. Private.
local abut = require "abut"
local residual = {}

---@param values abut.matrix
---@return number
function residual.sum(values)
  local sum = 0
  for _, value in ipairs(values) do sum = sum + value end
  return sum
end

--- The norm in which errors are measured: the tangent at rest, with enough of the mass to hold a
--- free body over the length of a run.
---@class abut.metric
---@field weight abut.matrix
---@field factor abut.factor

---@param m abut.model
---@param duration number
---@return abut.metric
function residual.metric(m, duration)
  local K, M = m:tangent(), m:mass()
  local shift = math.max(duration ^ -2, 1e-10 * K:diagonal():norm() / M:diagonal():norm())
  local weight = (K + K:t()) / 2 + shift * M
  return { weight = weight, factor = weight:factor() }
end

--- The force and the signal of everything that drives a transient.
---@param m abut.model
---@param load table the options of a transient
---@return {force: abut.matrix, signal: abut.signal}[]
function residual.drives(m, load)
  local drives, names = {}, {}
  local function add(force, signal)
    signal = type(signal) == "table" and abut.signal.sampled { dt = signal.dt, values = signal.values } or signal
    drives[#drives + 1] = { force = force:dense(), signal = signal }
  end
  for name in pairs(load.loads or {}) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do add(m:load_vector(name), load.loads[name]) end
  local listed = type(load.ground) == "table" and #load.ground > 0
  for direction, motion in ipairs(listed and load.ground or { load.ground }) do
    if motion then add(m:ground_load():col(direction), motion) end
  end
  return drives
end

--- The options of a transient of m, for the model reduced by T: the initial state is projected.
---@param m abut.model
---@param T abut.matrix
---@param load table
---@return table
function residual.project(m, T, load)
  local options = {}
  for key, value in pairs(load) do options[key] = value end
  for _, key in ipairs { "displacement", "velocity" } do
    if load[key] then
      local MT = m:mass() * T
      options[key] = T:inner(MT):solve(MT:inner(abut.vector(load[key])))
    end
  end
  return options
end

--- A run of the reduced model that keeps its states.
---@param m abut.model
---@param T abut.matrix
---@param load table
---@return abut.result
function residual.run(m, T, load)
  local options = residual.project(m, T, load)
  options.states = true
  return abut.transient(abut.reduce(m, T), options)
end

---@param m abut.model
---@param T abut.matrix
---@param load table
---@param result abut.result
---@param samples integer[]
---@return abut.matrix forces a column for each sample
local function unbalanced(m, T, load, result, samples)
  local function states(...) return result:states(...):sub(nil, samples) end
  local time = result.time:sub(samples, nil):t()
  local forces, factors = { m:standing_load() }, { time:map(function() return 1 end) }
  local function add(force, factor) forces[#forces + 1], factors[#factors + 1] = force, factor end
  for _, drive in ipairs(residual.drives(m, load)) do
    add(drive.force, time:map(function(t) return drive.signal:at(t) end))
  end
  add(m:mass() * T, -states "acceleration")
  add(m:damping() * T, -states "velocity")
  add(m:stiffness() * T, -states "displacement")
  local sum = abut.hcat(forces):dense() * abut.vcat(factors)
  for _, set in ipairs(m:links()) do sum = sum - set.B:inner(states("force", set.name)) end
  return sum
end

--- The static response to the unbalanced force, outside the basis, at some samples of a run. Within
--- the basis the force is zero but for the integrator's own error.
---@param m abut.model
---@param T abut.matrix
---@param load table
---@param result abut.result
---@param samples integer[]
---@param metric abut.metric
---@return abut.matrix corrections a column for each sample
---@return abut.matrix squares the square of each one's norm
---@return number response the sum of the same for the displacements
function residual.corrections(m, T, load, result, samples, metric)
  local W, q = metric.weight, result:states "displacement":sub(nil, samples)
  local corrections = abut.basis.deflate(metric.factor:solve(unbalanced(m, T, load, result, samples)), T, W)
  local squares = corrections:inner(W * corrections):diagonal():map(math.abs)
  return corrections, squares, residual.sum(q:inner(T:inner(W * T) * q):diagonal())
end

return residual
