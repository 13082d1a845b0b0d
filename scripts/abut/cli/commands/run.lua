local find_launcher = require "abut.sweep.launcher"
local load_study = require "abut.cli.study"

--- Takes `--shard I/N` or `--shard=I/N` out of the words, wherever it stands.
---@param words string[]
---@return integer? shard
---@return integer? count
local function take_shard(words)
  for i, word in ipairs(words) do
    if word == "--shard" or word:find "^%-%-shard=" then
      table.remove(words, i)
      local value = word:match "=(.*)" or table.remove(words, i) or ""
      local shard, count = value:match "^(%d+)/(%d+)$"
      shard = math.tointeger(tonumber(shard or 0))
      count = math.tointeger(tonumber(count or 0))
      if shard and count and shard >= 1 and shard <= count then
        return shard, count
      end
      error(("abut run: --shard takes I/N with I from 1 to N, as in 2/8, not '%s'"):format(value), 0)
    end
  end
end

---@param ... string
local function run(...)
  local words = { ... }
  local shard, count = take_shard(words)
  local study = load_study("run", table.unpack(words))
  local launcher = find_launcher()
  if shard and launcher and launcher.mpi == "Open MPI" then -- srun's tasks may take a shard each
    error("abut run: use either mpirun or --shard, not both", 0)
  end
  if shard then
    return require "abut.sweep.shards".run(study, shard, count)
  end
  if launcher then
    return require "abut.sweep.ranks"(study, launcher)
  end
  study()
end

return {
  usage = "[--shard I/N] STUDY.lua [ARG...]",
  summary = "runs a study, with its arguments in `arg`; or the Ith of N parts of its sweep",
  run = run,
}
