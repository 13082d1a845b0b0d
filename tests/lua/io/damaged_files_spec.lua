-- Seeded damage to each sample file. Under ASan this is a small fuzzer that needs no libFuzzer.
local abut, support, lfs = require "abut", require "support", require "lfs"

local fragments = {
  "", "\n", " ", ",", "-", "0", "9", ".", "*", "$", "\0", "\255", "E+308", "E-320", "2147483646", "99999",
}

local function damaged(bytes)
  for _ = 1, math.random(3) do
    local at = math.random(#bytes + 1)
    bytes = bytes:sub(1, at - 1) .. fragments[math.random(#fragments)] .. bytes:sub(at + math.random(0, 2))
  end
  return bytes
end

for kind, read in pairs { motion = abut.read_motion, matrix = abut.read_matrices, mesh = abut.read_mesh } do
  describe("a damaged " .. kind, function()
    local folder = "tests/fuzz/seeds/" .. kind
    for name in lfs.dir(folder) do
      if name:find "^%w" then
        it("is read, or refused by the name of its file: " .. name, function()
          math.randomseed(3)
          local bytes, path, refused = support.read(folder .. "/" .. name), support.file "damaged", 0
          for _ = 1, 100 do
            os.remove(path)
            assert(io.open(path, "wb")):write(damaged(bytes)):close()
            local whole, cause = pcall(read, path)
            assert(whole or cause:find(path, 1, true) and not cause:find "not enough memory", cause)
            refused = refused + (whole and 0 or 1)
          end
          assert.is_true(refused > 0)
        end)
      end
    end
  end)
end
