#!/usr/bin/env bash
# Builds everything, then runs the GoogleTest programs and pytest. Arguments go to pytest.
set -euo pipefail
source scripts/common.sh

need_test_tools
build build all -DJOINTEIG_BUILD_TESTS=ON -DJOINTEIG_BUILD_PYTHON=ON -DJOINTEIG_BUILD_BENCHMARKS=OFF \
  -DJOINTEIG_BUILD_MEX=octave -DPython_EXECUTABLE="$venv/bin/python"

say "Running the C++ tests"
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"

say "Running the tests of the command, the plots, the Python package, the MEX file and the manual"
rm -rf build/site
cmake --install build --component python --prefix build/site >/dev/null
JOINTEIG=$PWD/build/bin/jointeig "$venv/bin/python" -m pytest "$@"
