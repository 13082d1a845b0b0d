--- The units and labels of fields. They are kept beside a row or a table of rows, which so stays plain data. Private.
local abut = require "abut"
local literal = require "abut.util.literal"
local units = require "abut.report.units"
local merged = require "abut.util.merged"

local captions = {}

---@class abut.caption
---@field unit? string
---@field label? string
---@field family? string columns of one family are shown in one unit
---@field inner? abut.captions those of the list of rows that the field holds

---@alias abut.captions table<string, abut.caption> never changed once attached, so that it can be shared

local attached = setmetatable({}, { __mode = "k" })

--- The field in which a row's captions cross from a sweep's worker, until `abut.rows` takes them out.
local PACKED = "\0captions"

--- The key, in a set, of the caption whose label says what a whole table is.
captions.TITLE = "\0title"

---@generic T
---@param holder T a row, or rows
---@param set? abut.captions
---@return T holder
function captions.attach(holder, set)
  attached[holder] = set and next(set) and set or nil
  return holder
end

--- Those that were given to the row, or to the rows as a whole.
---@param holder table
---@return abut.captions?
function captions.own(holder)
  return attached[holder]
end

--- Those of the rows as a whole, over those of their members. A field whose members disagree has no unit.
---@param rows table[]
---@return abut.captions
function captions.of(rows)
  local found = {}
  local seen = {}
  for _, row in ipairs(rows) do
    local set = attached[row]
    if set and not seen[set] then
      seen[set] = true
      for field, caption in pairs(set) do
        local known = found[field] or caption
        if known.unit ~= caption.unit then
          known = { label = known.label }
        end
        found[field] = known.inner and not next(known.inner) and caption or known
      end
    end
  end
  return merged(found, attached[rows])
end

--- What an analysis calls its table.
---@param rows table[]
---@return string?
function captions.title(rows)
  return (captions.of(rows)[captions.TITLE] or {}).label
end

--- A set as one flat list, which is short as text: each field, its unit, its label, and its inner set.
---@param set abut.captions
---@return any[]
local function as_list(set)
  local list = {}
  for _, field in ipairs(literal.sorted_keys(set)) do
    local caption = set[field]
    local entry = { field, caption.unit or 0, caption.label or 0, caption.inner and as_list(caption.inner) or 0 }
    table.move(entry, 1, #entry, #list + 1, list)
  end
  return list
end

---@param list any[]
---@return abut.captions
local function as_set(list)
  local set = {}
  for i = 1, #list, 4 do
    local field, unit, label, inner = table.unpack(list, i, i + 3)
    set[field] = { unit = unit ~= 0 and unit or nil, label = label ~= 0 and label or nil }
    set[field].inner = inner ~= 0 and as_set(inner) or nil
  end
  return set
end

--- Puts into a row, as one field of text, its captions and those of the rows that it holds.
---@param row table
---@return table row
function captions.pack(row)
  local set = merged(attached[row])
  for field, value in pairs(row) do
    if type(value) == "table" and attached[value] then
      set[field] = { inner = captions.of(value) }
    end
  end
  row[PACKED] = next(set) and literal.write(as_list(set), "the units") or row[PACKED]
  return row
end

---@param rows table[]
function captions.unpack(rows)
  local read = {}
  for _, row in ipairs(rows) do
    local text = rawget(row, PACKED)
    if text then
      read[text] = read[text] or as_set(literal.read(text) or {})
      attached[row] = read[text]
      row[PACKED] = nil
    end
  end
end

--- How to show a field: the factor for its numbers, and the unit that they are then in.
---@param where string
---@param field string
---@param unit? string its own
---@param peak? number its largest magnitude, if a unit is to be picked
---@param wanted? string
---@return number factor
---@return string? unit
function captions.scale(where, field, unit, peak, wanted)
  if not unit and (wanted == "%" or field:find "_ratio$" and not wanted) then
    unit = "1"
  end
  if not unit and wanted then
    local message = "'%s' has no unit to turn into %s; state its own, by rows:with_units or the output's unit"
    abut.fail(where, message:format(field, wanted))
  end
  if not unit then
    return 1
  end
  local shown = wanted or unit == "1" and "%" or peak and units.pick(unit, peak) or unit
  local factor = units.factor(unit, shown)
    or abut.fail(where, ("'%s' is in %s, which cannot be turned into %s"):format(field, unit, shown))
  return factor, shown ~= "1" and shown or nil
end

--- A label with its unit, as over a column or along an axis.
---@param label string
---@param unit? string
---@return string
function captions.heading(label, unit)
  return unit and ("%s (%s)"):format(label, unit) or label
end

--- A field's label; or its name, as words.
---@param field any
---@param caption? abut.caption
---@return string
function captions.label(field, caption)
  return caption and caption.label or (literal.label(field):gsub("([%w])[_.](%a)", "%1 %2"):gsub("_", " "))
end

--- A label with a word before it: "Drift" gives "peak drift".
---@param word string
---@param label string
---@return string
function captions.qualified(word, label)
  return word .. " " .. label:gsub("^%u%l", string.lower)
end

return captions
