---@meta
-- What luabind/solve/transient.c and luabind/solve/result.c define.
-- luacheck: no unused

---@class abut
local abut = {}

--- A motion imposed on some DOFs, by exactly one of the three signals.
---@class abut.enforced
---@field dofs abut.dofs
---@field displacement? abut.signal|abut.motion
---@field velocity? abut.signal|abut.motion
---@field acceleration? abut.signal|abut.motion

---@class abut.transient_options
---@field ground? abut.motion|abut.signal|table its acceleration; or a list with one for each direction,
---  and `false` for one that is still
---@field loads? table<string, abut.signal|abut.motion> the signal that scales each load
---@field enforce? table<string, abut.enforced> imposed motions, each under a name
---@field displacement? abut.matrix|number[] initial, from rest
---@field velocity? abut.matrix|table initial: of all DOFs, or as part = {x, y, z}
---@field from? abut.result goes on from the end of that run: its time, motion, link histories and energy.
---  The signals keep their clock
---@field duration? number of this run; by default, to the end of the longest record
---@field sample? number the time between samples; by default the finest record's, or duration / 1000
---@field stop? table<string, number> ends the run when an output's magnitude reaches its limit
---@field method? "adaptive"|"chung_lee"|"central_difference"|"newmark"|"hht"|"generalized_alpha" by
---  default chosen for the model
---@field dt? number the longest step; it is shortened to divide `sample`
---@field tolerance? number of the adaptive method, 1e-6; an implicit one, 2.5e-5; an explicit one, 2e-4. The last
---  two have none if they are named together with `dt`
---@field verify? boolean repeats the run more finely, for `r.errors`
---@field beta? number of Chung-Lee, 28/27; or of Newmark, (gamma + 1/2)² / 4
---@field gamma? number of Newmark; 1/2
---@field alpha? number of HHT; −0.1
---@field rho? number of generalized-alpha, its spectral radius at infinity; 0.7
---@field envelopes? boolean keeps those of every link set, for `r:envelopes`
---@field lump? boolean uses a diagonal mass matrix of the same total
---@field states? boolean keeps the whole state at each sample, for `r:states`

--- The response in time. Ctrl-C interrupts it.
---@param m abut.model
---@param options abut.transient_options
---@return abut.result
function abut.transient(m, options) end

--- One closing of a contact.
---@class abut.impact
---@field link string the set's name
---@field index integer which link of the set
---@field time number
---@field velocity number of approach
---@field force number its peak
---@field duration number until it opens, or the run ends

--- The balance at the end: initial + input = kinetic + strain + damping + links.
---@class abut.energy
---@field initial number
---@field input number the work of the loads and the ground
---@field kinetic number
---@field strain number from the state of rest
---@field damping number lost in C
---@field links number stored and lost in the links
---@field error number the imbalance, as a share of the most energy ever supplied

--- What a run cost.
---@class abut.stats
---@field method string the one that ended the run
---@field reason string why that one
---@field fast_paths table<string, string> `exact_steps`, `exponential_steps`, `idle_links`: "used", or why not
---@field steps integer
---@field rejected integer steps
---@field events integer
---@field evaluations integer of the links' forces
---@field iterations integer of Newton's method
---@field factorisations integer
---@field shortest number step
---@field longest number step

--- What a transient leaves. Besides the model's outputs, each link set NAME gives `NAME.force`,
--- `NAME.contact_fraction` (the share of its area that is closed), `NAME.contact_area` (that of its links),
--- `NAME.slip_area` and `NAME.dissipation`. Values include the preload.
---@class abut.result
---@field time abut.matrix of each sample
---@field outputs string[] the names that it has
---@field units table<string, string> of the outputs that have one. A link set's follow from the model's: see
---  docs/guide/plots.md
---@field labels table<string, string> likewise
---@field stopped? string the output whose limit ended the run
---@field impacts abut.impact[] that began in this run, in time order
---@field carried_impacts abut.impact[] that an earlier run began, now whole
---@field warnings string[] why the answer is doubtful; each kind is printed once
---@field errors? table<string, number> each peak's estimated relative error, with `verify = true`
---@field energy abut.energy
---@field stats abut.stats
local Result = {}

--- An output at each sample.
---@param name string
---@return abut.matrix
function Result:history(name) end

--- An output's largest magnitude over the whole solution, between samples too.
---@param name string
---@return number
function Result:peak(name) end

--- A column for each sample, from a run with `states = true`.
---@param quantity "displacement"|"velocity"|"acceleration"|"deformation"|"force"
---@param set? string the link set, for the last two
---@return abut.matrix
function Result:states(quantity, set) end
