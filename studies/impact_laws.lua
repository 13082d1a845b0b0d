-- The five impact laws in one free impact: their curves, and the restitution that each achieves.
-- Repeats figure 3.2 of Hughes (2020) for the concrete wall.
local abut = require "abut"
local kh = abut.law.hertz_stiffness({ E = 28e9, nu = 0.2, volume = 0.17 }, { E = 28e9, nu = 0.2, volume = 0.0688 })
local mass = abut.law.effective_mass(8400, 130)
local indentation = 6.4e-4
local speed = math.sqrt(0.8 * kh * indentation ^ 2.5 / mass) -- at which Hertz's law reaches that indentation

local function strike(case)
  local m = abut.model { M = { { mass } } }
  local law = abut.law.impact(case.law, { kh = kh, e = case.e, mass = mass, indentation = indentation })
  m:link { name = "wall", first = 1, law = law }
  m:output { name = "indentation", dof = 1, scale = -1, unit = "m" }
  m:output { name = "push", link = "wall", scale = -1, unit = "N", label = "force" }
  m:output { name = "velocity", dof = 1, quantity = "velocity" }
  local r = abut.transient(m, { velocity = { -speed }, duration = 8e-3, sample = 1e-5 })
  local rebound = r:history "velocity"[#r.time]
  local curve = r:rows { "indentation", "push" }:filter(function(point) return point.indentation >= 0 end)
  return r:peaks { "push", restitution = rebound / speed, duration = r.impacts[1].duration, curve = curve }
end

local over = { law = abut.law.impact_names, e = { 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1 } }
local rows = abut.sweep { over = over, run = strike, on_error = "stop" }:with_units { duration = "s" }
local usual = rows:filter { e = 0.7 }
print(("kh = %.3g N/m^1.5, %.2f m/s, e = 0.7"):format(kh, speed))
print(usual:select("law", "restitution", "duration", "push"))

local labels = { e = "restitution asked for", restitution = "restitution achieved" }
local curves = usual:flatten "curve":plot { x = "indentation", y = "push", by = "law", style = "path" }
local achieved = rows:plot { x = "e", y = "restitution", by = "law", labels = labels }
abut.plot { panels = { curves, achieved }, out = "out/impact_laws.png" }
print "out/impact_laws.png"
