--- The ties, rigid bodies and couplings of a deck. Private.
local fe = require "abut.core".fe
local cards = require "abut.fe.deck.cards"
local choose = require "abut.fe.select"
local connect = require "abut.fe.connect"
local space = require "abut.fe.space"
local supports = require "abut.fe.deck.supports"

local keywords = {}

local PINNED, ALL = { 1, 2, 3 }, { 1, 2, 3, 4, 5, 6 }

--- A surface of solids that names no sides has the outer faces that its nodes cover.
local function complete_faces(assembly, surface)
  if #surface.faces == 0 then
    local covered, faces = pcall(choose.faces, "", assembly.geometry, surface.nodes)
    surface.faces = covered and faces or {}
  end
end

--- A twentieth of the mean diagonal of the faces, beyond the half thickness of shells on either side.
local function tie_tolerance(deck, first, second)
  local tolerance = space.tolerance(deck.points)
  for _, face in ipairs(second.faces) do
    local _, diagonal = space.unit(space.add(deck.points[face[3]], -1, deck.points[face[1]]))
    tolerance = tolerance + diagonal / 20 / #second.faces
  end
  for _, surface in ipairs { first, second } do
    local thickest = 0
    for _, node in ipairs(surface.nodes) do
      thickest = math.max(thickest, deck.thicknesses[node] or 0)
    end
    tolerance = tolerance + thickest / 2
  end
  return tolerance
end

--- Nodes that are too far from the second surface stay free.
function keywords.tie(deck, card)
  cards.allow(card, "name adjust positiontolerance type")
  local given = cards.amount(card, "POSITION TOLERANCE")
  for _, line in ipairs(card.lines) do
    local first = cards.members(deck, card, "surface", line[1], line)
    local second = cards.members(deck, card, "surface", line[2], line)
    table.insert(deck.later, function(assembly)
      complete_faces(assembly, second)
      local tolerance = given and math.max(given, space.tolerance(deck.points)) or tie_tolerance(deck, first, second)
      local missed = connect.tie_nodes(cards.where(line), assembly, first.nodes, second, tolerance)
      if #missed > 0 and #second.faces == 0 then
        cards.fail(line, "'%s' has no faces, so each node of '%s' must coincide with one of its own", line[2], line[1])
      elseif #missed == #first.nodes then
        cards.fail(line, "no node of '%s' is within %g of '%s': give a POSITION TOLERANCE", line[1], tolerance, line[2])
      end
    end)
  end
end

--- Some components of some nodes, as far as they have them, move with a hub as one rigid body.
local function carry(deck, hub, nodes, components)
  cards.need(deck, hub, 6)
  for _, node in ipairs(nodes) do
    cards.need(deck, node, deck.dimensions[node] and 1 or components[#components] or 1)
  end
  table.insert(deck.later, function(assembly)
    local centre = choose.dofs(assembly.geometry, hub)
    for d = 0, 5 do
      assembly.spared[centre + d] = true
    end
    for _, node in ipairs(nodes) do
      local first, count = choose.dofs(assembly.geometry, node)
      local arm = space.add(deck.points[node], -1, deck.points[hub])
      for _, d in ipairs(node == hub and {} or components) do
        local own = first + d - 1
        if d <= 3 then
          local weights = connect.subtract_rigid({ [own] = 1 }, centre, arm, space.axis(d))
          table.insert(assembly.equations, { own = own, weights = weights })
        elseif d <= count then
          table.insert(assembly.equations, { own = own, weights = { [own] = 1, [centre + d - 1] = -1 } })
        end
      end
    end
  end)
end

local function hub_of(deck, card)
  return cards.node(deck, card, cards.parameter(card, "REF NODE"))
end

--- In CalculiX, the translations of the ROT NODE stand for the body's rotations.
function keywords.rigidbody(deck, card)
  cards.allow(card, "refnode rotnode nset tienset pinnset elset")
  local hub, given = hub_of(deck, card), card.parameters
  for _, key in ipairs { "nset", "tienset", "pinnset" } do
    if given[key] then
      carry(deck, hub, cards.nodes(deck, card, given[key]), key == "pinnset" and PINNED or ALL)
    end
  end
  carry(deck, hub, given.elset and cards.members(deck, card, "element", given.elset).nodes or {}, ALL)
  if given.rotnode then
    local turning = cards.node(deck, card, given.rotnode)
    cards.need(deck, turning, 3)
    table.insert(deck.later, function(assembly)
      for d = 1, 3 do
        supports.equate(deck, assembly, { { turning, d, 1 }, { hub, 3 + d, -1 } })
      end
    end)
  end
end

function keywords.kinematiccoupling(deck, card)
  cards.allow(card, "refnode")
  for _, line in ipairs(card.lines) do
    local components = (line[2] or "") == "" and ALL or supports.components(line, 2)
    carry(deck, hub_of(deck, card), cards.nodes(deck, card, line[1], line), components)
  end
end

function keywords.coupling(deck, card)
  cards.allow(card, "refnode surface constraintname")
  deck.coupling = cards.members(deck, card, "surface", cards.parameter(card, "SURFACE"))
  deck.coupling.hub = hub_of(deck, card)
end

--- The *COUPLING that a card completes, and the components that the card lists.
local function coupling_of(deck, card)
  local coupling, components = deck.coupling or cards.fail(card, "%s must follow a *COUPLING", card.written), {}
  deck.coupling = nil
  for _, line in ipairs(card.lines) do
    local more = supports.components(line, 1)
    table.move(more, 1, #more, #components + 1, components)
  end
  table.sort(components)
  return coupling, card.lines[1] and components or ALL
end

function keywords.kinematic(deck, card)
  cards.allow(card, "")
  local coupling, components = coupling_of(deck, card)
  carry(deck, coupling.hub, coupling.nodes, components)
end

--- Each node's share of the area of a surface; nothing if it has no faces.
local function area_shares(assembly, surface)
  if #surface.faces == 0 then
    return nil
  end
  local areas = fe.areas(assembly.geometry.points, choose.face_table(surface.faces)):sub(surface.nodes, 5)
  return fe.rows(areas:t() / areas:sum())[1]
end

function keywords.distributing(deck, card)
  cards.allow(card, "weightingmethod")
  local coupling, components = coupling_of(deck, card)
  if table.concat(components) ~= "123456" or (card.parameters.weightingmethod or "uniform"):lower() ~= "uniform" then
    cards.fail(card, "*DISTRIBUTING is understood only with uniform weights, and for components 1 to 6")
  end
  cards.need(deck, coupling.hub, 6)
  table.insert(deck.later, function(assembly)
    connect.average(cards.where(card), assembly, coupling.hub, coupling.nodes, area_shares(assembly, coupling))
  end)
end

--- A BEAM is a rigid arm. A PIN makes the translations of two nodes equal, and a TIE their rotations too.
function keywords.mpc(deck, card)
  cards.allow(card, "")
  for _, line in ipairs(card.lines) do
    local kind = line[1]:lower()
    if kind ~= "beam" and kind ~= "pin" and kind ~= "tie" then
      cards.fail(line, "*MPC of type %s is not understood; BEAM, PIN and TIE are", line[1])
    end
    local nodes, leader = cards.nodes(deck, card, line[2], line), cards.node(deck, card, line[3], line)
    if kind == "beam" and deck.dimensions[leader] == 3 then
      cards.fail(line, "the second node of a BEAM must have rotations, which that of a solid has not")
    elseif kind == "beam" then
      carry(deck, leader, nodes, ALL)
    end
    for _, node in ipairs(kind == "beam" and {} or nodes) do
      cards.need(deck, node, 3)
      cards.need(deck, leader, 3)
      table.insert(deck.later, function(assembly)
        local own, other = choose.dofs(assembly.geometry, node), choose.dofs(assembly.geometry, leader)
        local count = kind == "pin" and 3 or math.min(assembly.widths[node], assembly.widths[leader])
        for d = 0, node == leader and -1 or count - 1 do
          table.insert(assembly.equations, { own = own + d, weights = { [own + d] = 1, [other + d] = -1 } })
        end
      end)
    end
  end
end

return keywords
