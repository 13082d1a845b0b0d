#!/bin/bash
# A study's sweep as a Slurm job array, and then its merge:
#
#   array=$(sbatch --parsable --array=1-16 studies/shards.sbatch study.lua ARG...)
#   sbatch --dependency=afterany:$array studies/shards.sbatch study.lua ARG...
#
# If a task is killed, the merge names the shards that are owing. Submit those again, as with
# --array=3,7; they resume.
#SBATCH --job-name=abut
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=4
#SBATCH --time=01:00:00
#SBATCH --output=abut-%j.log

# Not the array's own size, which is smaller when a few shards are submitted again.
shards=${SHARDS:-16}
# So that what is computed before the sweep has the same digits on every node.
export OPENBLAS_NUM_THREADS=1

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
  exec abut run --shard "$SLURM_ARRAY_TASK_ID/$shards" "$@"
fi
exec abut merge "$@"
