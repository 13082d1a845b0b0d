--- A change of law, for sweeps over a model that took long to make.
local abut = require "abut"
local core = require "abut.core"

---@class abut.model
local Model = core.methods.model

--- A new model in which a link set has another law of the same kind, such as one with less friction. The links keep
--- their history, and the model comes to rest again under the loads that stand on it.
---@param name string the set's
---@param law abut.law|abut.law[] one for all links, or one for each; of a sampled set, for each of all its links
---@return abut.model
function Model:with_law(name, law)
  local where = "model:with_law"
  abut.expect(where, "the model", self, "model")
  abut.expect(where, "the link set's name", name, "string")
  local changed = core.sampling.with_law(self, name, abut.expect(where, "the law", law, "law|law[]"))
  local before, after = core.fe.rest_forces(self, name), core.fe.rest_forces(changed, name)
  return (after - before):norm() <= 1e-12 * before:norm() and changed or abut.preload(changed)
end
