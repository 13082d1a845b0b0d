-- The five impact laws in one free impact: their curves, and the restitution that each achieves.
-- Repeats figure 3.2 of Hughes (2020) for the concrete wall.
local abut = require "abut"

local kh = abut.law.hertz_stiffness({ E = 28e9, nu = 0.2, volume = 0.17 }, { E = 28e9, nu = 0.2, volume = 0.0688 })
local mass, indentation = abut.law.effective_mass(8400, 130), 6.4e-4
local speed = math.sqrt(0.8 * kh * indentation ^ 2.5 / mass) -- at which Hertz's law reaches that indentation

local function strike(name, e)
  local m = abut.model { M = { { mass } } }
  local law = abut.law.impact(name, { kh = kh, e = e, mass = mass, indentation = indentation })
  m:link { name = "wall", first = 1, law = law }
  m:output { name = "u", dof = 1 }
  m:output { name = "v", dof = 1, quantity = "velocity" }
  local r = abut.transient(m, { velocity = { -speed }, duration = 8e-3, sample = 1e-5 })
  return r, r:history "v"[#r.time] / speed
end

local curves = { xlabel = "indentation (mm)", ylabel = "force (kN)", xrange = { 0, 0.7 } }
local achieved = { xlabel = "restitution asked for", ylabel = "restitution achieved", yrange = { 0.2, 1.05 } }
local asked, rows = { 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1 }, {}
for i, name in ipairs(abut.law.impact_names) do
  local r, e = strike(name, 0.7)
  curves[i] = { x = -1e3 * r:history "u", y = r:history "wall.force" / -1e3, label = name }
  achieved[i] = { x = asked, y = {}, label = name, style = "linespoints" }
  for k, wanted in ipairs(asked) do achieved[i].y[k] = select(2, strike(name, wanted)) end
  rows[i] = { law = name, restitution = e, force = r.impacts[1].force, duration = r.impacts[1].duration }
end

print(("kh = %.3g N/m^1.5, %.2f m/s, e = 0.7"):format(kh, speed))
print(abut.rows(rows, { "law", "restitution" }))
abut.plot { panels = { curves, achieved }, out = "out/impact_laws.png" }
print "out/impact_laws.png"
