--- The point masses, springs and bars of a deck. Private.
local cards = require "abut.fe.deck.cards"
local choose = require "abut.fe.select"
local space = require "abut.fe.space"

local discrete = { keywords = {}, types = {} }
for name in ("MASS ROTARYI SPRING1 SPRING2 SPRINGA T3D2"):gmatch "%S+" do
  discrete.types[name] = true
end

--- Adds factor a b' to the "stiffness" or the "mass". Both a and b are lists of {node, component, weight}.
local function add_product(deck, matrix, factor, a, b)
  for _, term in ipairs(a) do
    cards.need(deck, term[1], term[2])
  end
  table.insert(deck.later, function(assembly)
    for _, row in ipairs(a) do
      for _, column in ipairs(b) do
        local i = choose.dofs(assembly.geometry, row[1]) + row[2] - 1
        local j = choose.dofs(assembly.geometry, column[1]) + column[2] - 1
        table.insert(assembly[matrix], { i, j, factor * row[3] * column[3] })
      end
    end
  end)
end

local function add_mass(deck, node, mass)
  for d = 1, 3 do
    add_product(deck, "mass", mass, { { node, d, 1 } }, { { node, d, 1 } })
  end
end

--- The terms of an element's elongation, and its length.
local function elongation(deck, card, element)
  local from, to = table.unpack(element.nodes)
  local along, length = space.unit(space.add(deck.points[to], -1, deck.points[from]))
  if length == 0 then
    cards.fail(card, "element %d has no length, and so no direction", element.number)
  end
  local terms = {}
  for d = 1, 3 do
    terms[d] = { from, d, -along[d] }
    terms[3 + d] = { to, d, along[d] }
  end
  return terms, length
end

local function claim(card, element, pattern)
  if not (discrete.types[element.type] and element.type:find(pattern)) then
    cards.fail(card, "%s cannot apply to element %d, a %s", card.written, element.number, element.type)
  elseif element.made_of then
    cards.fail(card, "element %d has its properties already", element.number)
  end
  element.made_of = true
end

local function not_negative(line, i)
  if cards.number(line, i, 0) < 0 then
    cards.fail(line, "field %d must not be negative", i)
  end
  return cards.number(line, i, 0)
end

function discrete.keywords.mass(deck, card)
  cards.allow(card, (card.parameters.type or ""):lower() == "isotropic" and "elset type" or "elset")
  local mass = not_negative(cards.last_line(card, 1), 1)
  for _, element in ipairs(cards.elements(deck, card)) do
    claim(card, element, "MASS")
    add_mass(deck, element.nodes[1], mass)
  end
end

--- The fields are the tensor's 11, 22, 33, 12, 13 and 23.
function discrete.keywords.rotaryinertia(deck, card)
  cards.allow(card, "elset")
  cards.require_unturned(card)
  local line = cards.last_line(card, 1)
  for _, element in ipairs(cards.elements(deck, card)) do
    claim(card, element, "ROTARYI")
    local node = element.nodes[1]
    for i = 1, 3 do
      for j = 1, 3 do
        local inertia = i == j and not_negative(line, i) or cards.number(line, i + j + 1, 0)
        add_product(deck, "mass", inertia, { { node, 3 + i, 1 } }, { { node, 3 + j, 1 } })
      end
    end
  end
end

--- A SPRINGA acts along its own line. The others have a line with the component at each of their nodes.
function discrete.keywords.spring(deck, card)
  cards.allow(card, "elset")
  for _, element in ipairs(cards.elements(deck, card)) do
    claim(card, element, "SPRING")
    local is_axial = element.type == "SPRINGA"
    local terms = is_axial and elongation(deck, card, element) or {}
    for a, node in ipairs(is_axial and {} or element.nodes) do
      cards.require_unturned(card)
      terms[a] = { node, cards.count(cards.line(card, 1), a, 6), a == 1 and 1 or -1 }
    end
    add_product(deck, "stiffness", cards.number(cards.last_line(card, is_axial and 1 or 2), 1), terms, terms)
  end
end

--- A bar of a truss, with half its mass at each end.
---@param deck abut.deck
---@param card abut.card its section
---@param element table
---@param material abut.material
function discrete.bar(deck, card, element, material)
  claim(card, element, "T3D2")
  local area = cards.positive(cards.line(card, 1), 1)
  local terms, length = elongation(deck, card, element)
  add_product(deck, "stiffness", material.E * area / length, terms, terms)
  for _, node in ipairs(element.nodes) do
    add_mass(deck, node, material.rho * area * length / 2)
  end
end

return discrete
