"""Solves in a forked child, as under multiprocessing, whatever threads the parent has used."""

import subprocess
import sys
from pathlib import Path

import pytest

import jointeig

PROGRAM = """
import ctypes, multiprocessing
import numpy as np

def solve_in_every_way():
    import jointeig
    rng = np.random.default_rng(0)
    large, batch = rng.normal(size=(3, 72, 72)), rng.normal(size=(4, 2, 5, 5))
    options = dict(threads=2, init="identity", max_iterations=2)
    return [
        jointeig.solve(large, **options).eigenvalues,
        jointeig.solve(large, callback=lambda iteration: True, **options).eigenvalues,
        jointeig.solve(batch, **options).eigenvalues,
    ]

def use_openmp_elsewhere():
    body = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(lambda data: None)
    ctypes.CDLL("libgomp.so.1").GOMP_parallel(body, None, 2, 0)

{parent}
with multiprocessing.get_context("fork").Pool(1) as pool:
    in_child = pool.apply_async(solve_in_every_way).get(timeout=60)
for theirs, ours in zip(in_child, solve_in_every_way(), strict=True):
    np.testing.assert_array_equal(theirs, ours)
"""


@pytest.mark.parametrize(
    "parent",
    [
        "solve_in_every_way()",
        "import jointeig; use_openmp_elsewhere()",
        "use_openmp_elsewhere()",  # the child is the first to load the library
    ],
)
def test_a_forked_child_solves(parent):
    site = Path(jointeig.__file__).parents[1]  # python -c imports from its working folder
    subprocess.run([sys.executable, "-c", PROGRAM.format(parent=parent)], cwd=site, check=True)
