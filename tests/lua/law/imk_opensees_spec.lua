-- The hinge by OpenSees' rules. The figures are those of IMKBilin in OpenSees 3.8.0, at 40,000 steps a leg.
local abut, support = require "abut", require "support"
local law, near = abut.law, support.near

local TURNS = { 0.03, -0.03, 0.1, -0.06, 0.05, -0.08, 0.15, 0.1, -0.02, 0.06 }

local function hinge(more)
  local d = { k = 1e4, my = 100, theta_p = 0.04, theta_pc = 0.2, opensees = true }
  for key, value in pairs(more) do d[key] = value end
  return law.imk(d)
end

local function moments_at_turns(driven)
  local path, ends = {}, {}
  for i, to in ipairs(TURNS) do
    local from = TURNS[i - 1] or 0
    for step = 1, 500 do path[#path + 1] = from + (to - from) * step / 500 end
    ends[i] = #path
  end
  return law.trace(driven, path):sub(ends, nil)
end

describe("imk with opensees = true", function()
  it("regains its cap at smaller rotations, where the default form does not", function()
    near(moments_at_turns(hinge {}), { 105, -105, 82.5, -104.5, 110, -93.5, 55, -72.5, -102.5, 104.5 }, 1e-4)
    near(moments_at_turns(hinge { opensees = false })[5], 82.5, 1e-12)
  end)

  it("loses strength, cap and stiffness as OpenSees does", function()
    local worn = hinge { lambda_s = 1.5, lambda_c = 1, lambda_k = 2 }
    near(moments_at_turns(worn), { 105, -103.62, 79.342, -89.542, 87.829, -70.612, 40, -52.344, -61.795, 48.792 }, 1e-4)
  end)

  it("breaks on one side only", function()
    local brittle = hinge { theta_u = 0.11, residual = 0.2, lambda_s = 2, lambda_c = 2 }
    near(moments_at_turns(brittle), { 105, -103.97, 81.129, -97.867, 100.13, -83.996, 0, -20, -20, 0 }, 1e-4)
  end)

  it("gives the adaptive method its corners, through to fracture", function()
    local m = abut.model { M = { { 30 } }, C = { { 10 } }, K = { { 100 } } }:ground { { 1 } }
    m:link { name = "hinge", first = 1, law = hinge { theta_u = 0.2, lambda_s = 2, lambda_c = 2, lambda_k = 2 } }
    m:output { name = "rotation", dof = 1 }
    local ground = abut.pulse_motion { velocity = 1.5, period = 1.5, duration = 10, dt = 0.01 }
    local located = abut.transient(m, { ground = ground, method = "adaptive" })
    local stepped = abut.transient(m, { ground = ground, method = "chung_lee", dt = 1e-4 })
    support.below(0.2, located:peak "rotation", "theta_u")
    near(located:history "rotation", stepped:history "rotation", 1e-3)
    support.below(located.energy.error, 1e-6, "the energy error")
  end)

  it("does not share a link set with the default form", function()
    local m = abut.model { M = abut.eye(2) }
    local mixed = { hinge {}, hinge { opensees = false } }
    support.fails("all have opensees = true, or none", m.link, m, { name = "hinges", first = { 1, 2 }, law = mixed })
  end)
end)
