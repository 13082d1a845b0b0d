-- What the specs share.
local abut, lfs = require "abut", require "lfs"
local support = {}

local scratch, owner = os.tmpname(), lfs.symlinkattributes("/proc/self", "target")
os.remove(scratch)
lfs.mkdir(scratch)

-- The program that is running the tests, which may be the sanitised one.
support.abut = lfs.symlinkattributes("/proc/self/exe", "target")
support.root = lfs.currentdir()

-- The interpreters that go with it: a conda environment's, or else Debian's, which has h5py and scipy.
local conda = support.abut:find "/build/conda/" and os.getenv "CONDA_PREFIX"
support.lua = conda and conda .. "/bin/lua" or "lua5.4"
support.python = (conda or "/usr") .. "/bin/python3 -W ignore::DeprecationWarning"

function support.clean_up()
  if lfs.symlinkattributes("/proc/self", "target") == owner then os.execute("rm -rf " .. scratch) end
end

-- A path in a folder that is removed after the tests; written to if there is text.
function support.file(name, text)
  local path = scratch .. "/" .. name
  if text then abut.write_file(path, text) end
  return path
end

support.read = require "abut.installed".read

-- Runs a shell command in that folder; returns all that it printed, and its status.
function support.shell(command)
  local pipe = io.popen(("cd %s && export XDG_CACHE_HOME=$PWD/cache && (%s) 2>&1"):format(scratch, command))
  local output = pipe:read "a"
  return output, select(3, pipe:close())
end

-- Asserts |got - want| <= tolerance |want|; for matrices, in the Frobenius norm.
function support.near(got, want, tolerance, what)
  local miss, size
  if type(want) == "number" then
    miss, size = math.abs(got - want), math.abs(want)
  else
    miss, size = (abut.matrix(got) - abut.matrix(want)):norm(), abut.matrix(want):norm()
  end
  if miss <= tolerance * size then return end
  error(("%s: got %s, wanted %s; off by %.2g, over %.2g"):format(what or "value", got, want, miss / size, tolerance), 2)
end

function support.below(got, limit, what)
  if got <= limit then return end
  error(("%s: %s is over %s"):format(what or "value", got, limit), 2)
end

-- Asserts that the call fails with a message that holds this text.
function support.fails(text, f, ...)
  local finished, message = pcall(f, ...)
  if finished then error(("expected an error with '%s'"):format(text), 2) end
  if not tostring(message):find(text, 1, true) then error(("expected '%s' in: %s"):format(text, message), 2) end
end

-- The vector of a model's DOFs, from a function that gives a node's by its x, y and z.
function support.field(m, at)
  local u = {}
  for _, point in ipairs(m:points():totable()) do
    local values = { at(table.unpack(point)) }
    table.move(values, 1, #values, #u + 1, u)
  end
  return abut.vector(u)
end

support.steady = abut.signal.piecewise { times = { 0, 1e9 }, values = { 1, 1 } }

-- A dense matrix of full rank, far from the identity.
function support.random_basis(n, seed)
  local random = abut.random(seed)
  return abut.zeros(n, n):map(function(_, i, j) return random() - 0.5 + (i % n + 1 == j and 2 or 0) end)
end

-- A chain of n masses on springs; fixed at the first end unless free.
function support.chain(n, k, mass, free)
  local K = { rows = n, { 1, 1, free and 0 or k } }
  for i = 2, n do
    for _, entry in ipairs { { i, i, k }, { i - 1, i - 1, k }, { i, i - 1, -k }, { i - 1, i, -k } } do
      K[#K + 1] = entry
    end
  end
  return abut.sparse(K), mass * abut.eye(n)
end

return support
