--- A wall of reinforced concrete as a solid part, and the simple wall that stands in for it.
local abut = require "abut"
local properties = require "abut.fe.properties"
local at_most = require "abut.util.at_most"
local space = require "abut.fe.space"

---@class abut.reinforced_wall
---@field size number[] its thickness along x, length along y and height along z
---@field cells integer[]
---@field concrete abut.material
---@field steel table the material of the bars
---@field ratio number the area of vertical bars near each face, over that of the wall's section
---@field cover number from a face to the centres of those bars
---@field horizontal? number the same ratio for bars along the wall; `ratio`
---@field ties? number and for ties through the thickness; 0.002
---@field origin? abut.point its lowest corner
---@field turned? boolean has its thickness along y and its length along x

local function checked(where, description)
  local d = abut.options(where, description, {
    size = "positive[]",
    cells = "count[]",
    concrete = "table",
    steel = "table",
    ratio = "fraction",
    cover = "positive",
    horizontal = "fraction?",
    ties = "fraction?",
    origin = "number[]?",
    turned = "boolean?",
  })
  properties.of_part(where .. ": concrete", d.concrete)
  space.point(where, "size", d.size)
  space.point(where, "cells", d.cells)
  at_most(where, "the number of cells", 1.0 * d.cells[1] * d.cells[2] * d.cells[3], 1e7)
  if d.cover > d.size[1] / 2 then
    abut.fail(where, ("cover is %g, over half the thickness of %g"):format(d.cover, d.size[1]))
  end
  return d
end

--- One bar near each face of every column and row of cells, and a tie in each, have the area of all the real ones.
local function cage(d, place)
  local thickness, length, height = table.unpack(d.size)
  local columns, rows = d.cells[2], d.cells[3]
  local bars = {}
  local function add(from, to, area)
    if area > 0 then
      table.insert(bars, { from = place(from), to = place(to), area = area, material = d.steel })
    end
  end
  for _, x in ipairs { d.cover, thickness - d.cover } do
    for column = 1, columns do
      local y = (column - 0.5) / columns * length
      add({ x, y, 0 }, { x, y, height }, d.ratio * thickness * length / columns)
    end
    for row = 1, rows do
      local z = (row - 0.5) / rows * height
      add({ x, 0, z }, { x, length, z }, (d.horizontal or d.ratio) * thickness * height / rows)
    end
  end
  for column = 1, columns do
    for row = 1, rows do
      local y = (column - 0.5) / columns * length
      local z = (row - 0.5) / rows * height
      add({ 0, y, z }, { thickness, y, z }, (d.ties or 0.002) * length * height / (columns * rows))
    end
  end
  return bars
end

--- A part for `abut.assemble`: a box of concrete, with a mat of bars near each face and ties between them.
---@param description abut.reinforced_wall
---@return {mesh: abut.mesh, material: abut.material, bars: abut.bar[]}
function abut.models.reinforced_wall(description)
  local where = "abut.models.reinforced_wall"
  local d = checked(where, description)
  local origin = space.point(where, "origin", d.origin or { 0, 0, 0 })
  local function turn(triple)
    return d.turned and { triple[2], triple[1], triple[3] } or triple
  end
  local function place(point)
    return space.add(origin, 1, turn(point))
  end
  local mesh = abut.mesh.box { size = turn(d.size), cells = turn(d.cells), origin = origin }
  return { mesh = mesh, material = d.concrete, bars = cage(d, place) }
end

local function bilinear(wall, displacement)
  local yield = wall.fy / wall.k
  return displacement:map(function(u)
    return wall.k * (math.min(u, yield) + wall.hardening * math.max(u - yield, 0))
  end)
end

--- The least squares of the force. It starts from the secant to three quarters of the peak.
local function fit_spring(displacement, force)
  local peak = force:peak()
  local knee = 2
  while knee < #force and force[knee] < 0.75 * peak do
    knee = knee + 1
  end
  local secant = force[knee] / displacement[knee]
  local fit = abut.fit {
    parameters = {
      k = { low = secant / 10, high = secant * 10, start = secant },
      fy = { low = peak / 10, high = peak * 2, start = 0.9 * peak },
      hardening = { low = 0, high = 0.9, start = 0.01 },
    },
    residuals = function(wall)
      return (bilinear(wall, displacement) - force) / peak
    end,
    profile = false,
    starts = 1,
  }
  return { k = fit.values.k, fy = fit.values.fy, hardening = fit.values.hardening }
end

--- Pushes one DOF of a wall, and fits the `mass`, `k`, `fy` and `hardening` of a moat's wall to it. The spring has the
--- least squares of the force; the mass has the kinetic energy of the last deflected shape.
---@param m abut.model
---@param options {dof: integer, to: number, steps: integer?} the DOF, how far it goes, and in how many samples; 40
---@return {mass: number, k: number, fy: number, hardening: number} wall
---@return abut.rows pushover the `displacement`, and the force of the `solid` and of the `simple` wall
function abut.models.simple_wall(m, options)
  local where = "abut.models.simple_wall"
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, { dof = "count", to = "positive", steps = "count?" })
  local steps = o.steps or 40
  if steps < 4 then
    abut.fail(where, ("three parameters take 4 steps or more, not %d"):format(steps))
  end
  local push = { dofs = o.dof, displacement = abut.signal.piecewise { times = { 0, 1 }, values = { 0, o.to } } }
  local r, failure = abut.static(m, { enforce = { push = push }, duration = 1, sample = 1 / steps, states = true })
  if failure then
    abut.fail(where, "the pushover failed: " .. failure)
  end
  local displacement = o.to * r.time
  local force = r:history "push.reaction"
  local shape = r:states "displacement":col(#r.time) / o.to
  local wall = fit_spring(displacement, force)
  wall.mass = shape:dot(m:mass() * shape)
  local curve = abut.tabulate { displacement = displacement, solid = force, simple = bilinear(wall, displacement) }
  return wall, curve
end
