"""What a solve gives back."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, Literal, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

Status = Literal["converged", "max_iterations", "stalled", "stopped", "defective", "diverged"]
Scalar = TypeVar("Scalar", bound=np.generic)


class UnusableResultWarning(RuntimeWarning):
    """A set has no basis of eigenvectors, or the solver has diverged."""


class Iteration(NamedTuple):
    """What a callback sees: once at the start (number 0), then after every iteration."""

    number: int
    cost: float
    step: float
    inner_iterations: int


@dataclass(frozen=True, eq=False)
class Result:
    """The joint eigendecomposition of one set.

    Attributes:
        status: Why the solver ended.
        usable: False if the status is "defective" or "diverged".
        message: The same in words, with the value and the threshold.
        eigenvalues: (K, n). Entry (k, i) belongs to A[k] and column i of `eigenvectors`.
        eigenvectors: U, (n, n), with the eigenvectors as its columns. Their lengths are as the
            solver left them, since the cost depends on them. (0, 0) with `eigenvalues_only`.
        cost: f(U) = ½ Σ‖off(U⁻¹ A_k U)‖².
        residual: √(Σ‖A_k Û − Û Λ_k‖² / Σ‖A_k‖²), where Û is U with unit columns.
        condition: The condition number of U in the 2-norm.
        iterations: The number of iterations done.
        trace: With `trace=True`, the cost at the start and after each iteration.
        noise_level: From "ml-fit", the estimated standard deviation of one entry; otherwise NaN.
        standard_errors: With `standard_errors=True`, (K, n). The disc of radius 1.73 times it
            around an eigenvalue is a 95% region.
    """

    status: Status
    usable: bool = field(repr=False)
    message: str
    eigenvalues: NDArray[np.complex128] = field(repr=False)
    eigenvectors: NDArray[np.complex128] = field(repr=False)
    cost: float
    residual: float
    condition: float
    iterations: int
    trace: NDArray[np.float64] | None = field(repr=False)
    noise_level: float = field(repr=False)
    standard_errors: NDArray[np.float64] | None = field(repr=False)


class _Stacked(Generic[Scalar]):
    """An attribute of every Result in a batch as one array, made on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, batch: Sequence[Result] | None, owner: type) -> NDArray[Scalar]:
        if batch is None:
            raise AttributeError(self._name)
        array = vars(batch)[self._name] = np.array([getattr(r, self._name) for r in batch])
        return array


class BatchResult(Sequence[Result]):
    """The results of B sets. `batch[b]` is the Result of set b.

    Each attribute is that of Result as an array whose first axis runs over the sets. Traces differ
    in length, so take them from `batch[b].trace`.
    """

    status = _Stacked[np.str_]()
    usable = _Stacked[np.bool_]()
    message = _Stacked[np.str_]()
    eigenvalues = _Stacked[np.complex128]()
    eigenvectors = _Stacked[np.complex128]()
    cost = _Stacked[np.float64]()
    residual = _Stacked[np.float64]()
    condition = _Stacked[np.float64]()
    iterations = _Stacked[np.int64]()
    noise_level = _Stacked[np.float64]()

    def __init__(self, results: Iterable[Result]) -> None:
        self._results = tuple(results)

    def __len__(self) -> int:
        return len(self._results)

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> "BatchResult": ...
    def __getitem__(self, index: int | slice) -> "Result | BatchResult":
        if isinstance(index, slice):
            return BatchResult(self._results[index])
        return self._results[index]

    def __repr__(self) -> str:
        return f"BatchResult({len(self)} sets, {self.usable.sum()} usable)"

    @cached_property
    def standard_errors(self) -> NDArray[np.float64] | None:
        if all(result.standard_errors is None for result in self):
            return None
        unknown = np.full(self[0].eigenvalues.shape, np.nan)
        return np.array([unknown if r.standard_errors is None else r.standard_errors for r in self])


def warn_if_unusable(results: Sequence[Result]) -> None:
    unusable = [b for b, result in enumerate(results) if not result.usable]
    if not unusable:
        return
    first = results[unusable[0]]
    text = f"{first.status}: {first.message}"
    if len(results) > 1:
        text = f"{len(unusable)} of {len(results)} sets failed. Set {unusable[0]} is {text}"
    warnings.warn(text, UnusableResultWarning, stacklevel=3)
