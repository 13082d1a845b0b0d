--- A car door in outline, for the study of rattle.
local abut = require "abut"
local at_most = require "abut.util.at_most"
local where = "abut.models.door"

local WIDTH = 0.9
local HEIGHT = 0.6
local FRAME = 0.002
local TRIM = 0.003

--- A shallow barrel, raised by `lift(x, y)`.
local function panel(cells, lift)
  return abut.mesh.plate { size = { WIDTH, HEIGHT }, cells = cells }:mapped(function(x, y)
    return x, y, 0.01 * math.sin(math.pi * y / HEIGHT) + lift(x, y)
  end)
end

local function clip(m, k)
  local frame, trim = {}, {}
  for i = 0, 7 do
    local x = WIDTH * (i % 4) / 3
    local y = HEIGHT * (i // 4)
    for part, dofs in pairs { frame = frame, trim = trim } do
      local at = { of = part, box = { { x - 1e-6, y - 1e-6, -1 }, { x + 1e-6, y + 1e-6, 1 } } }
      local free = m:dofs(at, { "x", "y", "z" })
      for axis = 1, 3 do
        dofs[#dofs + 1] = free[axis] or 0
      end -- where the frame is held, the ground
    end
  end
  m:link { name = "clips", first = trim, second = frame, law = abut.law.spring { k = k } }
end

--- A steel `frame`, 0.9 by 0.6 m and held at its two ends, and a plastic `trim` clipped to it at eight points
--- of its long edges. Their meshes do not match. The clearance of 6 mm narrows to `gap` at an armrest and at a
--- pocket. It is damped by 3% at 20 and at 200 Hz, and has no contact yet.
---@param options? {refine: integer?, gap: number?, clip: number?} `refine` (4; at most 100) gives the frame
---  9 by 6 times as many cells, and the trim 6 by 4; `gap` is 0.5 mm, and a clip's stiffness 2e5 N/m
---@return abut.model
function abut.models.door(options)
  local o = abut.options(where, options, { refine = "count?", gap = "positive?", clip = "positive?" })
  at_most(where, "refine", o.refine, 100)
  local n = o.refine or 4
  local gap = o.gap or 5e-4
  local function clearance(x, y)
    local function dent(x0, y0)
      return math.exp(-((x - x0) / 0.15) ^ 2 - ((y - y0) / 0.1) ^ 2)
    end
    return (FRAME + TRIM) / 2 + 0.006 - (0.006 - gap) * math.max(dent(0.3, 0.3), dent(0.75, 0.15))
  end
  local m = abut.assemble {
    frame = {
      mesh = panel({ 9 * n, 6 * n }, function()
        return 0
      end),
      thickness = FRAME,
      material = { E = 210e9, nu = 0.3, rho = 7850 },
    },
    trim = {
      mesh = panel({ 6 * n, 4 * n }, clearance),
      thickness = TRIM,
      material = { E = 2e9, nu = 0.4, rho = 1000 },
    },
  }
  m:fix "frame.xmin"
  m:fix "frame.xmax"
  clip(m, o.clip or 2e5)
  return m:damped(abut.damping.rayleigh { { 20, 0.03 }, { 200, 0.03 } })
end
