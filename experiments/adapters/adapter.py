"""Serves a Python function to `jointeig run`. The protocol is in docs/external-solvers.md."""

from __future__ import annotations

import contextlib
import importlib.machinery
import importlib.util
import inspect
import json
import math
import os
import random
import struct
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

READY, RESULT, ERROR, ITERATE = 0, 1, 2, 3
RETURNS = os.environ["JOINTEIG_RETURNS"].split()

requests = os.fdopen(3, "rb")
replies = os.fdopen(4, "wb")


class EndOfRequests(BaseException):
    """The run is over."""


class Stopped(BaseException):
    """Leaves a solver that has been told to stop, past its `except Exception`."""


def receive(count: int) -> tuple[float, ...]:
    data = requests.read(8 * count)
    if not data:
        raise EndOfRequests
    return struct.unpack(f"={count}d", data)


def reply(kind: int, payload: bytes = b"", seconds: float = 0) -> None:
    replies.write(struct.pack("=3d", kind, len(payload), seconds) + payload)
    replies.flush()


def reply_with_error(error: BaseException) -> None:
    text = f"{type(error).__name__}: {error}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == os.environ["JOINTEIG_FILE"]]
    if own:
        text += f" ({Path(own[-1].filename).name}, line {own[-1].lineno})"
    reply(ERROR, text.encode(errors="replace"))


def load_function(file: Path, name: str) -> Callable[..., Any]:
    """Imports the file as a module, from its source: cached bytecode can miss a quick edit."""
    sys.path[0] = str(file.parent)
    module = importlib.util.module_from_spec(importlib.machinery.ModuleSpec(file.stem, None))
    module.__file__ = str(file)
    sys.modules.setdefault(file.stem, module)
    exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise LookupError(f'{file.name} has no function {name}; name yours with the key "function"')
    return function


def options() -> dict[str, Any]:
    """Fresh for each call, so that no trial depends on those before it."""
    fresh: dict[str, Any] = json.loads(os.environ["JOINTEIG_OPTIONS"])
    return fresh


def check_signature(function: Callable[..., Any], arguments: int, keywords: list[str]) -> None:
    with contextlib.suppress(ValueError):  # compiled functions may have none
        inspect.signature(function).bind(*range(arguments), **options(), **dict.fromkeys(keywords))


def wants(function: Callable[..., Any], keyword: str) -> bool:
    with contextlib.suppress(ValueError):
        return keyword in inspect.signature(function).parameters and keyword not in options()
    return False


def seed_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed)


def encode(name: str, value: Any, n: int, K: int) -> bytes:
    if name == "ignore":
        return b""
    if name.startswith("true_"):
        known = value is not None
        return struct.pack("=d", known) + (encode(name[5:], value, n, K) if known else b"")
    shapes = {"A": (K, n, n), "eigenvalues": (K, n), "iterations": (), "converged": ()}
    shape, called = shapes.get(name, (n, n)), "U" if name == "eigenvectors" else name
    if np.asarray(value).dtype.kind not in ("biufc" if shape else "biuf"):
        kind = "an array of numbers" if shape else "one real number"
        raise TypeError(f"{called} must be {kind}, not {type(value).__name__}")
    array = np.asarray(value, np.complex128)
    if not shape and array.size == 1:
        return array.real.tobytes()
    if array.shape != shape:
        raise ValueError(f"wrong shape: {called} is {array.shape}, but must be {shape}")
    return np.swapaxes(array, -1, -2).tobytes()


def encode_outputs(returned: Any, n: int, K: int) -> bytes:
    several = isinstance(returned, tuple) or (isinstance(returned, list) and len(RETURNS) > 1)
    outputs = returned if several else [returned]
    if len(outputs) != len(RETURNS):
        raise TypeError(
            f"the function returned {len(outputs)} value{'s' * (len(outputs) != 1)}, in place of "
            f"({', '.join(RETURNS)})" + ('; name them in "returns"' if "A" not in RETURNS else "")
        )
    return b"".join(encode(name, value, n, K) for name, value in zip(RETURNS, outputs, strict=True))


class Report:
    """What a solver calls with each iterate. It keeps the solver's time, less its own."""

    def __init__(self, start: Any, K: int, watched: bool) -> None:
        self.start, self.K, self.watched = start.copy(), K, watched
        self.calls = self.iterations = 0
        self.stopped = False
        self.origin = time.perf_counter()

    def seconds(self) -> float:
        return time.perf_counter() - self.origin

    def __call__(self, U: Any, eigenvalues: Any = None) -> None:
        seconds = self.seconds()
        n = len(self.start)
        payload = encode("eigenvectors", U, n, self.K)
        if eigenvalues is not None:
            payload += encode("eigenvalues", eigenvalues, n, self.K)
        self.calls += 1
        # The start is iteration 0, whether or not the solver reports it.
        if not self.stopped and (self.calls > 1 or not np.array_equal(U, self.start)):
            self.iterations += 1
            if self.watched:
                reply(ITERATE, payload, seconds)
                self.stopped = receive(1) == (0,)
        self.origin = time.perf_counter() - seconds
        if self.stopped:
            raise Stopped


def serve_solver(solve: Callable[..., Any]) -> None:
    asked = os.environ["JOINTEIG_REPORT"]
    reports = asked == "true" or (asked == "auto" and wants(solve, "report"))
    keywords = ["seed"] * wants(solve, "seed") + ["report"] * reports
    check_signature(solve, 2, keywords)
    reply(READY, seconds=reports)
    while True:
        n, K, seed, *watched = map(int, receive(3 + reports))
        columns = np.frombuffer(requests.read(16 * (K + 1) * n * n), np.complex128)
        entries = columns.real if os.environ["JOINTEIG_REAL"] == "true" else columns
        matrices = entries.reshape(K + 1, n, n).transpose(0, 2, 1).copy()
        seed_generators(seed)
        report = Report(matrices[K], K, any(watched))
        extras = {"seed": seed, "report": report}
        arguments = {**options(), **{keyword: extras[keyword] for keyword in keywords}}
        try:
            report.origin = time.perf_counter()
            returned = solve(matrices[:K], matrices[K], **arguments)
            seconds = report.seconds()
            count = struct.pack("=d", report.iterations) * reports
            reply(RESULT, encode_outputs(returned, n, K) + count, seconds)
        except (Exception, SystemExit, Stopped) as error:
            reply_with_error(error)


def serve_problems(make: Callable[..., Any]) -> None:
    """A request is n, K, the seed and the SNR."""
    check_signature(make, 4, [])
    reply(READY)
    while True:
        *whole, snr_db = receive(4)
        n, K, seed = map(int, whole)
        seed_generators(seed)
        try:
            returned = make(n, K, None if math.isnan(snr_db) else snr_db, seed, **options())
            reply(RESULT, encode_outputs(returned, n, K))
        except (Exception, SystemExit) as error:
            reply_with_error(error)


try:
    import numpy as np

    serve = serve_problems if "A" in RETURNS else serve_solver
    serve(load_function(Path(os.environ["JOINTEIG_FILE"]), os.environ["JOINTEIG_FUNCTION"]))
except EndOfRequests:
    pass
except (Exception, SystemExit) as failure:
    reply_with_error(failure)
