--- Components gathered into records, by the names of their files.
local abut = require "abut"
local where = "abut.pair_motions"

--- The endings that name a direction, by its place in a record {x, y, vertical}.
local ENDINGS = {
  { "EW", "WE", "E", "W", "X", "FN", "H1", "HN1", "LN", "L" },
  { "NS", "SN", "N", "S", "Y", "FP", "H2", "HN2", "TR", "T" },
  { "UP", "UD", "DWN", "DN", "DOWN", "VER", "VERT", "VRT", "V", "Z" },
}

---@class abut.component_name
---@field stem string what the components of a record share
---@field place? integer 1, 2 or 3
---@field azimuth? integer of a horizontal one that has no place

---@param name string in capitals
---@return string? stem
---@return integer? place
local function split_ending(name)
  local stem, place
  for c, endings in ipairs(ENDINGS) do
    for _, ending in ipairs(endings) do
      if name:sub(-#ending) == ending and #name - #ending < (stem and #stem or math.huge) then
        stem = name:sub(1, -#ending - 1)
        place = c
      end
    end
  end
  return stem, place
end

---@param name string
---@return abut.component_name?
local function parse(name)
  name = name:upper()
  local before, axis, after = name:match "^(.*%.[BEH][GHLN])([ENZ12])(%..*)$" -- a SEED channel, such as .HNE.
  if before then
    return { stem = before .. after, place = ({ E = 1, N = 2, Z = 3 })[axis] or tonumber(axis) }
  end
  before, axis, after = name:match "^(.*)%.([ENU][WSD])([12])$" -- KiK-net's two sensors
  local stem, place = split_ending(before and before .. axis or name)
  local azimuth
  if not stem then
    stem, azimuth = name:match "^(.-)(%d?%d?%d)$"
  end
  -- PEER numbers its records, and abbreviates a station's name differently before a longer ending.
  stem = stem and (stem:match "^RSN%d+_" or stem:gsub("[%s._-]+$", "") .. (after or ""))
  return stem and { stem = stem, place = place, azimuth = tonumber(azimuth) }
end

---@param group {motion: abut.motion, name: abut.component_name}[]
---@return abut.components? record nil unless it has two horizontal components
local function record_of(group)
  local record, azimuths = {}, {}
  for _, member in ipairs(group) do
    local place = member.name.place or record[1] and 2 or 1
    if record[place] then
      abut.fail(where, ("%s and %s would be the same component"):format(record[place].name, member.motion.name))
    end
    record[place] = member.motion
    azimuths[place] = member.name.azimuth
  end
  if not (record[1] and record[2]) then
    return nil
  end
  if azimuths[1] and azimuths[2] and math.abs((azimuths[2] - azimuths[1]) % 180 - 90) > 5 then
    abut.fail(where, ("%s and %s are not at right angles"):format(record[1].name, record[2].name))
  end
  return record
end

--- Gathers motions into records {x, y} or {x, y, vertical}. The names of a record's components differ only in an
--- ending: an azimuth, or letters such as EW, NS and UP. Of two azimuths the first is x.
---@param motions abut.motion[]
---@return abut.components[] records
---@return abut.motion[] unpaired
function abut.pair_motions(motions)
  local groups, by_stem, unpaired = {}, {}, {}
  for _, motion in ipairs(abut.expect(where, "the motions", motions, "motion[]")) do
    local name = parse(motion.name or "")
    if not name then
      table.insert(unpaired, motion)
    elseif by_stem[name.stem] then
      table.insert(by_stem[name.stem], { motion = motion, name = name })
    else
      by_stem[name.stem] = { { motion = motion, name = name } }
      table.insert(groups, by_stem[name.stem])
    end
  end
  local records = {}
  for _, group in ipairs(groups) do
    local record = record_of(group)
    records[#records + 1] = record
    for _, member in ipairs(record and {} or group) do
      table.insert(unpaired, member.motion)
    end
  end
  return records, unpaired
end

--- Reads a folder as `abut.read_motions` does, and pairs its components. It warns of any that are left over.
---@param folder string
---@param options? {match: string?, unit: string?, dt: number?, column: integer?, channel: integer?}
---@return abut.components[]
function abut.read_pairs(folder, options)
  local records, unpaired = abut.pair_motions(abut.read_motions(folder, options))
  if #records == 0 then
    abut.fail(
      "abut.read_pairs",
      folder .. ": no two files are named as a pair, such as ELC180 and ELC270, or a.EW and a.NS"
    )
  end
  for _, motion in ipairs(unpaired) do
    io.stderr:write(("abut: warning: %s: %s is part of no pair, and is left out\n"):format(folder, motion.name))
  end
  return records
end
