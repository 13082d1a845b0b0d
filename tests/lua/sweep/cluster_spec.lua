local lfs, support, folder_with = require "lfs", require "support", require "support.sweeping"

-- Two sweeps, of which the second needs the first; with files and printing before, between and after.
local STUDY = [[
abut.write_file("speeds.txt", "0.3 0.5 0.7 1.1 1.3 1.7 1.9")
local speeds = {}
for word in io.open "speeds.txt":read "a":gmatch "%S+" do speeds[#speeds + 1] = tonumber(word) end
local m = abut.model {}
m:link { name = "stop", first = m:dof { name = "ball", mass = 1 }, law = abut.law.hertz { kh = 1e6 } }
print "begun"
local first = abut.sweep { over = { n = { 1, 2, 3, 4, 5, 6, 7 } }, out = "first.csv", jobs = 1, run = function(case)
  note(case.n)
  if case.n == 2 and arg[1] then error("no good", 0) end
  local r = abut.transient(m, { velocity = { -speeds[case.n] }, duration = 0.05 })
  return { force = r:peak "stop.force", noise = math.random(), text = "a,\n" .. case.n }
end }
io.open("appended.txt", "a"):write "between\n":close()
abut.plot { { x = { 1, 2 }, y = { first[1].force, first[7].force } }, out = "first.svg" }
local mean = first:summarise "force".mean
local second = abut.sweep { over = { n = { 11, 12, 13 } }, jobs = 1, run = function(case)
  note(case.n)
  return { share = mean / case.n }
end }
second:write "second.csv"
print(("%.17g"):format(second[3].share))]]

local ALL = { 1, 2, 3, 4, 5, 6, 7, 11, 12, 13 }
local alone, printed

local function assert_as_alone(folder)
  for _, name in ipairs { "first.csv", "second.csv", "first.svg" } do
    assert.equal(alone:read(name), folder:read(name))
  end
end

setup(function()
  alone = folder_with(STUDY)
  printed = alone:run "abut run study.lua failing 2>&1 >out; cat out"
end)

-- Its first sweep saves the files that its second reads.
local COMPARISON = [[
local m = abut.model { M = abut.eye(2), K = { { 200, -100 }, { -100, 100 } } }:output { name = "u", dof = 2 }
local function thrown(speed) return { velocity = { 0, speed }, duration = 1, sample = 0.1 } end
local rows = abut.compare_bases {
  model = m, bases = { modes = function(_, count) return m:modes { count = count }.shapes end }, sizes = { 1, 2 },
  loads = { slow = thrown(1), fast = thrown(2) }, out = "bases", jobs = 1,
}
print(table.concat(rows:column "response_error", " "))]]

describe("shards", function()
  it("compare bases in two rounds, whichever shard comes first", function()
    local folder, round = folder_with(COMPARISON), "for i in 1 2; do abut run --shard $i/2 study.lua; done"
    folder:shell(("%s; abut merge study.lua; %s"):format(round, round))
    assert.equal(folder_with(COMPARISON):run(), folder:run "abut merge study.lua")
  end)

  it("give the tables of one process, through the sample sbatch file", function()
    local folder = folder_with(STUDY)
    local submit = ("SHARDS=3 bash %s/studies/shards.sbatch study.lua failing"):format(support.root)
    local array = ("for task in 1 2 3; do SLURM_ARRAY_TASK_ID=$task %s & done; wait"):format(submit)
    assert.matches("sweep: shard 2/3 is done, and 1 of its cases failed", folder:run(array))
    assert.is_false(folder:has "first.csv")
    assert.matches("abut merge: this sweep lacks 3 of its 3 cases; no shard has run it", (folder:shell(submit)))
    folder:run(array)
    assert.equal(printed, folder:run(submit .. " 2>&1 >out; cat out"))
    assert_as_alone(folder)
    assert.same(ALL, folder:cases_run())
    assert.equal("./first.csv.journal\n", folder:run "find . -name '*.journal*'")
  end)

  it("are named when they are missing, and resume after a kill", function()
    local folder = folder_with(STUDY)
    folder:shell "KILL_AT=4 KILL_AFTER=1 SIGNAL=KILL abut run --shard 1/3 study.lua failing"
    folder:run "abut run study.lua failing --shard=2/3 && rm log"
    local output, status = folder:shell "abut merge study.lua failing >out"
    assert.matches("^missing case 3: n = 3\nmissing case 4: n = 4\nmissing case 6: n = 6\nmissing case 7: n = 7\n"
      .. "study.lua:%d+: abut merge: this sweep lacks 4 of its 7 cases; run shards 1,3 of 3\n$", output)
    assert.equal(1, status)
    output = folder:shell "abut merge study.lua"
    assert.matches("passing over first.csv.journal.2%-of%-3, as the arguments changed", output)
    assert.matches("resuming, with 1 of 3 cases", folder:run "abut run --shard 1/3 study.lua failing")
    assert.same({ 4, 7 }, folder:cases_run())
    folder:run "abut run study.lua failing" -- which takes up whatever shards have left
    assert.same({ 2, 3, 6, 11, 12, 13 }, folder:cases_run())
    assert_as_alone(folder)
  end)

  it("are numbered from 1 to their count", function()
    for _, shard in ipairs { "0/3", "4/3", "3", "", "1/99999999999999999999" } do
      assert.matches("shard takes I/N with I from 1 to N", (alone:shell("abut run study.lua --shard " .. shard)))
    end
  end)
end)

local BUILD = support.abut:match "(.*)/bin/"
local MODULE = BUILD .. "/lib/lua/5.4/abut/mpi.so"
local describe_with_mpi = lfs.attributes(MODULE) and describe or pending
local is_mpich = lfs.attributes(MODULE) and support.read(MODULE):find "MPICH\0"

-- Shared memory between the ranks, and the loopback for mpirun's own messages. MPI keeps memory to
-- the end, which the leak checker would report.
local OPEN_MPI = "mpirun -n 3 --allow-run-as-root --oversubscribe --host localhost:3"
  .. " --mca pml ob1 --mca btl self,vader --mca odls_base_sigkill_timeout 0 --mca mpi_yield_when_idle 1"
if support.shell "mpirun --version":find "%) [1-4]%." then -- Open MPI 5 refuses these
  OPEN_MPI = OPEN_MPI .. " --mca plm isolated --mca oob_tcp_if_include lo"
end
local LOCALLY = "ASAN_OPTIONS=detect_leaks=0 UCX_TLS=self,sm FI_PROVIDER=shm "
local MPICH = "mpirun -n 3 -launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1"
local MPIRUN = LOCALLY .. (is_mpich and MPICH or OPEN_MPI) .. " abut run study.lua"

describe_with_mpi("three ranks of mpirun", function()
  it("give the output and the files of one process, and run each case once", function()
    local folder = folder_with(STUDY)
    assert.equal(printed, folder:run(MPIRUN .. " failing 2>&1 >out; cat out"))
    assert_as_alone(folder)
    assert.same({ ALL, "between\n" }, { folder:cases_run(), folder:read "appended.txt" })
    assert.matches("sweep: resuming, with 6 of 7 cases", folder:run "abut run study.lua failing")
  end)

  it("compare bases", function()
    assert.equal(folder_with(COMPARISON):run(), folder_with(COMPARISON):run(MPIRUN))
  end)

  it("resume after a kill", function()
    local folder = folder_with(STUDY)
    assert.not_equal(0, select(2, folder:shell("KILL_AT=5 KILL_AFTER=4 SIGNAL=KILL " .. MPIRUN .. " failing")))
    local finished = {}
    for number in folder:read "first.csv.journal":gmatch '(%d) {row={%["force' do finished[tonumber(number)] = true end
    folder:cases_run()
    assert.matches("sweep: resuming, with [3-5] of 7 cases", folder:run(MPIRUN .. " failing"))
    for _, number in ipairs(folder:cases_run()) do assert.is_nil(finished[number]) end
    assert_as_alone(folder)
  end)

  it("take cases as they come free, outlive their workers, and let a case print and write", function()
    local folder = folder_with [[
      local function await(condition) os.execute(("until %s; do sleep 0.02; done"):format(condition)) end
      local rows = abut.sweep { over = { n = { 1, 2, 3, 4, 5, 6, 7, 8 } }, run = function(case)
        note(case.n)
        if case.n <= 3 then await "[ $(wc -l <log) -ge 3 ]" end -- so each rank has one of these
        if case.n == 1 then await "[ $(wc -l <log) = 8 ]" end -- and the other two must do the rest
        if case.n == 5 then os.execute "kill -9 $PPID" end
        abut.write_file(case.n .. ".txt", os.getenv "OMPI_COMM_WORLD_RANK" or os.getenv "PMI_RANK")
        print "case"
      end }
      io.stderr:write(rows[5].error, "\n")
      os.exit(true)]]
    assert.equal(("case\n"):rep(7), folder:run(MPIRUN .. " 2>messages"))
    assert.matches("\nthe worker died: Killed %(signal 9%)\n$", folder:read "messages")
    assert.equal("012", folder:run "grep -h . [123].txt | sort | tr -d '\n'")
    for _, n in ipairs { 4, 6, 7, 8 } do assert.not_equal(folder:read "1.txt", folder:read(n .. ".txt")) end
  end)

  it("print whole lines", function()
    local folder = folder_with [[
      abut.sweep { over = { n = { 1, 2, 3, 4, 5, 6 } }, run = function()
        io.write "begun"
        os.execute "sleep 0.1"
        print(" and", "ended")
      end }]]
    assert.equal(("begun and\tended\n"):rep(6), folder:run(MPIRUN .. " 2>messages"))
  end)

  it("refuse a sweep that differs between them", function()
    local folder = folder_with [[
      local scale = os.getenv "OMPI_COMM_WORLD_RANK" or os.getenv "PMI_RANK"
      abut.sweep { cases = { {} }, out = "t.csv", run = function() return { y = scale } end }]]
    local output, status = folder:shell(MPIRUN)
    assert.matches("abut: rank %d: its sweep differs from rank 0's in the variable scale", output)
    assert(status == 1 or is_mpich and status == 9, status) -- MPICH adds in the signal that it ends the others by
    assert.is_false(folder:has "t.csv")
  end)

  it("let a study start an abut of its own", function()
    local folder = folder_with 'os.execute "abut run inner.lua"'
    folder:write("inner.lua", "print 'inner'")
    assert.equal("inner\n", folder:run(MPIRUN))
  end)

  it("report a mistake in the study once", function()
    local output, status = folder_with "error 'no good'":shell(MPIRUN)
    assert.same({ 1, 1 }, { status, select(2, output:gsub("study.lua:%d+: no good", "")) })
  end)
end)

describe_with_mpi("ranks that cannot reach each other", function()
  local function assert_refused(variables, message)
    local folder = folder_with(STUDY)
    local output, status = folder:shell(LOCALLY .. variables .. " abut run study.lua")
    assert.matches(message, output)
    assert.same({ 1, false }, { status, folder:has "speeds.txt" })
  end

  it("are refused under the other library's mpirun", function()
    if is_mpich then
      assert_refused("OMPI_COMM_WORLD_SIZE=4", "4 ranks of Open MPI's mpirun cannot share .* built with MPICH")
    else
      assert_refused("PMI_SIZE=4 MPI_LOCALNRANKS=2", "4 ranks of MPICH's mpiexec cannot share .* built with Open MPI")
    end
  end)

  it("are refused under an srun that offers no MPI", function()
    assert_refused("SLURM_STEP_NUM_TASKS=8", "8 ranks of srun cannot share .* srun %-%-mpi=pmi.*%-%-shard I/N")
  end)

  it("are refused if MPI leaves each by itself", function()
    local folder = folder_with(STUDY)
    local output, status = folder:shell((MPIRUN:gsub("%-n 3", "-n 1")
      :gsub("abut run", "env -u OMPI_COMM_WORLD_SIZE -u MPI_LOCALNRANKS SLURM_STEP_NUM_TASKS=8 PMI_RANK=0 %0")))
    assert.matches("8 ranks of srun cannot share the work: MPI found 1 of them", output)
    assert.same({ 1, false }, { status, folder:has "speeds.txt" })
  end)
end)

describe("under Slurm,", function()
  it("a batch script, a step of one task and a task that is told so each run alone", function()
    for _, variables in ipairs {
      "SLURM_NTASKS=8",
      "SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=1",
      "SLURM_STEP_NUM_TASKS=2 PMI_SIZE=1 MPI_LOCALNRANKS=1", -- mpiexec -n 1, in a job of two nodes
      "SLURM_STEP_NUM_TASKS=8 ABUT_ALONE=1",
    } do
      assert.equal("alone\n", folder_with "print 'alone'":run(variables .. " abut run study.lua"))
    end
  end)

  it("srun's tasks may take a shard each", function()
    local folder = folder_with(STUDY)
    folder:run "for i in 1 2; do SLURM_STEP_NUM_TASKS=2 abut run --shard $i/2 study.lua; done"
    assert.same({ 1, 2, 3, 4, 5, 6, 7 }, folder:cases_run())
  end)
end)

describe("abut without its MPI module", function()
  it("runs, and says what mpirun needs", function()
    local folder = folder_with "print(#abut.sweep { cases = { {} }, run = function() end })"
    folder:run(("mkdir bin && cp %s/bin/abut bin && ln -s %s/share share"):format(BUILD, BUILD))
    assert.equal("1\n", folder:run "bin/abut run study.lua && ! ldd bin/abut | grep libmpi")
    assert.matches("built without MPI", (folder:shell "OMPI_COMM_WORLD_SIZE=2 bin/abut run study.lua"))
  end)
end)
