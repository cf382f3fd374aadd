#!/usr/bin/env bash
# Usage: benchmarks/try_gpu.sh pack FOLDER   Where there is nvcc: builds all that `run` needs.
#        FOLDER/try_gpu.sh run [LOGS]        On any x86-64 Linux with a GPU and its driver.
#
# `run` takes the tests, the benchmark and compute-sanitizer in turn, and goes on if one fails. Their
# time limits add up to under eight minutes. DEVICE=emulated tries the script without a GPU, and
# allows ten times as long.
set -euo pipefail

pack() {
  mkdir -p "$1"
  local folder build=${ISMBOX_BUILD_DIR:-build-gpu}
  folder=$(realpath "$1")
  cd "$(dirname "$0")/.."
  source cmake/build-steps.sh
  # The other machine may lack this one's instructions, and its libraries.
  configure "$build" -DISMBOX_WITH_CUDA=ON -DISMBOX_NATIVE=OFF -DCMAKE_CXX_FLAGS=-march=x86-64-v3 \
    -DISMBOX_BUILD_PROGRAMS=OFF -DISMBOX_WITH_HDF5=OFF -DISMBOX_WITH_MPI=OFF -DISMBOX_NVCC_FLAGS=-lineinfo
  cmake --build "$build" --parallel "$(job_count)" --target test_gpu test_scheme test_mhd ismbox-bench-gpu
  cp "$build"/tests/test_{gpu,scheme,mhd} "$build/bin/ismbox-bench-gpu" benchmarks/try_gpu.sh "$folder"
  strip "$folder"/test_{gpu,scheme,mhd} "$folder/ismbox-bench-gpu"
  ldd "$folder/test_gpu" | awk '/libgomp|libstdc\+\+|libgcc_s/ { print $3 }' | xargs -I {} cp {} "$folder"
  echo "Take $folder to the GPU, and there call try_gpu.sh run"
}

# step NAME SECONDS COMMAND...
step() {
  local name=$1 limit=$(($2 * slowness)) start=$SECONDS result=passed
  shift 2
  echo "=== $name"
  timeout --kill-after=2 "$limit" "$@" 2>&1 | tee "$logs/$name.log" | tail -n 25 ||
    { result="FAILED with status $?" && failed=1; }
  summary+=$(printf '\n%-12s %4d s  %s' "$name" $((SECONDS - start)) "$result")
}

run() {
  local here device=${DEVICE:-gpu} sizes=()
  here=$(realpath "$(dirname "$0")")
  logs=${1:-$here/logs} summary="" failed=0 slowness=1
  mkdir -p "$logs"
  export LD_LIBRARY_PATH=$here${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} PATH=$PATH:/usr/local/cuda/bin
  export ISMBOX_TEST_DEVICE=$device
  if [[ $device != gpu ]]; then
    sizes=(--cube 32 --steps 2 --width 256 --resolution 32 --spin-up 2 --span 1) slowness=10
  fi

  step agreement 50 "$here/test_gpu" "[gpu]"
  step scheme 60 "$here/test_scheme" "*Gpu*"
  step field 60 "$here/test_mhd" "*Gpu*"
  step benchmark 160 "$here/ismbox-bench-gpu" --device "$device" "${sizes[@]}"
  if [[ $device == gpu ]]; then
    # Both precisions, a field, a fluid, tracers, the sliding edge and the borders between steps.
    local sanitize=(compute-sanitizer --error-exitcode 9 --print-limit 20 --tool)
    step memcheck 45 "${sanitize[@]}" memcheck "$here/test_gpu" "[sanitize]"
    step racecheck 60 "${sanitize[@]}" racecheck "$here/test_gpu" "[sanitize]"
    step initcheck 30 "${sanitize[@]}" initcheck "$here/test_gpu" "[sanitize]"
  fi
  echo "$summary"
  return "$failed"
}

case ${1:-} in
  pack) pack "${2:?Give a folder for the programs}" ;;
  run) run "${2:-}" ;;
  *)
    sed -n '2,3s/^# //p' "$0" >&2
    exit 2
    ;;
esac
