"""The picture of `jointeig harmonics --plot`: the spectra of the data, the fit and the residual."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from numpy.typing import NDArray

from .files import write_atomically
from .style import RC, as_typed

COLOURS = {"data": "#9a9a9a", "fit": "#0072B2", "residual": "#D55E00"}
MOST_POINTS = 2**22  # of a spectrum that is padded with zeros


@dataclass(frozen=True)
class FittedSamples:
    """Without the axes of length 1."""

    title: str
    curves: dict[str, NDArray[np.complex128]]  # by the names in COLOURS
    axes: list[int]  # their numbers in the file, from 1
    turns: NDArray[np.float64]  # what one cycle per sample is, in the unit of each axis
    unit: str
    frequencies: NDArray[np.float64]  # axes × order, in that unit
    noise_level: float


def read_fit(path: Path, name: str) -> FittedSamples:
    """From the file that the command writes for this purpose."""
    with np.load(path) as file:
        shape = file["shape"].ravel().astype(int)
        long = np.flatnonzero(shape > 1)
        data, fit = (file[key].reshape(shape[long]) for key in ("samples", "fit"))
        in_cycles, order, noise = bool(file["in_cycles"]), int(file["order"]), file["noise_level"]
        turn = 1 if in_cycles else 2 * np.pi
        return FittedSamples(
            title=f"{name}: {order} mode{'s' * (order != 1)}, noise level {noise:.3g}, "
            f"relative residual {file['residual']:.3g}",
            curves={"data": data, "fit": fit, "residual": data - fit},
            axes=(long + 1).tolist(),
            turns=turn / file["spacing"].ravel()[long],
            unit="cycles per unit of the spacing" if in_cycles else "radians per sample",
            frequencies=file["frequencies"][long] * turn / (2 * np.pi),
            noise_level=float(noise),
        )


def magnitudes(values: NDArray[np.complex128], axes: tuple[int, ...]) -> NDArray[np.float64]:
    """|FFT|/√N, so that white noise has its own level. Those of `axes` that are short are padded to
    look smooth, and it is the largest over the other axes."""
    room = (MOST_POINTS / values.size) ** (1 / len(axes))
    lengths = [
        int(length * max(1, min(room, 256 // length))) if axis in axes else length
        for axis, length in enumerate(values.shape)
    ]
    every = tuple(range(values.ndim))
    spectrum = np.abs(np.fft.fftn(values / np.sqrt(values.size), lengths, every))
    return np.fft.fftshift(spectrum.max(axis=tuple(set(every) - set(axes))))


def frequency_label(fit: FittedSamples, axis: int) -> str:
    return f"frequency{f' on axis {fit.axes[axis]}' * (len(fit.axes) > 1)} ({fit.unit})"


def draw_axis(linear: Axes, logarithmic: Axes, fit: FittedSamples, axis: int) -> None:
    spectra = {name: magnitudes(values, (axis,)) for name, values in fit.curves.items()}
    grid = fit.turns[axis] * np.fft.fftshift(np.fft.fftfreq(spectra["data"].size))
    for axes in (linear, logarithmic):
        for name in ("data", "residual", "fit"):
            width = 1.6 if name == "data" else 0.6
            axes.plot(grid, spectra[name], color=COLOURS[name], linewidth=width, label=name)
    marks = fit.frequencies[axis]
    at_top: dict[str, Any] = {"transform": linear.get_xaxis_transform(), "clip_on": True}
    linear.plot(marks, np.full(marks.size, 0.98), "k|", mew=0.5, label="modes", **at_top)
    top = float(spectra["data"].max()) or 1
    linear.set_ylim(0, 1.1 * top)
    lowest = max(float(np.median(spectra["residual"])) / 10, 1e-18 * top)
    logarithmic.set_ylim(min(lowest, top / 30), 2 * top)
    logarithmic.set_yscale("log")
    if fit.noise_level > 0:
        # The largest of M squared Gaussian magnitudes has the mean 1 + 1/2 + … + 1/M.
        others = fit.curves["data"].size // fit.curves["data"].shape[axis]
        level = fit.noise_level * np.sqrt(np.sum(1 / np.arange(1, others + 1)))
        logarithmic.axhline(level, color="k", ls=":", lw=0.8, label="noise level")
    mirrored = not fit.curves["data"].imag.any()
    logarithmic.set_xlim((-0.005 if mirrored else -0.5) * fit.turns[axis], fit.turns[axis] / 2)
    logarithmic.set_xlabel(frequency_label(fit, axis))


def draw_planes(figure: SubFigure, fit: FittedSamples) -> None:
    """The first two axes as pictures, on one scale of colours."""
    planes = {name: magnitudes(values, (0, 1)) for name, values in fit.curves.items()}
    top = float(planes["data"].max()) or 1
    least = min(max(float(np.median(planes["residual"])), 1e-4 * top), top / 10)
    height, width = fit.turns[:2] / 2
    panels = figure.subplots(1, 3, sharex=True, sharey=True)
    for axes, (name, plane) in zip(panels, planes.items(), strict=True):
        image = axes.imshow(
            np.maximum(plane, least),
            origin="lower",
            extent=(-width, width, -height, height),
            aspect="auto",
            norm="log",
            vmin=least,
            vmax=top,
        )
        axes.set_title(name)
        axes.grid(False)
    panels[1].plot(
        fit.frequencies[1], fit.frequencies[0], "+", color="#D55E00", scalex=False, scaley=False
    )
    panels[1].set_xlabel(frequency_label(fit, 1))
    panels[0].set_ylabel(f"frequency on axis {fit.axes[0]}")
    figure.colorbar(image, ax=panels, label="|FFT| / √N")


def draw_spectra(fit: FittedSamples) -> Figure:
    count = len(fit.axes)
    figure = Figure(figsize=(max(9, 3.3 * count), 5.5 if count == 1 else 8), layout="constrained")
    figure.suptitle(as_typed(fit.title))
    parts = figure.subfigures(min(count, 2), 1, squeeze=False, height_ratios=[5, 3][:count])[:, 0]
    panels = parts[0].subplots(2, count, sharex="col", squeeze=False)
    for axis in range(count):
        draw_axis(panels[0, axis], panels[1, axis], fit, axis)
    for axes in panels[:, 0]:
        axes.set_ylabel("|FFT| / √N" + ",\nlargest over the other axes" * (count > 1))
    lines = {line.get_label(): line for axes in panels[:, 0] for line in axes.get_lines()}
    figure.legend(handles=list(lines.values()), loc="outside lower center", ncols=len(lines))
    if count > 1:
        draw_planes(parts[1], fit)
    return figure


def write_spectra(source: Path, destination: Path, name: str) -> None:
    picture = io.BytesIO()
    with matplotlib.rc_context(RC):
        draw_spectra(read_fit(source, name)).savefig(picture, format=destination.suffix[1:])
    write_atomically(destination.resolve(), picture.getvalue())
