---@meta
-- The constructors that luabind/model/law.c makes for core/law/device/high_damping_rubber.c.
-- luacheck: no unused

---@class abut
local abut = {}

--- Named as by Grant, Fenves and Whittaker (2004). u is the travel.
---@class abut.high_damping_parameters
---@field a1 number the elastic force of fresh rubber is a1·u + a2·u³ + a3·u⁵
---@field a2? number 0; it may be negative
---@field a3? number 0
---@field b1 number the hysteretic force tends to b1 + b2·u²
---@field b2? number 0
---@field b3 number the rate at which it does, per unit of distance moved
---@field c1? number scragging scales the elastic force by exp(−c1·Ds³), where Ds is the deepest unloading; 0
---@field c2? number and b2 by exp(−c2·Ds³); 0
---@field c3? number Mullins' effect scales it by c3 + (1 − c3)·exp(−c4·Dm³), where Dm sums all unloading; 1
---@field c4? number 0
---@field c? number a dashpot in shear; 0

--- High-damping rubber along a line. It stays softer once stretched, and stiffens at large strain.
---@param parameters abut.high_damping_parameters
---@return abut.law
function abut.law.high_damping_rubber(parameters) end

---@class abut.high_damping_bearing: abut.high_damping_parameters
---@field kv number the vertical stiffness, in tension too
---@field cv? number a vertical dashpot; 0

--- That rubber in two coupled directions, on a vertical spring. Its links are {vertical, x, y}.
---@param parameters abut.high_damping_bearing
---@return abut.law
function abut.law.high_damping_bearing(parameters) end
