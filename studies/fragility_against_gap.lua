-- What a wider moat buys the Buffalo frame of Hughes (2020), section 3.3: its fragility at each gap by
-- incremental dynamic analysis, and the smallest gap at which nine records in ten keep drift below 2%.
local abut = require "abut"
local args = abut.args { { "records", help = "their folder; by default, generated pulses", read = abut.read_motions } }
local motions = args.records or abut.pulse_motions { count = 14 }
local period = 1.8 -- the pendulum's
local limits = { drift_ratio = 0.02 }
local function building(gap)
  return abut.models.moment_frame {
    isolator = abut.law.friction_pendulum { weight = 22800 * abut.g, radius = 0.81, mu = 0.08, yield = 5e-4 },
    moat = { gap = gap, mass = 180, k = 1.8e7, damping = 0.4, contact = abut.law.hertzdamp { kh = 1.2e10, e = 0.7 } },
  }
end

local intensities = (0.12 * abut.g * abut.logspace(1.15, 1.15 ^ 14, 14)):totable()
local fragility = { xlabel = "pseudo-acceleration at 1.8 s (g)", ylabel = "probability of drift over 2%" }
fragility.title = "shaded: 90% intervals"
for _, gap in ipairs { 0.1, 0.15, 0.2 } do
  local rows = abut.ida {
    model = building(gap), motions = motions, intensities = intensities, period = period,
    transient = { stop = limits }, out = ("out/ida_%g.csv"):format(gap),
  }
  local fitted, fit = pcall(abut.fragility, rows, { failed = "stopped", cluster = "record" })
  print(("gap %g m, in m/s²: %s"):format(gap, fit))
  local curve = { x = {}, y = {}, low = {}, high = {}, label = ("gap %g cm"):format(100 * gap) }
  for i = 1, fitted and 100 or 0 do
    curve.x[i] = i / 100
    curve.y[i], curve.low[i], curve.high[i] = fit:at(curve.x[i] * abut.g)
  end
  table.insert(fragility, curve)
end

local scaled = {}
for i, motion in ipairs(motions) do
  scaled[i] = abut.scale_to_spectrum(motion, { periods = { period }, psa = { 0.3 * abut.g } })
end
local found = abut.smallest_gap {
  model = building, motions = scaled, gaps = abut.linspace(0.03, 0.3, 10):totable(), tolerance = 0.005,
  limits = limits, probability = 0.1, transient = { stop = { drift_ratio = 0.05 } },
}
found.gaps:write "out/smallest_gap.csv"
print(found.gap and ("smallest gap at 0.3 g: %.3f m"):format(found.gap) or "no gap that was tried is enough")

local shares = found.gaps:with_units { gap = "m" }:plot {
  x = "gap", y = { { "impact", "failure" } }, limits = { failure = { 0.1, "target" } }, title = "scaled to 0.3 g",
  labels = { impact = "share of records with impact", failure = "share of records with drift over 2%" },
}
abut.plot { panels = { fragility, shares }, yrange = { 0, 1 }, out = "out/fragility_against_gap.png" }
