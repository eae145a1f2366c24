# shellcheck shell=bash
# Sourced by ./run, ./check and .ci/run from the project's root. Everything here talks on stderr.

build_packages=(g++ cmake ninja-build libpng-dev libfmt-dev nlohmann-json3-dev libcli11-dev libboost-math-dev
  libeigen3-dev zlib1g-dev git)
test_packages=(libgtest-dev libgmock-dev librandom123-dev python3 python3-dev python3-venv libopenmpi-dev openmpi-bin dpkg-dev file)

# Installs the Debian packages that are missing. Where it cannot, it names them and lets the build try anyway.
install_packages() {
  local missing=() package as_root=()
  if ! command -v dpkg-query >/dev/null; then
    [ -d build ] || echo "myriad: this needs your system's equivalents of the Debian packages: $*" >&2
    return 0
  fi
  for package; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed" ]] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    if ! sudo -n true 2>/dev/null; then
      echo "myriad: not root, so not installing: ${missing[*]}" >&2
      return 0
    fi
    as_root=(sudo)
  fi
  echo "myriad: installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# require_version NAME FOUND OLDEST REMEDY: fails if a version was found, and is older.
require_version() {
  if [ -z "$2" ] || printf '%s\n' "$3" "$2" | sort --version-sort --check=quiet; then return 0; fi
  echo "myriad: building needs $1 $3 or later, and this is $2; $4" >&2
  return 1
}

# Fails with one line if CMake or the compiler is there, but too old. cmake/compilers.cmake holds the same versions.
require_build_tools() {
  local compiler=${CXX:-c++} macros
  require_version CMake "$(cmake --version 2>/dev/null | awk 'NR == 1 {print $3}')" 3.22 "pip install cmake gives a newer one" || return
  # shellcheck disable=SC2086 # it may hold arguments
  macros=$($compiler -dM -E -x c++ /dev/null 2>/dev/null) || return 0
  if [[ $macros =~ __clang_major__\ ([0-9]+) ]]; then
    require_version clang++ "${BASH_REMATCH[1]}" 14 "set CXX to a newer one"
  elif [[ $macros =~ __GNUC__\ ([0-9]+) ]]; then
    require_version g++ "${BASH_REMATCH[1]}" 11 "set CXX to a newer one"
  fi
}

# install_build_tools [PACKAGE]...: a system whose tools are too old may also lack the packages, so it is told first.
install_build_tools() {
  [ -f build/build.ninja ] || require_build_tools
  install_packages "${build_packages[@]}" "$@"
  [ -f build/build.ninja ] || require_build_tools
}

# The processor's best instruction set, and cuda if there is a GPU, as a CMake list. Empty where that is unknown.
targets_of_this_machine() {
  local flags targets=baseline
  [ -r /proc/cpuinfo ] || return 0
  flags=" $(grep -m 1 '^flags' /proc/cpuinfo || true) "
  has_flags() { for flag; do [[ $flags == *" $flag "* ]] || return 1; done; }
  if has_flags avx2 fma; then targets=avx2; fi
  if has_flags avx2 fma avx512f avx512dq avx512vl avx512bw; then targets=avx512; fi
  if [ -e /dev/nvidia0 ] || nvidia-smi -L >/dev/null 2>&1; then targets+=";cuda"; fi
  echo "$targets"
}

# build PRESET DIRECTORY "TARGET..." [-DNAME=VALUE]...: configures if an option is given or the directory is new.
build() {
  local preset=$1 directory=$2 targets
  read -ra targets <<<"$3"
  shift 3
  mkdir -p "$directory"
  (
    # Several commands may start at once in one checkout.
    if command -v flock >/dev/null; then flock 9; fi
    if [ ! -f "$directory/build.ninja" ] || [ $# -gt 0 ]; then cmake --preset "$preset" "$@"; fi
    cmake --build "$directory" --target "${targets[@]}" --parallel "$(getconf _NPROCESSORS_ONLN)" |
      sed -u '/^ninja: no work to do/d; /Re-checking globbed directories/d'
  ) >&2 9>"$directory/.lock"
}

# What the Python package is built and tested with, and the options that ask for it.
install_python_test_tools() { python_tools build/python-tools -r tests/python/requirements.txt; }
python_options=(-DMYRIAD_PYTHON=ON -DPython_EXECUTABLE="$PWD/build/python-tools/bin/python")

# python_tools DIRECTORY PIP_ARGUMENT...: a scratch environment with those packages.
python_tools() {
  [ -x "$1/bin/pip" ] || python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check "${@:2}" >&2
}
