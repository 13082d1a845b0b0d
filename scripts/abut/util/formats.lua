--- Matrices in other programs' files, and the labels of their DOFs.
local abut = require "abut"
local arity = require "abut.util.arity"
local core = require "abut.core"

--- The node and component of each row of a file's matrices: `labels[i].node`, `labels[i].component`.
---@class abut.labels
---@field [integer] {node: integer, component: integer}
local Labels = arity.class "labels"
debug.getregistry()[Labels.__name] = Labels -- where abut.load looks for a class

local rows_by_node = setmetatable({}, { __mode = "k" })

--- For each node, the row of each of its components.
---@param labels abut.labels
---@return table<integer, table<integer, integer>>
local function index(labels)
  if rows_by_node[labels] then
    return rows_by_node[labels]
  end
  local rows = {}
  for i, label in ipairs(labels) do
    rows[label.node] = rows[label.node] or {}
    rows[label.node][label.component] = i
  end
  rows_by_node[labels] = rows
  return rows
end

--- The row of one component of one node.
---@param node integer
---@param component integer
---@return integer
function Labels:dof(node, component)
  abut.expect("labels:dof", "the labels", self, "table")
  abut.expect("labels:dof", "the node", node, "integer")
  abut.expect("labels:dof", "the component", component, "integer")
  return (index(self)[node] or {})[component]
    or abut.fail("labels:dof", ("no component %d of node %d"):format(component, node))
end

--- The rows of many nodes. One component gives a list; a list of components gives a list for each
--- node, as `m:link` takes them.
---@param nodes integer[]
---@param components integer|integer[]
---@return integer[]|integer[][]
function Labels:dofs(nodes, components)
  abut.expect("labels:dofs", "the components", components, "integer|integer[]")
  local rows = {}
  for i, node in ipairs(abut.expect("labels:dofs", "the nodes", nodes, "integer[]")) do
    if type(components) == "table" then
      rows[i] = {}
      for k, component in ipairs(components) do
        rows[i][k] = Labels.dof(self, node, component)
      end
    else
      rows[i] = Labels.dof(self, node, components)
    end
  end
  return rows
end

--- Each node once, in the order of the rows.
---@return integer[]
function Labels:nodes()
  local nodes, seen = {}, {}
  for _, label in ipairs(abut.expect("labels:nodes", "the labels", self, "table")) do
    if not seen[label.node] then
      nodes[#nodes + 1] = label.node
    end
    seen[label.node] = true
  end
  return nodes
end

---@return string
function Labels:__tostring()
  return ("labels of %d DOFs on %d nodes"):format(#self, #self:nodes())
end

---@param where string
---@param path string
---@param list table?
---@return abut.labels
local function as_labels(where, path, list)
  if not list then
    abut.fail(where, path .. ": this format does not label its DOFs; CalculiX lists them in .dof, ANSYS in .mapping")
  end
  return setmetatable(list, Labels)
end

--- The labels of the rows of a DMIG or Abaqus file's matrices, or those in CalculiX's .dof or ANSYS's .mapping file.
---@param path string
---@return abut.labels
function abut.read_labels(path)
  return as_labels("abut.read_labels", path, core.read_labels(path))
end

--- Reads a matrix from a file, whose format is told by its content. `name` picks one of several, by
--- name or by place. `labels`, from another file, puts this one's rows and columns in that one's order.
---@param path string
---@param options? {name: string|integer?, labels: abut.labels?}
---@return abut.matrix
function abut.read_matrix(path, options)
  local where = "abut.read_matrix"
  options = abut.options(where, options, { name = "string|count?", labels = "table?" })
  local name, wanted = options.name, options.labels
  local A, own = core.read_matrix(path, math.type(name) and ("%d"):format(name) or name, wanted)
  if not wanted then
    return A
  end
  if getmetatable(wanted) ~= Labels then
    abut.fail(where, "labels must come from abut.read_labels")
  end
  local rows = index(wanted)
  local moves = { rows = #wanted, cols = A:size() }
  for i, label in ipairs(as_labels(where, path, own)) do
    local row = (rows[label.node] or {})[label.component]
    if not row then
      abut.fail(where, ("%s: the labels lack component %d of node %d"):format(path, label.component, label.node))
    end
    moves[i] = { row, i, 1 }
  end
  local P = abut.sparse(moves)
  return select(2, A:size()) == #own and P * A * P:t() or P * A
end

--- Every real matrix of a file, by name; one without a name, or with that of an earlier one, by its place.
--- Asking the table for a matrix that is complex, or not there, is an error that says so.
---@param path string
---@return table<string|integer, abut.matrix>
function abut.read_matrices(path)
  local matrices, seen = {}, {}
  for place, item in ipairs(core.read_matrices(path)) do
    matrices[(item.name == "" or seen[item.name]) and place or item.name] = item.matrix
    seen[item.name] = true
  end
  return setmetatable(matrices, {
    __index = function(_, name)
      return abut.read_matrix(path, { name = name })
    end,
  })
end

--- Writes a matrix to full precision, in the format that the path ends with: .mat, .op4 (binary, unless
--- `text`), and otherwise Matrix Market. Where the format has names, the default is "A".
---@param path string
---@param A abut.matrix
---@param options? {name: string?, text: boolean?}
function abut.write_matrix(path, A, options)
  options = abut.options("abut.write_matrix", options, { name = "string?", text = "boolean?" })
  core.write_matrix(path, options.text, options.name or "A", A)
end

--- Writes several matrices to one .mat or .op4 file, in the order of their names.
---@param path string
---@param matrices table<string, abut.matrix>
---@param options? {text: boolean?}
function abut.write_matrices(path, matrices, options)
  local where, names, list = "abut.write_matrices", {}, {}
  options = abut.options(where, options, { text = "boolean?" })
  for name in pairs(abut.expect(where, "the matrices", matrices, "table")) do
    names[#names + 1] = abut.expect(where, "a matrix's name", name, "string")
  end
  table.sort(names)
  for i, name in ipairs(names) do
    list[2 * i - 1] = name
    list[2 * i] = matrices[name]
  end
  core.write_matrix(path, options.text, table.unpack(list))
end

--- The numbers of a CSV or blank-separated file, under any lines of heading: a row for each line.
---@param path string
---@return abut.matrix
function abut.read_table(path)
  return core.read_table(path)
end
