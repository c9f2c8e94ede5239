"""Measures the runner from outside: its overhead, its scaling and its memory. Run it on an idle
machine with two cores or more; it takes about two minutes."""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    wall: float  # of the whole command, in seconds
    solving: float  # the sum of the column `seconds`
    megabytes: float  # peak resident memory


def measure(binary: str, solver: str, realizations: int, threads: int) -> Measurement:
    # One SNR and one solver: every solve pays for a draw of its own.
    problem = {"kind": "random", "sizes": [{"n": 10, "K": 5}], "snr_db": [30]}
    config = {"name": "b", "realizations": realizations, "problem": problem, "solvers": [solver]}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "config.json")
        file.write_text(json.dumps(config))
        command = [binary, "run", str(file), "--out", folder, "--threads", str(threads), "--quiet"]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise subprocess.CalledProcessError(process.returncode, command)
        with open(Path(folder, "trials.csv"), newline="") as trials:
            solving = sum(float(trial["seconds"]) for trial in csv.DictReader(trials))
    return Measurement(wall, solving, usage.ru_maxrss * 1024 / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="build/bin/jointeig")
    parser.add_argument("--scale", type=float, default=1, help="multiplies every run's size")
    arguments = parser.parse_args()
    count = max(10, round(5000 * arguments.scale))
    many = max(10, round(1_000_000 * arguments.scale))

    rounds = [[measure(arguments.binary, "jd-mcg", count, t) for t in (1, 2)] for _ in range(3)]
    one, two = (min(runs) for runs in zip(*rounds, strict=True))
    print(f"jd-mcg, n=10, K=5, 30 dB, {count} realizations, best of 3")
    print(f"  one solve                    {1000 * one.solving / count:.2f} ms")
    print(f"  time outside the solves      {100 * (one.wall / one.solving - 1):.1f}% of theirs")
    print(f"  2 threads against 1          {one.wall / two.wall:.2f}x")

    small, large = (measure(arguments.binary, "eig-sum", size, 2) for size in (many // 10, many))
    print(f"eig-sum, n=10, K=5, {many // 10} and {many} realizations, 2 threads")
    print(f"  time    {small.wall:.1f} s and {large.wall:.1f} s: {large.wall / small.wall:.1f}x")
    print(f"  memory  {small.megabytes:.0f} MB and {large.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
