# shellcheck shell=bash
# Sourced by the run scripts. Installs what is missing on Debian and Ubuntu; elsewhere it names what is needed.

need_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install your system's equivalents of: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# shellcheck disable=SC2034  # read by the scripts that source this one
{
  build_packages=(g++ cmake ninja-build libeigen3-dev libboost-dev libcli11-dev libpng-dev)
  test_packages=("${build_packages[@]}" catch2 libfftw3-dev python3 git gfortran libopenmpi-dev openmpi-bin
    python3-getfem)
  clang_packages=(clang-16 libomp-16-dev libclang-rt-16-dev)
}

# A compiler takes up to 5 GB, so memory can be the limit before cores are.
build_jobs() {
  local cores by_memory
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  by_memory=$(awk '/^MemTotal/ {print int($2 / 5e6)}' /proc/meminfo 2>/dev/null || echo "$cores")
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((by_memory < 1 ? 1 : by_memory < cores ? by_memory : cores))}"
}

# configure FOLDER OPTIONS...: with Ninja, unless the folder already has a generator.
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

configure_sanitized() {
  configure build-sanitized -DCMAKE_CXX_COMPILER=clang++-16 -DCMAKE_BUILD_TYPE=None -DSEISFIELD_SANITIZE=ON \
    -DSEISFIELD_BUILD_EXAMPLES=OFF -DSEISFIELD_BUILD_TESTS=ON -DSEISFIELD_UNITY=ON
}

# ON, unless the memory is too small for the merged units.
unity_if_it_fits() {
  awk '/^MemTotal/ {print ($2 < 7e6 ? "OFF" : "ON")}' /proc/meminfo 2>/dev/null || echo ON
}
