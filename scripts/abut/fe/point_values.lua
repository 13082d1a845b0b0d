--- From the integration points of inelastic parts to their nodes. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local choose = require "abut.fe.select"

local point_values = {}

--- Places in the memory of the two laws. That of steel ends at its plastic strain.
local REMEMBERED = { plastic = 7, total = 8, cracking = 9, crushing = 10, crack_width = 11 }

--- The part and the first point of a run of elements, if it is inelastic.
---@param geometry abut.geometry
---@param type_name string
---@param first_element integer among those of its type
---@return string? part
---@return integer? first_point
function point_values.start_of(geometry, type_name, first_element)
  for _, part in ipairs(choose.names(geometry, "volumes")) do
    local starts = geometry[("inelastic:%s.%s"):format(part, type_name)]
    for _, start in ipairs(starts and fe.rows(starts, true) or {}) do
      if start[1] == first_element then
        return part, start[2]
      end
    end
  end
end

local function with_constant(places)
  return abut.hcat(abut.ones(places:size(), 1), places)
end

--- The weights of an element's points at each of its nodes, for the linear function that fits them best.
local function extrapolation(rule, places)
  local terms = with_constant(rule)
  return fe.rows(with_constant(places) * terms:inner(terms):solve(terms:t()))
end

--- The same, for the mean of the nearest points, which stays within their range.
local function nearest(rule, places)
  local weights = {}
  for a = 1, places:size() do
    local offsets = rule - abut.ones(rule:size(), 1) * places:sub(a, nil)
    local distances = offsets:times(offsets) * abut.ones(3, 1)
    local least = distances:min()
    local chosen = distances:map(function(distance)
      return distance < least + 1e-9 and 1 or 0
    end)
    weights[a] = (chosen / chosen:sum()):totable()
  end
  return weights
end

--- For each inelastic part that has some of the nodes, the weights of its points at all of them.
---@param geometry abut.geometry
---@param nodes integer[]
---@param corners table<integer, table[]> the {run, element, which of its nodes} that meet at each node
---@param extrapolated boolean
---@return table<string, abut.matrix>
function point_values.weights(geometry, nodes, corners, extrapolated)
  local entries = {}
  local of_run = {}
  for row, node in ipairs(nodes) do
    for _, corner in ipairs(corners[node]) do
      local run, element, a = table.unpack(corner)
      if run.part then
        local fit = extrapolated and extrapolation or nearest
        of_run[run] = of_run[run] or fit(fe.integration_rule(run.type), abut.matrix(run.places))
        entries[run.part] = entries[run.part] or { rows = #nodes, cols = #geometry["volumes:" .. run.part] }
        local weights = of_run[run][a]
        local before = run.first_point - 1 + (element - 1) * #weights
        for q, weight in ipairs(weights) do
          table.insert(entries[run.part], { row, before + q, weight / #corners[node] })
        end
      end
    end
  end
  for part, own in pairs(entries) do
    entries[part] = abut.sparse(own)
  end
  return entries
end

--- One of the quantities that each point remembers.
---@param memory abut.matrix
---@param count integer of points
---@param name "plastic"|"total"|"cracking"|"crushing"|"crack_width"
---@return abut.matrix
function point_values.remembered(memory, count, name)
  local each = #memory // count
  if REMEMBERED[name] > each then
    return abut.zeros(count)
  end
  return memory:reshape(each, count):sub(REMEMBERED[name], nil):t()
end

return point_values
