--- A reduced model in which a weighted few of the links stand for all.
local abut = require "abut"
local core = require "abut.core"
local accuracy = require "abut.basis.accuracy"
local loading = require "abut.basis.loading"
local merged = require "abut.util.merged"
local Sampler = require "abut.basis.sampler"
local where = "abut.sample_links"

local SNAPSHOTS = 200 -- from all the runs together
local MOST_DOFS = 3000 -- as the work is dense
local FEWEST_LINKS, GROWTH = 8, 1.25

---@class abut.sampling_options
---@field train table|table[] the options of a transient of this model, or a list of them
---@field count? integer the most links to keep in each set
---@field tolerance? number|abut.accuracy or the error to allow in the training runs: in the loss, with a tenth of
---  it in the response; or `{loss =, response =}`
---@field links? string[] the sets to sample; all by default
---@field outputs? string[] the responses to judge; all of the model's by default
---@field variants? (fun(m: abut.model): abut.model)[] changes of law or preload to train for as well

---@class abut.sampling_report
---@field links table<string, integer> how many act in each set
---@field loss_error number the worst over the training runs
---@field response_error number likewise

--- The errors of a sampled model, in the worst of the training runs.
---@param small abut.model
---@param o abut.sampling_options
---@param loads table[]
---@param truths abut.result[]
---@return abut.accuracy
local function judge(small, o, loads, truths)
  local worst, k = { loss = 0, response = 0 }, 0
  for _, variant in ipairs(loading.variants(where, small, o.variants)) do
    for _, load in ipairs(loads) do
      k = k + 1
      worst = accuracy.worse(worst, accuracy.of(small, abut.transient(variant, load), truths[k], o.outputs))
    end
  end
  return worst
end

---@param m abut.model
---@param wanted? string[]
---@return string[]
local function chosen_sets(m, wanted)
  local names, known = core.sampling.names(m), {}
  for _, name in ipairs(names) do
    known[name] = true
  end
  for _, name in ipairs(wanted or {}) do
    if not known[name] then
      core.unknown(where, "link set", name, names)
    end
  end
  if #(wanted or names) == 0 then
    abut.fail(where, "there are no links to sample")
  end
  return wanted or names
end

--- Keeps a few links of each set, with positive weights, so that they do what all did in some training runs. The
--- result is an ordinary model, whose outputs keep their meanings.
---@param m abut.model a reduced one, by any basis
---@param options abut.sampling_options
---@return abut.model
---@return abut.sampling_report report against the model with all its links
function abut.sample_links(m, options)
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, {
    train = "table",
    count = "count?",
    tolerance = "positive|table?",
    links = "string[]?",
    outputs = "string[]?",
    variants = "function[]?",
  })
  if (o.count == nil) == (o.tolerance == nil) then
    abut.fail(where, "give either count or tolerance")
  end
  if m:size() > MOST_DOFS then
    abut.fail(where, ("the model has %d DOFs: reduce it first, or use abut.compress"):format(m:size()))
  end
  local tolerance = o.tolerance and accuracy.tolerance(where, o.tolerance)
  local names, loads = chosen_sets(m, o.links), loading.list(where, o.train)
  local variants = loading.variants(where, m, o.variants)
  local snapshots = math.max(SNAPSHOTS // (#variants * #loads), 24)
  local truths, records, motions = {}, {}, {}
  for _, variant in ipairs(variants) do
    for _, load in ipairs(loads) do
      local truth = abut.transient(variant, merged(load, { states = true }))
      table.insert(truths, truth)
      table.insert(motions, truth:states "displacement")
      table.insert(records, Sampler.record(variant, names, truth, loading.spread(#truth.time, snapshots)))
    end
  end
  local sampler, count = Sampler.new(m, records, loads[1]), o.count or FEWEST_LINKS
  while true do -- in the end every link is kept, and there is no error
    local small = sampler:apply(m, count)
    local errors = judge(small, o, loads, truths)
    if not tolerance or accuracy.excess(errors, tolerance) <= 1 or small == m then
      return sampler:with_envelope(small, motions), accuracy.report(small, errors)
    end
    count = math.ceil(GROWTH * count)
  end
end
