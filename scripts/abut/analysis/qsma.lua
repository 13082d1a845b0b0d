--- Quasi-static modal analysis (Singh, Allen and Kuether, section 2.5).
local abut = require "abut"
local core = require "abut.core"
local training_warnings = require "abut.analysis.training"
local where = "abut.qsma"

---@class abut.curve_point
---@field amplitude number of the mass-normalised modal coordinate
---@field hz number
---@field damping number ratio

--- A mode's frequency and damping at each of the `amplitudes` of its mass-normalised coordinate; `loss` is what the
--- links lose in a cycle. From rest, the mode's inertia load takes the structure to the amplitude and then through
--- `cycles` (2), in `steps` (8) a quarter; the last cycle is measured. With `cycles = 0` the cycle is inferred from the
--- first loading by Masing's rules, which Iwan and Jenkins links obey, but preloaded contacts do not.
---@param m abut.model
---@param options {mode: integer, amplitudes: number[]|abut.matrix, cycles: integer?, steps: integer?}
---@return abut.rows curve of abut.curve_point, with `warnings` where a sampled model is far from its training
function abut.qsma(m, options)
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    mode = "count",
    amplitudes = "positive[]|matrix",
    cycles = "whole?",
    steps = "count?",
  })
  local amplitudes = abut.expect(where, "amplitudes", abut.vector(o.amplitudes):totable(), "positive[]")
  if o.mode > m:size() then
    abut.fail(where, ("there is no mode %d in %d DOFs"):format(o.mode, m:size()))
  end
  local shape = m:modes { count = o.mode }.shapes:col(o.mode)
  local figures = core.qsma(m, shape, amplitudes, o.cycles or 2, o.steps or 8)
  local curve, points = {}, {}
  for i, amplitude in ipairs(amplitudes) do
    local omega, damping, loss, trained = table.unpack(figures:col(i):totable())
    curve[i] = { amplitude = amplitude, hz = omega / (2 * math.pi), damping = damping, loss = loss }
    points[i] = { amplitude = amplitude, trained = trained }
  end
  curve = abut.rows(curve, { "amplitude", "hz", "damping", "loss" })
  local Rows, own = getmetatable(curve), { warnings = training_warnings(where, m, points) }
  return setmetatable(curve, { __name = Rows.__name, __tostring = Rows.__tostring, __index = setmetatable(own, Rows) })
end
