-- The rattling door. The study prints each reduced model beside the full one at one step. Then the fastest of them
-- meets the full run at the longest step that has every event's peak force within 5%. Those times are the processor's.
local abut, measure = require "abut", require "measure"
assert(loadfile("studies/door_rattle.lua", "t", setmetatable({ arg = {} }, { __index = _G })))()

local function road(seed, dt)
  local shaking = abut.signal.multisine { period = 1, band = { 5, 100 }, seed = seed, rms = 2.5 }
  return { ground = { false, false, shaking }, duration = 1, sample = dt, method = "hht", dt = dt }
end

local door = abut.models.door { refine = 3 }
local linear = abut.reduce(door, door:modes { count = 40 }.shapes)
local near = abut.rattle.precheck(linear, { first = "trim", second = "frame", transient = road(1, 1e-4) })
local felt = abut.law.penalty { k = 5e7 }
local links = door:contact { name = "trim", first = "trim", second = "frame", only = near, law = felt }

local function timed(m, dt, repeats)
  local best, result = measure.processor_seconds(function()
    return abut.transient(m, road(1, dt))
  end, repeats)
  return best, abut.rattle.events(result, links, { pause = 1e-3 })
end

local _, truth = timed(door, 1e-4, 1)
local function run(name, m, dt, repeats)
  local seconds, events = timed(m, dt, repeats)
  local match = abut.rattle.match(events, truth)
  local errors = ("%d of %d events within 5%%, the worst by %.3f"):format(match.precise, #truth, match.worst_error)
  print(("%s, at a step of %g: %.4f s; %s"):format(name, dt, seconds, errors))
  return seconds
end

run("full", door, 4e-4, 1)
local slow = run("full", door, 2e-4, 1)
local began = os.clock()
local T = abut.basis.adaptive(door, { size = 120, modes = 80, rounds = 5, train = road(2, 2e-4) })
local small = abut.reduce(door, T):diagonalised()
local build = os.clock() - began
run("not diagonalised", abut.reduce(door, T), 2e-4, 5)
local fast = run(small:size() .. " DOFs", small, 2e-4, 5)
print(
  ("%.0f times faster (target 300), or %.1f with the build of %.2f s"):format(slow / fast, slow / (build + fast), build)
)
