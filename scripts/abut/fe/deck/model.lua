--- From the mesh and the cards of a deck to a model. Private.
local abut = require "abut"
local fe = require "abut.core".fe
local assemble = require "abut.fe.assemble"
local cards = require "abut.fe.deck.cards"
local choose = require "abut.fe.select"
local constrain = require "abut.fe.constrain"
local couplings = require "abut.fe.deck.couplings"
local discrete = require "abut.fe.deck.discrete"
local harmless = require "abut.fe.deck.harmless"
local meshes = require "abut.fe.mesh"
local sections = require "abut.fe.deck.sections"
local supports = require "abut.fe.deck.supports"

--- Beams of three nodes, of which the second is the middle one.
local QUADRATIC_BEAMS = { B32 = true, B32R = true }

--- In this order: a section may come before its material, and a constraint asks what its nodes belong to.
local STAGES = { sections.materials, sections.sections, discrete.keywords, couplings, supports.keywords }

local function stage_of(keyword)
  for stage, keywords in ipairs(STAGES) do
    if keywords[keyword] then
      return stage
    end
  end
end

---@param keyword string
---@param step integer? the one that the card is in
local function is_harmless(keyword, step)
  if harmless.anywhere[keyword] or step and harmless.in_steps[keyword] then
    return true
  end
  return step and step > 1 and harmless.in_later_steps[keyword]
end

--- The cards that make the model, by stage.
local function sort_cards(deck, ignore)
  local ignored, staged = {}, {}
  for _, keyword in ipairs(ignore) do
    ignored[cards.plain(keyword)] = true
  end
  local steps, step = 0, nil
  for _, card in ipairs(deck.cards) do
    cards.parse(card)
    local keyword = card.keyword
    if keyword == "step" then
      steps = steps + 1
      step = steps
    end
    card.in_step = step ~= nil
    if not (ignored[keyword] or is_harmless(keyword, step)) then
      local stage = (not step or harmless.in_later_steps[keyword]) and stage_of(keyword)
      if not stage then
        local message = '%s is not understood%s; to read the deck without it, give ignore = {"%s"}'
        cards.fail(card, message, card.written, step and " in a step" or "", card.written:sub(2):lower())
      end
      staged[stage] = staged[stage] or {}
      table.insert(staged[stage], card)
    end
    if keyword == "endstep" then
      step = nil
    end
  end
  return staged
end

--- A quadratic beam becomes the two straight ones between its nodes.
local function halve_beam(deck, element)
  local first, middle, last, orienting = table.unpack(element.nodes)
  if not last then
    local place = { at = deck.first_at[element.type] }
    cards.fail(place, "element %d does not have the 3 nodes of a %s", element.number, element.type)
  end
  deck.oriented_beams = deck.oriented_beams or orienting ~= nil
  element.type = "line2"
  element.nodes = { first, middle, last }
  element.pieces = { { first, middle }, { middle, last } }
end

--- Lists the elements in the order of the file, and the lowest dimension of those at each node. Those that only mark
--- faces have no nodes.
local function list_elements(deck)
  local blocks = {}
  for _, block in ipairs(deck.mesh.blocks) do
    if not (meshes.types[block.type] or discrete.types[block.type] or QUADRATIC_BEAMS[block.type]) then
      cards.fail({ at = deck.first_at[block.type] }, "*ELEMENT of TYPE=%s is not understood", block.type)
    end
    blocks[block.type] = { nodes = fe.rows(block.nodes, true), numbers = fe.rows(block.numbers:t())[1], used = 0 }
  end
  for i, name in ipairs(deck.types) do
    local block, element = blocks[name], { type = name, number = 0 }
    if block then
      block.used = block.used + 1
      element.nodes = block.nodes[block.used]
      element.number = block.numbers[block.used]
    end
    if QUADRATIC_BEAMS[name] then
      halve_beam(deck, element)
    end
    local kind = meshes.types[element.type]
    for _, node in ipairs(kind and element.nodes or {}) do
      deck.dimensions[node] = math.min(deck.dimensions[node] or 3, kind.dimension)
    end
    deck.elements[i] = element
  end
end

--- A block for each type and section, and the properties of each.
local function split_blocks(deck)
  local blocks, made_of, found = {}, {}, {}
  for _, element in ipairs(deck.elements) do
    local kind, constants = meshes.types[element.type], element.made_of
    if element.nodes and not constants then
      cards.fail({ at = deck.path }, "element %d (%s) has no section or properties", element.number, element.type)
    end
    if kind then
      local key = ("%s %p"):format(element.type, constants)
      if not found[key] then
        found[key] = { type = element.type, dimension = kind.dimension, nodes = {}, numbers = {} }
        table.insert(blocks, found[key])
        table.insert(made_of, constants)
      end
      for _, nodes in ipairs(element.pieces or { element.nodes }) do
        table.insert(found[key].nodes, nodes)
        table.insert(found[key].numbers, element.number)
      end
      for _, node in ipairs(constants.thickness and element.nodes or {}) do
        deck.thicknesses[node] = math.max(deck.thicknesses[node] or 0, constants.thickness)
      end
    end
  end
  for _, block in ipairs(blocks) do
    block.nodes = abut.matrix(block.nodes)
    block.numbers = abut.vector(block.numbers)
  end
  return blocks, made_of
end

--- A node outside the mesh has three or six DOFs, of which its springs and equations may use fewer.
local function drop_idle(deck, model)
  local K, M, idle = model:stiffness(), model:mass(), {}
  for i = 1, model:size() do
    if K:get(i, i) == 0 and M:get(i, i) == 0 then
      idle[#idle + 1] = { weights = { [i] = 1 } }
    end
  end
  constrain.impose("abut.read_deck: " .. deck.path, model, idle, {})
  return model
end

--- The errors of assembly, such as an inverted element, come to name the deck.
local function assembled(deck, options)
  local blocks, made_of = split_blocks(deck)
  local function connect(assembly)
    supports.hold(deck, assembly)
    for _, add in ipairs(deck.later) do
      add(assembly)
    end
  end
  local parts = { [choose.DECK] = { mesh = meshes.new(deck.mesh.points, blocks, deck.mesh.sets) } }
  local given = { properties = made_of, widths = deck.widths, connect = connect }
  local done, model = pcall(assemble, parts, { mass = options.mass }, given)
  if not done then
    if type(model) ~= "string" or model:find("abut.read_deck: ", 1, true) then
      error(model, 0)
    end
    local fault = model:match "abut%.assemble: (.*)" or model:match "^.-:%d+: (.*)" or model
    cards.fail({ at = deck.path }, "%s", (fault:gsub("^part '.-': ", "")))
  end
  return model
end

---@param deck abut.deck
---@param options {ignore: string[]?, mass: string?}
---@return abut.model
return function(deck, options)
  for _, key in ipairs { "elements", "dimensions", "thicknesses", "widths", "materials", "axes", "held", "later" } do
    deck[key] = {}
  end
  deck.points = fe.rows(deck.mesh.points)
  local staged = sort_cards(deck, options.ignore or {})
  list_elements(deck)
  for stage, keywords in ipairs(STAGES) do
    for _, card in ipairs(staged[stage] or {}) do
      keywords[card.keyword](deck, card)
    end
  end
  if deck.coupling then
    cards.fail({ at = deck.path }, "a *COUPLING lacks its *KINEMATIC or *DISTRIBUTING")
  end
  return drop_idle(deck, assembled(deck, options))
end
