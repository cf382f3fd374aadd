#!/usr/bin/env bash
# Installs what is missing, builds the WSW driver and the analysis, runs a coarse model, and makes
# its report. Arguments, if there are any, replace the model's flags.
set -euo pipefail
cd "$(dirname "$0")/.."
source cmake/build-steps.sh

model=(--precision single --resolution 16 --until 60)
if (($# > 0)); then model=("$@"); fi
build=${ISMBOX_BUILD_DIR:-build}

cmake/install-packages.sh programs
configure "$build" -DISMBOX_BUILD_PROGRAMS=ON -DISMBOX_WITH_HDF5=ON \
  -DISMBOX_BUILD_TESTS=OFF -DISMBOX_BUILD_BENCHMARKS=OFF
cmake --build "$build" --parallel "$(job_count)" --target ismbox-wsw ismbox-report

# An earlier run is kept.
run=$PWD/runs/quickstart
for ((number = 2; ; ++number)); do
  [[ -e $run ]] || break
  run=$PWD/runs/quickstart-$number
done

"$build/bin/ismbox-wsw" "${model[@]}" --out "$run"
"$build/bin/ismbox-report" "$run" --out "$run/report"
echo "The report is $run/report/index.html"
