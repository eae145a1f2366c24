# shellcheck shell=bash
# What ./check --full adds: the long tests, and the other builds. It is sourced there.

# For tests/program/full_stan_csv.py, which skips the tools that are not there.
install_stan_readers() {
  python_tools build/cmdstanpy-1 'cmdstanpy==1.3.*' arviz
  python_tools build/cmdstanpy-2 'cmdstanpy==2.0.*'
  if [ ! -d build/stan-tools ] && command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$PWD/build/stan-tools" -c conda-forge cmdstan=2.39 r-brms r-cmdstanr
  fi
}

check_long_tests() {
  install_stan_readers
  run_tests build --tests-regex '^Full'
}

# Users' models are compiled without sanitizers, so those of the default build serve.
build_sanitized() {
  build "$1" "build/$1" "$2"
  ln -sfn ../cache "build/$1/cache"
}

# Left out: studies of many seeds, long emulated runs, and tests of the packages, the docs and the object files.
check_address_sanitizer() {
  build_sanitized asan all
  run_tests build/asan --exclude-regex '^Full|Coverage|NestedRhat|^program\.(install|manual|layout)|backends\.emulated'
}

check_thread_sanitizer() {
  build_sanitized tsan "myriad-tests myriad_program"
  TSAN_OPTIONS=suppressions=$PWD/tests/thread_sanitizer.supp \
    run_tests build/tsan --tests-regex '/cpu$|^Embedding|^program\.(diagnose|resume)_backends$' --exclude-regex Variate
}

check_clang() {
  install_packages clang-19 libclang-rt-19-dev
  build clang build/clang all -DMYRIAD_WERROR=ON
  CXX=clang++-19 run_tests build/clang --exclude-regex '^Full|^program\.(install|manual)'
}

# The program of a build passes its self-test, which compiles a model, and keeps what the releases promised.
quick_test() {
  local -x MYRIAD_BUILD=$PWD/$1 XDG_CACHE_HOME=$PWD/$1/cache
  "$1/myriad" selftest
  python3 -B tests/program/test_release_backends.py
  python3 -B tests/program/test_release.py -k language -k checkpoints
}

# The tools of Ubuntu 22.04, and of Google Colab.
check_oldest_tools() {
  install_packages g++-11
  python_tools build/oldest-cmake 'cmake==3.22.*'
  PATH=$PWD/build/oldest-cmake/bin:$PATH build gcc11 build/gcc11 myriad_program -DMYRIAD_WERROR=ON
  CXX=g++-11 quick_test build/gcc11
}

# Either way leaves the headers in include/.
fetch_fmt_12() {
  [ ! -f "$1/include/fmt/format.h" ] || return 0
  rm -rf "$1"
  if command -v micromamba >/dev/null && micromamba create --quiet --yes --prefix "$1" -c conda-forge fmt=12; then return; fi
  rm -rf "$1"
  git clone --quiet --depth 1 --branch 12.0.0 https://github.com/fmtlib/fmt "$1"
}

check_fmt_12() {
  local fmt=$PWD/build/fmt-12-source
  fetch_fmt_12 "$fmt"
  build cpu build/fmt-12 myriad_program -B build/fmt-12 -DMYRIAD_TESTS=OFF -DMYRIAD_WERROR=ON \
    -DMYRIAD_ONLY_FOR="$(targets_of_this_machine)" -DCMAKE_DISABLE_FIND_PACKAGE_fmt=ON -DFETCHCONTENT_SOURCE_DIR_FMT="$fmt"
  quick_test build/fmt-12
}

# ArviZ 1 needs Python 3.12, which conda-forge has where the system's is older.
check_arviz_1() {
  local tools=$PWD/build/arviz-1-tools requirements
  if [ ! -x "$tools/bin/pip" ] && ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
    micromamba create --quiet --yes --prefix "$tools" -c conda-forge python=3.12 pip
  fi
  mapfile -t requirements < <(grep -v '^arviz=' tests/python/requirements.txt)
  python_tools "$tools" arviz==1.3.0 matplotlib "${requirements[@]}"
  build cpu build/arviz-1 myriad_package -B build/arviz-1 -DMYRIAD_TESTS=OFF -DMYRIAD_PYTHON=ON \
    -DPython_EXECUTABLE="$tools/bin/python" -DMYRIAD_ONLY_FOR="$(targets_of_this_machine)"
  PYTHONPATH=$PWD/build/arviz-1/package XDG_CACHE_HOME=$PWD/build/arviz-1/cache "$tools/bin/python" -B -m pytest -q \
    -p no:cacheprovider tests/python/test_{arviz,generate,saving}.py tests/python/test_notebooks.py::test_the_workflow
}

check_fuzzers() {
  build clang build/clang myriad-fuzzer
  export -f fuzz
  xargs -n 1 -P "$(getconf _NPROCESSORS_ONLN)" bash -c 'fuzz "$0"' <<<"table draws npy coda data dump gzip zip stan starts bonds matrix sequence"
}

fuzz() {
  local log=build/clang/fuzzer-$1.log
  MYRIAD_READER=$1 build/clang/myriad-fuzzer -max_total_time="${MYRIAD_FUZZ_SECONDS:-60}" -max_len=512 \
    -artifact_prefix=build/clang/ 2>"$log" || { tail -n 40 "$log" && return 1; }
  echo "fuzzing $1: $(tail -n 1 "$log")"
}

check_release_preset() {
  build release build/release all
  build/release/myriad selftest
}

# An instruction from a wider set would trap on these older processors.
check_old_processors() {
  install_packages qemu-user
  for processor in Nehalem Haswell; do qemu-x86_64 -cpu "$processor" build/myriad selftest 2>/dev/null; done
}

# The arm64 libraries are unpacked beside the build, so that the system's packages stay as they are.
check_aarch64() {
  install_packages qemu-user g++-aarch64-linux-gnu
  local root=$PWD/build/aarch64/root package
  if [ ! -d "$root/usr" ]; then
    mkdir -p "$root/lists/partial"
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::Lists=$root/lists"
      -o "Dir::Cache=$root" -o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)")
    "${apt[@]}" update
    (cd "$root" && "${apt[@]}" download libpng-dev 'libpng16-16*' zlib1g zlib1g-dev libfmt-dev 'libfmt[0-9]*' libgtest-dev libgmock-dev)
    for package in "$root"/*.deb; do dpkg-deb --extract "$package" "$root"; done
    ln -sf "$(find "$root" -name libz.so.1)" "$root/usr/lib/aarch64-linux-gnu/libz.so"
  fi
  build aarch64 build/aarch64 myriad-tests
  run_tests build/aarch64 --tests-regex '^Philox|^(Lattice|ModelChains)\..*/cpu$'
}

# The whole takes hours on two cores, so the quick parts that a change most often breaks come first.
full_checks() {
  check_oldest_tools
  check_fmt_12
  check_arviz_1
  check_clang
  check_fuzzers
  check_long_tests
  check_address_sanitizer
  check_thread_sanitizer
  check_release_preset
  if [ "$(uname -m)" = x86_64 ]; then
    check_old_processors
    check_aarch64
  fi
  echo "./check --full passed"
}
