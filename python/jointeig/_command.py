"""The `jointeig` command: the compiled program that ships inside the package."""

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

PROGRAM = Path(__file__).parent / "bin" / "jointeig"


def environment() -> dict[str, str]:
    """Has the program use this Python for the plots, and for solvers that are written in Python."""
    if not PROGRAM.exists():
        raise RuntimeError("this jointeig was built without its command, which needs Linux")
    return {"JOINTEIG_PYTHON": sys.executable, **os.environ}


def main() -> NoReturn:
    # Python ignores these two, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    try:
        os.execve(PROGRAM, ["jointeig", *sys.argv[1:]], environment())
    except RuntimeError as error:
        print(f"jointeig: {error}", file=sys.stderr)
        sys.exit(2)
