--- A run in which surfaces slide far: it stops as they outrun their pairing, pairs them anew, and goes on.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local moving = require "abut.contact.moving"
local sites = require "abut.fe.sites"
local merged = require "abut.util.merged"
local where = "abut.slide"

local ON_SAMPLE = 1e-8 -- of the time between samples

local function contacts_of(m)
  local geometry = choose.geometry(where, m)
  local contacts = {}
  for _, name in ipairs(choose.names(geometry, "slides")) do
    local contact = moving.contact(m, name, geometry)
    contact.set = sites.set_named(m, name)
    contacts[#contacts + 1] = contact.set and contact or nil
  end
  if #contacts == 0 then
    abut.fail(where, 'the model has no contact with sliding = "finite"')
  end
  return contacts
end

local function state_of(result, m, contact)
  local u, had = core.last_state(result, m, contact.name)
  if not u then
    abut.fail(where, "`from` is not a result of this model")
  end
  return u, had
end

--- The model, paired where a result ended; and how much more energy that stores at rest. With no result it keeps the
--- pairing that it has, under which a preload is in balance.
local function paired_anew(m, contacts, result)
  local datum = 0
  for _, contact in ipairs(contacts) do
    local set = contact.set
    local u, had = abut.zeros(m:size()), nil
    if result then
      u, had = state_of(result, m, contact)
    end
    local paired = moving.pair(contact, u)
    local B, gap, area = set.B, set.gap, set.area
    if result then
      B, gap = moving.operator(paired, set.law.components, u, had)
      area = paired.areas
    end
    local rise
    m, rise = core.relinked(m, set.name, B, gap, set.name .. ".sliding", paired.watch, -(paired.watch * u), area)
    datum = datum + rise
  end
  return m, datum
end

local function check(options)
  local o = merged(abut.expect(where, "the options", options, "table"))
  abut.expect(where, "duration", o.duration, "positive")
  abut.expect(where, "sample", o.sample, "positive?")
  abut.expect(where, "from", o.from, "result?")
  abut.expect(where, "stop", o.stop, "table?")
  abut.expect(where, "analysis", o.analysis, "function?")
  if o.verify or o.envelopes then
    abut.fail(where, "a run in legs has neither `verify` nor `envelopes`")
  end
  o.sample = math.min(o.sample or o.duration / 1000, o.duration)
  return o
end

local function end_of(result)
  return result.time[#result.time]
end

local function is_on_sample(elapsed, sample)
  return math.abs(elapsed / sample - math.floor(elapsed / sample + 0.5)) <= ON_SAMPLE
end

--- A leg that starts between two samples ends at the next, so that the samples keep their spacing.
local function next_duration(elapsed, duration, sample)
  local left = duration - elapsed
  return is_on_sample(elapsed, sample) and left or math.min(left, sample - elapsed % sample)
end

---@class abut.slide_options: abut.transient_options
---@field duration number
---@field analysis? function what runs each leg: `abut.transient`, or `abut.static`

--- The response of a model whose contacts have `sliding = "finite"`. Whenever one has slid by its `reach`, all are
--- paired anew where they then are, and each link keeps its friction and its losses.
---@param m abut.model
---@param options abut.slide_options
---@return abut.result
---@return string? failure of a static path
function abut.slide(m, options)
  local contacts = contacts_of(m)
  local o = check(options)
  local run, duration, last = o.analysis or abut.transient, o.duration, o.from
  local start = last and end_of(last) or 0
  local is_watch = {}
  o.analysis = nil
  o.stop = merged(o.stop)
  for _, contact in ipairs(contacts) do
    is_watch[contact.name .. ".sliding"] = true
    o.stop[contact.name .. ".sliding"] = 1
  end
  local legs = {}
  local elapsed = 0
  local failure
  repeat
    local model, datum = paired_anew(m, contacts, last)
    o.from = last and core.carried(last, model)
    o.duration = next_duration(elapsed, duration, o.sample)
    last, failure = run(model, o)
    if legs[1] and is_watch[last.stopped] and end_of(last) - start <= elapsed then
      abut.fail(where, ("at t = %g '%s' is reached again at once: raise `reach`"):format(end_of(last), last.stopped))
    end
    o.displacement = nil
    o.velocity = nil
    elapsed = end_of(last) - start
    local halted = failure or last.stopped and not is_watch[last.stopped]
    local ended = halted or duration - elapsed <= ON_SAMPLE * o.sample
    local between = not ended and not is_on_sample(elapsed, o.sample)
    table.insert(legs, { result = last, between_samples = between, datum = datum })
  until ended
  local whole = core.join_legs(legs, legs[#legs].datum - legs[1].datum)
  if failure then
    return whole, failure
  end
  return whole
end
