--- The S4 beam of Hughes (2020, section 7.4): two steel beams, bolted together on a pad at each end.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local meshes = require "abut.fe.mesh"
local where = "abut.models.s4_beam"

local length = 0.508
local thickness = 0.0127
local width = 0.032
local pad = 0.05
local recess = 0.0032
local steel = { E = 211e9, nu = 0.285, rho = 7810 }
local massless = { E = 211e9, nu = 0.285, rho = 0 }
local bolt_diameter = 0.008
local washer_radius = 0.0096
local bolt_force = 21.2e3
local support = 3065
local dissertation = { pairs = 2074, kn = 5.3e8, kt = 3.4e8 }

local function cells_of(mesh)
  local given =
    abut.options(where .. ": mesh", mesh, { pad = "count?", span = "count?", width = "count?", depth = "count?" })
  local cells = { pad = given.pad or 12, span = given.span or 30, width = given.width or 8, depth = given.depth or 2 }
  if cells.span % 2 + cells.width % 2 > 0 then
    abut.fail(where, "span and width must be even, so that there is a node in the middle to tap")
  end
  local in_a_side = (2 * cells.pad + cells.span + 1) * (cells.depth + 1.0) + 2 * cells.pad + 2
  at_most(
    where,
    ("with pad = %d, span = %d, width = %d and depth = %d, the number of nodes"):format(
      cells.pad,
      cells.span,
      cells.width,
      cells.depth
    ),
    2 * (cells.width + 1) * in_a_side,
    meshes.MOST_NODES
  )
  return cells
end

--- The upper beam, whose pads lie in y = 0.
local function upper_mesh(cells)
  local function block(x, dx, along, y, dy, through)
    local origin = { x, y, 0 }
    local box = abut.mesh.box { origin = origin, size = { dx, dy, width }, cells = { along, through, cells.width } }
    box.sets = {}
    return box
  end
  local function level(y)
    return { plane = { point = { 0, y, 0 }, normal = { 0, 1, 0 } } }
  end
  local back = thickness - recess
  return abut.mesh
    .merge {
      block(0, pad, cells.pad, 0, recess, 1),
      block(0, pad, cells.pad, recess, back, cells.depth),
      block(pad, length - 2 * pad, cells.span, recess, back, cells.depth),
      block(length - pad, pad, cells.pad, recess, back, cells.depth),
      block(length - pad, pad, cells.pad, 0, recess, 1),
    }
    :named("pads", level(0))
    :named("outside", level(thickness))
end

local function washer(centre)
  return function(x, _, z)
    return (x - centre) ^ 2 + (z - width / 2) ^ 2 <= washer_radius ^ 2
  end
end

local function fittings(bolt_mass)
  local function at_corner(x, _, z)
    return math.min(x, length - x) + math.min(z, width - z) < 1e-9
  end
  local corners = { of = "lower.outside", where = at_corner }
  local f = { spiders = {}, bolts = {}, masses = {}, springs = { { first = corners, k = support } } }
  for i, centre in ipairs { pad / 2, length - pad / 2 } do
    for side, part in ipairs { "upper", "lower" } do
      local hub = ("%s_hub_%d"):format(part, i)
      local at = { centre, side == 1 and thickness or -thickness, width / 2 }
      table.insert(f.spiders, { name = hub, at = at, nodes = { of = part .. ".outside", where = washer(centre) } })
      table.insert(f.masses, { nodes = hub, mass = bolt_mass })
    end
    f.bolts[i] = {
      first = "upper_hub_" .. i,
      second = "lower_hub_" .. i,
      diameter = bolt_diameter,
      material = massless,
      preload = bolt_force,
      shear = 1e12, -- Bernoulli's beam
    }
  end
  return f
end

--- The S4 beam in SI units, 508 mm along x, with its bolts along y. It has the parts `upper` and `lower`, the link set
--- `joint`, the loads `bolts` (21.2 kN each) and `tap` (a unit force down at the middle of the top), and the output
--- `drive` there. `mesh` counts the cells along a pad, between the pads, across, and through the thickness above the
--- recess. `law` is that of one pair; by default TD3, with the dissertation's stiffness in all and mu = 0.6.
--- `bolt_mass` is added at each of the four bolt ends: 0.35 kg gives the dissertation's Table 7.2.
---@param description? {mesh: {pad: integer?, span: integer?, width: integer?, depth: integer?}?, law: abut.law?,
---  bolt_mass: number?}
---@return abut.model
function abut.models.s4_beam(description)
  local d = abut.options(where, description, { mesh = "table?", law = "law?", bolt_mass = "nonnegative?" })
  local upper = upper_mesh(cells_of(d.mesh))
  local any, held = pcall(upper.nodes, upper, { of = "outside", where = washer(pad / 2) })
  if not any or #held < 2 then
    abut.fail(where, "under two nodes lie beneath a washer: raise pad or width")
  end
  local m = abut.assemble({
    upper = { mesh = upper, material = steel },
    lower = { mesh = upper:mirrored { normal = { 0, 1, 0 } }, material = steel },
  }, fittings(d.bolt_mass or 0))

  local joint = m:pairs { first = "upper.pads", second = "lower.pads" }
  local share = dissertation.pairs / #joint.first
  local law = d.law or abut.law.td3 { kn = share * dissertation.kn, kt = share * dissertation.kt, mu = 0.6 }
  m:join { name = "joint", pairs = joint, law = law, per_area = false }
  local middle = { length / 2, thickness, width / 2 }
  local drive = m:dofs({ of = "upper.outside", box = { middle, middle } }, "y")
  m:load { name = "tap", dofs = drive, values = -1 }
  m:output { name = "drive", dof = drive, unit = "m", label = "drive point displacement" }
  return m
end
