#!/usr/bin/env bash
# Takes the project the ways its users do, from scratch folders. With ccache, and after
# `./run_all.sh test`, little is compiled again. Arguments choose among the checks.
set -euo pipefail
source scripts/common.sh

root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A git repository with the checkout's present files.
copy_checkout() {
  mkdir "$1"
  git ls-files -z --cached --others --exclude-standard | tar -c --null -T - | tar -x -C "$1"
  git -C "$1" init --quiet
  git -C "$1" add --all
  git -C "$1" -c user.name=test -c user.email= commit --quiet --message "A copy"
}

# consumer FOLDER [CMAKE_ARGUMENT...]
consumer() {
  cmake -S cmake/tests/consumer -B "$1" -G Ninja --log-level=WARNING "${@:2}"
  cmake --build "$1"
  "$1/consumer"
}

check_installed() {
  cmake --install build --prefix "$scratch/first" >/dev/null
  mv "$scratch/first" "$scratch/moved"
  consumer "$scratch/installed" -DCMAKE_PREFIX_PATH="$scratch/moved" -DCMAKE_CXX_FLAGS=-O1
  cd "$scratch"
  moved/bin/jointeig run "$root/configs/regression.json" --realizations 6 --out run >/dev/null
  JOINTEIG_PYTHON=$venv/bin/python moved/bin/jointeig report run
}

check_subdirectory() {
  consumer "$scratch/subdirectory" -DJOINTEIG_SOURCE="$root" -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
}

check_new_solver() {
  copy_checkout "$scratch/new_solver"
  cd "$scratch/new_solver"
  build build jointeig_cli -DJOINTEIG_BUILD_TESTS=ON
  cp examples/eig_weighted.cpp baselines/
  cmake --build build --target jointeig_cli baselines_tests
  build/bin/jointeig list | grep eig-weighted
  sed 's/"eig-sum"/{"name": "eig-weighted", "ratio": 0.5}/' examples/external.json >examples/new.json
  build/bin/jointeig run examples/new.json --solvers eig-weighted | grep eig-weighted
  build/bin/baselines_tests --gtest_filter='*eig_weighted*' | grep -E 'PASSED +\] [1-9]'
}

# wheel NAME WHAT: installs WHAT into a new venv, deletes its source, and uses it from elsewhere.
wheel() {
  copy_checkout "$scratch/$1"
  "$venv/bin/python" -m venv --without-pip "$scratch/$1-venv"
  cd "$scratch/$1"
  # The same folder and compiler name as in the checkout, so that ccache knows the files.
  CXX=${CXX:-c++} "$venv/bin/python" -m pip --python "$scratch/$1-venv/bin/python" install --quiet --no-compile \
    --config-settings build-dir=build "$2"
  cd "$(mktemp -d -p "$scratch")"
  rm -rf "${scratch:?}/$1"
  PATH=$scratch/$1-venv/bin:$PATH python "$root/python/tests/installed_wheel.py"
}

check_wheel() { wheel folder .; }
check_git_url() { wheel repository "git+file://$scratch/repository"; }

need_build_tools git:git ccache:ccache
need_python_headers
(($# > 0)) || set -- installed subdirectory new_solver wheel git_url
for check in "$@"; do
  say "Packaging: ${check//_/ }"
  ("check_$check")
done
