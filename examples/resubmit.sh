#!/usr/bin/env bash
# A Slurm job that runs model WSWa, and queues itself again until the run has come to its end.
# Submit it from the project's folder: sbatch [OPTIONS] examples/resubmit.sh [FLAGS OF ismbox-wsw]
#SBATCH --nodes=4 --ntasks-per-node=8 --cpus-per-task=8
#SBATCH --time=24:00:00 --open-mode=append
set -euo pipefail

program=${ISMBOX_PROGRAM:-build/bin/ismbox-wsw}
out=${ISMBOX_OUT:-runs/wswa}
previous=
for argument in "$@"; do
  if [[ $previous == --out ]]; then out=$argument; fi
  if [[ $argument == --out=* ]]; then out=${argument#*=}; fi
  previous=$argument
done
flags=(--config examples/wswa.toml --out "$out" --wall-time 23:40:00 "$@")
if [[ -e $out/config.toml ]]; then flags+=(--resume); fi

# Without --mpi, Slurm's default is to start separate programs. srun --mpi=list shows the types.
export OMP_NUM_THREADS=$SLURM_CPUS_PER_TASK OMP_PLACES=cores OMP_PROC_BIND=close
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --kill-on-bad-exit --cpus-per-task="$SLURM_CPUS_PER_TASK" \
  "$program" "${flags[@]}"

# A failure has ended the script above, and a signal means that someone wants the run stopped.
summary=$(<"$out/summary.json")
[[ $summary == *'"stopped_by": "wall-time"'* ]] || exit 0

# A new job inherits none of the options that sbatch was given.
options=()
for pair in account=SLURM_JOB_ACCOUNT partition=SLURM_JOB_PARTITION qos=SLURM_JOB_QOS \
  reservation=SLURM_JOB_RESERVATION job-name=SLURM_JOB_NAME nodes=SLURM_JOB_NUM_NODES \
  ntasks-per-node=SLURM_NTASKS_PER_NODE cpus-per-task=SLURM_CPUS_PER_TASK \
  mem=SLURM_MEM_PER_NODE mem-per-cpu=SLURM_MEM_PER_CPU; do
  variable=${pair#*=}
  if [[ -n ${!variable:-} ]]; then options+=("--${pair%=*}=${!variable}"); fi
done
if limit=$(squeue --noheader --jobs="${SLURM_JOB_ID:-}" --format=%l); then options+=("--time=$limit"); fi
sbatch "${options[@]}" "$0" "$@"
