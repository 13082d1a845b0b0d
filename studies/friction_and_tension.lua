-- The energy that a tapped joint loses, over its friction coefficient and bolt tension, from one compressed model.
-- The joint is the S4 beam of Hughes (2020, section 7.4).
local abut = require "abut"
local args = abut.args { { "pad", default = 12, kind = "count", help = "cells along a pad" },
                         { "width", default = 8, kind = "count", help = "cells across it" } }
local function td3(mu) return abut.law.td3 { kn = 4.7e9, kt = 3e9, mu = mu } end
local beam = abut.models.s4_beam { mesh = { pad = args.pad, width = args.width, span = 12, depth = 1 }, law = td3(0.6) }
beam = abut.preload(beam, { loads = { "bolts" } }):damped(abut.damping.rayleigh { beta = 3e-6 })
local pulse = abut.signal.haversine { amplitude = 250, duration = 1e-3 }
local tap = { loads = { tap = pulse }, duration = 5e-3, sample = 2e-5, method = "generalized_alpha", dt = 2e-5 }

local function variant(mu, tension) -- the bolts hold 21.2 kN already
  return function(m) return abut.preload(m:with_law("joint", td3(mu)), { loads = { bolts = tension / 21.2 - 1 } }) end
end
local function loss(m) return abut.transient(m, tap):peak "joint.dissipation" end

local corners = { variant(0.3, 15), variant(0.3, 27), variant(0.9, 15), variant(0.9, 27) }
local small, report = abut.compress(beam, { train = tap, amplitudes = { 1 }, variants = corners })
print(("%d DOFs and %d links, built in %.1f s"):format(report.dofs, report.links.joint, report.seconds))

local rows = abut.sweep {
  over = { mu = { 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9 }, tension = { 15, 18, 21, 24, 27 } },
  run = function(case) return { loss = loss(variant(case.mu, case.tension)(small)) } end,
}
local between = variant(0.6, 15)
local miss = loss(between(small)) / loss(between(beam)) - 1
print(("against a full run, between the corners: %+.1f%%"):format(100 * miss))
rows = rows:with_units { loss = "J", tension = "kN" }:with_labels { mu = "friction coefficient" }
rows:write "out/friction_and_tension.csv"
rows:plot { x = "mu", y = "loss", by = "tension", out = "out/friction_and_tension.png" }
