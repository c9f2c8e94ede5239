"""Joint eigendecomposition: one basis U that makes every U⁻¹ A_k U as diagonal as it can be.

solve     the eigenvalues and eigenvectors of a set of matrices, or of a batch of sets
solvers   the solvers' names and options
esprit    the frequencies and dampings of exponentials sampled on a grid
run       a Monte Carlo experiment, from a config
"""

from ._core import simd_target
from ._core import version as __version__
from ._esprit import Modes, esprit
from ._results import BatchResult, DoubtfulResultWarning, Iteration, Result, UnusableResultWarning
from ._run import Run, run
from ._solve import SolverInfo, solve, solvers

__all__ = [
    "BatchResult",
    "DoubtfulResultWarning",
    "Iteration",
    "Modes",
    "Result",
    "Run",
    "SolverInfo",
    "UnusableResultWarning",
    "__version__",
    "esprit",
    "run",
    "simd_target",
    "solve",
    "solvers",
]
