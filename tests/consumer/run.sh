#!/usr/bin/env bash
# Builds and runs the README's program outside the checkout, by every route that the README offers.
# Usage: run.sh BUILD_FOLDER COMPILER...   The git route takes the last commit.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")/../.." && pwd)
build_dir=$(cd "$1" && pwd)
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mkdir project archive
cp "$source_dir"/tests/consumer/CMakeLists.txt "$source_dir"/examples/snippets/readme.cpp project/

echo "== packages"
cpack --config "$build_dir/CPackConfig.cmake" -B packages >cpack.log 2>&1 || { cat cpack.log && exit 1; }
tar -xf packages/*.tar.gz -C archive --strip-components=1
dpkg-deb --extract packages/*.deb debian
debian/usr/bin/seisfield-site --version
diff -r archive/include debian/usr/include
diff -r archive/include "$source_dir/include"

check_output() {
  "$1" | tee output.txt
  [[ -f first.txt ]] || cp output.txt first.txt
  [[ -s output.txt ]] && diff first.txt output.txt
}

through_cmake() {
  local compiler=$1 route=$2 from=$3 library=${4:-seisfield}
  echo "== $route, $compiler, seisfield::$library"
  cmake -S project -B "$route-$compiler" -DCMAKE_CXX_COMPILER="$compiler" -DROUTE="$route" -DFROM="$from" \
    -DLIBRARY="$library" -DTAG="$(git -C "$source_dir" rev-parse HEAD)" -G Ninja --no-warn-unused-cli \
    -DCMAKE_DISABLE_FIND_PACKAGE_{Catch2,CLI11,PNG,OpenMP,MPI}=ON >cmake.log 2>&1 || { cat cmake.log && exit 1; }
  cmake --build "$route-$compiler" >build.log || { cat build.log && exit 1; }
  check_output "$route-$compiler/readme"
}

echo "== find_package(seisfield QUIET) without Eigen"
cmake -S project -B optional -G Ninja -DROUTE=optional -DFROM="$scratch/debian/usr" \
  -DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON >cmake.log
grep -E 'seisfield_FOUND=(0|FALSE) of [0-9]' cmake.log

through_cmake "$1" subdirectory "$source_dir"
through_cmake "$1" installed "$scratch/debian/usr" prebuilt
for compiler in "$@"; do
  through_cmake "$compiler" installed "$scratch/debian/usr"
  through_cmake "$compiler" git "$source_dir"
  echo "== -I flags from pkg-config, $compiler"
  read -ra includes <<<"$(PKG_CONFIG_PATH=archive/share/pkgconfig pkg-config --cflags-only-I seisfield)"
  "$compiler" -std=c++20 "${includes[@]}" project/readme.cpp -o plain
  check_output ./plain
done
