--- How `abut.save` stores a long list, such as rows: by columns, so that its size is that of its numbers. Private.
---
--- A column's values are sorted by kind into `floats`, `integers`, `booleans`, `texts`, `tables` and `objects`.
--- If there are several kinds, `kinds` gives that of each value. The last three hold each distinct value once;
--- where some repeat, `which_texts` and so on pick among them. Tables are themselves columns: one of their `items`,
--- end to end, and one for each of their `fields`, with their `classes` and `captions` if any has one.
local caption_text = require "abut.util.caption_text"
local captions = require "abut.report.captions"
local core = require "abut.core"

local KINDS = { "floats", "integers", "booleans", "texts", "tables", "objects" }
local DEEPEST = 100

---@param value any
---@return integer kind its place in KINDS
local function kind_of(value)
  if math.type(value) == "float" and value - value == 0 then
    return 1
  elseif math.type(value) == "integer" and -9e15 < value and value < 9e15 then
    return 2
  end
  local kind = type(value)
  return kind == "boolean" and 3 or kind == "string" and 4 or kind == "table" and 5 or 6
end

local pack, unpack

--- For each kind that is not stored as it is: from a list of values, and back.
local packers, unpackers = {}, {}

function packers.booleans(values)
  local bits = {}
  for i, value in ipairs(values) do
    bits[i] = value and 1 or 0
  end
  return bits
end

function unpackers.booleans(bits)
  local values = {}
  for i, bit in ipairs(bits) do
    values[i] = bit ~= 0
  end
  return values
end

function packers.texts(values)
  local lengths = {}
  for i, text in ipairs(values) do
    lengths[i] = #text
  end
  return { joined = table.concat(values), lengths = lengths }
end

function unpackers.texts(packed)
  local values = {}
  local used = 0
  for i, length in ipairs(packed.lengths) do
    assert(length >= 0 and used + length <= #packed.joined)
    values[i] = packed.joined:sub(used + 1, used + length)
    used = used + length
  end
  return values
end

--- A column of texts, or nothing if all are empty.
local function pack_unless_empty(texts, depth)
  return table.concat(texts) ~= "" and pack(texts, depth + 1) or nil
end

function packers.tables(tables, depth)
  local lengths, items, classes, texts, fields = {}, {}, {}, {}, {}
  for i, t in ipairs(tables) do
    local length = 0
    while rawget(t, length + 1) ~= nil do
      length = length + 1
      items[#items + 1] = rawget(t, length)
    end
    lengths[i] = length
    classes[i] = rawget(debug.getmetatable(t) or {}, "__name") or ""
    texts[i] = caption_text.write(captions.own(t))
    for key, value in next, t do
      if math.type(key) ~= "integer" or key < 1 or key > length then
        fields[key] = fields[key] or { holders = {}, values = {} }
        table.insert(fields[key].holders, i)
        table.insert(fields[key].values, value)
      end
    end
  end
  for key, field in pairs(fields) do
    fields[key] = pack(field.values, depth + 1)
    fields[key].holders = #field.holders < #tables and field.holders or nil
  end
  return {
    lengths = lengths,
    items = items[1] ~= nil and pack(items, depth + 1) or nil,
    classes = pack_unless_empty(classes, depth),
    captions = pack_unless_empty(texts, depth),
    fields = fields,
  }
end

function unpackers.tables(packed)
  local items = unpack(packed.items or {})
  local tables = {}
  local used = 0
  for i, length in ipairs(packed.lengths) do
    assert(length >= 0 and used + length <= #items)
    tables[i] = table.move(items, used + 1, used + length, 1, {})
    used = used + length
  end
  for key, field in pairs(packed.fields) do
    for k, value in ipairs(unpack(field)) do
      tables[field.holders and field.holders[k] or k][key] = value
    end
  end
  for i, class in ipairs(unpack(packed.classes or {})) do
    core.with_class(tables[i], class)
  end
  local sets = {}
  for i, text in ipairs(unpack(packed.captions or {})) do
    sets[text] = sets[text] or caption_text.read(text)
    captions.attach(tables[i], sets[text])
  end
  return tables
end

--- Numbers are never taken for repeats, as a NaN cannot be a key.
---@param values any[]
---@return any[] distinct
---@return integer[]? which nil if none repeats
local function without_repeats(values)
  local distinct, place_of, which = {}, {}, {}
  for i, value in ipairs(values) do
    local key = type(value) == "number" and i or value
    if not place_of[key] then
      distinct[#distinct + 1] = value
      place_of[key] = #distinct
    end
    which[i] = place_of[key]
  end
  return distinct, #distinct < #values and which or nil
end

---@param values any[]
---@param depth integer
---@return table column
function pack(values, depth)
  if depth > DEEPEST then
    error(("it is nested over %d deep, or holds itself"):format(DEEPEST), 0)
  end
  local column, kinds, sorted = {}, {}, {}
  for i, value in ipairs(values) do
    kinds[i] = kind_of(value)
    sorted[kinds[i]] = sorted[kinds[i]] or {}
    table.insert(sorted[kinds[i]], value)
  end
  for kind, list in pairs(sorted) do
    local name = KINDS[kind]
    local distinct, which = list, nil
    if kind > 3 then
      distinct, which = without_repeats(list)
    end
    column[name] = packers[name] and packers[name](distinct, depth) or distinct
    column["which_" .. name] = which
    column.kinds = #list < #values and kinds or nil
  end
  return column
end

---@param column table
---@return any[] values
function unpack(column)
  local sorted, used = {}, {}
  for kind, name in ipairs(KINDS) do
    local list = column[name] and (unpackers[name] and unpackers[name](column[name]) or column[name])
    local which = column["which_" .. name]
    sorted[kind] = which and {} or list
    for i, place in ipairs(which or {}) do
      sorted[kind][i] = assert(list[place])
    end
  end
  if not column.kinds then
    return select(2, next(sorted)) or {}
  end
  local values = {}
  for i, kind in ipairs(column.kinds) do
    used[kind] = (used[kind] or 0) + 1
    values[i] = sorted[kind][used[kind]]
    assert(values[i] ~= nil)
  end
  return values
end

---@param list table
---@return table
function core.columns.pack(list)
  return packers.tables({ list }, 0)
end

---@param packed table
---@return table
function core.columns.unpack(packed)
  local is_whole, tables = pcall(unpackers.tables, packed)
  return is_whole and tables[1] or error("its columns do not fit together", 0)
end

---@param t table
---@return string?
function core.columns.captions_of(t)
  return captions.own(t) and caption_text.write(captions.own(t))
end

---@param t table
---@param text string
---@return table t
function core.columns.with_captions(t, text)
  return captions.attach(t, caption_text.read(text))
end
