--- Link sets from the geometry of two surfaces.
local abut = require "abut"
local core = require "abut.core"
local pairing = require "abut.contact.pairing"
local sites = require "abut.fe.sites"
local space = require "abut.fe.space"
local topography = require "abut.contact.topography"
local where = "model:contact"

---@class abut.model
local Model = core.methods.model

--- As stiff as the elements on the two sides in series. One much stiffer makes their nodes chatter.
local function default_law(chosen)
  local area, compliance = 0, 0
  for _, pair in ipairs(chosen) do
    area = area + pair.area
    compliance = compliance + pair.area * pair.compliance
  end
  return abut.law.penalty { k = area / compliance }
end

--- The pairs at the listed nodes, and the others.
local function divide(all, only)
  if not only then
    return all, {}
  end
  local wanted, chosen, others = {}, {}, {}
  for _, node in ipairs(only) do
    wanted[node] = true
  end
  for _, pair in ipairs(all) do
    table.insert(wanted[pair.node] and chosen or others, pair)
  end
  if #chosen == 0 then
    abut.fail(where, "`only` holds none of the nodes that are paired")
  end
  return chosen, others
end

--- The translations of one side's nodes; none if a reduction has condensed any of them.
local function side_dofs(m, found, nodes, side)
  local own = {}
  for _, node in ipairs(nodes) do
    if found.side[node] == side then
      own[#own + 1] = node
    end
  end
  local kept, dofs = pcall(m.dofs, m, own, { "x", "y", "z" })
  return kept and dofs or nil
end

local function sliding_guard(m, found, chosen, o)
  local scales = {}
  for i = 1, 2 * #chosen do
    scales[i] = 1 / (o.reach or chosen[(i + 1) // 2].size / 2)
  end
  return {
    name = o.name .. ".sliding",
    limit = 1,
    weights = abut.diag(scales) * pairing.operator(m, found, chosen, { 2, 3 }),
    reason = "the surfaces have slid beyond their pairing; assemble them nearer to where they meet, or raise `reach`",
  }
end

local function omission_guard(m, found, others, o)
  local B, gap = pairing.operator(m, found, others, { 1 })
  local scales = gap:map(function(g, i)
    if g <= 0 then
      abut.fail(where, ("`only` leaves out node %d, which touches already"):format(others[i].node))
    end
    return 1 / g
  end)
  return {
    name = o.name .. ".omitted",
    limit = 1,
    weights = abut.diag(scales) * B,
    reason = "a node that `only` left out has moved by more than its gap; include more nodes",
  }
end

local function widen_gaps(all, o)
  local points, areas = {}, {}
  for i, pair in ipairs(all) do
    points[i] = { pair.x, pair.y, pair.z }
    areas[i] = pair.area
  end
  for i, gap in ipairs(topography.gaps(where, o, points, areas)) do
    all[i].gap = all[i].gap + gap
  end
end

--- A pair's first column weighs the motions of the first surface's nodes by shares of its normal.
local function normals_of(found, chosen)
  local sums = { rows = 3, cols = 3 * #found.nodes }
  for i, node in ipairs(found.nodes) do
    for d = 1, found.side[node] == "first" and 3 or 0 do
      sums[#sums + 1] = { d, 3 * (i - 1) + d, 1 }
    end
  end
  local directions = core.fe.rows((abut.sparse(sums) * found.columns):t())
  local normals = {}
  for i, pair in ipairs(chosen) do
    normals[i] = space.unit(directions[3 * pair.index - 2])
  end
  return normals
end

--- The faces of the first surface that have a link at each corner, or at every node.
local function faces_between(m, first, nodes)
  local link_at, faces = {}, {}
  for i, node in ipairs(nodes) do
    link_at[node] = i
  end
  for _, face in ipairs(m:faces(first)) do
    local curved = #face == 6 and link_at[face[4]]
    local order = curved and { 1, 4, 2, 5, 3, 6 } or abut.range(1, #face == 4 and 4 or 3)
    local links = {}
    for _, a in ipairs(order) do
      links[#links + 1] = link_at[face[a]]
    end
    faces[#faces + 1] = #links == #order and links or nil
  end
  return faces
end

---@class abut.contact_options
---@field name string
---@field first abut.selector of faces; the links belong to its nodes
---@field second abut.selector its normals are the links'
---@field law? abut.law per unit of area; by default a penalty that suits the elements
---@field method? "surface"|"node" gaps averaged over faces (the default), or taken at nodes
---@field gap? number|function added to the gaps between the meshes: one for all, or a function of x, y and z
---@field topography? abut.topography|abut.topography[] adds each link's depth below the highest
---@field within? number pairs only what is this close
---@field only? integer[] links only these nodes of the first surface, and fails a run in which another could touch
---@field spacing? number a coarser surface, of links at least this far apart
---@field reach? number the sliding at which a run fails; by default half a face

--- Adds contact between two surfaces whose meshes need not match, before or after a reduction.
---@param options abut.contact_options
---@return abut.rows links the link set, node, x, y, z, gap and area of each
function Model:contact(options)
  local o = abut.options(
    where,
    options,
    pairing.options {
      name = "string",
      law = "law?",
      gap = "number|function?",
      topography = "table?",
      only = "count[]?",
      spacing = "positive?",
      reach = "positive?",
    }
  )
  local found = pairing.find(where, self, o)
  widen_gaps(found.pairs, o)
  local chosen, others = divide(found.pairs, o.only)
  if o.spacing then
    chosen = pairing.coarsen(chosen, o.spacing)
  end
  local law = o.law or default_law(chosen)
  local links = abut.rows({}, { "link", "node", "x", "y", "z", "gap", "area" })
  local B, gap, nodes = pairing.operator(self, found, chosen, abut.range(1, law.components))
  for i, pair in ipairs(chosen) do
    links[i] = pairing.public(pair)
    links[i].link = o.name
    links[i].gap = gap[law.components * (i - 1) + 1]
  end
  local guards = { sliding_guard(self, found, chosen, o), others[1] and omission_guard(self, found, others, o) }
  self:link {
    name = o.name,
    law = law,
    B = B,
    gap = gap,
    area = links:column "area",
    first = side_dofs(self, found, nodes, "first"),
    second = side_dofs(self, found, nodes, "second"),
  }
  for _, guard in ipairs(guards) do
    self:output(guard)
  end
  local own = abut.vector(links:column "node"):totable()
  local areas = abut.vector(links:column "area"):totable()
  sites.attach(self, o.name, own, areas, normals_of(found, chosen), faces_between(self, o.first, own))
  return links
end
