#!/usr/bin/env bash
# Builds and runs the main job on built-in cases: random Vs profiles, and a correlated shaking field.
# With --all it builds and runs every program.
set -euo pipefail
cd "$(dirname "$0")/.."
source .cmake/packages.sh

case ${1:-} in
  "") programs=(profiles shaking) unity=OFF ;;
  --all) mapfile -t programs < <(dirname examples/*/main.cpp | cut -d/ -f2) && unity=$(unity_if_it_fits) ;;
  *) echo "usage: examples/run.sh [--all]" >&2 && exit 2 ;;
esac

need_packages "${build_packages[@]}"
configure build -DSEISFIELD_BUILD_EXAMPLES=ON -DSEISFIELD_UNITY="$unity"
cmake --build build --parallel "$(build_jobs)" --target "${programs[@]/#/seisfield-}"
for program in "${programs[@]}"; do
  printf '\n$ build/bin/seisfield-%s --out out/%s\n' "$program" "$program"
  "build/bin/seisfield-$program" --out "out/$program"
done
printf '\nOpen these reports in a browser:\n'
for program in "${programs[@]}"; do echo "  $PWD/out/$program/report.html"; done
