local abut, support = require "abut", require "support"
local near, fails = support.near, support.fails

local unit = { E = 1, nu = 0, rho = 1 }

local function volume(mesh)
  local m = abut.assemble { it = { mesh = mesh, material = unit } }
  return m:load_vector "it.x":dot(m:influence():col(1)), m
end

local function read(text)
  return abut.read_mesh(support.file("mesh.txt", text))
end

describe("a mesh", function()
  local box = abut.mesh.box { size = { 7, 1, 2 }, cells = { 3, 1, 2 }, grading = { 4, 1, 1 } }

  it("is graded, and its nodes can be chosen", function()
    near(box.points:sub({ 1, 2, 3, 4 }, 1), { 0, 1, 3, 7 }, 1e-15)
    assert.same({ 24, 6 }, { box:counts() })
    assert.same(box:nodes "zmax", box:nodes { plane = { point = { 9, 9, 2 }, normal = { 0, 0, -3 } } })
    assert.same({ 2, 3 }, box:nodes { of = "ymin", box = { { 3, 5, 0 }, { 1, 0, 0 } } })
    assert.same(
      { 24 },
      box
        :named("far", {
          where = function(x, y, z)
            return x + y + z > 9.5
          end,
        })
        :nodes "far"
    )
  end)

  it("is moved, mirrored and merged", function()
    local turned = box:scaled(2):translated { 1, 0, 0 }:rotated { axis = { 0, 0, 2 }, angle = math.pi / 2 }
    near(turned.points:row(24), { -2, 15, 4 }, 1e-15)
    for _, element in ipairs { "hex8", "tet4", "tet10" } do
      local half = abut.mesh.box { size = { 1, 2, 3 }, cells = { 1, 1, 1 }, element = element }
      local whole = abut.mesh.merge { half, half:mirrored { normal = { 1, 0, 0 } } }
      assert.equal(element == "tet10" and 45 or 12, (whole:counts()))
      near(volume(whole), 12, 1e-12)
    end
  end)

  it("can be saved, and refuses nonsense", function()
    abut.save(support.file "mesh.h5", box)
    assert.equal(tostring(box), tostring(abut.load(support.file "mesh.h5")))
    fails("cells must have 3", abut.mesh.box, { size = { 1, 1, 1 }, cells = { 1, 1 } })
    fails("the same point", abut.mesh.line, { from = { 1, 1, 1 }, to = { 1, 1, 1 }, cells = 1 })
    fails("has node 2", abut.mesh.new, { points = { { 0, 0, 0 } }, elements = { line2 = { { 1, 2 } } } })
  end)
end)

describe("a Gmsh file", function()
  local old = [[
$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
2
2 1 "two sides"
3 1 "body"
$EndPhysicalNames
$Nodes
10
10 0 0 0
20 2 0 0
30 0 2 0
40 0 0 2
5 1 0 0
6 1 1 0
7 0 1 0
8 0 0 1
9 0 1 1
11 1 0 1
$EndNodes
$Elements
4
1 9 2 1 1 10 20 30 5 6 7
2 9 2 1 2 10 20 40 5 11 8
73 11 2 1 1 10 20 30 40 5 6 7 8 9 11
74 11 2 2 1 10 20 30 40 5 6 7 8 9 11
$EndElements
]]
  local new = [[
$MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 0 1 1
1 0 0 0 1 1 0 1 7 0
1 0 0 0 1 1 1 0 1 -1
$EndEntities
$Nodes
2 4 1 9
2 1 0 3
1
2
3
0 0 0
1 0 0
0 1 0
3 1 0 1
9
0 0 3
$EndNodes
$Elements
2 2 1 2
2 1 2 1
1 1 2 3
3 1 4 1
2 1 2 3 9
$EndElements
]]

  it("of version 2.2 gives its elements once, and its groups' own faces", function()
    local size, m = volume(read(old))
    near(size, 8 / 6, 1e-12)
    assert.same({ 9, 2, 10 }, { #m:nodes "it.two sides", #m:faces "it.two sides", #m:nodes "it.volume2" })
    local inverted = read(old):mapped(function(x, y, z)
      return -x, y, z
    end)
    fails("element 73 (tet10) is inverted", volume, inverted)
  end)

  it("of version 4.1 gives its groups", function()
    local size, m = volume(read(new))
    near(size, 0.5, 1e-12)
    assert.same({ { 1, 3, 2, part = "it", thickness = 0, modulus = 1 } }, m:faces "it.surface7")
  end)

  it("is refused by line if damaged", function()
    fails("mesh.txt:27: there is no node 8", read, (new:gsub("3 9\n", "3 8\n")))
    fails("mesh.txt:20: expected a number", read, (new:gsub("0 0 3", "0 0 3,5")))
    fails("node 10 is defined twice", read, (old:gsub("\n20 2", "\n10 2")))
    fails("save it as 2.2 or 4.1", read, (new:gsub("4.1", "4.0")))
    fails("says that the file is binary", read, (new:gsub("4.1 0", "4.1 1")))
    for _, text in ipairs { old, new } do
      for length = 0, #text - 12, 3 do
        fails("mesh.txt", read, text:sub(1, length))
      end
    end
  end)
end)

describe("an Abaqus file", function()
  support.file("nodes.inp", "1\n2,1\n3,1,1\n4,,1\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0.,1.,1.d0\n")
  local deck = [[
** Two cubes
*Part, name=Cube
*Node, nset=all
*Include, input=nodes.inp
*Element, type=C3D8R,
  elset=body
41, 1, 2, 3, 4,
5, 6, 7, 8
*Nset, nset=base, generate
1, 4
*Surface, name=lid
Body, S2
*End Part
*Assembly, name=Both
*Instance, name=A, part=Cube
*End Instance
*Instance, name=B, part=CUBE
3, 0, 0
3, 0, 0, 3, 0, 1, 90
*End Instance
*Nset, nset=corner, instance=B
2,
*Nset, nset=feet
A.base, B.1
*End Assembly
*Node Output
U
]]

  it("gives its instances, sets and surfaces", function()
    local mesh = read(deck)
    local size, m = volume(mesh)
    near(size, 2, 1e-12)
    near(mesh.points:row(mesh:nodes "corner"[1]), { 3, 1, 0 }, 1e-15)
    assert.same({ 1, 2, 3, 4, 9 }, mesh:nodes "feet")
    assert.same({ { 13, 14, 15, 16, part = "it", thickness = 0, modulus = 1 } }, m:faces "it.B.lid")
  end)

  it("reads an element that cannot be assembled, which is then named", function()
    local mesh = read "*NODE, INPUT=nodes.inp\n*ELEMENT, TYPE=CPS4R\n1, 1, 2, 3, 4\n"
    assert.same({ 8, 1 }, { mesh:counts() })
    fails("type CPS4R cannot be assembled", volume, mesh)
  end)

  it("is refused by line if damaged", function()
    fails("mesh.txt:7: element 41 does not have the 8 nodes", read, (deck:gsub("7, 8", "7")))
    fails("mesh.txt:12: there is no set 'Bdy'", read, (deck:gsub("Body", "Bdy")))
    fails("mesh.txt:4", read, (deck:gsub("nodes.inp", "absent.inp")))
    fails("without end", read, "*INCLUDE, INPUT=mesh.txt\n")
    fails("over and over", read, "*NODE, NSET=A\n1\n" .. ("*NSET, NSET=B\nA, A\n*NSET, NSET=A\nB, B\n"):rep(40))
    fails("*ngen is not read", read, "*NODE\n1\n9, 1\n*NGEN\n1, 9\n")
    for length = 0, deck:find "End Part", 3 do
      fails("mesh.txt", read, deck:sub(1, length))
    end
  end)
end)
