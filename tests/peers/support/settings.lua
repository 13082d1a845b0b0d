-- The ways of running a transient that OpenSees may choose from.
local settings = {}

-- Steps in seconds, each about a quarter longer than the next.
settings.ladder = {}
for _, decade in ipairs { 1e-2, 1e-3, 1e-4, 1e-5 } do
  for _, step in ipairs { 4, 3.2, 2.5, 2, 1.6, 1.25, 1, 0.8, 0.625, 0.5 } do
    table.insert(settings.ladder, step * decade)
  end
end

local NEWMARK = "Newmark 0.5 0.25"

-- What `--search` tries: first each scheme, then each system and each test with the best so far.
settings.choices = {
  {
    key = "scheme",
    NEWMARK .. "; algorithm KrylovNewton",
    NEWMARK .. "; algorithm Newton",
    NEWMARK .. "; algorithm ModifiedNewton",
    NEWMARK .. "; algorithm ModifiedNewton -factoronce",
    NEWMARK .. "; algorithm Linear",
    NEWMARK .. "; algorithm Linear -factorOnce",
    "Newmark 0.5 0.1666667; algorithm KrylovNewton",
    "Newmark 0.5 0.1666667; algorithm Linear",
    "HHT 0.9; algorithm KrylovNewton",
    "CentralDifference; algorithm Linear -factorOnce",
    "NewmarkExplicit 0.5; algorithm Linear -factorOnce",
    "ExplicitDifference; algorithm Linear -factorOnce",
  },
  { key = "system", "ProfileSPD", "BandSPD", "BandGeneral", "FullGeneral", "UmfPack", "Diagonal" },
  { key = "test", "NormDispIncr 1e-8", "NormDispIncr 1e-6", "NormDispIncr 1e-4", "NormDispIncr 1e-2" },
}

-- As a user is likely to set it, without a search.
settings.usual = { scheme = NEWMARK .. "; algorithm KrylovNewton", system = "ProfileSPD", test = "NormDispIncr 1e-6" }

-- For the run that shows OpenSees' converged answer.
settings.careful =
  { scheme = NEWMARK .. "; algorithm KrylovNewton", system = "ProfileSPD", test = "NormDispIncr 1e-10" }

-- With the flag 5, a step that does not converge is accepted: the peaks then show whether that did harm.
function settings.tcl(chosen)
  return ("system %s; test %s 25 5; integrator %s"):format(chosen.system, chosen.test, chosen.scheme)
end

return settings
