--- Soil behind the faces of a wall, as Winkler's springs.
local abut = require "abut"
local core = require "abut.core"
local choose = require "abut.fe.select"
local sites = require "abut.fe.sites"
local space = require "abut.fe.space"
local sorted_keys = require "abut.util.literal".sorted_keys
local fe = core.fe
local where = "model:soil"

---@class abut.model
local Model = core.methods.model

--- The corners of a quadratic face have none.
local function first_with_area(face)
  return #face > 4 and choose.corners(face) + 1 or 1
end

local function centre_of(face, points)
  local centre = { 0, 0, 0 }
  for _, node in ipairs(face) do
    centre = space.add(centre, 1 / #face, points[node])
  end
  return centre
end

local function value_at(o, key, point)
  if type(o[key]) ~= "function" then
    return o[key]
  end
  local what = ("%s at (%g, %g, %g)"):format(key, table.unpack(point))
  return abut.expect(where, what, o[key](table.unpack(point)), "positive")
end

--- By node: its area, that area as a vector, and the integrals of k and fy over it. Those are taken at the faces'
--- centres, as soil has no strength at the ground's surface.
local function tributaries(geometry, faces, o)
  local points = fe.rows(geometry.points)
  local shares = {}
  for _, face in ipairs(faces) do
    local centre = centre_of(face, points)
    local k = value_at(o, "k", centre)
    local fy = value_at(o, "fy", centre)
    local areas = fe.areas(geometry.points:sub({ table.unpack(face) }, nil), choose.face_table { abut.range(1, #face) })
    for a = first_with_area(face), #face do
      local share = shares[face[a]] or { area = 0, k = 0, fy = 0, outward = { 0, 0, 0 } }
      local area = areas:get(a, 4)
      share.area = share.area + area
      share.k = share.k + area * k
      share.fy = share.fy + area * fy
      share.outward = space.add(share.outward, 1, { areas:get(a, 1), areas:get(a, 2), areas:get(a, 3) })
      shares[face[a]] = share
    end
  end
  return shares
end

local function faces_by_link(faces, nodes)
  local link_at = {}
  local found = {}
  for i, node in ipairs(nodes) do
    link_at[node] = i
  end
  for f, face in ipairs(faces) do
    found[f] = {}
    for a = first_with_area(face), #face do
      table.insert(found[f], link_at[face[a]])
    end
  end
  return found
end

---@class abut.soil_options
---@field name string
---@field faces abut.selector the soil is outside a solid's faces, or on the side of a shell's normal
---@field k number|function pressure for a unit of displacement: one for all, or a function of x, y and z
---@field fy number|function the passive pressure, at which it gives way; likewise
---@field c? number radiation damping per unit of area, in a second link set, NAME.radiation

--- Adds soil behind some faces: a link of `abut.law.backfill` at each node. It resists only a push, and does not follow
--- the wall back.
---@param options abut.soil_options
---@return abut.model self
function Model:soil(options)
  local o = abut.options(where, options, {
    name = "string",
    faces = choose.kind,
    k = "positive|function",
    fy = "positive|function",
    c = "positive?",
  })
  local geometry = choose.geometry(where, self)
  local faces = choose.faces(where, geometry, o.faces)
  local shares = tributaries(geometry, faces, o)
  local nodes = sorted_keys(shares)
  local inward = { rows = #nodes, cols = 3 * #nodes }
  local laws = {}
  local areas = {}
  local normals = {}
  for i, node in ipairs(nodes) do
    local share = shares[node]
    laws[i] = abut.law.backfill { k = share.k / share.area, fy = share.fy / share.area }
    areas[i] = share.area
    normals[i] = space.unit(space.add({ 0, 0, 0 }, -1, share.outward))
    for d, cosine in ipairs(normals[i]) do
      if math.abs(cosine) > 1e-12 then
        table.insert(inward, { i, 3 * (i - 1) + d, cosine })
      end
    end
  end
  local B = abut.sparse(inward) * self:motion(nodes)
  self:link { name = o.name, B = B, law = laws, area = areas }
  if o.c then
    self:link { name = o.name .. ".radiation", B = B, law = abut.law.oil_damper { c = o.c }, area = areas }
  end
  sites.attach(self, o.name, nodes, areas, normals, faces_by_link(faces, nodes))
  return self
end
