--- Tells from the environment whether this process is one of several ranks, and of what. Private.

---@class abut.launcher
---@field name string
---@field size integer how many ranks it started
---@field mpi? string the library that it serves, if it serves only one
---@field lacks_mpi? boolean whether it gave the ranks no way to find each other

--- In order of trial, as mpirun within a Slurm job starts its own helpers by srun. SLURM_NTASKS would
--- not do: a batch script has it too, and is one process.
local LAUNCHERS = {
  { name = "Open MPI's mpirun", size = "OMPI_COMM_WORLD_SIZE", mpi = "Open MPI" },
  { name = "MPICH's mpiexec", size = "PMI_SIZE", mark = "MPI_LOCALNRANKS", mpi = "MPICH" },
  { name = "srun", size = "SLURM_STEP_NUM_TASKS", channels = { "PMI_RANK", "PMIX_RANK" } },
  { name = "the MPI launcher", size = "PMI_SIZE" },
}

---@param variables string[]
---@return boolean
local function any_set(variables)
  for _, variable in ipairs(variables) do
    if os.getenv(variable) then
      return true
    end
  end
  return false
end

---@return abut.launcher? launcher nil for a process on its own
return function()
  if os.getenv "ABUT_ALONE" == "1" then
    return nil
  end
  for _, known in ipairs(LAUNCHERS) do
    local size = math.tointeger(tonumber(os.getenv(known.size) or ""))
    if size and os.getenv(known.mark or known.size) then
      local lacks_mpi = known.channels and not any_set(known.channels)
      return size > 1 and { name = known.name, size = size, mpi = known.mpi, lacks_mpi = lacks_mpi } or nil
    end
  end
end
