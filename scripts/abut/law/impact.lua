--- Impact laws from physical parameters (Hughes 2020, section 3.2).
local abut = require "abut"
local core = require "abut.core"
local law = abut.law

--- The names that `abut.law.impact` takes.
law.impact_names = { "linear", "kelvin_voigt", "jankowski", "hertzdamp", "muthukumar" }

---@class abut.impact_parameters
---@field kh number Hertz stiffness
---@field e? number coefficient of restitution
---@field mass? number effective mass
---@field indentation? number expected overlap
---@field a? number Muthukumar's yield overlap, as a share of that; 0.1
---@field min_velocity? number the least closing speed that Hertzdamp divides by; 0.01, which suits m/s
---@field tension? boolean lets Kelvin-Voigt and Hertzdamp contacts pull

---@type table<string, fun(p: abut.impact_parameters, need: fun(key: string): number): abut.law>
local impact = {}

function impact.linear(p, need)
  return law.linear { k = p.kh * math.sqrt(need "indentation") }
end

function impact.kelvin_voigt(p, need)
  local k = p.kh * math.sqrt(need "indentation")
  return law.kelvin_voigt { k = k, e = need "e", mass = need "mass", tension = p.tension }
end

function impact.jankowski(p, need)
  return law.jankowski { kh = p.kh, e = need "e", mass = need "mass" }
end

function impact.hertzdamp(p, need)
  return law.hertzdamp { kh = p.kh, e = need "e", min_velocity = p.min_velocity, tension = p.tension }
end

function impact.muthukumar(p, need) -- eqs. 3.17 and 3.18
  local k = p.kh * math.sqrt(need "indentation")
  local a = p.a or 0.1
  local loss = 0.4 * (1 - need "e" ^ 2)
  if a >= 1 - loss then
    abut.fail("abut.law.impact", ("a must be below 1 - 0.4 (1 - e^2) = %g, not %g"):format(1 - loss, a))
  end
  return law.muthukumar { k1 = k * (1 + loss / a), k2 = k * (1 - loss / (1 - a)), yield = a * p.indentation }
end

--- Any of the five impact laws, from one set of physical parameters.
---@param name "linear"|"kelvin_voigt"|"jankowski"|"hertzdamp"|"muthukumar"
---@param parameters abut.impact_parameters
---@return abut.law
function law.impact(name, parameters)
  local where = "abut.law.impact"
  abut.expect(where, "the name", name, "string")
  if not impact[name] then
    core.unknown(where, "law", name, law.impact_names)
  end
  local p = abut.options(where, parameters, {
    kh = "positive",
    e = "fraction?",
    mass = "positive?",
    indentation = "positive?",
    a = "positive?",
    min_velocity = "positive?",
    tension = "boolean?",
  })
  return impact[name](p, function(key)
    return abut.expect(where, key, p[key], "number")
  end)
end

--- The Hertz stiffness of two bodies, taken as spheres (eq. 3.3). A body with neither radius nor
--- volume is flat.
---@param first {E: number, nu: number, volume: number?, radius: number?}
---@param second {E: number, nu: number, volume: number?, radius: number?}
---@return number kh
function law.hertz_stiffness(first, second)
  local where = "abut.law.hertz_stiffness"
  local compliance = 0
  local curvature = 0
  abut.expect(where, "the first body", first, "table")
  abut.expect(where, "the second body", second, "table")
  for _, body in ipairs { first, second } do
    abut.options(where, body, { E = "positive", nu = "nonnegative", volume = "positive?", radius = "positive?" })
    if body.nu > 0.5 then
      abut.fail(where, ("nu must be at most 0.5, not %g"):format(body.nu))
    end
    if body.volume and body.radius then
      abut.fail(where, "give a body's volume or its radius, not both")
    end
    compliance = compliance + (1 - body.nu ^ 2) / body.E
    curvature = curvature + 1 / (body.radius or (3 * (body.volume or math.huge) / (4 * math.pi)) ^ (1 / 3))
  end
  if curvature == 0 then
    abut.fail(where, "one of the bodies needs a volume or a radius")
  end
  return 4 / (3 * compliance * math.sqrt(curvature))
end

--- The mass that an impact between two bodies acts on (eq. 3.4).
---@param first number
---@param second number
---@return number
function law.effective_mass(first, second)
  abut.expect("abut.law.effective_mass", "the first mass", first, "positive")
  abut.expect("abut.law.effective_mass", "the second mass", second, "positive")
  return first * second / (first + second)
end
