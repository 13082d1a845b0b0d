local abut = require "abut"
local arguments = require "abut.basis.arguments"
local basis = abut.basis

--- The step along a shape that changes the share of closed links by `change` (eq. 7.93), or comes
--- nearest. The share changes only where a link crosses zero, so the crossings are walked in order.
---@param links table[] as from `m:links()`
---@param shape abut.matrix
---@param change number
---@return number? step nil if no link ever opens or closes
local function step_for(links, shape, change)
  local crossings, count = {}, 0
  for _, set in ipairs(links) do
    local rate = set.B * shape
    for i = 1, #rate, #rate // set.count do
      local step = -set.gap[i] / rate[i]
      if step > 0 and step < math.huge then
        crossings[#crossings + 1] = { step = step, closes = rate[i] < 0 }
      end
    end
    count = count + set.count
  end
  table.sort(crossings, function(a, b)
    return a.step < b.step
  end)
  local closed, most, best = 0, 0, nil
  for k, crossing in ipairs(crossings) do
    closed = closed + (crossing.closes and 1 or -1)
    local following = crossings[k + 1] and crossings[k + 1].step or math.huge
    if following > crossing.step * (1 + 1e-6) and math.abs(closed) > most then -- links that tie cross together
      most = math.abs(closed)
      best = math.min((crossing.step + following) / 2, 2 * crossing.step)
      if most >= change * count then
        break
      end
    end
  end
  return best
end

---@class abut.poimd_options
---@field modes integer of the base
---@field base? function the basis to enrich; `abut.basis.scc` by default
---@field change? number the change in contact area that sets each step; 0.05
---@field step? number or one step for every shape
---@field energy? number the share of the derivatives' energy to keep; 0.9999
---@field count? integer the most derivatives to keep

--- Another basis with its properly orthogonal interface modal derivatives (Hughes 2020, section 7.3.2).
---@param m abut.model a superelement, at rest under its preload
---@param options abut.poimd_options
---@return abut.matrix
function basis.poimd(m, options)
  local o, s = arguments("poimd", m, options, {
    base = "function?",
    change = "fraction?",
    step = "positive?",
    energy = "fraction?",
    count = "whole?",
  })
  if o.step and o.change then
    abut.fail("abut.basis.poimd", "give either step or change")
  end
  local T = (o.base or basis.scc)(m, { modes = o.modes })
  local Kc = m:tangent()
  local links = m:links()
  local shapes = T:sub(nil, abut.range(#s.modal + 1, select(2, T:size()))) -- eq. 7.82
  local at_rest = m:link_tangents()
  local forces = { abut.zeros(m:size(), 0) }
  for k = 1, select(2, shapes:size()) do
    for _, shape in ipairs { shapes:col(k), -shapes:col(k) } do
      local h = o.step or step_for(links, shape, o.change or 0.05)
      forces[#forces + 1] = h and (m:link_tangents(h * shape) - at_rest) * shapes or nil -- eqs. 7.87 and 7.89, unscaled
    end
  end
  local derivatives = basis.normalise(basis.static(m, abut.hcat(forces)), Kc) -- eq. 7.90
  local kept = basis.pod(derivatives, { weight = Kc, energy = o.energy or 0.9999, count = o.count })
  return basis.orthonormalise(abut.hcat(T, kept))
end
