local abut, support = require "abut", require "support"
local calculix, near, fails = require "support.calculix", support.near, support.fails

local function read(text, options)
  return abut.read_deck(support.file("deck.inp", text), options)
end

local function flexibility(m, node, component)
  local B = m:motion(node, component)
  return (B * m:stiffness():solve(B:t():dense())):get(1, 1)
end

-- A mesh as a deck, with its sets. Its numbers follow `before`, and its sets' names `prefix`.
local function written(mesh, name, before, prefix)
  local lines = { "*NODE" }
  for i, p in ipairs(mesh.points:totable()) do
    lines[#lines + 1] = ("%d, %.12f, %.12f, %.12f"):format(before + i, table.unpack(p))
  end
  lines[#lines + 1] = ("*ELEMENT, TYPE=%s, ELSET=%sall"):format(name, prefix)
  for i, nodes in ipairs(mesh.blocks[1].nodes:totable()) do
    local line = tostring(before + i)
    for a, node in ipairs(nodes) do
      line = line .. (a == 16 and ",\n%d" or ", %d"):format(before + node)
    end
    lines[#lines + 1] = line
  end
  for set in pairs(mesh.sets) do
    lines[#lines + 1] = ("*NSET, NSET=%s%s"):format(prefix, set)
    for _, node in ipairs(mesh:nodes(set)) do
      lines[#lines + 1] = before + node
    end
  end
  return table.concat(lines, "\n") .. "\n"
end

local steel = "*MATERIAL, NAME=steel\n*ELASTIC\n2.e11, 0.3\n*DENSITY\n8000.\n"
local solid = steel .. "*SOLID SECTION, ELSET=all, MATERIAL=steel\n"
local modes = "*STEP\n*FREQUENCY\n4\n*END STEP\n"

local function bar(element, name)
  local mesh = abut.mesh.box { size = { 0.4, 0.06, 0.04 }, cells = { 6, 2, 2 }, element = element }
  return written(mesh, name, 0, "")
end

local function agrees(text, tolerance)
  local ours = read(text):modes { count = 4 }.hz
  local theirs = calculix.run((support.file("deck.inp", text):gsub("%.inp$", "")))
  for i = 1, 4 do
    near(ours[i], theirs[i], tolerance, "mode " .. i)
  end
end

describe("a deck gives CalculiX's frequencies", function()
  local held = solid .. "*BOUNDARY\nxmin, 1, 3\n"

  it("with each quadratic solid", function()
    agrees(bar("hex20", "C3D20") .. held .. modes, 1e-5)
    agrees(bar("hex20r", "C3D20R") .. held .. modes, 1e-3)
    agrees(bar("wedge15", "C3D15") .. held .. modes, 1e-2) -- CalculiX integrates at 9 points, not 18
  end)

  it("with curved shells", function()
    local flat = abut.mesh.plate { size = { 0.6, 1 }, cells = { 8, 8 }, element = "quad8" }
    local mesh = flat:mapped(function(x, a)
      return x, 0.4 * math.sin(a), 0.4 * math.cos(a)
    end)
    local rest = "*SHELL SECTION, ELSET=all, MATERIAL=steel\n0.004\n*BOUNDARY\nxmin, 1, 6\n"
    agrees(written(mesh, "S8R", 0, "") .. steel .. rest .. modes, 0.01)
  end)

  it("with quadratic beams", function()
    local lines = { "*NODE" }
    for i = 0, 80 do
      lines[#lines + 1] = ("%d, %g, 0, 0"):format(i + 1, i / 40)
    end
    lines[#lines + 1] = "*ELEMENT, TYPE=B32R, ELSET=all"
    for i = 1, 40 do
      lines[#lines + 1] = ("%d, %d, %d, %d"):format(i, 2 * i - 1, 2 * i, 2 * i + 1)
    end
    lines[#lines + 1] = "*BEAM SECTION, ELSET=all, MATERIAL=steel, SECTION=RECT\n0.02, 0.03\n0., 1., 0."
    agrees(table.concat(lines, "\n") .. "\n*BOUNDARY\n1, 1, 6\n81, 2, 2\n" .. steel .. modes, 3e-3)
  end)

  it("with supports in local axes, given in the first step", function()
    local turned = "*TRANSFORM, NSET=xmax\n1., 1., 0., 0., 1., 1.\n"
    local step = "*STEP\n*FREQUENCY\n4\n*BOUNDARY\nxmax, 2\n*END STEP\n"
    agrees(bar("hex20", "C3D20") .. turned .. held .. step, 1e-4)
  end)

  it("with a rigid end on a spring", function()
    local rest = [[
*NODE
901, 0.45, 0.03, 0.02
902, 0.45, 0.03, 0.02
903, 0.5, 0.1, 0.1
*RIGID BODY, NSET=xmax, REF NODE=901, ROT NODE=902
*ELEMENT, TYPE=SPRINGA, ELSET=spring
901, 901, 903
*SPRING, ELSET=spring

2.e6
*BOUNDARY
903, 1, 3
902, 1, 1
]]
    agrees(bar("hex20", "C3D20") .. rest .. held .. modes, 1e-4)
  end)

  it("with a tie between meshes that do not match", function()
    local mesh =
      abut.mesh.box { size = { 0.2, 0.06, 0.04 }, cells = { 2, 1, 1 }, origin = { 0.4, 0, 0 }, element = "hex20" }
    local tie = [[
*SOLID SECTION, ELSET=b_all, MATERIAL=steel
*SURFACE, NAME=fine, TYPE=NODE
xmax
*SURFACE, NAME=coarse
1001, S6
*TIE, NAME=glue
fine, coarse
]]
    agrees(bar("hex20", "C3D20") .. written(mesh, "C3D20", 1000, "b_") .. held .. tie .. modes, 1e-4)
  end)
end)

describe("a deck", function()
  local chain = [[
*NODE, NSET=all
1
2, 3, 4
*ELEMENT, TYPE=SPRING1, ELSET=ground
1, 1
*ELEMENT, TYPE=SPRING2, ELSET=between
2, 1, 2
*ELEMENT, TYPE=ROTARYI, ELSET=wheel
3, 2
*SPRING, ELSET=ground
1
6.
*SPRING, ELSET=between
1, 6
3.
*ROTARY INERTIA, ELSET=wheel
0, 0, 0.5
]]
  local beam = "*Part, name=Arm\n*Node\n1\n2, 2.\n*Element, type=B31, elset=all\n1, 1, 2\n"
    .. "*Beam Section, elset=all, material=steel, section=RECT\n0.01, 0.02\n0, 1, 0\n*End Part\n"
    .. "*Assembly\n*Instance, name=A, part=Arm\n0, 0, 0\n0, 0, 0, 1, 0, 0, 90\n*End Instance\n%s*End Assembly\n"
    .. steel
    .. "*Boundary\nA.1, ENCASTRE\n"
  local EI = 2e11 * 0.02 * 0.01 ^ 3 / 12

  it("of springs and inertias keeps only the DOFs that they use", function()
    local m = read(chain)
    assert.equal(2, m:size())
    near(flexibility(m, 2, "rz"), 1 / 6 + 1 / 3, 1e-12)
    near(m:modes { count = 1 }.hz[1], 2 / (2 * math.pi), 1e-9)
  end)

  it("turns a beam's section with its instance, and joins the assembly's nodes to it", function()
    near(flexibility(read(beam:format ""), 2, "z"), 8 / (3 * EI), 1e-4)
    local general = "*Beam General Section, elset=all\n1e-2, 5e-9, 0, 2e-9, 1e-9\n0, 1, 0\n2e11, 8e10\n"
    near(flexibility(read((beam:format "":gsub("%*Beam.-0, 1, 0\n", general))), 2, "z"), 8 / (3 * 400), 1e-4)
    local arm = read(beam:format "*Node\n1, 3.\n*MPC\nBEAM, 1, A.2\n")
    near(flexibility(arm, 3, "z"), (27 - 1) / (3 * EI), 1e-4)
    local propped = read(
      beam:format "*Node\n1, 2., 0, 1.\n*Element, type=T3D2, elset=stay\n1, 1, A.2\n"
        .. "*Solid Section, elset=stay, material=steel\n1e-9\n*Boundary\n1, PINNED\n"
    )
    near(flexibility(propped, 2, "z"), 1 / (3 * EI / 8 + 200), 1e-4)
  end)

  it("couples a point to a surface, whose sets keep their names", function()
    local text = bar("hex20", "C3D20")
      .. solid:gsub("0.3", "0")
      .. "*BOUNDARY\nxmin, PINNED\n"
      .. "*NODE, NSET=hub\n900, 0.4, 0.03, 0.02\n*ELSET, ELSET=last, GENERATE\n6, 24, 6\n*SURFACE, NAME=tip\nlast, S4\n"
      .. "*COUPLING, CONSTRAINT NAME=c, REF NODE=hub, SURFACE=tip\n"
    local m = read(text .. "*KINEMATIC\n")
    near(flexibility(m, "hub", "x"), 0.4 / (2e11 * 0.0024), 1e-9)
    near(flexibility(read(text .. "*DISTRIBUTING\n"), "hub", "x"), 0.4 / (2e11 * 0.0024), 1e-9)
    assert.equal(4, #m:faces "tip")
    assert.same(m:nodes "xmax", m:nodes "deck.tip")
    fails("lacks its *KINEMATIC", read, text)
  end)

  it("is refused, by keyword and line, where it would be misread", function()
    local arm = beam:format ""
    fails("deck.inp:24: *PLASTIC is not understood", read, arm .. "*Plastic\n1e8\n")
    assert.equal(6, read(arm .. "*Plastic\n1e8\n", { ignore = { "*plastic" } }):size())
    fails("*MODEL CHANGE is not understood", read, arm .. "*Step\n*Model Change, remove\nall\n*End Step\n")
    fails(
      "deck.inp:10: the parameter NONLINEAR of *SPRING",
      read,
      (chain:gsub("ELSET=ground\n1\n", "ELSET=ground, NONLINEAR\n1\n"))
    )
    fails("deck.inp:20: *ELASTIC has a table", read, (arm:gsub("0.3\n", "0.3, 20\n1e11, 0.3, 500\n")))
    near(read((arm:gsub("ELASTIC", "ELASTIC, MODULI=LONG TERM"))):stiffness(), read(arm):stiffness(), 0)
    fails("TYPE=ORTHO", read, (arm:gsub("ELASTIC", "ELASTIC, TYPE=ORTHO")))
    fails("there is no material 'iron'", read, (arm:gsub("material=steel", "material=iron")))
    fails("deck.inp:6: *ELEMENT of TYPE=B22", read, (arm:gsub("B31", "B22")))
    fails("element 3 (ROTARYI) has no section", read, (chain:gsub("%*ROTARY.*", "")))
    fails("deck.inp:23: there is no node or node set 'B.1'", read, (arm:gsub("A%.1", "B.1")))
    fails("lacks some of its 3 terms", read, chain .. "*EQUATION\n3\n1, 1, 1., 2, 1, 1.\n")
  end)

  it("passes over only what it knows in a step", function()
    local function with_steps(first, second)
      return read(beam:format "" .. ("*Step\n%s*End Step\n*Step\n%s*End Step\n"):format(first, second))
    end
    local usual = "*Static\n*Controls, reset\n*Cload\nA.2, 1, 5.\n*Output, field\n*Node Output\nU\n"
    assert.equal(5, with_steps(usual .. "*Boundary\nA.2, 1\n", usual .. "*Boundary\nA.2, 2\n"):size())
    fails("deck.inp:25: *BOUNDRY is not understood in a step", with_steps, "*Boundry\nA.2, 1\n", "")
    fails("*MASS is not understood in a step", with_steps, "", "*Mass, elset=all\n1.\n")
  end)

  it("that is cut short anywhere gives a model or names the file", function()
    for _, text in ipairs { chain .. "*EQUATION\n2\n1, 1, 1., 2, 6, 1.\n", beam:format "*MPC\nPIN, A.2, A.1\n" } do
      for length = 1, #text do
        local done, message = pcall(read, text:sub(1, length))
        assert(done or message:find("deck.inp", 1, true), message)
      end
    end
  end)
end)
