--- Link sets from the geometry of two surfaces.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local moving = require "abut.contact.moving"
local pairing = require "abut.contact.pairing"
local sites = require "abut.fe.sites"
local space = require "abut.fe.space"
local topography = require "abut.contact.topography"
local sorted_keys = require "abut.util.literal".sorted_keys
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
    reason = 'the surfaces have slid beyond their pairing; raise `reach`, or use sliding = "finite" and abut.slide',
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
    local round = #face == 6 and { 1, 4, 2, 5, 3, 6 } or { 1, 5, 2, 6, 3, 7, 4, 8 }
    local order = #face > 4 and link_at[face[#face]] and round or abut.range(1, choose.corners(face))
    local links = {}
    for _, a in ipairs(order) do
      links[#links + 1] = link_at[face[a]]
    end
    faces[#faces + 1] = #links == #order and links or nil
  end
  return faces
end

--- Every link of a contact that slides far, as `widen_gaps` takes them.
local function moving_pairs(contact)
  local points = core.fe.rows(contact.points)
  local all = {}
  for i, link in ipairs(contact.links) do
    local x, y, z = table.unpack(points[link.place])
    all[i] = { node = contact.nodes[link.place], x = x, y = y, z = z, gap = 0, area = link.area }
  end
  return all
end

--- The penalty of `default_law`, from all faces of both sides, as any may come to meet.
local function moving_law(contact)
  local compliance = 0
  for _, faces in ipairs { contact.first, contact.second } do
    local area = core.fe.areas(contact.points, choose.face_table(faces)):col(4):dot(abut.ones(#contact.nodes))
    for _, face in ipairs(faces) do
      compliance = compliance + math.sqrt(area / #faces) / face.modulus / #faces
    end
  end
  return abut.law.penalty { k = 1 / compliance }
end

local function check_finite(o, contact)
  if o.only or o.spacing then
    abut.fail(where, 'sliding = "finite" links every node, so it takes neither `only` nor `spacing`')
  end
  local seen = {}
  for _, node in ipairs(contact.nodes) do
    if seen[node] then
      abut.fail(where, ("node %d is on both surfaces"):format(node))
    end
    seen[node] = true
  end
end

--- The translations of the contact's nodes from one place to another, so that a superelement keeps them.
local function kept_dofs(m, contact, from, to)
  local kept, dofs = pcall(m.dofs, m, table.move(contact.nodes, from, to, 1, {}), { "x", "y", "z" })
  return kept and dofs[1] and dofs or nil
end

local function add_finite(m, o)
  local tables = moving.describe(m, o)
  local contact = moving.contact(m, o.name, tables)
  check_finite(o, contact)
  local links = abut.rows(moving_pairs(contact), { "link", "node", "x", "y", "z", "gap", "area" })
  widen_gaps(links, o)
  tables["slides_gaps:" .. o.name] = abut.vector(links:column "gap")
  contact = moving.contact(m, o.name, tables)

  local law = o.law or moving_law(contact)
  local rest = abut.zeros(m:size())
  local paired = moving.pair(contact, rest)
  local B, gap = moving.operator(paired, law.components, rest)
  m:link {
    name = o.name,
    law = law,
    B = B,
    gap = gap,
    area = paired.areas,
    first = kept_dofs(m, contact, 1, contact.first_count),
    second = kept_dofs(m, contact, contact.first_count + 1, #contact.nodes),
  }
  local reason = "the surfaces have slid beyond their pairing; abut.slide pairs them anew"
  m:output { name = o.name .. ".sliding", weights = paired.watch, limit = 1, reason = reason }
  for _, key in ipairs(sorted_keys(tables)) do
    core.fe.attach(m, key, tables[key])
  end
  local nodes = {}
  local normals = {}
  for i, link in ipairs(links) do
    link.link = o.name
    link.gap = paired.gaps[i]
    link.area = paired.areas[i]
    nodes[i] = link.node
    normals[i] = contact.links[i].normal
  end
  sites.attach(m, o.name, nodes, paired.areas, normals, faces_between(m, o.first, nodes))
  return links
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
---@field sliding? "small"|"finite" paired once (the default), or anew by `abut.slide` as the surfaces move
---@field reach? number the sliding at which a run fails, half a face; or, if it is finite, pairs anew, a tenth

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
      sliding = "'small'|'finite'?",
    }
  )
  if o.sliding == "finite" then
    return add_finite(self, o)
  end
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
