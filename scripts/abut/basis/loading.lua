--- Reads the options of a transient, and carries them over to a reduced model.
local abut = require "abut"
local core = require "abut.core"
local literal = require "abut.util.literal"
local merged = require "abut.util.merged"
local loading = {}

--- One transient's options, or a list of them, as a list.
---@param where string
---@param train table|table[]
---@return table[]
function loading.list(where, train)
  return train[1] and abut.expect(where, "train", train, "table[]") or { train }
end

--- At most so many of a run's samples, evenly spread.
---@param count integer
---@param most integer
---@return integer[]
function loading.spread(count, most)
  local samples = {}
  local taken = math.min(count, most)
  for k = 1, taken do
    samples[k] = k * count // taken
  end
  return samples
end

--- A model, and then what each function makes of it.
---@param where string
---@param m abut.model
---@param changes? (fun(m: abut.model): abut.model)[]
---@return abut.model[]
function loading.variants(where, m, changes)
  local models, names = { m }, table.concat(core.sampling.names(m), "\0")
  for k, change in ipairs(changes or {}) do
    local variant = abut.expect(where, ("what variant %d returns"):format(k), change(m:copy()), "model")
    if variant:size() ~= m:size() or table.concat(core.sampling.names(variant), "\0") ~= names then
      abut.fail(where, ("variant %d has other DOFs or link sets: it may change laws and preloads"):format(k))
    end
    models[k + 1] = variant
  end
  return models
end

---@param value any a signal, a motion, a number, a vector, or a table of those
---@param factor number
---@return any
local function times(value, factor)
  local kind = type(value) == "table" and getmetatable(value) == nil and "list" or type(value)
  if kind == "list" then
    local copy = {}
    for key, entry in pairs(value) do
      copy[key] = key == "dofs" and entry or times(entry, factor)
    end
    return copy
  end
  if pcall(abut.expect, "", "", value, "signal|motion") then
    return core.sampling.scaled(value, factor)
  end
  return pcall(abut.expect, "", "", value, "number|matrix") and value * factor or value
end

--- The options of a transient, with all that moves the model scaled.
---@param load table
---@param factor number
---@return table
function loading.scaled(load, factor)
  local scaled = merged(load)
  for _, key in ipairs(factor ~= 1 and { "loads", "ground", "enforce", "displacement", "velocity" } or {}) do
    scaled[key] = times(load[key], factor)
  end
  return scaled
end

--- The force and the signal of each load and ground motion.
---@param m abut.model
---@param load table
---@return {force: abut.matrix, signal: abut.signal}[]
function loading.drives(m, load)
  local drives = {}
  local function add(force, signal)
    abut.expect("abut.basis", "what drives a load", signal, "signal|motion")
    signal = type(signal) == "table" and abut.signal.sampled { dt = signal.dt, values = signal.values } or signal
    drives[#drives + 1] = { force = force:dense(), signal = signal }
  end
  local signals = abut.expect("abut.basis", "loads", load.loads, "table?") or {}
  for _, name in ipairs(literal.sorted_keys(signals)) do
    add(m:load_vector(name), signals[name])
  end
  local listed = type(load.ground) == "table" and #load.ground > 0
  for direction, motion in ipairs(listed and load.ground or { load.ground }) do
    if motion then
      add(m:ground_load():col(direction), motion)
    end
  end
  return drives
end

---@param m abut.model
---@param dofs integer|string|table
---@param into integer[]
---@return integer[] into
local function numbered(m, dofs, into)
  abut.expect("abut.basis", "enforced dofs", dofs, "count|string|table")
  if type(dofs) == "string" then
    dofs = m:dofs(dofs)
  end
  if type(dofs) == "number" then
    into[#into + 1] = dofs
  end
  for _, entry in ipairs(type(dofs) == "table" and dofs or {}) do
    numbered(m, entry, into)
  end
  return into
end

--- The DOFs of each enforced motion, by its name.
---@param m abut.model
---@param load table
---@return table<string, integer[]>
function loading.enforced(m, load)
  local groups = {}
  for name, motion in pairs(abut.expect("abut.basis", "enforce", load.enforce, "table?") or {}) do
    groups[name] = numbered(m, abut.expect("abut.basis", "an enforced motion", motion, "table").dofs, {})
  end
  return groups
end

--- The columns of T that these DOFs equal.
---@param T abut.matrix
---@param dofs integer[]
---@return integer[]
local function coordinates(T, dofs)
  local rows = T:sub(dofs, nil):t()
  local found = {}
  for k, dof in ipairs(dofs) do
    local row = rows:col(k)
    if row:nonzeros() ~= 1 or row:peak() ~= 1 then
      abut.fail("abut.basis", ("DOF %d is enforced, so the basis must keep it as a coordinate"):format(dof))
    end
    for j, value in ipairs(row) do
      found[j] = found[j] or value ~= 0 or nil
    end
  end
  return literal.sorted_keys(found)
end

--- An initial state that is given for every DOF, and not by part.
---@param given? abut.matrix|table
---@return abut.matrix?
function loading.initial(given)
  abut.expect("abut.basis", "an initial state", given, "matrix|table?")
  return given and #given > 0 and abut.vector(given) or nil
end

--- The coordinates that come nearest to a state, by mass. An enforced one is not free to help with the fit.
---@param m abut.model
---@param T abut.matrix
---@param state abut.matrix
---@param equals table<integer, integer> the DOF of each enforced coordinate
---@return abut.matrix
local function projected(m, T, state, equals)
  if #state ~= m:size() then
    abut.fail("abut.basis", ("an initial state has %d entries, but the model has %d DOFs"):format(#state, m:size()))
  end
  local known, free = {}, {}
  for j = 1, select(2, T:size()) do
    known[j] = equals[j] and state[equals[j]] or 0
    free[#free + 1] = not equals[j] and j or nil
  end
  known = abut.vector(known)
  if #free == 0 then
    return known
  end
  local shapes = T:sub(nil, free)
  local momenta = m:mass() * shapes
  return known + abut.eye(#known):sub(nil, free) * shapes:inner(momenta):solve(momenta:inner(state - T * known))
end

--- The options of a transient of `m`, rewritten for `abut.reduce(m, T)`: initial states are
--- projected, and enforced DOFs renumbered. Loads by name need no change.
---@param m abut.model
---@param T abut.matrix
---@param load table
---@return table
function abut.basis.carry(m, T, load)
  abut.expect("abut.basis.carry", "the model", m, "model")
  if abut.expect("abut.basis.carry", "the basis", T, "matrix"):size() ~= m:size() then
    abut.fail("abut.basis.carry", ("the basis has %d rows, but the model has %d DOFs"):format(T:size(), m:size()))
  end
  local options = merged(abut.expect("abut.basis.carry", "the load", load, "table"))
  if load.displacement or load.velocity or load.enforce then
    T = T:sub(nil, T:independent())
  end
  local equals = {}
  options.enforce = load.enforce and {}
  for name, dofs in pairs(loading.enforced(m, load)) do
    options.enforce[name] = merged(load.enforce[name], { dofs = coordinates(T, dofs) })
    for _, dof in ipairs(dofs) do
      equals[coordinates(T, { dof })[1]] = dof
    end
  end
  for _, key in ipairs { "displacement", "velocity" } do
    local state = loading.initial(load[key])
    options[key] = state and projected(m, T, state, equals) or load[key]
  end
  return options
end

return loading
