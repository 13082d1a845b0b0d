---@meta
-- What core/law/friction/greenwood_williamson.c defines.
-- luacheck: no unused

---@class abut
local abut = {}

---@class abut.roughness
---@field E number of the material on both sides
---@field nu number
---@field density number summits per unit of area
---@field radius number of their tips, for the two surfaces together
---@field sigma number the standard deviation of their heights, likewise
---@field mu number
---@field cutoff? number the highest summit, which touches at a gap of zero, in deviations above their mean; 4

--- Rough contact per unit of area: Hertzian summits of Gaussian heights, with Mindlin's tangential compliance and
--- partial slip. Its links are {normal, t1, t2}.
---@param parameters abut.roughness
---@return abut.law
function abut.law.greenwood_williamson(parameters) end
