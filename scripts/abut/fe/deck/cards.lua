--- Reading the cards of a deck, with errors that name their file and line. Private.
local abut = require "abut"
local sorted_keys = require "abut.util.literal".sorted_keys

local cards = {}

---@class (private) abut.deck_line
---@field [integer] string
---@field numbers table<integer, number> the fields that are numbers
---@field at string its file and line

---@class (private) abut.card
---@field keyword string in small letters, without spaces; as are the keys of `parameters`
---@field written string the keyword for messages
---@field parameters table<string, string>
---@field lines abut.deck_line[]
---@field scope integer its instance, or 0
---@field axes number[] where that instance's x, y and z point
---@field at string

--- A deck under way. Elements are counted in the order of the file.
---@class (private) abut.deck
---@field path string
---@field mesh abut.mesh
---@field cards abut.card[]
---@field find function
---@field elements {type: string, number: integer, nodes: integer[], made_of: table|true|nil}[] true if it is discrete
---@field widths table<integer, integer> how many DOFs each node needs
---@field later fun(assembly: abut.assembly)[] what waits for the DOFs to be numbered

--- The prefix of a message about a card or a line.
---@param place {at: string}
---@return string
function cards.where(place)
  return "abut.read_deck: " .. place.at
end

---@param place {at: string}
---@param message string a format
---@param ... any
function cards.fail(place, message, ...)
  abut.fail(cards.where(place), message:format(...))
end

--- A keyword or a parameter in the one form that is compared.
---@param word string
---@return string
function cards.plain(word)
  return (word:lower():gsub("[%s*]", ""))
end

--- Gives a card its keyword and parameters, from the lines of its `head`.
---@param card table
function cards.parse(card)
  card.at = card.head[1].at
  card.written = table.remove(card.head[1], 1):upper()
  card.keyword = cards.plain(card.written)
  card.parameters = {}
  for _, line in ipairs(card.head) do
    for _, field in ipairs(line) do
      local name, value = field:match "^([^=]*)=?%s*(.*)$"
      card.parameters[cards.plain(name)] = value
    end
  end
  card.parameters[""] = nil
end

--- Fails if a card has a parameter that is not among some words.
---@param card abut.card
---@param known string
function cards.allow(card, known)
  for _, name in ipairs(sorted_keys(card.parameters)) do
    if not (" " .. known .. " "):find(" " .. name .. " ", 1, true) then
      cards.fail(card, "the parameter %s of %s is not understood", name:upper(), card.written)
    end
  end
end

--- The value of a parameter that must be there.
---@param card abut.card
---@param name string
---@return string
function cards.parameter(card, name)
  local value = card.parameters[cards.plain(name)]
  if not value or value == "" then
    cards.fail(card, "%s needs %s=", card.written, name)
  end
  return value
end

--- A parameter that is a number, if it is there.
---@param card abut.card
---@param name string
---@return number?
function cards.amount(card, name)
  local text = card.parameters[cards.plain(name)]
  local value = text and tonumber((text:gsub("[dD]", "e")))
  if text and not (value and math.abs(value) < math.huge) then
    cards.fail(card, "%s must be a number, not '%s'", name, text)
  end
  return value
end

--- A line of data that must be there.
---@param card abut.card
---@param i integer
---@return abut.deck_line
function cards.line(card, i)
  if not card.lines[i] then
    cards.fail(card, "%s lacks a line of data", card.written)
  end
  return card.lines[i]
end

--- The same, if it is the last: more would make a table over temperature or frequency.
---@param card abut.card
---@param i integer
---@return abut.deck_line
function cards.last_line(card, i)
  if card.lines[i + 1] then
    cards.fail(card.lines[i + 1], "%s has a table of values, and only constants are understood", card.written)
  end
  return cards.line(card, i)
end

---@param line abut.deck_line
---@param i integer
---@param default? number for a field that is empty or missing
---@return number
function cards.number(line, i, default)
  local value = line.numbers[i] or (line[i] or "") == "" and default
  if not value then
    cards.fail(line, "expected a number as field %d, not '%s'", i, line[i] or "")
  end
  return value
end

---@param line abut.deck_line
---@param i integer
---@return number
function cards.positive(line, i)
  if cards.number(line, i) <= 0 then
    cards.fail(line, "field %d must be positive, not %s", i, line[i])
  end
  return line.numbers[i]
end

--- A whole number from 1 to `most`.
---@param line abut.deck_line
---@param i integer
---@param most integer
---@param default? integer
---@return integer
function cards.count(line, i, most, default)
  local value = math.tointeger(cards.number(line, i, default))
  if not value or value < 1 or value > most then
    cards.fail(line, "field %d must be a whole number from 1 to %d, not '%s'", i, most, line[i])
  end
  return value
end

--- Three fields from the i-th on, which are zero if empty.
---@param line abut.deck_line
---@param i integer
---@return abut.point
function cards.point(line, i)
  return { cards.number(line, i, 0), cards.number(line, i + 1, 0), cards.number(line, i + 2, 0) }
end

--- Fails for a card whose directions would be those of an instance that is turned.
---@param card abut.card
function cards.require_unturned(card)
  if card.axes[1] + card.axes[5] + card.axes[9] < 3 - 1e-12 then
    cards.fail(card, "%s is not understood in an instance that is turned: move it to the assembly", card.written)
  end
end

local function distinct(list)
  local seen = {}
  for _, item in ipairs(list) do
    seen[item] = true
  end
  return sorted_keys(seen)
end

--- The nodes, elements and faces that a name or a number stands for.
---@param deck abut.deck
---@param card abut.card
---@param kind "node"|"element"|"surface"
---@param name string?
---@param line? abut.deck_line where the name is, if not among the parameters
---@return {nodes: integer[], elements: integer[], faces: integer[][]}
function cards.members(deck, card, kind, name, line)
  local found = deck.find(kind, card.scope, name or "")
  local what = kind == "surface" and kind or ("%s or %s set"):format(kind, kind)
  if not found then
    cards.fail(line or card, "there is no %s '%s', or several instances have one", what, name or "")
  end
  local faces = {}
  for k, node in ipairs(found.faces) do
    local f = (k + 7) // 8
    faces[f] = faces[f] or {}
    faces[f][(k - 1) % 8 + 1] = node > 0 and node or nil
  end
  return { nodes = distinct(found.nodes), elements = distinct(found.elements), faces = faces }
end

--- The nodes of a name or a number, of which there must be some.
---@param deck abut.deck
---@param card abut.card
---@param name string?
---@param line? abut.deck_line
---@return integer[]
function cards.nodes(deck, card, name, line)
  local nodes = cards.members(deck, card, "node", name, line).nodes
  if #nodes == 0 then
    cards.fail(line or card, "the set '%s' is empty", name)
  end
  return nodes
end

--- The same, where there must be only one.
---@param deck abut.deck
---@param card abut.card
---@param name string?
---@param line? abut.deck_line
---@return integer
function cards.node(deck, card, name, line)
  local nodes = cards.nodes(deck, card, name, line)
  if #nodes > 1 then
    cards.fail(line or card, "'%s' must be one node here, but it is %d", name, #nodes)
  end
  return nodes[1]
end

--- The elements of a card's ELSET.
---@param deck abut.deck
---@param card abut.card
---@return table[]
function cards.elements(deck, card)
  local elements = {}
  for i, index in ipairs(cards.members(deck, card, "element", cards.parameter(card, "ELSET")).elements) do
    elements[i] = deck.elements[index]
  end
  return elements
end

--- Gives a node its translations, or with a component above 3 its rotations too.
---@param deck abut.deck
---@param node integer
---@param component integer
function cards.need(deck, node, component)
  deck.widths[node] = math.max(deck.widths[node] or 0, component > 3 and 6 or 3)
end

return cards
