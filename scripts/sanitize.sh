#!/usr/bin/env bash
# The GoogleTest programs under AddressSanitizer and UndefinedBehaviorSanitizer, with assertions.
set -euo pipefail
source scripts/common.sh

need_clang libgtest-dev libgmock-dev
build build/sanitize unit_tests -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=None \
  -DJOINTEIG_SANITIZE=ON -DJOINTEIG_BUILD_TESTS=ON -DJOINTEIG_USE_MPI=OFF
ctest --test-dir build/sanitize --output-on-failure --no-tests=error \
  --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
