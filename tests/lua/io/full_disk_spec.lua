local support = require "support"

-- Many small members, so that the limit falls in values, in HDF5's own records and in the seal.
local SCRIPT = [[
local abut = require "abut"
local tree = {}
for i = 1, 12 do
  tree["part" .. i] = { name = "text", K = abut.sparse { rows = 9 * i, { 1, 1, 1 } }, u = abut.zeros(30 * i, 1) }
end
for _ = 1, 2 do
  local written, cause = pcall(abut.save, "tree.h5", tree)
  assert(written and #abut.load "tree.h5".part12.u == 360 or cause:find "tree.h5.*File too large", cause)
  assert(abut.load "whole.h5"[2] == 7)
  io.write(written and "+" or "-")
end]]

describe("saving to a disk that fills", function()
  it("is an error wherever that happens, after which files still load and the process ends cleanly", function()
    local abut = require "abut"
    abut.save(support.file "filling/whole.h5", abut.vector { 3, 7 })
    support.file("filling/save.lua", SCRIPT)
    -- HDF5 does not free its own cache after a close has failed. Any other leak still counts.
    support.file("hdf5.supp", "leak:libhdf5\n")
    local output = support.shell(([[export LSAN_OPTIONS=suppressions=$PWD/hdf5.supp:print_suppressions=0
      cd filling; trap '' XFSZ
      for blocks in 0 1 $(seq 3 13 220) 1000; do (ulimit -f $blocks; %s run save.lua) || echo "status $?"; done
      echo; ls]]):format(support.abut))
    assert.matches("^%-+%++\nsave.lua\ntree.h5\nwhole.h5\n$", output)
  end)
end)
