"""Harmonic retrieval on a grid with any number of axes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import complex_array, text, whole_number
from ._results import Result, warn_of


@dataclass(frozen=True, eq=False)
class Modes:
    """The exponentials that `esprit` found. Column r of each array is mode r.

    Attributes:
        frequencies: ω, (axes, order), in radians per sample, from −π to π.
        dampings: δ, (axes, order), per sample; positive for a mode that decays.
        decomposition: Of the shift matrices. Its eigenvalues are the poles exp(iω − δ).
    """

    frequencies: NDArray[np.float64]
    dampings: NDArray[np.float64]
    decomposition: Result


def esprit(
    samples: ArrayLike,
    order: int,
    *,
    window: Sequence[int] | None = None,
    solver: str = "jd-pcg",
) -> Modes:
    """Finds the modes of x[m] = Σ_r a_r exp(Σ_d (iω_dr − δ_dr) m_d) + noise by ESPRIT.

    Args:
        samples: x on a regular grid, with any number of axes. A real sinusoid is two modes.
        order: The number of modes.
        window: Per axis, the length of the windows that make the Hankel matrix. The default is
            half the axis, rounded down, plus 1.
        solver: For the joint eigendecomposition of the shift matrices: a name from `solvers()`.

    Raises:
        ValueError: For samples that are not finite or all zero, and for an order or a window that
            does not fit the grid.

    Example:
        >>> m, n = np.ogrid[:8, :8]
        >>> esprit(np.exp(1j * (0.5 * m - 2 * n)), order=1).frequencies.round(9)
        array([[ 0.5],
               [-2. ]])
    """
    lengths = [] if window is None else np.ravel(window).tolist()
    frequencies, dampings, fields = _core.esprit(
        complex_array(samples, "samples"),
        whole_number(order, "order"),
        [whole_number(length, "each length in window") for length in lengths],
        text(solver, "solver"),
        _core.Options(),
    )
    decomposition = Result(**fields)
    warn_of({} if decomposition.usable else {0: decomposition}, 1)
    return Modes(frequencies, dampings, decomposition)
