--- The materials and sections of a deck. Private.
local cards = require "abut.fe.deck.cards"
local discrete = require "abut.fe.deck.discrete"
local properties = require "abut.fe.properties"
local space = require "abut.fe.space"
local types = require "abut.fe.mesh".types

local materials, sections = {}, {}

function materials.material(deck, card)
  deck.material = { rho = 0 }
  deck.materials[cards.parameter(card, "NAME"):lower()] = deck.material
end

local function current_material(deck, card)
  if not deck.material then
    cards.fail(card, "%s must follow a *MATERIAL", card.written)
  end
  return deck.material
end

--- MODULI matters only to viscoelasticity, which is refused.
function materials.elastic(deck, card)
  cards.allow(card, "type moduli")
  local kind = card.parameters.type or "iso"
  if not kind:lower():find "^iso" then
    cards.fail(card, "*ELASTIC of TYPE=%s is not understood: materials are isotropic", kind)
  end
  local material, line = current_material(deck, card), cards.last_line(card, 1)
  material.E = cards.positive(line, 1)
  material.nu = cards.number(line, 2, 0)
end

function materials.density(deck, card)
  cards.allow(card, "")
  current_material(deck, card).rho = cards.number(cards.last_line(card, 1), 1)
end

local function material_of(deck, card)
  local name = cards.parameter(card, "MATERIAL")
  local material = deck.materials[name:lower()]
  if not material or not material.E then
    cards.fail(card, material and "the material '%s' has no *ELASTIC" or "there is no material '%s'", name)
  end
  return material
end

--- Of two sections for one element, the later holds.
local function cover(card, element, dimension, constants)
  if (types[element.type] or {}).dimension ~= dimension then
    cards.fail(card, "%s cannot be the section of element %d, a %s", card.written, element.number, element.type)
  end
  element.made_of = constants
end

function sections.solidsection(deck, card)
  cards.allow(card, "elset material orientation controls")
  local constants = properties.of(cards.where(card), material_of(deck, card))
  for _, element in ipairs(cards.elements(deck, card)) do
    if element.type == "T3D2" then
      discrete.bar(deck, card, element, constants)
    else
      cover(card, element, 3, constants)
    end
  end
end

function sections.shellsection(deck, card)
  cards.allow(card, "elset material orientation controls offset sectionintegration poisson")
  if (cards.amount(card, "OFFSET") or 0) ~= 0 then
    cards.fail(card, "the OFFSET of %s is not understood: the nodes must lie in the middle surface", card.written)
  end
  local constants = properties.of(cards.where(card), material_of(deck, card), cards.positive(cards.line(card, 1), 1))
  for _, element in ipairs(cards.elements(deck, card)) do
    cover(card, element, 2, constants)
  end
end

--- The section's first axis, which is abut's local z.
local function first_axis(deck, card)
  if deck.oriented_beams then
    cards.fail(card, "beams that a third node orients are not understood: give the direction in %s", card.written)
  end
  local given, axis = card.lines[2] and cards.point(card.lines[2], 1) or { 0, 0, -1 }, { 0, 0, 0 }
  for d = 1, 3 do
    axis = space.add(axis, given[d], { table.unpack(card.axes, 3 * d - 2, 3 * d) })
  end
  return axis
end

local profiles = {}

function profiles.rect(deck, card, line)
  return { height = cards.positive(line, 1), width = cards.positive(line, 2), up = first_axis(deck, card) }
end

--- Abaqus gives the radius, and CalculiX the two axes of an ellipse.
function profiles.circ(_, _, line)
  local size, second = cards.positive(line, 1), cards.number(line, 2, 0)
  if second ~= 0 and second ~= size then
    cards.fail(line, "a section that is an ellipse is not understood")
  end
  return { diameter = second == 0 and 2 * size or size }
end

--- The shear coefficient is Cowper's (1966).
function profiles.pipe(_, _, line, nu)
  local outside = cards.positive(line, 1)
  local inside = math.max(outside - cards.positive(line, 2), 0)
  local I, m2 = math.pi * (outside ^ 4 - inside ^ 4) / 4, (inside / outside) ^ 2
  local shear = 6 * (1 + nu) * (1 + m2) ^ 2 / ((7 + 6 * nu) * (1 + m2) ^ 2 + (20 + 12 * nu) * m2)
  return { area = math.pi * (outside ^ 2 - inside ^ 2), Iy = I, Iz = I, J = 2 * I, shear = shear }
end

function sections.beamsection(deck, card)
  cards.allow(card, "elset material section temperature poisson")
  local material, name = material_of(deck, card), cards.parameter(card, "SECTION")
  if not profiles[name:lower()] then
    cards.fail(card, "%s with SECTION=%s is not understood; RECT, CIRC and PIPE are", card.written, name)
  end
  local section = profiles[name:lower()](deck, card, cards.line(card, 1), material.nu)
  local constants = properties.of(cards.where(card), material, nil, section)
  for _, element in ipairs(cards.elements(deck, card)) do
    cover(card, element, 1, constants)
  end
end

--- The lines are A, I11, I12, I22 and J; the first axis; and E and G. Abaqus takes the whole area to resist shear.
function sections.beamgeneralsection(deck, card)
  cards.allow(card, "elset section density poisson")
  local line, moduli = cards.line(card, 1), cards.last_line(card, 3)
  if (card.parameters.section or "general"):lower() ~= "general" or cards.number(line, 3, 0) ~= 0 then
    cards.fail(card, "%s is understood only with SECTION=GENERAL, in its principal axes", card.written)
  end
  local E = cards.positive(moduli, 1)
  local material = { E = E, nu = E / (2 * cards.positive(moduli, 2)) - 1, rho = cards.amount(card, "DENSITY") or 0 }
  local constants = properties.of(cards.where(card), material, nil, {
    area = cards.positive(line, 1),
    Iz = cards.positive(line, 2),
    Iy = cards.positive(line, 4),
    J = cards.positive(line, 5),
    shear = 1,
    up = first_axis(deck, card),
  })
  for _, element in ipairs(cards.elements(deck, card)) do
    cover(card, element, 1, constants)
  end
end

return { materials = materials, sections = sections }
