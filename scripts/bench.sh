#!/usr/bin/env bash
# Runs the benchmarks that are built in build/, and prints their ratios. See docs/performance.md.
set -euo pipefail
source scripts/common.sh

rm -rf build/site
cmake --install build --component python --prefix build/site >/dev/null
export PYTHONPATH=$PWD/build/site
# Some machines pin an old core type, which would slow OpenBLAS.
env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE "$venv/bin/python" scripts/bench.py build/bin "$@"
