-- Matrices in files. The samples are those that seed the fuzzer, and each holds K.
local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local K = abut.matrix { { 4, -1, 0 }, { -1, 5, -2 }, { 0, -2, 6 } }
local samples = {
  "market.mtx",
  "harwell_boeing.rsa",
  "text.op4",
  "dmig.pch",
  "dmi.bdf",
  "abaqus.mtx",
  "substructure.mtx",
}

local function seed(name)
  return "tests/fuzz/seeds/matrix/" .. name
end

local function read(bytes, name)
  local path = support.file "a matrix"
  assert(io.open(path, "wb")):write(bytes):close()
  return abut.read_matrix(path, { name = name or 1 })
end

local function changed(name, from, to)
  local text, count = support.read(seed(name)):gsub(from, to, 1)
  assert.equal(1, count)
  return text
end

local function written(name, A, options)
  abut.write_matrix(support.file(name), A, options)
  return support.read(support.file(name))
end

-- K as binary OP4, laid out here without the library's writer.
local function binary_op4(order, word, type, layout)
  local integer, real = "i" .. word, (type == 2 or word == 8) and "d" or "f"
  local function pack(kind, ...)
    return string.pack(order .. kind:rep(select("#", ...)), ...)
  end
  local function record(bytes)
    return pack("i4", #bytes) .. bytes .. pack("i4", #bytes)
  end
  local heading = pack(integer, 3, layout == "bigmat" and -3 or 3, 6, type) .. "K" .. (" "):rep(2 * word - 1)
  local file = record(heading)
  for j, column in ipairs { { 1, 4, -1 }, { 1, -1, 5, -2 }, { 2, -2, 6 } } do
    local row, values = column[1], pack(real, table.unpack(column, 2))
    local words = #values // word
    local lead = layout == "bigmat" and pack(integer, words + 1, row)
      or layout == "packed" and pack(integer, row + 65536 * (words + 1))
      or ""
    file = file .. record(pack(integer, j, lead == "" and row or 0, words + #lead // word) .. lead .. values)
  end
  return file .. record(pack(integer, 4, 1, #pack(real, 1) // word) .. pack(real, 1))
end

describe("a matrix", function()
  for _, name in ipairs(samples) do
    it("reads from " .. name .. ", however it was saved", function()
      for how, save in pairs(require "support.savings") do
        near(read(save(support.read(seed(name)))), K, 0, how)
      end
    end)
  end

  it("reads from each layout of binary OP4", function()
    for _, order in ipairs { "<", ">" } do
      for _, layout in ipairs { "dense", "packed", "bigmat" } do
        for word = 4, 8, 4 do
          for type = 1, 2 do
            near(read(binary_op4(order, word, type, layout), "K"), K, 0, layout)
          end
        end
      end
    end
  end)

  it("keeps its orientation", function()
    local A, skew = abut.matrix { { 1, 3 }, { 2, 4 } }, abut.matrix { { 0, -2 }, { 2, 0 } }
    near(read "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n", A, 0)
    near(read "%%MatrixMarket matrix array integer skew-symmetric\n2 2\n2\n", skew, 0)
    near(read "title\n3 1 1 1\nRUA 2 2 4\n(3I2) (4I2) (4F3.0)\n 1 3 5\n 1 2 1 2\n 1. 2. 3. 4.\n", A, 0)
    near(read "title\n3 1 1 1\nRZA 2 2 1\n(3I2) (4I2) (4F3.0)\n 1 2 2\n 2\n 2.\n", skew, 0)
    near(read "DMIG,A,0,1,1\nDMIG,A,5,1,,5,1,1.\n,5,2,2.\nDMIG\tA\t5\t2\t\t5\t1\t3.\n\t5\t2\t4.\n", A, 0)
    near(read "5,1,5,1,1.\n5,2,5,1,2.\n5,1,5,2,3.\n5,2,5,2,4.\n", A, 0)
    near(read "1 1 1.0\n2 1 2.0\n1 2 3.0\n2 2 4.0\n", A, 0)
    near(read "*User Element, nodes=1, linear, unsymm\n1, 2\n*Matrix, type=stiffness\n1, 2\n3, 4\n", A, 0)
  end)

  it("has its Harwell-Boeing values read as Fortran reads them", function()
    for format, fields in pairs {
      ["(1P,2F8.2)"] = "   15.00 -250.00",
      ["(-1P2F8.2)"] = "    0.15   -2.50",
      ["(2F8.3)"] = "    1500  -25000",
      ["(2(2PF8.1))"] = "    1500 -2500.0",
      ["(1P,2E8.1)"] = " 1.5E+00  -25E+1",
      ["(2D8.2)"] = "0.150+01-.250+02",
    } do
      near(
        read(("title\n3 1 1 1\nRUA 2 1 2\n(2I2) (2I2) %s\n 1 3\n 1 2\n%s\n"):format(format, fields)),
        { 1.5, -25 },
        0
      )
    end
  end)

  it("ends at ENDDATA", function()
    near(read(support.read(seed "dmig.pch") .. "DMIG,K,99,1,,99,1,1.\n"), K, 0)
    near(read(changed("dmig.pch", "ENDDATA", "End data\nDMIG,K,99,1,,99,1,1.")), K, 0)
  end)

  it("may be numbered, as DMI is", function()
    local dmi = support.read(seed "dmi.bdf")
    near(read(dmi, "P"), abut.matrix { { 0, 0, 0, 0, 0, 0 }, { 0.5, 0.5, 0.5, 0, 10, 2 } }:t(), 0)
    near(read "DMI,D,0,3,1,0,,2,1\nDMI,D,1,1,3.,4.\n", abut.diag { 3, 4 }, 0)
    near(read "DMI,I,0,8,1,0,,2,2\n", abut.eye(2), 0)
    near(read("DMIG,A,0,1,1\nDMIG,A,5,1,,5,1,1.\n" .. dmi, "K"), K, 0)
    fails("Z is complex", read, dmi, "Z")
    fails(":2: expected a number, not '3,5'", read, "DMI,D,0,3,1,0,,2,1\nDMI     D       1       1       3,5\n")
  end)

  it("has its labels in CalculiX's .dof file", function()
    local labels = abut.read_labels(seed "calculix.dof")
    assert.same({ 5, 2, 5 }, { #labels, labels:dof(2, 2), labels:dof(10, 3) })
    fails(":4: expected a node and", abut.read_labels, support.file("a.dof", changed("calculix.dof", "10%.1", "10")))
  end)

  it("is picked by name or place, and a complex one spoils no other", function()
    for _, name in ipairs { "text.op4", "dmig.pch" } do
      near(abut.read_matrix(seed(name), { name = "k" }), K, 0)
      fails("Z is complex", abut.read_matrix, seed(name), { name = "Z" })
      fails("give the `name` of one of K, ", abut.read_matrix, seed(name))
      local all = abut.read_matrices(seed(name))
      near(all.K, K, 0)
      fails("no matrix 'M': it holds K, ", function()
        return all.M
      end)
    end
    near(abut.read_matrices(seed "dmig.pch").LOADS, abut.sparse { rows = 3, { 3, 3, 7 } }, 0)
    local twice = written("one.op4", K) .. written("two.op4", 2 * K)
    fails("2 matrices are named 'A'", read, twice, "A")
    near(read(twice, 2), 2 * K, 0)
  end)

  it("is refused with the cause", function()
    for _, case in ipairs {
      { "its matrix is complex", "market.mtx", "real", "complex" },
      { ":7: entry (4, 2) is outside", "market.mtx", "3 2 ", "4 2 " },
      { ":7: a symmetric file holds one triangle", "market.mtx", "3 2 ", "2 3 " },
      { ":8: more than the 4 entries", "market.mtx", "3 3 5", "3 3 4" },
      { ":6: expected a row, a column and a number", "market.mtx", "5e0", "nan" },
      { "a pattern without values", "harwell_boeing.rsa", "RSA", "PSA" },
      { "not assembled", "harwell_boeing.rsa", "RSA", "RSE" },
      { "the pointer to column 3, 2, is out of order", "harwell_boeing.rsa", "1356", "1326" },
      { "column 3 has a row 4", "harwell_boeing.rsa", "12233", "12234" },
      { "entry (4, 3) is outside K", "text.op4", "3       2       4", "3       3       4" },
      { "has 2 values for 3 words", "text.op4", "1       1       2", "1       1       3" },
      { "on both sides of the diagonal", "dmig.pch", "ENDDATA", "DMIG,K,10,3,,10,1,-1." },
      { "K has no header card", "dmig.pch", "DMIG    K       0", "$" },
      { ":4: expected a number, not '4.x'", "dmig.pch", "4%. ", "4.x" },
      { ":7: row 7 is out of order, or beyond the 6 of P", "dmi.bdf", "THRU,3", "THRU,7" },
      { ":7: row 7 is beyond the 6 of P", "dmi.bdf", ",2%.\n", ",2.,3.\n" },
      { ":7: column 3 is beyond the 2 of P", "dmi.bdf", "P,2,", "P,3," },
      { "P has no header card", "dmi.bdf", "DMI,P,0", "$" },
      { ":3: expected 4 integers and a number", "abaqus.mtx", "7,2, 7,2,", "7,2, 7," },
      { "more than the 3 entries of 2 DOFs", "substructure.mtx", "1,          3", "1" },
      { "1 of the element's 2 nodes", "substructure.mtx", ",         %-1", "" },
    } do
      fails(case[1], read, changed(table.unpack(case, 2)))
    end
    fails("the file is empty", read, "")
    fails("not a Matrix Market, Harwell-Boeing", read, "2,1,1\n1,2,1\n1,1,2\n")
    fails("not finite", read, (written("a.op4", { { 2 } }):gsub(string.pack("d", 2), string.pack("d", 1 / 0))))
  end)

  it("is refused at once if its heading lies", function()
    for _, case in ipairs {
      { "2000000000 by 2000000000 is beyond the limit", "market.mtx", "3 3 5", "2000000000 2000000000 5" },
      { "2000000000 entries are announced", "market.mtx", "3 3 5", "3 3 2000000000" },
      { "2000000000 row numbers are announced", "harwell_boeing.rsa", "  5             0", " 2000000000" },
      { "90000000 is beyond the limit for so small a file", "text.op4", "       3", "90000000" },
      { "beyond the limit", "dmig.pch", ",,,3", ",,,2000000000" },
      { "beyond the limit", "substructure.mtx", " 2, LINEAR", "2000000000, LINEAR" },
    } do
      fails(case[1], read, changed(table.unpack(case, 2)))
    end
    fails("beyond the limit", read, "2000000000 1 1.0\n")
    local vast = written("a.mat", K):gsub(string.pack("i4i4", 3, 3), string.pack("i4i4", 900000, 900000), 1)
    fails("announces 810000000000 entries, but 9 follow", read, vast)
    vast = written("a.mat", K:sparse()):gsub(string.pack("i4i4", 9, 56), string.pack("i4i4", 9, 2000000000), 1)
    fails("announces 2000000000 bytes", read, vast)
    local mistyped = written("a.mat", K:sparse()):gsub("[\5\6]\0\0\0\28", "\7\0\0\0\28")
    fails("the sparse matrix is damaged", read, mistyped)
    fails("part of a number", read, (vast:gsub(string.pack("i4", 2000000000), string.pack("i4", 54))))
    fails("1 by 2000000000 is beyond the limit", read, string.pack("<i4i4i4i4i4zddd", 2, 1, 3, 0, 2, "S", 1, 2e9, 0))
  end)

  it("is whole or refused, wherever its file is cut", function()
    for _, bytes in ipairs {
      support.read(seed "harwell_boeing.rsa"),
      support.read(seed "text.op4"),
      binary_op4(">", 4, 2, "packed"),
      written("dense.mat", K),
      written("sparse.mat", K:sparse()),
    } do
      for length = 0, #bytes do
        local whole, A = pcall(read, bytes:sub(1, length))
        if whole then
          near(A, K, 0, ("at %d bytes"):format(length))
        end
      end
    end
  end)
end)

describe("labels", function()
  it("give the rows of nodes and components", function()
    local labels = abut.read_labels(seed "dmig.pch")
    assert.equal("labels of 3 DOFs on 2 nodes", tostring(labels))
    assert.same({ node = 10, component = 3 }, labels[2])
    assert.same({ 10, 200 }, labels:nodes())
    assert.same({ { 2, 1 } }, labels:dofs({ 10 }, { 3, 1 }))
    assert.same({ 3, 1 }, abut.read_labels(seed "substructure.mtx"):dofs({ -1, 12 }, 1))
    fails("no component 2 of node 10", labels.dof, labels, 10, 2)
    fails("does not label its DOFs", abut.read_labels, seed "market.mtx")
    abut.save(support.file "labels.h5", labels)
    assert.equal(3, abut.load(support.file "labels.h5"):dof(200, 0))
  end)

  it("come from ANSYS's mapping", function()
    assert.same({ { 3, 1 } }, abut.read_labels(seed "ansys.mapping"):dofs({ 8 }, { 6, 2 }))
    fails("no matrix in this ANSYS mapping file", abut.read_matrix, seed "ansys.mapping")
    fails(":3: expected equation 2", read, changed("ansys.mapping", "UX", "TEMP"))
  end)

  it("line a mass matrix up with a stiffness that has more DOFs", function()
    local labels, mass = abut.read_labels(seed "abaqus.mtx"), support.file("mass.mtx", "7,3,7,3,2.\n-1,1,-1,1,9.\n")
    near(abut.read_matrix(mass, { labels = labels }), abut.diag { 9, 0, 2 }, 0)
    fails("lack component 2 of node 7", abut.read_matrix, seed "abaqus.mtx", { labels = abut.read_labels(mass) })
  end)
end)

describe("a written matrix", function()
  local function random_matrix()
    local rows, cols, density = math.random(9), math.random(9), math.random(0, 4) / 4
    local A = abut.zeros(rows, math.random(2) == 1 and rows or cols):dense():map(function()
      return math.random() < density and (math.random() - 0.5) * 10.0 ^ math.random(-300, 300) or 0
    end)
    if math.random(2) == 1 and rows == select(2, A:size()) then
      A = A + A:t()
    end
    return math.random(2) == 1 and A:sparse() or A
  end

  for _, form in ipairs { { "a.mtx" }, { "a.mat" }, { "a.OP4" }, { "a.op4", { text = true } } } do
    it("comes back to the last bit from " .. form[1], function()
      math.randomseed(2)
      for _ = 1, 60 do
        local A, path = random_matrix(), support.file(form[1])
        abut.write_matrix(path, A, form[2])
        assert.same(A:totable(), abut.read_matrix(path):totable())
      end
    end)
  end

  it("has the bytes that Nastran's guide gives for binary OP4", function()
    assert.equal(binary_op4("=", 4, 2, "dense"), written("a.op4", K, { name = "K" }))
    assert.equal(binary_op4("=", 4, 2, "bigmat"), written("a.op4", K:sparse(), { name = "K" }))
  end)

  -- Other readers take fields by their columns. A dense record counts values, and a sparse one words.
  it("has the columns and counts of Nastran's OP4 text", function()
    local A = abut.matrix { { 0, 0 }, { 1, 0 }, { 0, 0 }, { -2, 0 }, { -2 ^ -400, 0 }, { 0, 0 }, { 0, 0 } }
    assert.equal(
      [[
       2       7       2       2A       1P,3E24.16
       1       2       4
  1.0000000000000000E+00  0.0000000000000000E+00 -2.0000000000000000E+00
-3.8725919148493183E-121
       3       1       1
  1.0000000000000000E+00
]],
      written("a.op4", A, { text = true })
    )
    assert.equal(
      [[
       2      -7       2       2A       1P,3E24.16
       1       0      10
       3       2
  1.0000000000000000E+00
       5       4
 -2.0000000000000000E+00-3.8725919148493183E-121
       3       1       1
  1.0000000000000000E+00
]],
      written("a.op4", A:sparse(), { text = true })
    )
  end)

  it("needs a name and a format that suit", function()
    fails("up to 7 letters or digits, not 'stiffness'", abut.write_matrices, support.file "a.op4", { stiffness = K })
    fails("not '2nd'", abut.write_matrices, support.file "a.mat", { ["2nd"] = K })
    fails("holds one matrix", abut.write_matrices, support.file "a.mtx", { K = K, M = K })
  end)

  it("is what SciPy reads, and SciPy's files read here", function()
    abut.write_matrices(support.file "ours.mat", { D = K:sub({ 1, 2 }, nil), S = K:sub(nil, { 2, 3 }):sparse() })
    abut.write_matrix(support.file "ours.mtx", K:sparse())
    support.file(
      "exchange.py",
      [=[
import h5py, numpy as np, scipy.io as io, scipy.sparse as sparse
K, ours = io.mmread("ours.mtx").toarray(), io.loadmat("ours.mat")
assert (ours["D"] == K[:2]).all() and (ours["S"].toarray() == K[:, 1:]).all()
real = dict(D=K[:2], S=sparse.csc_matrix(K[:2]), I=K[:2].astype("int16"), F=K[:2].astype("float32"))
real.update(Z=1j * K, Y=sparse.csc_matrix(1j * K), T="words")
io.savemat("level4.mat", real, format="4")
io.savemat("level5.mat", dict(real, R=dict(K=K), N=np.ones((2, 2, 2))), do_compression=True)
with h5py.File("level7.mat", "w", userblock_size=512) as file:
    def put(name, item, kind): file[name] = item; file[name].attrs["MATLAB_class"] = np.array(kind, "S8")
    for name, kind in dict(D="double", I="int16", F="single").items(): put(name, real[name].T, kind)
    put("Z", real["Z"].T.copy().view([("real", "f8"), ("imag", "f8")]), "double")
    put("T", np.array([[65]], "uint16"), "char")
    put("S", file.create_group(None), "double")
    S = real["S"]
    file["S"].attrs["MATLAB_sparse"] = np.uint64(2)
    file["S"].update(data=S.data, ir=S.indices.astype("uint64"), jc=S.indptr.astype("uint64"))
open("level7.mat", "r+b").write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
io.hb_write("theirs.rua", sparse.csc_matrix(np.triu(K) / 3))
]=]
    )
    assert.same({ "", 0 }, { support.shell(support.python .. " exchange.py") })
    for _, name in ipairs { "level4.mat", "level5.mat", "level7.mat" } do
      local all = abut.read_matrices(support.file(name))
      for key in ("DSIF"):gmatch "." do
        near(all[key], K:sub({ 1, 2 }, nil), 0, name .. key)
      end
      fails("Z is complex", function()
        return all.Z
      end)
      fails("T is text", function()
        return all.T
      end)
    end
    fails("Y is complex", abut.read_matrix, support.file "level4.mat", { name = "Y" })
    fails("R is a struct", abut.read_matrix, support.file "level5.mat", { name = "R" })
    fails("N is not of two dimensions", abut.read_matrix, support.file "level5.mat", { name = "N" })
    near(
      3 * abut.read_matrix(support.file "theirs.rua"),
      K:map(function(x, i, j)
        return i <= j and x or 0
      end),
      1e-15
    )
  end)
end)

describe("a full disk", function()
  it("is an error, and leaves the earlier file whole", function()
    support.file(
      "full.lua",
      [[
      local abut = require "abut"
      local writers = { mtx = abut.write_matrix, mat = abut.write_matrix, op4 = abut.write_matrix, h5 = abut.save,
        txt = function(path, A) abut.write_file(path, ("12345678"):rep(#A)) end }
      for ending in ("mtx mat op4 h5 txt"):gmatch "%w+" do -- matio before HDF5, which it starts
        local write, path = writers[ending], "full/kept." .. ending
        write(path, abut.vector { 1, 2 })
        local before = io.open(path):read "a"
        for _, size in ipairs { 2100, 20000 } do
          local written, cause = pcall(write, path, abut.vector(abut.range(1, size)) * math.pi)
          assert(not written and cause:find(path, 1, true) and cause:find "File too large", cause or path)
          assert(io.open(path):read "a" == before, path)
        end
      end]]
    )
    local output = support.shell(("trap '' XFSZ; ulimit -f 32; %s run full.lua; ls full"):format(support.abut))
    assert.equal("kept.h5\nkept.mat\nkept.mtx\nkept.op4\nkept.txt\n", output)
  end)
end)
