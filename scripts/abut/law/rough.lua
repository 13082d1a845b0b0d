--- Friction for the impact laws, which a wall in three dimensions needs.
local abut = require "abut"

--- The impact laws that can have friction, in the order of core/law/rough.c, with their parameters.
local impact_laws = {
  { "linear", "k" },
  { "kelvin_voigt", "k", "e", "mass", "tension" },
  { "jankowski", "kh", "e", "mass" },
  { "hertzdamp", "kh", "e", "min_velocity", "tension" },
  { "muthukumar", "k1", "k2", "yield" },
  { "hertz", "kh" },
  { "penalty", "k" },
}
local rough = abut.law.rough -- the kernel's, which takes the impact law as numbers

--- An impact law with Coulomb friction across it, for links of {normal, t1, t2}.
---@param description {normal: abut.law, mu: number, kt: number} `kt` is the stiffness while it sticks
---@return abut.law
function abut.law.rough(description)
  local d = abut.options("abut.law.rough", description, { normal = "law", mu = "nonnegative", kt = "positive" })
  for place, keys in ipairs(impact_laws) do
    if keys[1] == d.normal.name then
      local given = { kt = d.kt, mu = d.mu, normal = place }
      for i = 2, #keys do
        local value = d.normal[keys[i]]
        given["p" .. i - 1] = value == true and 1 or value or 0
      end
      return rough(given)
    end
  end
  abut.fail("abut.law.rough", ("normal must be an impact law, not %s"):format(d.normal.name))
end
