---@meta
-- The constructors that luabind/model/law.c makes for the laws of buildings.
-- luacheck: no unused

---@class abut
local abut = { law = {} }

---@class abut.imk_parameters
---@field k number elastic stiffness
---@field my number yield moment
---@field theta_p number rotation from yield to the cap
---@field theta_pc number rotation from the cap to where the moment would be zero
---@field cap? number the moment at the cap, over `my`; 1.1
---@field residual? number the least strength, over `my`; 0.4
---@field theta_u? number the rotation at which it breaks; without it, never
---@field lambda_s? number energy capacity over `my`, for the loss of strength; without it, no loss
---@field lambda_c? number likewise for the loss of the cap
---@field lambda_k? number likewise for the loss of stiffness
---@field exponent? number of those losses; 1
---@field opensees? boolean follows the rules of OpenSees' IMKBilin, which regains strength after the cap

--- The modified Ibarra-Medina-Krawinkler hinge: a bilinear loop that caps, softens and deteriorates.
---@param parameters abut.imk_parameters
---@return abut.law
function abut.law.imk(parameters) end

--- P-delta: the force −weight·drift/height, until a drift of `height`, at which the fallen storey is caught.
---@param parameters {weight: number, height: number}
---@return abut.law
function abut.law.leaning_column(parameters) end

--- A dashpot whose valve opens at the force `relief`, beyond which its coefficient is `ratio` (0) times `c`.
---@param parameters {c: number, relief: number?, ratio: number?}
---@return abut.law
function abut.law.oil_damper(parameters) end

--- Soil that resists compression up to the force `fy`, and stays where it has been pushed.
---@param parameters {k: number, fy: number}
---@return abut.law
function abut.law.backfill(parameters) end
