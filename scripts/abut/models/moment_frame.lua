--- A steel moment frame with deteriorating hinges, panel zones and P-delta (Hughes 2020, section 3.3).
--- By default it is the quarter-scale frame that was tested at Buffalo (section 4.2).
local abut = require "abut"
local layer = require "abut.buildings.layer"
local outputs = require "abut.buildings.outputs"
local assemble = require "abut.buildings.frame"
local at_most = require "abut.util.at_most"
local merged = require "abut.util.merged"
local where = "abut.models.moment_frame"

---@class abut.frame_section
---@field area number
---@field I number second moment of area
---@field Z number plastic modulus
---@field depth? number this and the rest are for panel zones; a beam needs only its depth
---@field web? number thickness; with a depth, the member deforms in shear too
---@field width? number of a flange
---@field flange? number thickness

---@class abut.frame_storey
---@field mass number of the floor above it
---@field height number
---@field column abut.frame_section
---@field beam abut.frame_section of the floor above it
---@field doubler? number thickness added to the web of that floor's panel zones

---@class abut.moment_frame
---@field storeys? abut.frame_storey[]
---@field bays? integer 1; at most 100
---@field span? number of each bay; 2.4 m
---@field E? number 200 GPa
---@field fy? number 345 MPa
---@field rho? number the density; 7850 kg/m³
---@field hinge? table parameters of `abut.law.imk` other than k and my, in place of the defaults
---@field hinge_hz? number|false sets the inertia that is added to hinges and panels; 125
---@field panel_zones? boolean true; without them members meet rigidly on their centre lines
---@field p_delta? boolean true
---@field damping? number|number[] a ratio for each mode from the first, the last serving for the rest
---@field reduced? boolean condenses the joints, keeping floors, hinges and panels; true
---@field floor_outputs? boolean records the floors' accelerations, the storeys' shears and overturning; false
---@field isolator? abut.law with this the frame stands on a base...
---@field base_mass? number ...of 8400 kg...
---@field moat? abut.moat ...between walls

--- An American Standard beam, from its properties in inches.
---@return abut.frame_section
local function standard_beam(area, I, Z, depth, web, width, flange)
  local inch = 0.0254
  return {
    area = area * inch ^ 2,
    I = I * inch ^ 4,
    Z = Z * inch ^ 3,
    depth = depth * inch,
    web = web * inch,
    width = width * inch,
    flange = flange * inch,
  }
end

local S5x10 = standard_beam(2.93, 12.3, 5.66, 5, 0.214, 3.00, 0.326)
local S4x9_5 = standard_beam(2.79, 6.76, 4.04, 4, 0.326, 2.80, 0.293)
local S4x7_7 = standard_beam(2.26, 6.05, 3.50, 4, 0.193, 2.66, 0.293)
local S3x7_5 = standard_beam(2.20, 2.91, 2.35, 3, 0.349, 2.51, 0.260)

local buffalo = {
  storeys = {
    { mass = 4800, height = 1.2, column = S5x10, beam = S4x9_5 },
    { mass = 4800, height = 1.2, column = S5x10, beam = S4x7_7 },
    { mass = 4800, height = 1.2, column = S5x10, beam = S3x7_5 },
  },
  bays = 1,
  span = 2.4,
  E = 200e9,
  fy = 345e6,
  rho = 7850,
  base_mass = 8400,
  hinge = { theta_p = 0.05, theta_pc = 0.25, theta_u = 0.4, lambda_s = 2, lambda_c = 2 },
  hinge_hz = 125,
  panel_zones = true,
  p_delta = true,
  damping = { 0.056, 0.022, 0.038 },
  reduced = true,
}

---@param d abut.moment_frame
local function check_storeys(d)
  if #d.storeys == 0 then
    abut.fail(where, "there are no storeys")
  end
  at_most(
    where,
    ("with %d storeys and %d bays, the number of joints"):format(#d.storeys, d.bays),
    #d.storeys * (d.bays + 1),
    1000
  ) -- modal damping makes the matrices dense
  local for_panels = d.panel_zones and "positive" or "positive?"
  for i, storey in ipairs(d.storeys) do
    local place = ("%s: storey %d"):format(where, i)
    abut.options(place, storey, {
      mass = "positive",
      height = "positive",
      column = "table",
      beam = "table",
      doubler = "nonnegative?",
    })
    for _, member in ipairs { "column", "beam" } do
      local plate = member == "column" and for_panels or "positive?"
      abut.options(place .. ": " .. member, storey[member], {
        area = "positive",
        I = "positive",
        Z = "positive",
        depth = for_panels,
        web = plate,
        width = plate,
        flange = plate,
      })
    end
  end
end

---@param description? abut.moment_frame
---@return abut.moment_frame
local function checked(description)
  local given = abut.options(where, description, {
    storeys = "table[]?",
    bays = "count?",
    span = "positive?",
    E = "positive?",
    fy = "positive?",
    rho = "positive?",
    hinge = "table?",
    hinge_hz = "positive|boolean?",
    panel_zones = "boolean?",
    p_delta = "boolean?",
    damping = "fraction|fraction[]?",
    reduced = "boolean?",
    floor_outputs = "boolean?",
    isolator = "law?",
    base_mass = "positive?",
    moat = "table?",
  })
  if (given.moat or given.base_mass) and not given.isolator then
    abut.fail(where, "a base needs an isolator")
  end
  at_most(where, "bays", given.bays, 100)
  if given.hinge_hz == true then
    abut.fail(where, "hinge_hz must be a frequency or false")
  end
  local d = merged(buffalo, given)
  d.hinge = merged(buffalo.hinge, d.hinge)
  if d.hinge.k or d.hinge.my then
    abut.fail(where, "a hinge's k and my follow from its section")
  end
  check_storeys(d)
  return d
end

---@param m abut.model
---@param ratios number[]
---@return abut.model
local function damped(m, ratios)
  if #ratios == 0 then
    abut.fail(where, "damping lists no ratios")
  end
  if m:tangent():dense():eig()[1] <= 0 then
    abut.fail(where, "the frame buckles under its weight")
  end
  local hz = m:modes().hz
  local points = {}
  for i = 1, math.min(#ratios, #hz) do
    if i == 1 or hz[i] > hz[i - 1] then
      points[#points + 1] = { hz[i], ratios[i] }
    end
  end
  return m:damped(abut.damping.modal(points))
end

--- A steel moment frame with deteriorating hinges; by default, the one tested at Buffalo.
--- Fixed at its base, its first DOFs are the floors'. With an isolator it has the DOFs and the outputs
--- of `abut.models.isolated_building`. Its own link sets are "hinges", "panels" and "p_delta".
---@param description? abut.moment_frame
---@return abut.model
function abut.models.moment_frame(description)
  local d = checked(description)
  local levels = { [0] = 0 }
  local heights = {}
  for i, storey in ipairs(d.storeys) do
    levels[i] = i
    heights[i] = storey.height
  end
  local m = damped(assemble(d), type(d.damping) == "table" and d.damping or { d.damping })
  local add = outputs.adder(where, m)
  local floors = abut.range(1, #levels)
  layer.add_floor_outputs(m, add, levels, heights)
  if d.floor_outputs and not d.isolator then
    layer.add_floor_forces(m, add, 0, m:mass(), { floors = floors, rigid = m:influence(), heights = heights })
  end
  if d.reduced then
    m = abut.craig_bampton(m, { modes = 0 })
  end
  if not d.isolator then
    return m
  end
  return abut.models.isolated_building {
    superstructure = m,
    floors = floors,
    heights = heights,
    base_mass = d.base_mass,
    isolator = d.isolator,
    moat = d.moat,
    floor_outputs = d.floor_outputs,
  }
end
