"""Serves a Python function to `jointeig run`. The protocol is in docs/add-a-solver.md."""

from __future__ import annotations

import importlib.machinery
import importlib.util
import inspect
import json
import os
import random
import struct
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

READY, RESULT, ERROR = 0, 1, 2
HEADER = struct.Struct("=3d")

requests = os.fdopen(3, "rb")
replies = os.fdopen(4, "wb")


def reply(kind: int, payload: bytes = b"", seconds: float = 0) -> None:
    replies.write(HEADER.pack(kind, len(payload), seconds) + payload)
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


def takes_seed(function: Callable[..., Any], options: dict[str, Any]) -> bool:
    """Whether to pass `seed`. Raises TypeError if the function cannot take the arguments."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions may have none
        return False
    wanted = "seed" in signature.parameters and "seed" not in options
    signature.bind("A", "U0", **options, **({"seed": 0} if wanted else {}))
    return wanted


def encode_basis(value: Any, n: int) -> bytes:
    if isinstance(value, tuple) or np.asarray(value).dtype.kind not in "biufc":
        raise TypeError(f"the function must return the matrix U alone, not {type(value).__name__}")
    U = np.asarray(value, np.complex128)
    if U.shape != (n, n):
        raise ValueError(f"wrong shape: U is {U.shape}, but must be {(n, n)}")
    return U.tobytes(order="F")


def serve(function: Callable[..., Any], options_text: str) -> None:
    seeded = takes_seed(function, json.loads(options_text))
    reply(READY)
    while header := requests.read(HEADER.size):
        n, K, seed = map(int, HEADER.unpack(header))
        columns = np.frombuffer(requests.read(16 * (K + 1) * n * n), np.complex128)
        matrices = columns.reshape(K + 1, n, n).transpose(0, 2, 1).copy()
        # Fresh options and seeds, so that no trial depends on those before it.
        options = {**json.loads(options_text), **({"seed": seed} if seeded else {})}
        random.seed(seed)
        np.random.seed(seed)
        try:
            start = time.perf_counter()
            U = function(matrices[:K], matrices[K], **options)
            seconds = time.perf_counter() - start
            reply(RESULT, encode_basis(U, n), seconds)
        except (Exception, SystemExit) as error:
            reply_with_error(error)


try:
    import numpy as np

    serve(
        load_function(Path(os.environ["JOINTEIG_FILE"]), os.environ["JOINTEIG_FUNCTION"]),
        os.environ["JOINTEIG_OPTIONS"],
    )
except (Exception, SystemExit) as failure:
    reply_with_error(failure)
