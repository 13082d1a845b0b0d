local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local function read(text)
  return abut.read_mesh(support.file("mesh.txt", text))
end

local function model(mesh, thickness)
  return abut.assemble { it = { mesh = mesh, material = { E = 1, nu = 0, rho = 1 }, thickness = thickness } }
end

local function volume(mesh)
  local m = model(mesh)
  return m:load_vector "it.x":dot(m:influence():col(1))
end

-- The resultant of a unit pressure.
local function force(mesh, set, thickness)
  local m = model(mesh, thickness):pressure { name = "p", faces = "it." .. set, value = 1 }
  return m:influence():t() * m:load_vector "p"
end

local nodes = "*NODE\n1\n2,1\n3,1,1\n4,,1\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n"
local cube = nodes .. "*ELEMENT, TYPE=C3D8, ELSET=body\n1, 1, 2, 3, 4, 5, 6, 7, 8\n"

describe("Abaqus input", function()
  it("keeps apart sets of one name", function()
    local function part(name, node)
      return ("*Part, name=%s\n%s*Nset, nset=s\n%d\n*End Part\n"):format(name, cube, node)
    end
    local two = read(part("A", 1) .. part("B", 2))
    assert.same({ { 1 }, { 10 } }, { two:nodes "A.s", two:nodes "B.s" })
    assert.is_nil(two.sets.s)
    fails("node 3 could be that of 'A' or of 'B'", read, part("A", 1) .. part("B", 2) .. "*Nset, nset=t\n3\n")
    local one = read(part("A", 1) .. "*Instance, name=I, part=A\n*End Instance\n*Nset, nset=s, instance=I\n7\n")
    assert.same({ { 1 }, { 7 } }, { one:nodes "I.s", one:nodes "s" })
    assert.same(one:nodes "body", one:nodes "I.body")
    local both = read(cube .. "*NSET, NSET=end\n1, 2, 3, 4\n*SURFACE, NAME=end\n1, S4\n")
    assert.same({ 1, 2, 3, 4 }, both:nodes "end")
    near(force(both, "end"), { -1, 0, 0 }, 1e-14)
  end)

  it("gives a shell's sides and edges, by either program's names", function()
    local function shell(side)
      return read(nodes .. "*ELEMENT, TYPE=S4\n1, 1, 2, 3, 4\n*SURFACE, NAME=s\n1, " .. side)
    end
    for side, z in pairs { SPOS = -1, S2 = -1, sneg = 1, S1 = 1 } do
      near(force(shell(side), "s", 0.1), { 0, 0, z }, 1e-14)
      near(force(shell(side):mirrored { normal = { 1, 0, 0 } }, "s", 0.1), { 0, 0, z }, 1e-14)
    end
    assert.same({ { 2, 3 }, { 1, 4 } }, { shell "E2":nodes "s", shell "S6":nodes "s" })
    fails("has no such side", shell, "E5")
    fails("expected a side", shell, "TOP")
  end)

  it("takes a surface that Gmsh wrote for shells, but no other plane elements", function()
    local text = "*NODE\n1\n2, 1\n3, 0, 1, 1\n*ELEMENT, type=CPS3, ELSET=%s\n1, 1, 2, 3\n"
    assert.equal("tri3", abut.read_mesh(support.file("plane.inp", text:format "Surface1")).blocks[1].type)
    assert.equal("CPS3", abut.read_mesh(support.file("plane.inp", text:format "web")).blocks[1].type)
  end)

  it("takes the shells in Gmsh's bulk data as marks, unless they have properties", function()
    local text = "$ Created by Gmsh\nGRID,1\nGRID,2,,1.\nGRID,3,,0.,1.\nGRID,4,,0.,0.,1.\n"
      .. "CTRIA3,1,7,1,2,3\nCTETRA,2,1,1,2,3,4\n"
    local mesh = abut.read_mesh(support.file("marked.bdf", text))
    assert.same({ 1, 3 }, { #mesh.blocks, #mesh:nodes "property7" })
    assert.equal(2, #abut.read_mesh(support.file("marked.bdf", text .. "PSHELL,7,1,.01\n")).blocks)
  end)

  it("takes Gmsh's plane elements and lines as marks", function()
    local marks = "*ELEMENT, type=CPS4, ELSET=lid\n2, 8, 7, 6, 5\n*ELEMENT, type=T3D2, ELSET=Line3\n3, 1, 2\n"
    near(force(read(cube .. marks), "lid"), { 0, 0, -1 }, 1e-14)
    fails("type T3D2 cannot be assembled", volume, read(cube .. marks:gsub("Line3", "stay")))
  end)

  it("may have shortened parameters and hybrid elements", function()
    local mesh = read(cube:gsub("C3D8", "C3D8RH") .. "*NSET, NSET=odd, GEN\n1, 7, 2\n")
    assert.same({ "hex8", { 1, 3, 5, 7 } }, { mesh.blocks[1].type, mesh:nodes "odd" })
  end)

  it("refuses bulk data whose fields are neither fixed nor free", function()
    fails(":2: the fields of GRID must be", read, "GRID,1\nGRID 2 0 1. 0. 0.\nGRID,3,,0.,1.\nCTRIA3,1,1,1,2,3\n")
  end)

  it("follows CalculiX over includes, gaps and nodes defined again", function()
    abut.write_file(support.file "inner/all.inp", "*INCLUDE, INPUT=inner/cube.inp\n")
    abut.write_file(support.file "inner/cube.inp", cube)
    local mesh = read(
      "*INCLUDE, INPUT=inner/all.inp\n*NODE, NSET=n, SYSTEM=C\n7, 2, 90, 1\n"
        .. "*NSET, NSET=odd,\nGENERATE\n1, 2000000000, 2\n"
    )
    assert.same({ 8, { 1, 3, 5, 7 } }, { mesh:counts(), mesh:nodes "odd" })
    near(mesh.points:row(mesh:nodes "n"[1]), { 0, 2, 1 }, 1e-15)
  end)
end)

describe("a Gmsh file", function()
  -- One triangle, which the groups 1 and 2 hold in opposite senses.
  local function binary(version, order)
    local function pack(format, ...)
      return string.pack(order .. format, ...)
    end
    local head = ("$MeshFormat\n%s 1 8\n%s\n$EndMeshFormat\n"):format(version, pack("i4", 1))
    if version == "2.2" then
      return head
        .. ("$Nodes\n3\n%s\n$EndNodes\n"):format(pack(("i4ddd"):rep(3), 10, 0, 0, 0, 2, 2, 0, 0, 3, 0, 3, 0))
        .. ("$Elements\n2\n%s\n$EndElements\n"):format(pack(("i4"):rep(13), 2, 2, 1, 1, 1, 10, 2, 3, 2, 2, 10, 3, 2))
    end
    local entities = pack("I8I8I8I8 i4dddddd I8i4i4 I8i4", 0, 0, 1, 0, 5, 0, 0, 0, 2, 3, 0, 2, 1, -2, 1, 7)
    local points = pack("I8I8I8I8 i4i4i4I8 I8I8I8", 1, 3, 2, 10, 2, 5, 1, 3, 10, 2, 3)
      .. pack(("d"):rep(15), 0, 0, 0, 9, 9, 2, 0, 0, 9, 9, 0, 3, 0, 9, 9)
    local elements = pack("I8I8I8I8 i4i4i4I8 I8I8I8I8", 1, 1, 1, 1, 2, 5, 2, 1, 1, 10, 2, 3)
    local body = "$Entities\n%s\n$EndEntities\n$Nodes\n%s\n$EndNodes\n$Elements\n%s\n$EndElements\n"
    return head .. body:format(entities, points, elements)
  end

  it("is read as binary in either order of bytes, with a reversed group as the shells' backs", function()
    for _, version in ipairs { "2.2", "4.1" } do
      for _, order in ipairs { "<", ">" } do
        local mesh = read(binary(version, order))
        assert.same({ 3, 1 }, { mesh:counts() })
        near(force(mesh, "surface1", 0.1), { 0, 0, -3 }, 1e-14)
        near(force(mesh, "surface2", 0.1), { 0, 0, 3 }, 1e-14)
      end
      local whole = binary(version, "<")
      for length = 0, #whole - 12, 3 do
        fails("mesh.txt", read, whole:sub(1, length))
      end
    end
  end)
end)

describe("the nodes on edges", function()
  -- The corners, and then the middle of each edge that a format lists.
  local function element(corners, edges, line)
    local points, lines, numbers = table.move(corners, 1, #corners, 1, {}), {}, {}
    for a, b in edges:gmatch "(%d)(%d)" do
      local p, q = corners[tonumber(a)], corners[tonumber(b)]
      points[#points + 1] = { (p[1] + q[1]) / 2, (p[2] + q[2]) / 2, (p[3] + q[3]) / 2 }
    end
    for i, p in ipairs(points) do
      lines[i] = line:format(i, table.unpack(p))
      numbers[i] = i
    end
    return table.concat(lines), numbers
  end
  local brick =
    { { 0, 0, 0 }, { 1, 0, 0 }, { 1, 2, 0 }, { 0, 2, 0 }, { 0, 0, 3 }, { 1, 0, 3 }, { 1, 2, 3 }, { 0, 2, 3 } }
  local wedge = { brick[1], brick[2], brick[4], brick[5], brick[6], brick[8] }

  it("are taken in Gmsh's order", function()
    for code, case in pairs {
      [17] = { brick, "12 14 15 23 26 34 37 48 56 58 67 78", 6 },
      [18] = { wedge, "12 13 14 23 25 36 45 46 56", 3 },
    } do
      local points, numbers = element(case[1], case[2], "%d %g %g %g\n")
      local text =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s$EndNodes\n$Elements\n1\n1 %d 0 %s\n$EndElements\n"
      near(volume(read(text:format(#numbers, points, code, table.concat(numbers, " ")))), case[3], 1e-12)
    end
  end)

  it("are taken in Nastran's order, whichever way round the corners go", function()
    for name, case in pairs {
      CHEXA = { brick, "12 23 34 41 15 26 37 48 56 67 78 85", 6 },
      CPENTA = { wedge, "12 23 31 14 25 36 45 56 64", 3 },
    } do
      for _, line in ipairs { "GRID,%d,,%f,%f,%f\n", "GRID,%d,,-%f,%f,%f\n" } do
        local points, numbers = element(case[1], case[2], line)
        near(volume(read(("%s%s,1,1,%s\n"):format(points, name, table.concat(numbers, ",")))), case[3], 1e-12)
      end
    end
  end)
end)

describe("Nastran bulk data", function()
  local bulk = [[
SOL 103
CEND
BEGIN BULK
CTETRA         7       4       1       2       3       4
include 'gri
   ds.bdf' $ a name over two lines
CORD2R,1,,10.,0.,0.,10.,0.,1.
,10.,1.,0.
CORD2S,2,1,0.,0.,0.,0.,0.,1.
,1.,0.,0.
CORD2C,3,1,0.,0.,0.,0.,0.,1.
,1.,0.,0.
GRDSET,,1
ENDDATA
CTETRA,8,4,1,2,3,5
]]
  support.file(
    "grids.bdf",
    "GRID,1\ngrid,2,2,2.,90.,0.\nGRID,3,3,3.,90.\n"
      .. "GRID*                  4               0          1.0+1\n*                     4.\n"
  )

  it("gives its grid points in the basic system, and a set for each property", function()
    local mesh = read(bulk)
    near(mesh.points, { { 10, 0, 0 }, { 10, 2, 0 }, { 7, 0, 0 }, { 10, 0, 4 } }, 1e-15)
    near(volume(mesh), 4, 1e-12)
    assert.equal(4, #mesh:nodes "property4")
  end)

  it("is refused by line where it would be misread", function()
    fails("grids.bdf:3: no CORD2R, CORD2C or CORD2S defines coordinate system 3", read, (bulk:gsub("CORD2C", "CORD1C")))
    fails("defined by each other", read, (bulk:gsub("CORD2R,1,", "CORD2R,1,2")))
    fails(
      "mesh.txt:4: CTETRA 7 needs its 4 corners, and all or none",
      read,
      (bulk:gsub("3       4\n", "3       4       1\n"))
    )
    fails("replicated", read, (bulk:gsub("GRDSET", "=")))
    fails("superelements", read, (bulk:gsub("GRDSET", "BEGIN SUPER=1")))
    fails("type CROD cannot be assembled", volume, read((bulk:gsub("ENDDATA.*", "CROD,9,1,1,2\n"))))
  end)
end)
