import enum
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

version: str

class Init(enum.Enum):
    automatic = 0
    eig_sum = 1
    identity = 2

class Options:
    init: Init
    max_iterations: int | None
    tolerance: float | None
    eigenvalues_only: bool
    record_trace: bool
    seed: int
    threads: int
    weights: Sequence[float]
    standard_errors: bool
    parameters: dict[str, float]
    def set_callback(self, function: Callable[[int, float, float, int], bool], /) -> None: ...

def solve(
    batch: NDArray[np.complex128],
    solver: str,
    options: Options,
    starts: NDArray[np.complex128],
    sort: bool,
    /,
) -> list[dict[str, Any]]: ...
def esprit(
    samples: NDArray[np.complex128],
    order: int,
    window: Sequence[int],
    solver: str,
    options: Options,
    /,
) -> tuple[NDArray[np.float64], NDArray[np.float64], dict[str, Any]]: ...
def solvers() -> list[tuple[str, str, dict[str, float]]]: ...
def simd_target() -> str: ...
