--- Which keywords of a deck are passed over. They are in the form of `cards.plain`. Private.

local function set_of(...)
  local set = {}
  for word in table.concat({ ... }, " "):gmatch "%S+" do
    set[word] = true
  end
  return set
end

local TITLES = "heading preprint restart"

local LOADS = [[amplitude timepoints physicalconstants initialconditions cload dload dsload connectorload basemotion
  temperature field inertiarelief psd-definition correlation spectrum]]

local OUTPUT = [[output nodeoutput elementoutput contactoutput energyoutput modaloutput integratedoutput
  incrementationoutput radiationoutput nodeprint elprint contactprint sectionprint faceprint energyprint modalprint
  nodefile elfile contactfile sectionfile energyfile modalfile fileformat fileoutput print monitor diagnostics filter
  elementmatrixoutput matrixoutput substructurematrixoutput]]

local HEAT_AND_FIELDS = [[expansion conductivity specificheat latentheat inelasticheatfraction electricalconductivity
  magneticpermeability cflux dflux dsflux film sfilm cfilm radiate sradiate cradiate viewfactor]]

--- These matter only to a keyword that is refused. The reader of the mesh refuses a *SYSTEM that has data.
local DEPENDENT = [[orientation sectioncontrols surfaceinteraction surfacebehavior friction changefriction
  changesurfacebehavior changeplastic contactcontrols contactinterference depvar designvariables system]]

local PROCEDURES = [[step endstep static frequency buckle dynamic modaldynamic steadystatedynamics complexfrequency
  responsespectrum randomresponse visco geostatic soils anneal directcyclic heattransfer green noanalysis
  coupledtemperature-displacement uncoupledtemperature-displacement dynamictemperature-displacement
  substructuregenerate matrixgenerate matrixcheck sensitivity]]

local SETTINGS = [[controls solvercontrols solutiontechnique bulkviscosity modaldamping globaldamping dampingcontrols
  selecteigenmodes retainednodaldofs retainedeigenmodes substructureloadcase loadcase endloadcase fixedmassscaling
  variablemassscaling designresponse objective constraint]]

return {
  anywhere = set_of(TITLES, LOADS, OUTPUT, HEAT_AND_FIELDS, DEPENDENT),
  in_steps = set_of(PROCEDURES, SETTINGS),
  --- These change the model, which is that of the first step.
  in_later_steps = set_of "boundary modelchange changematerial changesolidsection equation mpc contactpair",
}
