---@meta
-- The constructors that luabind/model/law.c makes for the kernel's laws, and luabind/model/custom.c.
-- luacheck: no unused

---@class abut
local abut = {}

--- The force in a link, from its deformation u[first] − u[second] + gap. A contact is closed while that
--- is negative, and its overlap δ is the magnitude. A law's parameters can be read as its fields.
---@class abut.law
---@field name string
---@field components integer such as 1, or 3 for a normal and two tangents
---@field contact boolean whether it acts only while closed
---@field gauge? string what it reports besides its force, such as "temperature"

abut.law = {}

--- A linear spring, in tension and compression.
---@param parameters {k: number}
---@return abut.law
function abut.law.spring(parameters) end

--- A linear dashpot.
---@param parameters {c: number}
---@return abut.law
function abut.law.dashpot(parameters) end

--- Yields at the force `fy`, and hardens kinematically with the slope `hardening` times `k`.
---@param parameters {k: number, fy: number, hardening: number?} `hardening` is 0 by default
---@return abut.law
function abut.law.bilinear(parameters) end

--- A spring weight/radius beside a friction force mu·weight, which is reached at the displacement `yield`.
---@param parameters {weight: number, radius: number, mu: number, yield: number}
---@return abut.law
function abut.law.friction_pendulum(parameters) end

--- A fluid damper, c·|v|^exponent, alone or in series with the spring `k` of its brace.
---@param parameters {c: number, exponent: number, k: number?, min_velocity: number?} without a brace, and with an
---  exponent under 1, it turns linear below `min_velocity`, 0.001
---@return abut.law
function abut.law.viscous_damper(parameters) end

--- A spring in series with a slider that slips at the force `fs`.
---@param parameters {k: number, fs: number}
---@return abut.law
function abut.law.jenkins(parameters) end

--- The four-parameter Iwan joint (Segalman 2005): a continuum of springs on sliders.
---@param parameters {fs: number, kt: number, chi: number, beta: number} the force of macroslip, the
---  stiffness when stuck, the exponent in loss ∝ force^(3 + chi), and the stiffness that is lost at macroslip,
---  against that lost before it
---@return abut.law
function abut.law.iwan(parameters) end

--- Elastic contact, k·δ, under the name that it has among the impact laws.
---@param parameters {k: number}
---@return abut.law
function abut.law.linear(parameters) end

--- Frictionless penalty contact, k·δ.
---@param parameters {k: number}
---@return abut.law
function abut.law.penalty(parameters) end

--- Hertz contact, kh·δ^1.5.
---@param parameters {kh: number}
---@return abut.law
function abut.law.hertz(parameters) end

--- Linear contact, with the dashpot that gives the restitution `e` to the effective `mass`.
---@param parameters {k: number, e: number, mass: number, tension: boolean?} `tension` lets it pull
---@return abut.law
function abut.law.kelvin_voigt(parameters) end

--- Hertz contact, damped on approach only, for the restitution `e` of the effective `mass`.
---@param parameters {kh: number, e: number, mass: number}
---@return abut.law
function abut.law.jankowski(parameters) end

--- kh·δ^1.5·(1 + 1.6 (1 − e)/e · v/v0), where v is the rate of overlap and v0 its value at closing.
---@param parameters {kh: number, e: number, min_velocity: number?, tension: boolean?} v0 is at least
---  `min_velocity`, 0.01; `tension` lets it pull
---@return abut.law
function abut.law.hertzdamp(parameters) end

--- Bilinear contact: the slope k1, held between k2·δ and k2·δ + (k1 − k2)·yield.
---@param parameters {k1: number, k2: number, yield: number}
---@return abut.law
function abut.law.muthukumar(parameters) end

--- Penalty contact with two tangential springs that never slip. Its links are {normal, t1, t2}.
---@param parameters {kn: number, kt: number}
---@return abut.law
function abut.law.triaxial(parameters) end

--- Penalty contact with two tangential springs on a Coulomb slider. Its links are {normal, t1, t2}.
---@param parameters {kn: number, kt: number, mu: number}
---@return abut.law
function abut.law.td3(parameters) end

--- With several components, `deformation`, `rate` and the force are lists.
---@class abut.custom_law
---@field force fun(deformation: number|number[], rate: number|number[], memory: number[]): number|number[] it may
---  change `memory`
---@field energy? fun(deformation: number|number[], rate: number|number[], memory: number[]): number what the link
---  stores; without it, all work counts as lost
---@field rates? fun(deformation: number|number[], rate: number|number[], memory: number[]): number[] the rates in time
---  of `memory[1]` and so on, which the solver integrates; at most 32
---@field vary? function takes the arguments of `force` and a small change in each. It returns the change in the
---  force, and turns the last into the change in the new memory. Without it, differences are taken
---@field components? integer 1 by default
---@field memory? integer how many numbers each link remembers, from zero; at most 1000
---@field contact? boolean acts only while the first component is negative. Opening sets `memory` to zeros
---@field remembers? boolean a contact keeps its memory while open, and its `rates` go on

--- A law written in Lua. Its tangents are found by finite differences.
---@param description abut.custom_law
---@return abut.law
function abut.law.custom(description) end
