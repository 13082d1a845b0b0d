-- Values for the symbols in the tables of docs/guide/opensees.md, by the name of OpenSees' command.
local oscillator = require "support.oscillator"

local kv, W = oscillator.kv, oscillator.weight
local e, mEff, gap = 0.7, 1000, -0.02
local AXES = "0 0 1 1 0 0"
local MATERIALS = "-P 1 -T 2 -My 2 -Mz 2 -orient " .. AXES

local function frictions(...)
  local lines = {}
  for tag, mu in ipairs { ... } do
    lines[tag] = ("frictionModel Coulomb %d %g"):format(tag, mu)
  end
  return table.concat(lines, "\n")
end

local function slider(symbols)
  symbols.kv, symbols.W, symbols["…"] = kv, W, MATERIALS .. " -iter 25 1e-4"
  symbols.mu, symbols.friction, symbols.frictions = 0.06, 1, frictions(0.06)
  return symbols
end

local kelvin_voigt_ratio = -math.log(e) / math.sqrt(math.pi ^ 2 + math.log(e) ^ 2)
local jankowski_ratio = 4.5 * math.sqrt(5) * (1 - e ^ 2) / (e * (e * (9 * math.pi - 16) + 16))
local rubber_area = math.pi / 4 * (0.6 ^ 2 - 0.1 ^ 2)

return {
  Newmark = { gamma = 0.6, beta = 0.3025 },
  HHT_TP = { alpha = 0.8 },
  HHTGeneralized_TP = { rhoInf = 0.7 },

  Elastic = { E = 2e4 },
  Viscous = { C = 1500, alpha = 0.6 },
  ViscousDamper = { K = 1e5, C = 1500, alpha = 0.4 },
  ElasticPP = { E = 2e5, epsyP = 0.003 },
  Steel01 = { Fy = 600, E0 = 2e5, b = 0.05 },
  IMKBilin = {
    Ke = 2e5,
    Fy = 600,
    FmaxFy = 1.1,
    FresFy = 0.4,
    dp = 0.02,
    dpc = 0.15,
    du = 0.4,
    LamS = 2,
    LamC = 3,
    LamK = 4,
    c = 1,
  },
  ENT = { E = 1e5 },
  ElasticPPGap = { E = 1e6, Fy = -2e3, gap = gap },
  ViscoelasticGap = { K = 1e7, C = 2 * kelvin_voigt_ratio * math.sqrt(1e7 * mEff), e = e, mEff = mEff, gap = gap },
  Hertzdamp = { Kh = 2e8, xiNorm = 0.7, gap = gap },
  JankowskiImpact = { Kh = 2e8, xi = jankowski_ratio, e = e, mEff = mEff, gap = gap },
  ImpactMaterial = { K1 = 3e6, K2 = 8e5, Delta_y = -1e-3, gap = gap },

  flatSliderBearing = slider { kInit = 6e7 },
  singleFPBearing = slider { kInit = 6e7, Reff = 6 },
  TripleFrictionPendulum = {
    kv = kv,
    W = W,
    ["…"] = "1 2 2 2",
    uy = 1e-3,
    kvt = 1,
    minFv = 1,
    tol = 1e-10,
    L1 = 0.35,
    L2 = 2.1,
    L3 = 2.1,
    d1 = 0.08,
    d2 = 0.15,
    d3 = 0.15,
    mu1 = 0.02,
    mu2 = 0.06,
    mu3 = 0.1,
    friction1 = 1,
    friction2 = 2,
    friction3 = 3,
    frictions = frictions(0.02, 0.06, 0.1),
  },
  elastomericBearingPlasticity = { kv = kv, ["…"] = MATERIALS, kInit = 7e6, qd = 8e4, alpha1 = 0.1 },
  LeadRubberX = {
    kv = kv,
    ["…"] = AXES .. " 10 0.5 1 0.5 0 0 0 11200 130 50 1.41e-5",
    Fy = 9e4,
    alpha = 0.1,
    G = 5e5,
    Kbulk = 2e9,
    D1 = 0.1,
    D2 = 0.6,
    ts = 0.003,
    tr = 0.01,
    n = 20,
    kd = 5e5 * rubber_area / (20 * 0.01),
  },
  HDR = {
    straight = true, -- on a curved path the two laws differ by design
    kv = kv,
    ["…"] = AXES,
    G = 8e5,
    Kbulk = 2e9,
    D1 = 0,
    D2 = 2,
    ts = 0.003,
    tr = 0.01,
    n = 20,
    a1 = 1e6,
    a2 = -4e6,
    a3 = 4e7,
    b1 = 2e4,
    b2 = 4e5,
    b3 = 60,
    c1 = 4,
    c2 = 20,
    c3 = 0.7,
    c4 = 0.5,
  },

  Coulomb = { mu = 0.08 },
  VelDependent = { muSlow = 0.04, muFast = 0.09, transRate = 25 },
  VelPressureDep = { muSlow = 0.04, muFast0 = 0.12, A = 0.03, deltaMu = 0.05, alpha = 2e-8, transRate = 20 },
}
