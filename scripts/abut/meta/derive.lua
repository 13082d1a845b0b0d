---@meta
-- What luabind/model/derive.c defines.
-- luacheck: no unused

---@class abut
local abut = {}

---@class abut.model
local Model = {}

--- A model that can be added to without changing this one.
---@return abut.model
function Model:copy() end

--- A new model with this damping added.
---@param damping abut.matrix|abut.damping a matrix, or what a function of `abut.damping` returns
---@return abut.model
function Model:damped(damping) end

--- The model in the coordinates q of u = u0 + T q, about its state of rest. Its links, loads and
--- outputs keep their names. Dependent columns of T are dropped.
---@param m abut.model
---@param T abut.matrix_like a column for each new coordinate
---@return abut.model
function abut.reduce(m, T) end

---@class abut.craig_bampton_options
---@field modes? integer how many fixed-interface modes
---@field below? number or all below this frequency, in Hz
---@field keep? abut.dofs to keep as well

--- A superelement: fixed-interface modes, then each DOF that a link, a point load or an output names.
---@param m abut.model
---@param options abut.craig_bampton_options
---@return abut.model
function abut.craig_bampton(m, options) end

--- Static condensation onto the DOFs that a link, a point load or an output names, and those in `keep`.
---@param m abut.model
---@param options? {keep: abut.dofs?}
---@return abut.model
function abut.guyan(m, options) end

---@class abut.preload_options
---@field loads? table a list of names, or name = factor. A bolt's name, or its load's, brings it to that share of
---  its `tension`
---@field method? "newton"|"dynamic" Newton's by default
---@field steps? integer Newton's load steps, each cut further if need be; 4
---@field duration? number of the dynamic method's damped transient
---@field damping? number its damping, as a multiple of M; 40 / duration

--- A new model, at rest under these loads, which stay on. If nothing supports it, its inertia balances them.
---@param m abut.model
---@param options? abut.preload_options
---@return abut.model
function abut.preload(m, options) end
