local abut, support = require "abut", require "support"

local function says(files, status, ...)
  local output, got = support.shell(("S=%s/tests/fuzz/seeds; %s info %s"):format(support.root, support.abut, files))
  assert.equal(status, got, output)
  for _, words in ipairs { ... } do assert(output:find(words, 1, true), ("no '%s' in:\n%s"):format(words, output)) end
end

describe("abut info", function()
  it("lists matrices and labels", function()
    says("$S/matrix/dmig.pch", 0, "Nastran DMIG, 3 matrices", "K: 3 by 3, sparse, symmetric, norm 9.32738",
      "Z: complex, so not read", "labels of 3 DOFs on 2 nodes")
  end)

  it("lists channels and columns, and what a record does not state", function()
    support.file("bare values.txt", "1\n-3\n2\n")
    support.file("wide.csv", "time,acc (g),vel (cm/s)\n0,1,2\n0.5,4,5\n")
    says("$S/motion/csmip.v2 'bare values.txt' wide.csv", 0, "CSMIP V2",
      "channel 2: 2 values, 0.01 s at 0.01 s, peak 1.259 g, direction Up",
      "3 values, step not stated, peak 3, unit not stated", "column 2: 2 values, 0.5 s at 0.5 s, peak 4 g",
      "column 3: wide.csv:1: these are not accelerations")
  end)

  it("counts a mesh's nodes and elements", function()
    says("$S/mesh/abaqus.inp $S/mesh/gmsh2.msh", 0, "inp: mesh of 4 nodes, 1 tet4", "sets: base, body\n")
    says("$S/mesh/bulk.bdf $S/mesh/binary4.msh", 0, "bdf: mesh of 4 nodes, 1 tet4", "msh: mesh of")
    support.file("lacking.bdf", "GRID,1\nCTRIA3,1,1,1,2,3\n")
    says("lacking.bdf", 1, "lacking.bdf:2: there is no grid point 2")
  end)

  it("lists what was saved", function()
    abut.save(support.file "saved.h5", { K = abut.eye(4), note = "first try", gaps = { 1, 2, 3 } })
    says("saved.h5", 0, "saved by abut", "K: matrix, 4 by 4", "note: first try", "gaps: table of 3 entries")
  end)

  it("goes on past a file that it cannot read, and then fails", function()
    says("absent . $S/motion/peer.at2", 1, "abut info: absent: No such file", ".: Is a directory", "PEER AT2")
    says("", 1, "which file?")
  end)
end)
