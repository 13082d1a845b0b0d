-- A reduced joint of any size, without a mesh: a row of TD3 pairs under a load that closes about half of them,
-- in a basis of waves that are mixed so that every matrix is dense.
local abut, support = require "abut", dofile "tests/lua/support/init.lua"
support.clean_up()

return function(count, size)
  local K = support.chain(count, 1e3 * count ^ 2, 1, true) + 2e7 * abut.eye(count)
  local m = abut.model { K = abut.block { { K, 0, 0 }, { 0, K, 0 }, { 0, 0, K } }, M = 1e-2 * abut.eye(3 * count) }
  local triples, random = {}, abut.random(1)
  for i = 1, count do triples[i] = { i, count + i, 2 * count + i } end
  local function along(normal, tangential)
    return abut.zeros(3 * count):map(function(_, i) return (i <= count
      and normal or tangential)((i - 1) % count / count) end)
  end
  m:link { name = "joint", first = triples, law = abut.law.td3 { kn = 5e8, kt = 3e8, mu = 0.6 } }
  m:load { name = "bolts",
    values = along(function(x) return -40 * math.cos(2 * math.pi * x) - 8 end, function() return 0 end) }
  m:load { name = "tap", values = along(function(x) return 3 * x end, function(x) return 1 + x end) }
  m:output { name = "drive", dof = count + 1 }
  local waves = abut.zeros(3 * count, size):map(function(_, i, j)
    return (i - 1) // count == (j - 1) % 3 and math.cos(math.pi * ((j - 1) // 3) * ((i - 1) % count + 0.5) / count) or 0
  end)
  local mixing = abut.eye(size) + abut.zeros(size, size):map(function() return (random() - 0.5) / math.sqrt(size) end)
  return abut.reduce(abut.preload(m, { loads = { "bolts" } }), waves * mixing)
end
