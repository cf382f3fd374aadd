#!/usr/bin/env bash
# Usage: examples/campaign.sh BIN_DIR OUT_DIR [RUN]...
# Makes the named runs, as docs/results.md does, or else the set in its last lines. Run it again to
# go on after a stop.
#
# A run is called NUMERICS-MODEL-CELL, as in authors-wswb-4 or fv-rbn-anywhere-16.
#   NUMERICS  `authors` for those of the paper's code, `fd` or `fv`.
#   MODEL     `wswb` or `rbn`. With `-anywhere`, no site of a supernova is too dense.
#   CELL      In pc. Below SPIN_UP_CELL, the run refines the end of the one with twice its cell.
#
#   WIDTH         Of the box in pc: 512 unless set, and 1024 in the paper.
#   SPIN_UP_CELL  8 pc unless set.
#   SPIN_UP       The Myr that a run from rest has to settle, 80 unless set,
#   SETTLE        and that a refined one has, 10 unless set.
#   SPAN          The Myr that then follow, for the averages: 40 unless set.
#   LAUNCHER      What starts a program, such as "mpirun" or "srun".
#
# The runs wswb, rbn, wswa and wswah are the paper's four models with `fv`, and take these too:
#   RESOLUTION    The cell in pc: 8 unless set, and 4 in the paper.
#   UNTIL         The length of wswb and rbn in Myr, 300 unless set. wswa adds half of it, and wswah
#                 a thirtieth.
#
# A run that has begun keeps its grid and its starting point: give other settings another OUT_DIR.
set -euo pipefail

bin=${1:?Give the folder of the programs}
out=${2:?Give a folder for the runs}
shift 2
examples=$(dirname "$0")
width=${WIDTH:-512}
span=${SPAN:-40}
resolution=${RESOLUTION:-8}
steady=${UNTIL:-300}
read -ra launcher <<<"${LAUNCHER:-}"

for variable in WIDTH SPIN_UP_CELL SPIN_UP SETTLE SPAN RESOLUTION UNTIL; do
  if [[ ! ${!variable:-0} =~ ^([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?$ ]]; then
    echo "$variable must be a number, such as 40 or 2.5, but is \"${!variable}\"." >&2
    exit 2
  fi
done

# Its argument is run as awk, so it may hold only the numbers that were checked above.
value() { LC_ALL=C awk "BEGIN { print ($1) }"; }
is_finished() { grep -qs '"stopped_by": *"until"' "$out/$1/summary.json"; }
end_of() { sed -n 's/.*"time_myr": *\([-+.0-9e]*\).*/\1/p' "$out/$1/summary.json"; }

# simulate NAME MODEL UNTIL FLAG... fails if the run was stopped early, as later ones may need it.
simulate() {
  local name=$1 program=$bin/ismbox-${2:0:3} until=$3
  shift 3
  if [[ -e $out/$name/checkpoint.h5 ]]; then set -- --resume; else set -- --overwrite "$@"; fi
  "${launcher[@]}" "$program" --out "$out/$name" --until "$until" "$@"
  is_finished "$name"
}

# from_rest NAME MODEL UNTIL CELL FLAG... keeps the paper's rule for sites, with our injection.
from_rest() {
  simulate "$1" "$2" "$3" --config "$examples/$2.toml" --resolution "$4" --width "$width" \
    --injection auto --precision single --snapshot-every 5 --checkpoint-every 5 "${@:5}"
}

# planned NUMERICS MODEL [-anywhere] CELL
planned() {
  local name=$1-$2$3-$4 flags=(--scheme "$1") parent
  if [[ $1 == authors ]]; then flags=(--numerics authors-2012 --injection paper); fi
  if [[ $3 ]]; then flags+=(--site-max-density inf); fi
  if (($(value "$4 >= ${SPIN_UP_CELL:-8}"))); then
    from_rest "$name" "$2" "$(value "${SPIN_UP:-80} + $span")" "$4" "${flags[@]}"
    return
  fi
  parent=$1-$2$3-$(value "2 * $4")
  if ! is_finished "$parent"; then run "$parent"; fi
  simulate "$name" "$2" "$(value "$(end_of "$parent") + ${SETTLE:-10} + $span")" \
    --from "$out/$parent/checkpoint.h5" --resolution "$4" --snapshot-every 2 --checkpoint-every 1
}

# suppressed NAME COOLING_SUPPRESSION EXPANSION_SUPPRESSION
suppressed() {
  from_rest "$1" wswb 105 "$resolution" --scheme fd --cooling-suppression "$2" \
    --expansion-suppression "$3"
}

run() {
  if [[ $1 =~ ^(authors|fd|fv)-(wswb|rbn)(-anywhere)?-([1-9][0-9]*)$ ]]; then
    planned "${BASH_REMATCH[@]:1}"
    return
  fi
  local coarse
  coarse=$(value "2 * $resolution")
  case $1 in
    wswb | rbn) from_rest "$1" "$1" "$steady" "$resolution" --scheme fv ;;
    wswa) simulate "$1" wswa "$(value "$steady * 3/2")" --from "$out/wswb/checkpoint.h5" \
      --scale-density 0.85 --snapshot-every 5 ;;
    wswah) # As in the paper, the finer grid keeps the diffusivity of the coarser.
      simulate "$1" wswah "$(value "$steady * 46/30")" --from "$out/wswa/checkpoint.h5" \
        --snapshot-every 1 --checkpoint-every 1 --resolution "$(value "$resolution / 2")" \
        --conductive-length "$(value "$resolution * 0.1025")"
      ;;
    # These vary one thing in those models: ξ, the sites, the cell or the box.
    fd-c0.01) suppressed "$1" 0.01 0 ;;
    fd-c1-printed) suppressed "$1" 1 0 ;;
    fd-c1) suppressed "$1" 1 1 ;;
    wswb-anywhere | rbn-anywhere) from_rest "$1" "${1%-*}" "$steady" "$resolution" --scheme fv \
      --site-max-density inf ;;
    coarse) from_rest "$1" wswb "$steady" "$coarse" --scheme fv ;;
    coarse-rbn) from_rest "$1" rbn "$steady" "$coarse" --scheme fv ;;
    coarse-wide) width=$(value "2 * $width") from_rest "$1" wswb "$steady" "$coarse" --scheme fv ;;
    *)
      echo "There is no run called $1. The names are at the top of $0." >&2
      return 2
      ;;
  esac
}

(($# > 0)) || set -- fv-wswb-16 fv-rbn-16 fv-rbn-anywhere-16 fv-wswb-8 authors-wswb-4 \
  authors-rbn-4 fv-wswb-4
for name in "$@"; do run "$name"; done
