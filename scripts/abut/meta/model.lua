---@meta
-- What luabind/model/model.c and luabind/model/ports.c define.
-- luacheck: no unused

---@class abut
local abut = {}

--- A linear part, link sets, and named loads and outputs. Displacements count from its state of rest.
---@class abut.model
local Model = {}

--- DOFs by number or by name: alone, in a list, or in a list of {normal, t1, t2}.
---@alias abut.dofs integer|string|table

--- A model from its mass, damping and stiffness matrices. Any that is left out is zero.
---@param matrices? {M: abut.matrix_like?, C: abut.matrix_like?, K: abut.matrix_like?}
---@return abut.model
function abut.model(matrices) end

---@class abut.dof_options
---@field name? string stands for it wherever a DOF is asked for
---@field mass? number 0
---@field ground? number|number[] how the ground moves it, in each direction; by default, with the first

--- Adds one DOF.
---@param options? abut.dof_options
---@return integer # its number
function Model:dof(options) end

---@class abut.link_options
---@field name string
---@field law abut.law|abut.law[] one for all links, or one of the same kind for each
---@field first? abut.dofs
---@field second? abut.dofs as many again; 0, or nothing, is the ground
---@field B? abut.matrix the operator itself, with a row for each component of each link
---@field gap? number|number[]|abut.matrix for all links, for each, or for each component; 0
---@field area? number|number[]|abut.matrix scales each link's force; 1

--- Adds a set of links, whose deformations are u[first] − u[second] + gap, or B u + gap.
---@param options abut.link_options
---@return abut.model self
function Model:link(options) end

---@class abut.load_options
---@field name string
---@field dofs? abut.dofs by default all
---@field values number|number[]|abut.matrix the force on each

--- Adds a pattern of forces, for a preload or a signal to scale.
---@param options abut.load_options
---@return abut.model self
function Model:load(options) end

---@class abut.output_options
---@field name string
---@field dof? abut.dofs
---@field original? integer|integer[] DOFs of the model before any reduction, kept or not
---@field weights? abut.matrix rows that multiply the state
---@field original_weights? abut.matrix rows that multiply the DOFs of the model before any reduction
---@field link? string the force in each link of this set
---@field forces? table<string, abut.matrix> for some link sets, rows that multiply their forces; the products are added
---@field relative_to? abut.dofs subtracted from `dof` or `original`
---@field quantity? "displacement"|"velocity"|"acceleration" the first by default; accelerations are total
---@field scale? number|number[] 1
---@field limit? number a run in which the output passes this fails
---@field reason? string what that failure says
---@field resultant? integer each so many values in turn count as one: the root of the sum of their squares
---@field unit? string such as "m", for tables and plots
---@field label? string what they call it
---@field default? boolean a later output of the same name takes its place, and is no error
---@field governing? boolean of several columns, the history follows the one with the largest peak, and does not hop

--- Adds a quantity to record: one of `dof`, `original`, `weights`, `link` and `forces`. Of several
--- values, it reports that of largest magnitude.
---@param options abut.output_options
---@return abut.model self
function Model:output(options) end

--- Sets how the ground moves the DOFs. Until then it moves all alike, in one direction.
---@param influence abut.matrix_like a column for each direction
---@return abut.model self
function Model:ground(influence) end

--- The number of DOFs.
---@return integer
function Model:size() end

--- The mass matrix.
---@return abut.matrix
function Model:mass() end

--- The damping matrix, without the links.
---@return abut.matrix
function Model:damping() end

--- The stiffness matrix, without the links.
---@return abut.matrix
function Model:stiffness() end

--- The motion of each DOF under a unit motion of the ground, with a column for each direction.
---@return abut.matrix
function Model:influence() end

--- The forces of a load on all DOFs.
---@param name string
---@return abut.matrix
function Model:load_vector(name) end

--- The stiffness with the links' tangents: at rest, or after one slow step from rest to u.
---@param u? abut.matrix_like|number
---@return abut.matrix
function Model:tangent(u) end

--- The links' own stiffness and damping over the DOFs: at rest, or after one slow step from rest to u.
---@param u? abut.matrix_like|number
---@return abut.matrix stiffness what `tangent` adds to K
---@return abut.matrix damping
function Model:link_tangents(u) end

--- The modes of the tangent at rest.
---@param options? abut.mode_options
---@return abut.modes
function Model:modes(options) end

--- The longest stable step of central differences, with every link closed and stuck.
---@return number
function Model:stable_step() end

--- The partitions of a superelement, as lists of its DOFs.
---@class abut.partition
---@field modal integer[] generalised coordinates
---@field interface integer[] DOFs in a link
---@field first integer[] the links' first sides, in the order of the links
---@field second integer[] their second sides
---@field active integer[] kept, but in no link

--- Which DOFs are modal, on an interface, or active.
---@return abut.partition
function Model:sets() end

--- A link set, with what `m:link` would need to make it again.
---@class abut.link_set
---@field name string
---@field count integer
---@field law abut.law
---@field B abut.matrix
---@field gap abut.matrix each component's deformation at rest
---@field area? abut.matrix
---@field first integer[] those DOFs of the first sides that are still coordinates
---@field second integer[] likewise

--- The link sets, in the order of their adding.
---@return abut.link_set[]
function Model:links() end

--- Where original DOFs are in a reduced model. One that was not kept is an error.
---@param dofs integer|integer[]
---@return integer|integer[]
function Model:index(dofs) end

--- The original DOFs, through every reduction, for each column of coordinates.
---@param coordinates abut.matrix_like
---@param options? {total: boolean?} `total` adds the state of rest
---@return abut.matrix
function Model:recover(coordinates, options) end
