--- Squeak and rattle, after Basheer and Godborg (2019): where contact can occur, what to keep, and what happened.
local abut = require "abut"
local pairing = require "abut.contact.pairing"
local merged = require "abut.util.merged"
local rattle = {}
abut.rattle = rattle

--- Finds where two surfaces can touch, from a run of a model that lets them pass through each other.
--- A node is at risk if `margin` (1.5 by default) times its largest normal motion reaches its gap.
---@param m abut.model without that contact; a reduced one will do
---@param options {first: abut.selector, second: abut.selector, method: "surface"|"node"|nil, within: number?,
---  transient: table, margin: number?} as for m:contact; `transient` holds the options of the run
---@return integer[] nodes those at risk, for the `only` of m:contact
---@return abut.rows pairs the node, x, y, z, gap, area and largest `motion` of every pair
function rattle.precheck(m, options)
  local where = "abut.rattle.precheck"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, pairing.options { transient = "table", margin = "positive?" })
  local found = pairing.find(where, m, o)
  local run = merged(o.transient, { states = true })
  local B, gap = pairing.operator(m, found, found.pairs, { 1 })
  local motion = (B * abut.transient(m, run):states "displacement"):t()
  local nodes = {}
  local rows = {}
  for i, pair in ipairs(found.pairs) do
    rows[i] = pairing.public(pair)
    rows[i].gap = gap[i]
    rows[i].motion = motion:col(i):peak()
    if (o.margin or 1.5) * rows[i].motion >= gap[i] then
      nodes[#nodes + 1] = pair.node
    end
  end
  return nodes, abut.rows(rows, { "node", "x", "y", "z", "gap", "motion" })
end

--- Linear between the sorted values.
local function percentile(values, share)
  local sorted = table.move(values, 1, #values, 1, {})
  table.sort(sorted)
  local place = 1 + share * (#sorted - 1)
  local low = math.floor(place)
  return sorted[low] + (place - low) * (sorted[math.ceil(place)] - sorted[low])
end

--- Of some DOFs, those worth keeping in a superelement. One is dropped if both its mean and its largest
--- magnitude in the modes are at most `eta` times the 95th percentile of that measure (eqs. 3.1 to 3.3).
---@param shapes abut.matrix a column for each mode
---@param options {dofs: integer[], eta: number}
---@return integer[]
function rattle.participating(shapes, options)
  local where = "abut.rattle.participating"
  local _, count = abut.expect(where, "the shapes", shapes, "matrix"):size()
  local o = abut.options(where, options, { dofs = "count[]", eta = "fraction" })
  if count == 0 or #o.dofs == 0 then
    abut.fail(where, "it needs at least one mode and one DOF")
  end
  local rows = shapes:sub(o.dofs, nil)
  local means = {}
  local peaks = {}
  local kept = {}
  for i = 1, #o.dofs do
    means[i] = 0
    peaks[i] = 0
    for j = 1, count do
      local size = math.abs(rows:get(i, j))
      means[i] = means[i] + size / count
      peaks[i] = math.max(peaks[i], size)
    end
  end
  local mean_limit = o.eta * percentile(means, 0.95)
  local peak_limit = o.eta * percentile(peaks, 0.95)
  for i, dof in ipairs(o.dofs) do
    if means[i] > mean_limit or peaks[i] > peak_limit then
      kept[#kept + 1] = dof
    end
  end
  return kept
end

--- The closings of one contact's links, in time order.
local function impacts_of(where, r, links)
  abut.expect(where, "the result", r, "result")
  if #abut.expect(where, "the links", links, "table[]") == 0 or not links[1].link then
    abut.fail(where, "the links must be those that m:contact returned")
  end
  local own = {}
  local force = r:history(links[1].link .. ".force")
  for _, impact in ipairs(r.impacts) do
    if impact.link == links[1].link then
      if not links[impact.index] then
        abut.fail(where, "these links are not those of the model that was run")
      end
      own[#own + 1] = impact
    end
  end
  return own, force
end

--- The events of a contact: spells in which some link is closed, joined across any `pause` shorter than given
--- (none by default). The place is that of the hardest-hit link, and the velocity the fastest closing. The force
--- is the peak of the sum over the links, as far as the samples show it, and at least the peak of any one.
---@param r abut.result
---@param links abut.rows from m:contact
---@param options? {pause: number?}
---@return abut.rows events time, duration, force, velocity, node, x, y, z
function rattle.events(r, links, options)
  local where = "abut.rattle.events"
  local impacts, total = impacts_of(where, r, links)
  local pause = abut.options(where, options, { pause = "nonnegative?" }).pause or 0
  local events = {}
  for _, impact in ipairs(impacts) do
    local event = events[#events]
    if not event or impact.time > event.time + event.duration + pause then
      event = { time = impact.time, duration = 0, force = 0, velocity = 0 }
      events[#events + 1] = event
    end
    event.duration = math.max(event.duration, impact.time + impact.duration - event.time)
    event.velocity = math.max(event.velocity, impact.velocity)
    if impact.force >= event.force then
      local at = links[impact.index]
      event.force = impact.force
      event.node = at.node
      event.x = at.x
      event.y = at.y
      event.z = at.z
    end
  end
  local time, k = r.time, 1
  for _, event in ipairs(events) do
    while k <= #time and time[k] <= event.time + event.duration do
      if time[k] >= event.time then
        event.force = math.max(event.force, math.abs(total[k]))
      end
      k = k + 1
    end
  end
  return abut.rows(events, { "time", "duration", "force", "velocity", "node", "x", "y", "z" })
end

--- Where it rattles: each link's place, its number of `impacts`, and their largest force and velocity.
---@param r abut.result
---@param links abut.rows from m:contact
---@return abut.rows
function rattle.map(r, links)
  local impacts = impacts_of("abut.rattle.map", r, links)
  local map = {}
  for i, link in ipairs(links) do
    map[i] = { node = link.node, x = link.x, y = link.y, z = link.z, impacts = 0, force = 0, velocity = 0 }
  end
  for _, impact in ipairs(impacts) do
    local at = map[impact.index]
    at.impacts = at.impacts + 1
    at.force, at.velocity = math.max(at.force, impact.force), math.max(at.velocity, impact.velocity)
  end
  return abut.rows(map, { "node", "x", "y", "z", "impacts", "force", "velocity" })
end

local function check_events(where, what, events)
  for i, event in ipairs(abut.expect(where, what, events, "table[]")) do
    abut.expect(where, ("the time of event %d of %s"):format(i, what), event.time, "number")
    abut.expect(where, ("the force of event %d of %s"):format(i, what), event.force, "positive")
    if i > 1 and event.time < events[i - 1].time then
      abut.fail(where, what .. " must be in time order")
    end
  end
end

--- For each event of the reference, its partner among the others; the closest in time are paired first.
local function partners(reference, events, window)
  local candidates = {}
  local first = 1
  local partner = {}
  local taken = {}
  for i, wanted in ipairs(reference) do
    while events[first] and events[first].time < wanted.time - window do
      first = first + 1
    end
    for j = first, #events do
      if events[j].time > wanted.time + window then
        break
      end
      candidates[#candidates + 1] = { apart = math.abs(events[j].time - wanted.time), i, j, #candidates }
    end
  end
  table.sort(candidates, function(a, b)
    return a.apart < b.apart or a.apart == b.apart and a[3] < b[3]
  end)
  for _, c in ipairs(candidates) do
    if not (partner[c[1]] or taken[c[2]]) then
      partner[c[1]] = events[c[2]]
      taken[c[2]] = true
    end
  end
  return partner
end

---@class abut.match
---@field events abut.rows for each of the reference: time and force, and if it was matched, `delay` and `force_error`
---@field matched integer
---@field precise integer those matched whose force is within the tolerance
---@field missed integer
---@field extra integer
---@field mean_error? number of the mean force of those matched
---@field worst_error? number in magnitude

--- Matches the events of a run one to one with those of a reference. The thesis's tolerances are the defaults:
--- a `time` of 10 ms, and a `force` within 5%.
---@param events {time: number, force: number}[]
---@param reference {time: number, force: number}[]
---@param options? {time: number?, force: number?}
---@return abut.match
function rattle.match(events, reference, options)
  local where = "abut.rattle.match"
  local o = abut.options(where, options, { time = "positive?", force = "positive?" })
  check_events(where, "the events", events)
  check_events(where, "the reference", reference)
  local partner = partners(reference, events, o.time or 0.01)
  local rows = {}
  local sum = 0
  local reference_sum = 0
  local match = { events = abut.rows(rows, { "time", "force", "delay", "force_error" }), matched = 0, precise = 0 }
  for i, wanted in ipairs(reference) do
    local row = { time = wanted.time, force = wanted.force }
    local found = partner[i]
    if found then
      row.delay = found.time - wanted.time
      row.force_error = found.force / wanted.force - 1
      sum = sum + found.force
      reference_sum = reference_sum + wanted.force
      match.matched = match.matched + 1
      match.mean_error = sum / reference_sum - 1
      match.worst_error = math.max(match.worst_error or 0, math.abs(row.force_error))
      if math.abs(row.force_error) <= (o.force or 0.05) then
        match.precise = match.precise + 1
      end
    end
    rows[i] = row
  end
  match.missed = #reference - match.matched
  match.extra = #events - match.matched
  return match
end
