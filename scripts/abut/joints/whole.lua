--- Whole-joint models: a few Iwan links on generalised coordinates, in place of an interface's many contacts.
local abut = require "abut"
local arity = require "abut.util.arity"
local core = require "abut.core"
local Boundary = require "abut.joints.boundary"
local at_most = require "abut.util.at_most"

--- A linear model of the structure with its joint slipping, and the shapes in which sticking stiffens it.
---@class abut.whole_joint
---@field slipped abut.model
---@field stuck abut.model the same with a spring `kt` on each shape
---@field B abut.matrix a row for each shape, which gives its coordinate
---@field kt abut.matrix each shape's stuck stiffness less its slipped one
local Joint = arity.class "whole_joint"
debug.getregistry()[Joint.__name] = Joint -- where abut.load looks for a class

---@param m abut.model
---@param B abut.matrix
---@param k abut.matrix
---@return abut.model
local function with_springs(m, B, k)
  return core.unlinked(m, m:stiffness() + B:inner(abut.diag(k) * B))
end

---@param slipped abut.model
---@param B abut.matrix
---@param kt abut.matrix
---@param scales abut.matrix these make the shapes' coordinates comparable
---@return abut.whole_joint
local function whole_joint(slipped, B, kt, scales)
  local stuck = with_springs(slipped, B, kt)
  return setmetatable({ slipped = slipped, stuck = stuck, B = B, kt = kt, scales = scales }, Joint)
end

--- What is under a millionth of the stuck stiffness is taken for rounding.
---@param stuck number
---@param slipped number
---@return number
local function softening(stuck, slipped)
  return stuck - slipped > 1e-6 * math.abs(stuck) and stuck - slipped or 0
end

--- A whole joint on the lowest `modes` S-CC shapes of a superelement (Singh, Allen and Kuether, sections 2.2 and 2.4).
--- Its coordinates are the modal and active ones, then the shapes. A shape's slipped stiffness is what the slipped
--- structure offers to the load that holds the stuck one in that shape.
---@param m abut.model a superelement, at rest under its preload
---@param options {modes: integer}
---@return abut.whole_joint
function abut.joints.scc(m, options)
  local where = "abut.joints.scc"
  local boundary = Boundary.of(abut.expect(where, "the model", m, "model"))
  local count = abut.options(where, options, { modes = "count" }).modes
  local stuck, slipped = abut.joints.stiffness(m)
  local K = boundary:condense(stuck)
  local M = boundary:condense(m:mass())
  if count > M:size() then
    abut.fail(where, ("modes is %d, but the interface has %d DOFs"):format(count, M:size()))
  end
  local shapes = abut.eigs(K, M, { count = count })
  local loads = M * shapes.shapes
  local function flexibilities(stiffness)
    return loads:inner(Boundary.deflect(stiffness, M, loads)):diagonal()
  end
  local held = flexibilities(K)
  local loose = flexibilities(boundary:condense(slipped))
  local rounding = 1e-12 * K:norm() / M:norm()
  local kt = shapes.omega:map(function(omega, i)
    return omega ^ 2 > rounding and omega ^ 2 * softening(1, held[i] / loose[i]) or 0
  end)
  local linear = abut.reduce(core.unlinked(m, stuck), boundary:basis(shapes.shapes))
  local B = abut.eye(linear:size()):sub(abut.range(linear:size() - count + 1, linear:size()), nil)
  return whole_joint(
    with_springs(linear, B, -kt),
    B,
    kt,
    kt:map(function()
      return 1
    end)
  )
end

--- A whole joint between the spiders of `pairs` of patches, `{ {first, second}, ... }`. It has a shape for each pair
--- and each of the `directions` in which it can slip: 1 to 3 along x, y and z, and 4 to 6 about them. Each `kt` is
--- what sticking adds to the structure's stiffness against that relative motion, with the others held.
---@param m abut.model at rest under its preload
---@param options {pairs: abut.patch[][], directions: integer[]}
---@return abut.whole_joint
function abut.joints.spidered(m, options)
  local where, rows = "abut.joints.spidered", {}
  abut.expect(where, "the model", m, "model")
  local o = abut.options(where, options, { pairs = "patch[][]", directions = "count[]" })
  if #o.pairs == 0 or #o.directions == 0 or math.max(table.unpack(o.directions)) > 6 then
    abut.fail(where, "give at least one pair, and directions from 1 to 6")
  end
  for i, pair in ipairs(o.pairs) do
    if #pair ~= 2 or pair[1].loads:size() ~= m:size() or pair[2].loads:size() ~= m:size() then
      abut.fail(where, ("pair %d must be two patches of this model"):format(i))
    end
    rows[i] = (pair[1].spider - pair[2].spider):sub(o.directions, nil)
  end
  local B, stuck, slipped = abut.vcat(rows), abut.joints.stiffness(m)
  local function stiffnesses(K)
    local flexibility = B * Boundary.deflect(K, m:mass(), B:t():dense())
    return flexibility:solve(abut.eye((B:size()))):diagonal()
  end
  local loose = stiffnesses(slipped)
  local kt = stiffnesses(stuck):map(function(held, i)
    return softening(held, loose[i])
  end)
  return whole_joint(core.unlinked(m, slipped), B, kt, kt:map(math.sqrt))
end

--- The model with an Iwan link, in the set `joint`, on each of these `shapes`: by default on all that slipping softens.
--- The rest stay stuck. Each parameter is one number, or a list with one for each link; `kt` is the joint's own unless
--- it is given.
---@param options {fs: number|number[], chi: number|number[], beta: number|number[], kt: number|number[]|nil,
---  shapes: integer[]?}
---@return abut.model
function Joint:iwan(options)
  local where, numbers = "whole_joint:iwan", "number|number[]"
  local o = abut.options(where, options, {
    fs = numbers,
    chi = numbers,
    beta = numbers,
    kt = numbers .. "?",
    shapes = "count[]?",
  })
  local shapes = o.shapes or {}
  local springs = self.kt:totable()
  local laws = {}
  local linked = {}
  for i, kt in ipairs(o.shapes and {} or springs) do
    if kt > 0 then
      shapes[#shapes + 1] = i
    end
  end
  if #shapes == 0 then
    abut.fail(where, "there is no shape to put a link on")
  end
  for i, shape in ipairs(shapes) do
    if not springs[shape] then
      abut.fail(where, ("there is no shape %d among %d"):format(shape, #springs))
    end
    if linked[shape] then
      abut.fail(where, ("shape %d is listed twice"):format(shape))
    end
    if springs[shape] == 0 and not o.kt then
      abut.fail(where, ("slipping does not soften shape %d"):format(shape))
    end
    local function parameter(key)
      if type(o[key]) ~= "table" then
        return o[key]
      end
      if #o[key] ~= #shapes then
        abut.fail(where, ("%s has %d values, for %d links"):format(key, #o[key], #shapes))
      end
      return o[key][i]
    end
    laws[i] = abut.law.iwan {
      fs = parameter "fs",
      kt = parameter "kt" or springs[shape],
      chi = parameter "chi",
      beta = parameter "beta",
    }
    springs[shape] = 0
    linked[shape] = true
  end
  local m = with_springs(self.slipped, self.B, abut.vector(springs))
  return m:link { name = "joint", B = self.B:sub(shapes, nil), law = laws }
end

--- The shapes, from the one that a `mode` of the stuck model uses most. `use` is a shape's coordinate in the mode,
--- against the largest (Singh, Allen and Kuether, figure 9). `energy` is the share of the mode's strain energy in that
--- shape's `kt`, which is all that slip there can dissipate.
---@param options {mode: integer}
---@return abut.rows
function Joint:rank(options)
  local mode = abut.options("whole_joint:rank", options, { mode = "count" }).mode
  local rows = {}
  at_most("whole_joint:rank", "mode", mode, self.stuck:size())
  local modes = self.stuck:modes { count = mode }
  local q = self.B * modes.shapes:col(mode)
  local use = abut.diag(self.scales) * q
  local stiffness = math.max(modes.omega[mode] ^ 2, 1e-300)
  for i = 1, #q do
    rows[i] = {
      shape = i,
      use = math.abs(use[i]) / math.max(use:peak(), 1e-300),
      energy = self.kt[i] * q[i] ^ 2 / stiffness,
    }
  end
  table.sort(rows, function(a, b)
    return a.use > b.use or a.use == b.use and a.shape < b.shape
  end)
  return abut.rows(rows, { "shape", "use", "energy" })
end

---@return string
function Joint:__tostring()
  return ("whole joint of %d shapes, in %d DOFs"):format(#self.kt, self.slipped:size())
end
