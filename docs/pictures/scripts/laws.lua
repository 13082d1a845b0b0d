-- Each law's loop, traced from the law itself.
local abut = require "abut"
local law = abut.law
local STEPS = 160 -- in a cycle

-- Sine cycles of one second each, with these amplitudes.
local function cycles(...)
  local path = {}
  for _, amplitude in ipairs { ... } do
    for step = 0, STEPS - 1 do
      table.insert(path, amplitude * math.sin(2 * math.pi * step / STEPS))
    end
  end
  return abut.vector(path)
end

local function traced(driven, deformations)
  return (law.trace(driven, deformations, { dt = 1 / STEPS }))
end

local function panel(title, x, y, xlabel, ylabel)
  return { { x = x, y = y }, title = title, xlabel = xlabel, ylabel = ylabel }
end

-- A length, and its unit: millimetres, or centimetres for a bearing's travel.
local function scaled(path)
  if path:peak() > 0.1 then
    return 100 * path, "(cm)"
  end
  return 1e3 * path, "(mm)"
end

local function loop(driven, path)
  local x, unit = scaled(path)
  return panel(driven.name, x, traced(driven, path) / 1e3, "deformation " .. unit, "force (kN)")
end

-- A link of three components is pressed, and then sheared along its second.
local function shear(driven, pressed, path)
  local count = #path + 1
  local along = abut.vcat(abut.zeros(1), path)
  return along, traced(driven, abut.hcat(-pressed * abut.ones(count), along, abut.zeros(count))):col(2)
end

local function shear_loop(driven, pressed, path, title)
  local along, force = shear(driven, pressed, path)
  local x, unit = scaled(along)
  return panel(title or driven.name, x, force / 1e3, "sideways motion " .. unit, "shear (kN)")
end

local function draw(name, panels)
  local rows = math.ceil(#panels / 3)
  abut.plot { panels = panels, columns = 3, width = 960, height = 240 * rows, out = "out/laws_" .. name .. ".png" }
end

local function springs()
  local path = cycles(0.01, 0.02, 0.02)
  local hinge = law.imk { k = 1e7, my = 1e5, theta_p = 0.03, theta_pc = 0.2, lambda_s = 1 }
  local turns = cycles(0.02, 0.04, 0.07, 0.1)
  draw("springs", {
    loop(law.spring { k = 1e6 }, path),
    loop(law.bilinear { k = 1e6, fy = 5e3, hardening = 0.1 }, path),
    loop(law.backfill { k = 1e6, fy = 5e3 }, cycles(0.01, 0.02)),
    panel("imk", turns, traced(hinge, turns) / 1e3, "rotation (rad)", "moment (kN m)"),
    loop(law.leaning_column { weight = 2e5, height = 3 }, path),
  })
end

-- A mass of 128 kg strikes at 0.7 m/s: the overlap is taken as half a sine, of 0.64 mm in 3 ms.
local function impacts()
  local overlap = 6.4e-4 * abut.linspace(0, math.pi, STEPS):sin()
  local given = { kh = 7.4e9, e = 0.7, mass = 128, indentation = 6.4e-4 }
  local laws = { law.hertz { kh = given.kh } }
  for _, name in ipairs(law.impact_names) do
    table.insert(laws, law.impact(name, given))
  end
  local panels = {}
  for i, contact in ipairs(laws) do
    local push = -law.trace(contact, -overlap, { dt = 3e-3 / STEPS })
    local title = contact.name == "linear" and "linear, penalty" or contact.name
    panels[i] = panel(title, 1e3 * overlap, push / 1e3, "overlap (mm)", "push (kN)")
    panels[i].xrange = { 0, 0.8 }
    panels[i].yrange = { 0, 140 }
  end
  draw("impact", panels)
end

local function friction()
  local path = cycles(0.001, 0.002, 0.002)
  local summits = law.greenwood_williamson { E = 210e9, nu = 0.3, density = 5e8, radius = 1e-4, sigma = 1e-6, mu = 0.6 }
  local along, stress = shear(summits, 2e-6, cycles(4e-7, 1.2e-6, 1.2e-6))
  draw("friction", {
    loop(law.jenkins { k = 1e7, fs = 5e3 }, path),
    loop(law.iwan { kt = 1e7, fs = 5e3, chi = -0.5, beta = 0.05 }, cycles(0.0005, 0.001, 0.002, 0.002)),
    shear_loop(law.td3 { kn = 1e7, kt = 1e7, mu = 0.5 }, 0.001, path),
    shear_loop(law.triaxial { kn = 1e7, kt = 1e7 }, 0.001, path),
    shear_loop(law.rough { normal = law.hertz { kh = 4e8 }, kt = 2e7, mu = 0.4 }, 0.001, path, "rough"),
    panel(summits.name, 1e6 * along, stress / 1e6, "sideways motion (µm)", "shear (MPa)"),
  })
end

local function bearings()
  local path = cycles(0.15, 0.3, 0.3)
  local pressed = 1e-3 -- which makes a load of 1 MN
  local lead = { kv = 1e9, k = 5e5, strength = 8e4, yield = 0.012 }
  local sharp = law.rubber_bearing(lead)
  lead.smooth = true
  lead.heating = { diameter = 0.1, height = 0.3, shims = 0.09 }
  local rubber = { a1 = 1e6, a2 = -4e6, a3 = 4e7, b1 = 2e4, b2 = 4e5, b3 = 60, c1 = 4, c2 = 20, c3 = 0.7, c4 = 0.5 }
  local scragging = loop(law.high_damping_rubber(rubber), path)
  rubber.kv = 1e9
  local double = { radii = { 1, 2.1 }, mu = { 0.03, 0.08 }, travel = { 0.25, 0.25 }, yield = 1e-3, kv = 1e9 }
  local triple = { radii = { 0.35, 2.1, 2.1 }, mu = { 0.02, 0.06, 0.1 }, travel = { 0.08, 0.25, 0.25 } }
  triple.yield, triple.kv = 1e-3, 1e9
  local varying = { slow = 0.04, fast = 0.09, rate = 5 }
  draw("bearings", {
    loop(law.friction_pendulum { weight = 1e6, radius = 2, mu = 0.08, yield = 1e-3 }, path),
    shear_loop(law.sliding_bearing { kv = 1e9, k = 6e7, mu = varying }, pressed, path, "sliding_bearing, flat"),
    shear_loop(law.double_pendulum(double), pressed, path, "double_pendulum"),
    shear_loop(law.triple_pendulum(triple), pressed, cycles(0.2, 0.62, 0.62), "triple_pendulum"),
    shear_loop(sharp, pressed, path),
    shear_loop(law.rubber_bearing(lead), pressed, path, "the same, smooth and heating"),
    scragging,
    shear_loop(law.high_damping_bearing(rubber), pressed, path),
  })
end

local function dampers()
  local path = cycles(0.1, 0.1)
  draw("dampers", {
    loop(law.dashpot { c = 2.5e5 }, path),
    loop(law.oil_damper { c = 2.5e5, relief = 1e5, ratio = 0.1 }, path),
    loop(law.viscous_damper { c = 2.5e5, exponent = 0.4, k = 2e7 }, path),
  })
end

-- One strain changes, and the other five are held at zero. Without Poisson's effect that is a bar.
local function materials()
  local function curve(title, material, component, strain)
    local strains = abut.zeros(#strain, 6):map(function(_, i, j)
      return j == component and strain[i] or 0
    end)
    local stress = law.trace(material, strains):col(component)
    return panel(title, 1e3 * strain, stress / 1e6, "strain (mm/m)", "stress (MPa)")
  end
  local function through(corners)
    return abut.interpolate(abut.range(1, #corners), corners, abut.linspace(1, #corners, STEPS * (#corners - 1) + 1))
  end
  local steel = law.j2 { E = 200e9, nu = 0.3, fy = 345e6, kinematic = 4e9 }
  local concrete = law.concrete { E = 27e9, nu = 0, fc = 40e6, ft = 3e6, fracture_energy = 140, length = 0.1 }
  draw("materials", {
    curve("j2, in shear", steel, 4, cycles(0.01, 0.02, 0.02)),
    curve("concrete, pulled", concrete, 1, through { 0, 3e-4, 0, 7e-4, 0, 15e-4 }),
    curve("concrete, crushed", concrete, 1, -through { 0, 0.004, 0.0015, 0.009, 0.0045, 0.02 }),
  })
end

springs()
impacts()
friction()
bearings()
dampers()
materials()
