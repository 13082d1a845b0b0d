--- Friction for the impact laws, which a wall in three dimensions needs.
local abut = require "abut"
local core = require "abut.core"

-- The places in core/law/friction/rough.c, which saved models hold.
local PLACES = { linear = 1, kelvin_voigt = 2, jankowski = 3, hertzdamp = 4, muthukumar = 5, hertz = 6, penalty = 7 }
local rough = abut.law.rough -- the kernel's, which takes the impact law as numbers

--- An impact law with Coulomb friction across it, for links of {normal, t1, t2}.
---@param description {normal: abut.law, mu: number, kt: number} `kt` is the stiffness while it sticks
---@return abut.law
function abut.law.rough(description)
  local d = abut.options("abut.law.rough", description, { normal = "law", mu = "nonnegative", kt = "positive" })
  local given = { kt = d.kt, mu = d.mu, normal = PLACES[d.normal.name] }
  if not given.normal then
    abut.fail("abut.law.rough", ("normal must be an impact law, not %s"):format(d.normal.name))
  end
  for i, value in ipairs(core.law_parameters(d.normal):col(1)) do
    given["p" .. i] = value
  end
  return rough(given)
end
