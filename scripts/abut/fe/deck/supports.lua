--- The supports and equations of a deck, and the local axes that they may be given in. Private.
local cards = require "abut.fe.deck.cards"
local choose = require "abut.fe.select"
local space = require "abut.fe.space"

local supports = { keywords = {} }

local NAMED = {
  encastre = { 1, 2, 3, 4, 5, 6 },
  pinned = { 1, 2, 3 },
  xsymm = { 1, 5, 6 },
  ysymm = { 2, 4, 6 },
  zsymm = { 3, 4, 5 },
  xasymm = { 2, 3, 4 },
  yasymm = { 1, 3, 5 },
  zasymm = { 1, 2, 6 },
}

--- The components from field i of a line to field i + 1. Those past the sixth, such as temperature, are left out.
---@param line abut.deck_line
---@param i integer
---@return integer[]
function supports.components(line, i)
  local first = cards.count(line, i, 99)
  local last = cards.count(line, i + 1, 99, first)
  if last < first then
    cards.fail(line, "the last component comes before the first")
  end
  return table.move({ 1, 2, 3, 4, 5, 6 }, first, last, 1, {})
end

--- Of two points: a rectangular system has x towards the first and the second in its plane of x and y; a cylindrical
--- one has its axis through both.
function supports.keywords.transform(deck, card)
  cards.allow(card, "nset type")
  local kind, line = (card.parameters.type or "R"):upper(), cards.line(card, 1)
  if kind ~= "R" and kind ~= "C" or card.scope > 0 then
    cards.fail(card, "*TRANSFORM is understood only outside parts, with TYPE=R or C")
  end
  local a, b = cards.point(line, 1), cards.point(line, 4)
  local z = space.direction(cards.where(line), "its z", kind == "R" and space.cross(a, b) or space.add(b, -1, a))
  for _, node in ipairs(cards.nodes(deck, card, cards.parameter(card, "NSET"))) do
    local outward = kind == "R" and a or space.add(deck.points[node], -1, a)
    local y = space.direction(cards.where(line), "the radius of a node on the axis", space.cross(z, outward))
    deck.axes[node] = { space.cross(y, z), y, z }
  end
end

--- Adds a node's component, along its own axes, to a combination of DOFs.
local function add_term(deck, assembly, weights, term)
  local node, component, weight = table.unpack(term)
  local before = choose.dofs(assembly.geometry, node) + (component > 3 and 2 or -1)
  local d = (component - 1) % 3 + 1
  for k, cosine in ipairs(deck.axes[node] and deck.axes[node][d] or space.axis(d)) do
    if math.abs(cosine) > 1e-14 then
      weights[before + k] = (weights[before + k] or 0) + weight * cosine
    end
  end
  return before + d
end

--- Makes a sum of terms {node, component, weight} zero, by eliminating the first if that can be.
---@param deck abut.deck
---@param assembly abut.assembly
---@param terms number[][]
function supports.equate(deck, assembly, terms)
  local equation = { weights = {} }
  for _, term in ipairs(terms) do
    local dof = add_term(deck, assembly, equation.weights, term)
    equation.own = equation.own or dof
  end
  table.insert(assembly.equations, equation)
end

--- A motion that is prescribed is a load, so its DOF is held at zero. OP=NEW drops what came before the step.
function supports.keywords.boundary(deck, card)
  cards.allow(card, "op amplitude type fixed loadcase timedelay")
  if card.in_step and not deck.held.in_step and (card.parameters.op or ""):lower() == "new" then
    deck.held = {}
  end
  deck.held.in_step = card.in_step
  for _, line in ipairs(card.lines) do
    local components = NAMED[(line[2] or ""):lower()] or supports.components(line, 2)
    table.insert(deck.held, { nodes = cards.nodes(deck, card, line[1], line), components = components })
  end
end

--- Holds what the cards have named, as far as the nodes have it.
---@param deck abut.deck
---@param assembly abut.assembly
function supports.hold(deck, assembly)
  for _, held in ipairs(deck.held) do
    for _, node in ipairs(held.nodes) do
      for _, component in ipairs(held.components) do
        if component <= assembly.widths[node] then
          supports.equate(deck, assembly, { { node, component, 1 } })
        end
      end
    end
  end
end

--- The terms of the equation whose count is on line `at`, and the line after them. Only the first may be of a set.
local function read_terms(deck, card, at)
  local count, terms = cards.count(card.lines[at], 1, 1000000), {}
  while #terms < count do
    at = at + 1
    local line = card.lines[at] or cards.fail(card.lines[at - 1], "the equation lacks some of its %d terms", count)
    for i = 1, #line, 3 do
      if line[i] ~= "" then
        local nodes = terms[1] and { cards.node(deck, card, line[i], line) } or cards.nodes(deck, card, line[i], line)
        table.insert(terms, { nodes[1], cards.count(line, i + 1, 6), cards.number(line, i + 2), nodes = nodes })
      end
    end
  end
  if #terms > count then
    cards.fail(card.lines[at], "the equation has more than its %d terms", count)
  end
  return terms, at + 1
end

function supports.keywords.equation(deck, card)
  cards.allow(card, "")
  cards.require_unturned(card)
  local at = 1
  while card.lines[at] do
    local line = card.lines[at]
    local terms, after = read_terms(deck, card, at)
    for _, term in ipairs(terms) do
      for _, node in ipairs(term.nodes) do
        if term[2] > 3 and deck.dimensions[node] == 3 and deck.widths[node] ~= 6 then
          cards.fail(line, "the equation has a rotation of a solid's node, which has none")
        end
        cards.need(deck, node, term[2])
      end
    end
    table.insert(deck.later, function(assembly)
      for _, node in ipairs(terms[1].nodes) do
        terms[1][1] = node
        supports.equate(deck, assembly, terms)
      end
    end)
    at = after
  end
end

return supports
