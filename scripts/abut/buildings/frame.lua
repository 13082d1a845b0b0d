--- The equations of a plane moment frame whose floors are rigid in their plane. It is symmetric and
--- loaded only sideways, so each joint and hinge shares its DOF with its mirror image.
---
--- A joint has a rotation, a rise and, with panel zones, a scissors angle between its column and its
--- beams. Each end of a member has a hinge angle. Rotations are anticlockwise.
local abut = require "abut"
local form = require "abut.buildings.form"
local merged = require "abut.util.merged"

--- A hinge is this many times as stiff as 6EI/L. Its flexibility is taken out of its member's, so the
--- elastic frame is exact for any ratio above 1, and a low one keeps the time step long.
local HINGE_RATIO = 2

---@class abut.frame_builder
---@field d abut.moment_frame
---@field G number the shear modulus
---@field M table entries
---@field K table entries
---@field dofs table<string, integer>
---@field hinges {dof: integer, k: number, law: abut.law, copies: integer}[] and the same by DOF's name
---@field panels table likewise
local Builder = {}
Builder.__index = Builder

--- The DOF of this name, which is made when first asked for.
---@param ... string|integer
---@return integer
function Builder:dof(...)
  local name = table.concat({ ... }, " ")
  if not self.dofs[name] then
    self.size = self.size + 1
    self.dofs[name] = self.size
  end
  return self.dofs[name]
end

--- The joint of a floor with a column line, as forms. Floor 0 is fixed.
---@param floor integer
---@param line integer
---@return {sway: abut.form, rise: abut.form, column: abut.form, beam: abut.form, width: number, depth: number}
function Builder:joint(floor, line)
  if floor == 0 then
    return { sway = {}, rise = {}, column = {}, depth = 0 }
  end
  local storey = self.d.storeys[floor]
  local mirror = self.d.bays + 2 - line
  local own = math.min(line, mirror)
  local panel = self.d.panel_zones
  local turn = { [self:dof("turn", floor, own)] = 1 }
  return {
    sway = { [floor] = 1 },
    rise = line == mirror and {} or { [self:dof("rise", floor, own)] = line < mirror and 1 or -1 },
    column = turn,
    beam = panel and form.sum(1, turn, 1, { [self:dof("panel", floor, own)] = 1 }) or turn,
    width = panel and storey.column.depth or 0,
    depth = panel and storey.beam.depth or 0,
  }
end

--- Puts a link on a DOF; or, if its mirror image is there already, counts that twice.
---@param set table
---@param name string
---@param link {dof: integer, k: number, law: abut.law}
local function place(set, name, link)
  if not set[name] then
    set[#set + 1] = link
    set[name] = link
    link.copies = 0
  end
  set[name].copies = set[name].copies + 1
end

--- A member between the faces of two joints.
---@param section abut.frame_section
---@param length number
---@param chord abut.form the rotation of the line between its ends
---@param ends {turn: abut.form, hinge: integer}[]
function Builder:bend(section, length, chord, ends)
  if length <= 0 then
    abut.fail("abut.models.moment_frame", "the joints leave a member no length")
  end
  local stiffness = 6 * self.d.E * section.I / length
  local bends = {}
  local given = merged({ k = HINGE_RATIO * stiffness, my = self.d.fy * section.Z }, self.d.hinge)
  for i, at in ipairs(ends) do
    local turn = form.sum(1, at.turn, -1, { [at.hinge] = 1 })
    bends[i] = form.sum(1, turn, -1, chord)
    form.add(self.M, self.d.rho * section.area * length ^ 3 / 78, turn) -- lumped, of a cubic
    place(self.hinges, "hinge " .. at.hinge, { dof = at.hinge, k = given.k, law = abut.law.imk(given) })
  end
  -- The flexibility is L/6EI [2 -1; -1 2] and the web's in shear, less the hinges'. By eigenvectors:
  local shear = section.web and section.depth and 2 * stiffness / (self.G * section.web * section.depth * length) or 0
  form.add(self.K, stiffness / (1 + shear - 1 / HINGE_RATIO) / 2, form.sum(1, bends[1], 1, bends[2]))
  form.add(self.K, stiffness / (3 - 1 / HINGE_RATIO) / 2, form.sum(1, bends[1], -1, bends[2]))
end

---@param floor integer above it
---@param line integer
function Builder:column(floor, line)
  local storey = self.d.storeys[floor]
  local low = self:joint(floor - 1, line)
  local high = self:joint(floor, line)
  local length = storey.height - (low.depth + high.depth) / 2
  local own = math.min(line, self.d.bays + 2 - line)
  local lean = form.sum(1, low.sway, -low.depth / 2, low.column, -1, high.sway, -high.depth / 2, high.column)
  self:bend(storey.column, length, form.sum(1 / length, lean), {
    { turn = low.column, hinge = self:dof("foot", floor, own) },
    { turn = high.column, hinge = self:dof("head", floor, own) },
  })
  form.add(self.K, self.d.E * storey.column.area / storey.height, form.sum(1, high.rise, -1, low.rise))
  for _, joint in ipairs { low, high } do
    form.add(self.M, self.d.rho * storey.column.area * storey.height / 2, joint.rise)
  end
end

--- A beam's right hinge mirrors the left hinge of the beam opposite.
---@param floor integer
---@param bay integer
function Builder:beam(floor, bay)
  local section = self.d.storeys[floor].beam
  local left = self:joint(floor, bay)
  local right = self:joint(floor, bay + 1)
  local length = self.d.span - left.width
  local tilt = form.sum(1, right.rise, -right.width / 2, right.beam, -1, left.rise, -left.width / 2, left.beam)
  self:bend(section, length, form.sum(1 / length, tilt), {
    { turn = left.beam, hinge = self:dof("beam", floor, bay) },
    { turn = right.beam, hinge = self:dof("beam", floor, self.d.bays + 1 - bay) },
  })
end

--- Krawinkler's trilinear panel, as two bilinear links: the web yields in shear, and the flanges at
--- four times that strain. The scissors angle is the panel's strain times `share`.
---@param floor integer
---@param line integer
function Builder:panel(floor, line)
  local d, storey = self.d, self.d.storeys[floor]
  local column, G = storey.column, self.G
  local share = 1 - column.depth / d.span - storey.beam.depth / storey.height
  if share <= 0 then
    abut.fail("abut.models.moment_frame", ("the joints of floor %d are too large"):format(floor))
  end
  local dof = self:dof("panel", floor, math.min(line, d.bays + 2 - line))
  local yield = share * d.fy / (math.sqrt(3) * G)
  local elastic = 0.95 * G * column.depth * storey.beam.depth * (column.web + (storey.doubler or 0)) / share ^ 2
  local last = 0.03 * elastic
  local flanges = math.min(0.95 * G * column.width * column.flange ^ 2 / share ^ 2, elastic / 2) - last
  local web = elastic - math.max(flanges, 0)
  local law = abut.law.bilinear { k = web, fy = web * yield, hardening = last / web }
  place(self.panels, "web " .. dof, { dof = dof, k = web, law = law })
  if flanges <= 0 then
    return
  end
  law = abut.law.bilinear { k = flanges, fy = 4 * flanges * yield }
  place(self.panels, "flanges " .. dof, { dof = dof, k = flanges, law = law })
end

--- The weight stands on a pinned frame that leans on this one.
---@param m abut.model
---@param storeys abut.frame_storey[]
local function add_p_delta(m, storeys)
  local laws, weight = {}, 0
  for floor = #storeys, 1, -1 do
    weight = weight + storeys[floor].mass * abut.g
    laws[floor] = abut.law.leaning_column { weight = weight, height = storeys[floor].height }
  end
  m:link { name = "p_delta", first = abut.range(1, #storeys), second = abut.range(0, #storeys - 1), law = laws }
end

---@param m abut.model
---@param name string
---@param set table
local function add_links(m, name, set)
  local links = { name = name, first = {}, law = {}, area = {} }
  for i, link in ipairs(set) do
    links.first[i] = link.dof
    links.law[i] = link.law
    links.area[i] = link.copies
  end
  if #set > 0 then
    m:link(links)
  end
end

--- Each hinge and panel gets the inertia with which it would ring at `hinge_hz` on its own spring.
---@return abut.model
function Builder:model()
  for _, set in ipairs(self.d.hinge_hz and { self.hinges, self.panels } or {}) do
    for _, link in ipairs(set) do
      form.add(self.M, link.copies * link.k / (2 * math.pi * self.d.hinge_hz) ^ 2, { [link.dof] = 1 })
    end
  end
  self.M.rows = self.size
  self.K.rows = self.size
  local m = abut.model { M = abut.sparse(self.M), K = abut.sparse(self.K) }
  m:ground(abut.zeros(self.size):map(function(_, i)
    return i <= #self.d.storeys and 1 or 0
  end))
  add_links(m, "hinges", self.hinges)
  add_links(m, "panels", self.panels)
  if self.d.p_delta then
    add_p_delta(m, self.d.storeys)
  end
  return m
end

--- The undamped frame, fixed at its base. Its first DOFs are the floors' sways.
---@param d abut.moment_frame with nothing left out
---@return abut.model
return function(d)
  local frame = { d = d, G = d.E / 2.6, size = #d.storeys, dofs = {}, M = {}, K = {}, hinges = {}, panels = {} }
  setmetatable(frame, Builder)
  for floor, storey in ipairs(d.storeys) do
    form.add(frame.M, storey.mass, { [floor] = 1 })
    for line = 1, d.bays + 1 do
      frame:column(floor, line)
      if line <= d.bays then
        frame:beam(floor, line)
      end
      if d.panel_zones then
        frame:panel(floor, line)
      end
    end
  end
  return frame:model()
end
