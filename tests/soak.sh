#!/usr/bin/env bash
# Usage: tests/soak.sh BIN_DIR OUT_DIR [fd|fv|fd-mhd|fv-mhd]...
# Long unattended runs in both precisions. Without a field they have both tables and three seeds,
# and one has ten times the supernova rate. With one, they have three strengths of it.
# It prints a table, and fails if a run does. Run it again to go on after a stop.
set -euo pipefail

bin=${1:?Give the folder of the programs}
out=${2:?Give a folder for the runs}
shift 2
kinds=("$@")
((${#kinds[@]} > 0)) || kinds=(fd fv fd-mhd fv-mhd)

# soak PROGRAM SCHEME PRECISION NAME FLAG...
soak() {
  local program=$1 scheme=$2 precision=$3 name=$4
  shift 4
  local folder=$out/$scheme-$program-$precision-$name
  local flags=(--resume)
  if [[ ! -e $folder/checkpoint.h5 ]]; then
    flags=(--overwrite --scheme "$scheme" --precision "$precision" --resolution 16 --width 512
      --until "$([[ $scheme == fd ]] && echo 60 || echo 300)" --snapshot-every 100 "$@")
  fi
  "$bin/ismbox-$program" --out "$folder" "${flags[@]}" >>"$folder.log" 2>&1 || {
    echo "$folder failed: see $folder.log" >&2
    return 1
  }
  printf '| %s ' "${folder##*/}"
  for key in time_myr steps retries mass_residual energy_residual floor_energy; do
    printf '| %.5g ' "$(sed -n "s/.*\"$key\": *\([^,]*\).*/\1/p" "$folder/summary.json")"
  done
  echo '|'
}

mkdir -p "$out"
echo '| Run | Myr | Steps | Retries | Mass residual | Energy residual | Floors |'
status=0
for kind in "${kinds[@]}"; do
  for precision in double single; do
    if [[ $kind == *-mhd ]]; then
      for field in 0.001 3 10; do
        soak mhd "${kind%-mhd}" "$precision" "field$field" --field-y "$field" || status=1
      done
      continue
    fi
    for seed in 1 2 3; do
      for table in wsw rbn; do
        soak "$table" "$kind" "$precision" "seed$seed-rate1" --seed "$seed" || status=1
      done
    done
  done
  if [[ $kind != *-mhd ]]; then
    soak wsw "$kind" single seed1-rate10 --type1-rate 40 --type2-rate 250 || status=1
  fi
done
exit "$status"
