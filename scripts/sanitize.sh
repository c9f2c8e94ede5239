#!/usr/bin/env bash
# The GoogleTest programs under AddressSanitizer and UndefinedBehaviorSanitizer, with assertions.
# This is also the build with Clang and libc++, so it compiles the command too.
set -euo pipefail
source scripts/common.sh

# Debian's GoogleTest is compiled for libstdc++, so its sources are taken.
need_clang googletest
build build/sanitize all -DCMAKE_CXX_COMPILER="clang++-$llvm" -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_CXX_FLAGS="-stdlib=libc++ -D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_EXTENSIVE" \
  -DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON -DFETCHCONTENT_SOURCE_DIR_GOOGLETEST=/usr/src/googletest \
  -DJOINTEIG_SANITIZE=ON -DJOINTEIG_BUILD_TESTS=ON -DJOINTEIG_USE_MPI=OFF \
  -DCMAKE_UNITY_BUILD_BATCH_SIZE=0
# Containers pass through GoogleTest, which is built without the sanitizers.
export ASAN_OPTIONS=detect_container_overflow=0
ctest --test-dir build/sanitize --output-on-failure --no-tests=error \
  --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
