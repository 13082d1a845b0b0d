---@meta
-- What core/law/material/ and luabind/solve/static.c define.
-- luacheck: no unused

---@class abut
local abut = {}

--- Von Mises plasticity. It takes the strains xx, yy, zz, xy, yz and zx, with changes of angle for shears, and gives
--- the stresses. `isotropic` and `kinematic` are linear plastic moduli: with H their sum, a bar's slope after yield
--- is E H / (E + H). A set NAME of these reports its greatest equivalent plastic strain as `NAME.plastic_strain`.
---@param parameters {E: number, nu: number, fy: number, isotropic: number?, kinematic: number?}
---@return abut.law
function abut.law.j2(parameters) end

---@class abut.concrete
---@field E number
---@field nu number
---@field fc number the strength in compression, as a positive number
---@field ft number that in tension
---@field fracture_energy number per area of a crack
---@field length number the width of the band over which a crack is smeared
---@field crushing_energy? number per area, past the peak in compression; 250 times the fracture energy

--- Concrete that cracks, closes its cracks, and crushes. Its strains are those of `abut.law.j2`. A set NAME of these
--- reports its greatest damage, from 0 to 1, as `NAME.damage`.
---@param parameters abut.concrete
---@return abut.law
function abut.law.concrete(parameters) end

---@class abut.static_options
---@field loads? table<string, abut.signal|abut.motion> the signal that scales each load
---@field enforce? table<string, {dofs: abut.dofs, displacement: abut.signal|abut.motion}> each gives NAME.reaction
---@field duration? number by default, to the end of the longest record
---@field sample? number by default duration / 100; or with no duration, the finest record's
---@field dt? number the longest step, if that is under `sample`; duration / 50
---@field tolerance? number of a step's error in the links' forces, as a share of them; 0.002
---@field stop? table<string, number> ends the path when an output's magnitude reaches its limit
---@field from? abut.result goes on from the end of that path or transient
---@field states? boolean keeps the whole state at each sample, for `r:states`

--- A path of equilibria, for pushovers and cycles: a transient without inertia or damping, whose time only orders
--- the loading. If it finds no more equilibria, it returns the path so far, and says where and why.
---@param m abut.model
---@param options abut.static_options
---@return abut.result
---@return string? failure which is among the result's warnings too
function abut.static(m, options) end
