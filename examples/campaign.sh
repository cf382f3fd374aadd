#!/usr/bin/env bash
# Usage: examples/campaign.sh BIN_DIR OUT_DIR [RUN]...
# Makes the runs of docs/results.md, or only those named. Run it again to go on after a stop.
#
#   RESOLUTION, WIDTH  The cell and the box in pc: 8 and 512 unless set, 4 and 1024 in the paper.
#   UNTIL              The length of wswb and rbn in Myr, 300 unless set. wswa adds half of it, and
#                      wswah a thirtieth.
#   LAUNCHER           What starts a program, such as "mpirun" or "srun".
#
# A run that has begun keeps its grid and its starting point: give other settings another OUT_DIR.
set -euo pipefail

bin=${1:?Give the folder of the programs}
out=${2:?Give a folder for the runs}
shift 2
examples=$(dirname "$0")
resolution=${RESOLUTION:-8}
width=${WIDTH:-512}
steady=${UNTIL:-300}
read -ra launcher <<<"${LAUNCHER:-}"

product() { LC_ALL=C awk "BEGIN { print $1 * $2 }"; }

# simulate NAME TABLE UNTIL FLAG... fails if the run was stopped early, as later ones may need it.
simulate() {
  local folder=$out/$1 program=$bin/ismbox-$2 until=$3
  shift 3
  if [[ -e $folder/checkpoint.h5 ]]; then set -- --resume; else set -- --overwrite "$@"; fi
  "${launcher[@]}" "$program" --out "$folder" --until "$until" "$@"
  grep -q '"stopped_by": *"until"' "$folder/summary.json"
}

# from_rest NAME TABLE MODEL UNTIL RESOLUTION WIDTH FLAG...
from_rest() {
  simulate "$1" "$2" "$4" --config "$examples/$3.toml" --resolution "$5" --width "$6" \
    --precision single --snapshot-every "$every" --checkpoint-every "$every" "${@:7}"
}

# paper_scheme NAME COOLING_SUPPRESSION EXPANSION_SUPPRESSION
paper_scheme() {
  every=5 from_rest "$1" wsw wswb 105 "$resolution" "$width" --scheme fd \
    --cooling-suppression "$2" --expansion-suppression "$3"
}

run() {
  local every=10 coarse
  coarse=$(product "$resolution" 2)
  case $1 in
    wswb) from_rest "$1" wsw wswb "$steady" "$resolution" "$width" --scheme fv ;;
    rbn) from_rest "$1" rbn rbn "$steady" "$resolution" "$width" --scheme fv ;;
    wswa) simulate "$1" wsw "$(product "$steady" 3/2)" --from "$out/wswb/checkpoint.h5" \
      --scale-density 0.85 --snapshot-every 5 ;;
    wswah) # As in the paper, the finer grid keeps the diffusivity of the coarser.
      simulate "$1" wsw "$(product "$steady" 46/30)" --from "$out/wswa/checkpoint.h5" \
        --snapshot-every 1 --checkpoint-every 1 --resolution "$(product "$resolution" 0.5)" \
        --conductive-length "$(product "$resolution" 0.1025)"
      ;;
    fd-c0.01) paper_scheme "$1" 0.01 0 ;;
    fd-c1-printed) paper_scheme "$1" 1 0 ;; # ξ as in the paper's text.
    fd-c1) paper_scheme "$1" 1 1 ;;         # ξ as in the authors' code.
    # The experiments: supernovae in gas of any density, and cells twice as large.
    wswb-anywhere) from_rest "$1" wsw wswb "$steady" "$resolution" "$width" --scheme fv \
      --site-max-density inf ;;
    rbn-anywhere) from_rest "$1" rbn rbn "$steady" "$resolution" "$width" --scheme fv \
      --site-max-density inf ;;
    coarse) from_rest "$1" wsw wswb "$steady" "$coarse" "$width" --scheme fv ;;
    coarse-rbn) from_rest "$1" rbn rbn "$steady" "$coarse" "$width" --scheme fv ;;
    coarse-wide) from_rest "$1" wsw wswb "$steady" "$coarse" "$(product "$width" 2)" --scheme fv ;;
    *)
      echo "There is no run called $1. The runs are: ${all[*]}" >&2
      return 2
      ;;
  esac
}

all=(wswb rbn wswa wswah fd-c0.01 fd-c1-printed fd-c1
  wswb-anywhere rbn-anywhere coarse coarse-rbn coarse-wide)
(($# > 0)) || set -- "${all[@]}"
for name in "$@"; do run "$name"; done
