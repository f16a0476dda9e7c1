#!/usr/bin/env bash
# sbatch --array=1-PARTS slurm.sh PARTS FOLDER FILE QUERY [OPTION...]
#
# One task of a job array searches one shard, and leaves it in FOLDER, which all nodes must see.
# Afterwards `tauten --merge count FOLDER/*.out` names any missing parts: submit those with
# --array=K,K,... and the same PARTS.
#SBATCH --job-name=tauten
#SBATCH --requeue
set -euo pipefail
parts=$1 folder=$2 file=$3 query=$4
shift 4
part=$SLURM_ARRAY_TASK_ID
mkdir -p "$folder"

# Status 1 only says that this part has no answer.
tauten "$file" -q "$query" "$@" --json --shard "$part/$parts" --threads "${SLURM_CPUS_PER_TASK:-1}" \
  >"$folder/$part.unfinished" || test $? = 1
mv "$folder/$part.unfinished" "$folder/$part.out"
