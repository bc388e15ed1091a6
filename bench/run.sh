#!/usr/bin/env bash
# Builds the benchmarks and runs each beside its peer, if that is installed: bench/run.sh [NAME...]
# PYTHON names the interpreter that has the Python peers.
set -euo pipefail
cd "$(dirname "$0")/.."
source .cmake/packages.sh

if (($# > 0)); then names=("$@"); else mapfile -t names < <(basename -s .py bench/*.py); fi
need_packages "${build_packages[@]}" libfftw3-dev python3
configure build -DSEISFIELD_BUILD_BENCH=ON
targets=()
for name in "${names[@]}"; do [[ ! -f bench/$name.cpp ]] || targets+=("bench-$name"); done
((${#targets[@]} == 0)) || cmake --build build --parallel "$(build_jobs)" --target "${targets[@]}"
for name in "${names[@]}"; do
  echo "== $name"
  "${PYTHON:-/usr/bin/python3}" "bench/$name.py"
done
