local abut = require "abut"
local core = require "abut.core"

local MOST_LISTED = 40 -- channels or columns, each of which takes a reading of the file

---@param count number
---@param one string
---@param many? string
---@return string
local function counted(count, one, many)
  return ("%d %s"):format(count, count == 1 and one or many or one .. "s")
end

--- An error without the name of the function that raised it.
---@param message string
---@return string
local function bare(message)
  return (message:gsub("^.-abut%.[%w_]+: ", ""))
end

---@param A abut.matrix
---@return string
local function describe_matrix(A)
  local rows, cols = A:size()
  local norm = A:norm()
  local symmetry = ""
  if rows == cols then
    symmetry = (A - A:t()):norm() <= 1e-8 * norm and ", symmetric" or ", unsymmetric"
  end
  return ("%d by %d, %s%s, norm %.6g"):format(rows, cols, A:is_sparse() and "sparse" or "dense", symmetry, norm)
end

---@param contents table from core.survey_matrices
---@return string[]
local function describe_matrices(contents)
  local lines = { ("%s, %s"):format(contents.format, counted(#contents, "matrix", "matrices")) }
  for _, item in ipairs(contents) do
    local what = item.matrix and describe_matrix(item.matrix) or item.refusal .. ", so not read"
    lines[#lines + 1] = item.name == "" and what or item.name .. ": " .. what
  end
  local labels = contents.labels and setmetatable(contents.labels, debug.getregistry()["abut.labels"])
  lines[#lines + 1] = labels and tostring(labels)
  return lines
end

---@param record table from core.survey_record
---@return string
local function describe_record(record)
  local count = #record.values
  local peak = record.values:peak()
  local size = record.unit > 0 and ("%.4g g"):format(peak * record.unit / abut.g)
  return table.concat({
    counted(count, "value"),
    record.dt > 0 and ("%g s at %g s"):format((count - 1) * record.dt, record.dt) or "step not stated",
    "peak " .. (size or ("%.4g, unit not stated"):format(peak)),
    record.direction ~= "" and "direction " .. record.direction or nil,
  }, ", ")
end

---@param path string
---@return string[]
local function describe_motion(path)
  local any_step = 1 -- lets a table do without times
  local record = core.survey_record(path, { dt = any_step })
  local lines = { "ground motion, " .. record.format }
  local part, first, last = "channel", 1, record.channels
  if record.columns > record.first_column then
    part, first, last = "column", record.first_column, record.columns
  end
  if first == last then
    return { lines[1], describe_record(record) }
  end
  for i = first, math.min(last, MOST_LISTED) do
    local read, found = pcall(core.survey_record, path, { [part] = i, dt = any_step })
    lines[#lines + 1] = ("%s %d: %s"):format(part, i, read and describe_record(found) or bare(found))
  end
  if last > MOST_LISTED then
    lines[#lines + 1] = ("and so on, to %s %d"):format(part, last)
  end
  return lines
end

---@param value any
---@return string
local function summarise(value)
  if getmetatable(value) == getmetatable(abut.eye(1)) then
    return "matrix, " .. describe_matrix(value)
  end
  if type(value) ~= "table" or (getmetatable(value) or {}).__tostring then
    return tostring(value):match "[^\n]*"
  end
  local count = 0
  for _ in pairs(value) do
    count = count + 1
  end
  return "table of " .. counted(count, "entry", "entries")
end

---@param path string
---@return string[]
local function describe_saved(path)
  local value = abut.load(path)
  local members = {}
  if type(value) == "table" and not getmetatable(value) then
    for key, member in pairs(value) do
      if type(key) == "string" then
        members[#members + 1] = key .. ": " .. summarise(member)
      end
    end
  end
  table.sort(members)
  return { "saved by abut, " .. summarise(value), table.unpack(members) }
end

--- Gmsh's first section, an Abaqus deck's nodes, or Nastran's grid points.
---@param start string a file's first bytes
---@return boolean
local function looks_like_mesh(start)
  local text = ("\n" .. start):gsub("[\0\128-\255]", ""):lower()
  for _, sign in ipairs { "%$meshformat", "%*node%f[%A]", "%*include", "begin bulk", "grid[ \t,*]+%d+[%s,]" } do
    if text:find("[\r\n][ \t]*" .. sign) then
      return true
    end
  end
  return false
end

---@param path string
---@return string[] lines
local function describe(path)
  local file <close>, cause = io.open(path, "rb")
  if not file then
    error(cause, 0)
  end
  local start = file:read(1 << 20) or ""
  if start:find "^\137HDF" then
    return describe_saved(path)
  end
  if start:find "^%s*%-1%s" and start:find "\n +58b " then -- binary, but no file of matrices
    return describe_motion(path)
  end
  if start:find "^%s*%$MeshFormat" then -- which may be binary too
    return { tostring(abut.read_mesh(path)) }
  end
  local contents = core.survey_matrices(path)
  if contents.format then
    return describe_matrices(contents)
  end
  local is_mesh, mesh = pcall(abut.read_mesh, path)
  if is_mesh then
    return { tostring(mesh) }
  elseif looks_like_mesh(start) then
    error(mesh, 0)
  end
  return describe_motion(path)
end

---@param ... string
local function run(...)
  if not ... then
    error("abut info: which file? As in: abut info model.op4", 0)
  end
  local failures = {}
  for _, path in ipairs { ... } do
    local read, lines = pcall(describe, path)
    if read then
      print(path .. ": " .. table.concat(lines, "\n  "))
    end
    if not read then
      failures[#failures + 1] = "abut info: " .. bare(lines)
    end
  end
  if #failures > 0 then
    error(table.concat(failures, "\n"), 0)
  end
end

return { usage = "FILE...", summary = "says what a file holds: a motion, matrices, a mesh or results", run = run }
