"""The maximum-likelihood fit of damped exponentials, with an order and error bars."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import complex_array, real_number, whole_number
from ._esprit import FitWarning, lengths_of
from ._results import Status


class HarmonicsProgress(NamedTuple):
    """What a callback sees. The stage is "subspace", "poles" or "refinement"; the residual is NaN
    before the last."""

    stage: str
    order: int
    residual: float


@dataclass(frozen=True, eq=False)
class Harmonics:
    """The fit x[m] ≈ Σ_r a_r exp(Σ_d (iω_dr − δ_dr) m_d·spacing_d). Column r of an array is mode r.

    The modes ascend by their frequency on axis 0, then on axis 1 and so on, then by their damping.
    Real samples give exact conjugate pairs. A standard error is 0 for what is held fixed, and inf
    for what the samples leave open.

    Attributes:
        status: "converged", "max_iterations", or "stopped" by the callback.
        message: The same in words, with the value and the threshold.
        warnings: Each reason to doubt the fit. They were also raised as FitWarning.
        order: The number of modes.
        frequencies: ω, (axes, order), in radians per sample or per unit of the spacing.
        dampings: δ, (axes, order), per sample or per that unit; positive for a mode that decays.
        amplitudes: a, (order,), at the first sample.
        frequency_errors: Standard errors; ±1.96 times one is a 95% interval.
        damping_errors: Likewise.
        amplitude_errors: √E|â − a|². The 95% disc has a radius of 1.73 times it for damped modes
            of complex samples, and of up to 1.96 times otherwise.
        noise_level: The estimated standard deviation of the noise in one sample.
        residual: ‖samples − fit‖ / ‖samples‖.
        shape: Of the samples.
        spacing: For each axis; 1 where none was given.
        real: Whether the samples came as an array of real numbers.
    """

    status: Status
    message: str = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    order: int
    frequencies: NDArray[np.float64] = field(repr=False)
    dampings: NDArray[np.float64] = field(repr=False)
    amplitudes: NDArray[np.complex128] = field(repr=False)
    frequency_errors: NDArray[np.float64] = field(repr=False)
    damping_errors: NDArray[np.float64] = field(repr=False)
    amplitude_errors: NDArray[np.float64] = field(repr=False)
    noise_level: float
    residual: float
    shape: tuple[int, ...]
    spacing: tuple[float, ...] = field(repr=False)
    real: bool = field(repr=False)

    def synthesize(self, shape: int | Sequence[int] | None = None) -> NDArray[Any]:
        """The fit on the grid of the samples, or on another with the same origin and spacing.
        It is real where the samples were."""
        lengths = lengths_of(self.shape if shape is None else shape, "shape")
        if len(lengths) != len(self.shape):
            raise ValueError(f"shape has {len(lengths)} axes, but the fit has {len(self.shape)}")
        step = np.array(self.spacing)[:, np.newaxis]
        values = _core.synthesize(
            step * self.frequencies, step * self.dampings, self.amplitudes, lengths
        ).reshape(lengths)
        return values.real.copy() if self.real else values


def harmonics(
    samples: ArrayLike,
    order: int | None = None,
    *,
    undamped: bool = False,
    spacing: float | Sequence[float] | None = None,
    max_order: int | None = None,
    window: Sequence[int] | None = None,
    callback: Callable[[HarmonicsProgress], bool | None] | None = None,
) -> Harmonics:
    """Fits damped exponentials to samples in white noise, as accurately as the noise allows.

    Args:
        samples: On a regular grid, with any number of axes.
        order: The number of modes; a real sinusoid is two. The default is as many as stand out of
            the noise, which may be none.
        undamped: Hold every damping at 0.
        spacing: The distance between samples, for all axes or for each. With seconds,
            `frequencies / (2 * np.pi)` is in Hz, and `dampings` in 1/s.
        max_order: The most modes that are chosen without an `order`. The default is 500.
        window: For the start by `esprit`, as there.
        callback: Called after every step. Return False to stop with the fit so far.

    Raises:
        ValueError: For samples that are not finite, and for options that do not fit the grid.

    Example:
        >>> t = 0.001 * np.arange(400)
        >>> noise = 0.01 * np.random.default_rng(0).normal(size=t.size)
        >>> fit = harmonics(np.exp(-5 * t) * np.cos(2 * np.pi * 50 * t) + noise, spacing=0.001)
        >>> fit.order, (fit.frequencies / (2 * np.pi)).round(1), fit.dampings.round(1)
        (2, array([[-50.,  50.]]), array([[5., 5.]]))
    """
    if not isinstance(undamped, (bool, np.bool_)):
        raise ValueError(f"undamped must be True or False, not {undamped!r}")
    if callback is not None and not callable(callback):
        raise ValueError(f"callback must be a function, not {type(callback).__name__}")

    def report(stage: str, count: int, residual: float) -> bool:
        answer = callback(HarmonicsProgress(stage, count, residual)) if callback else None
        return answer is None or bool(answer)

    distances = [] if spacing is None else np.ravel(spacing).tolist()
    fields = _core.harmonics(
        complex_array(samples, "samples"),
        None if order is None else whole_number(order, "order"),
        None if max_order is None else whole_number(max_order, "max_order"),
        bool(undamped),
        [real_number(distance, "each spacing") for distance in distances],
        lengths_of(window, "window"),
        report if callback else None,
    )
    for warning in fields["warnings"]:
        warnings.warn(warning, FitWarning, stacklevel=2)
    return Harmonics(**fields, real=not np.iscomplexobj(samples))
