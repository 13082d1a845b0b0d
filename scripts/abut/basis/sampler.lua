--- Chooses the links of a reduced model, and their weights, by energy-conserving sampling and weighting (Farhat,
--- Chapman and Avery 2015). A link's column holds its share of the reduced force at each snapshot, of the tangent at
--- rest, of the loss so far and of the set's total force. The weighted columns are to sum to all of them. Private.
local abut = require "abut"
local core = require "abut.core"
local Greedy = require "abut.basis.greedy"
local Metric = require "abut.basis.metric"

local NO_LOSS = 1e-9 -- of the energy put in
local TOTAL_WEIGHT = 0.3 -- of the total force, which only an output reads, beside the other blocks

--- What all the links of some sets did in one run: by name, a column for each snapshot.
---@class abut.link_record
---@field force table<string, abut.matrix>
---@field loss table<string, abut.matrix>
---@field departure table<string, abut.matrix> the most that each link left its tangent at rest by, at any sample
---@field energy number that was put in

---@class abut.sampler
---@field sets {name: string, count: integer, acting: integer[], greedy: abut.greedy}[]
local Sampler = {}
Sampler.__index = Sampler

--- Takes all the links of a model along a run, in which they need not all have acted.
---@param m abut.model
---@param names string[]
---@param result abut.result with its states
---@param samples integer[]
---@return abut.link_record
function Sampler.record(m, names, result, samples)
  local energy = math.abs(result.energy.input) + math.abs(result.energy.initial)
  local record = { force = {}, loss = {}, departure = {}, energy = energy }
  local u, v = result:states "displacement", result:states "velocity"
  for _, name in ipairs(names) do
    local force, loss, _, departure = core.sampling.play_back(m, name, samples, result.time, u, v)
    record.force[name], record.loss[name], record.departure[name] = force, loss, departure
  end
  return record
end

--- The rows of some links, at `width` a link.
---@param links integer[]
---@param width integer
---@return integer[]
function Sampler.rows_of(links, width)
  local rows = {}
  for _, link in ipairs(links) do
    for c = 1, width do
      rows[#rows + 1] = (link - 1) * width + c
    end
  end
  return rows
end

--- The sum of each link's rows.
---@param X abut.matrix
---@param width integer
---@return abut.matrix
local function by_link(X, width)
  local rows, cols = X:size()
  return X:reshape(width, rows // width * cols):sum("columns"):reshape(rows // width, cols)
end

--- Adds a block, scaled so that the sum over the links has a length of `weight`; unless that sum is nothing.
---@param blocks abut.matrix[]
---@param block abut.matrix
---@param sum abut.matrix
---@param weight number
local function add(blocks, block, sum, weight)
  local size = sum:norm()
  blocks[#blocks + 1] = size > 0 and block * (weight / size) or nil
end

--- Each run counts alike, however light its load.
---@param m abut.model
---@param set abut.link_set
---@param B abut.matrix the set's, in coordinates of unit stiffness
---@param records abut.link_record[]
---@return abut.matrix forces which B' makes into entries of a column: a row for each component
---@return abut.matrix entries the others: a row for each link
local function blocks_of(m, set, B, records)
  local rest = core.fe.rest_forces(m, set.name)
  local firsts = abut.range(1, #rest, #rest // set.count)
  local forces, entries = { abut.zeros(#rest, 1) }, { abut.zeros(set.count, 1) }
  local each = 1 / math.sqrt(#records)
  local tangent = core.sampling.rest_tangents(m, set.name) * B
  add(forces, tangent, B:inner(tangent), 1)
  local held = rest:sub(firsts, nil)
  add(entries, held, held:abs():sum "columns", 1)
  for _, record in ipairs(records) do
    local change, loss = record.force[set.name]:minus(rest), record.loss[set.name]
    local normal = change:sub(firsts, nil)
    add(forces, change, B:inner(change), each)
    add(entries, normal, normal:abs():sum "columns", TOTAL_WEIGHT * each)
    if loss:sum("columns"):peak() > NO_LOSS * record.energy then
      add(entries, loss, loss:sum "columns", each)
    end
  end
  return abut.hcat(forces), abut.hcat(entries)
end

--- The product of two links' columns is the sum, over their components, of (Bi Bj') (Fi Fj') entry by entry. So no
--- column is ever formed.
---@param m abut.model
---@param set abut.link_set
---@param whiten abut.matrix
---@param records abut.link_record[]
---@return table
local function prepare(m, set, whiten, records)
  local B = (set.B * whiten):dense()
  local width = B:size() // set.count
  local F, E = blocks_of(m, set, B, records)
  local acting = (by_link(F:abs():sum "rows", width) + E:abs():sum "rows"):find()
  acting = acting[1] and acting or { 1 }
  local rows = Sampler.rows_of(acting, width)
  B, F, E = B:sub(rows, nil), F:sub(rows, nil), E:sub(acting, nil)
  local target = by_link((B * B:inner(F)):times(F):sum "rows", width) + E * E:sum("columns"):t()
  local function gram(links)
    local own = Sampler.rows_of(links, width)
    local products = (B * B:sub(own, nil):t()):times(F * F:sub(own, nil):t())
    return by_link(by_link(products, width):t(), width):t() + E * E:sub(links, nil):t()
  end
  return { name = set.name, count = set.count, acting = acting, greedy = Greedy.new(target, gram) }
end

---@param m abut.model a reduced one
---@param records abut.link_record[] of the sets to sample, in runs of this model or of one like it
---@param load table one of those runs' options
---@return abut.sampler
function Sampler.new(m, records, load)
  local root = Metric.weight_of(m, load):dense():cholesky()
  local whiten = root:solve(abut.eye(m:size()))
  local sets = {}
  for _, set in ipairs(m:links()) do
    sets[#sets + 1] = records[1].force[set.name] and prepare(m, set, whiten, records) or nil
  end
  return setmetatable({ sets = sets, root = root }, Sampler)
end

--- The model with at most so many links in each set. The count may not fall from one call to the next.
---@param m abut.model the sampler's, or a variant of it
---@param count integer
---@return abut.model
function Sampler:apply(m, count)
  for _, set in ipairs(self.sets) do
    if set.count > count then
      local chosen, weights = set.greedy:extend(count)
      local links = {}
      for k, j in ipairs(chosen) do
        links[k] = set.acting[j]
      end
      -- A set cannot be empty, so one that never acted keeps a link.
      m = core.sampling.keep(m, set.name, links[1] and links or { 1 }, links[1] and weights or 1)
    end
  end
  return m
end

--- The model with a note of how far these runs went, for later ones to be judged by. Each principal direction of
--- the motion is measured against its own extent, or against a share of the greatest if that is more.
---@param m abut.model
---@param motions abut.matrix[] the displacements of each run
---@return abut.model
function Sampler:with_envelope(m, motions)
  local all = self.root * abut.hcat(motions)
  local moments = all * all:t()
  local squares, directions = ((moments + moments:t()) / 2):eig()
  if squares:max() <= 0 then
    return m
  end
  local extents = squares:at_least(0.1 ^ 2 * squares:max()):sqrt()
  local columns = self.root:inner(directions:over(extents:t()))
  local peaks = {}
  for k, motion in ipairs(motions) do
    peaks[k] = math.sqrt(columns:inner(motion):power(2):sum("columns"):max())
  end
  peaks = abut.vector(peaks)
  return core.sampling.with_envelope(m, columns / peaks:max(), peaks:min() / peaks:max())
end

return Sampler
