"""Helpers for the tests of run, check and merge."""

import csv
import json
import os
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.path.abspath(
    os.environ.get("JOINTEIG_BIN") or os.environ.get("JOINTEIG") or ROOT / "build/bin/jointeig"
)
PROBLEM = {"kind": "random", "sizes": [{"n": 4, "K": 3}, {"n": 5, "K": 2}], "snr_db": [20, 40]}
RJD = {"name": "rjd", "trials": 5}


def config_with(**changes):
    solvers = ["eig-sum", RJD, "jd-mcg"]
    return {"name": "test", "realizations": 7, "problem": PROBLEM, "solvers": solvers} | changes


def write_config(folder, **changes):
    path = folder / "config.json"
    path.write_text(json.dumps(config_with(**changes)))
    return path


def jointeig(*arguments, code=0, launcher=(), **options):
    command = [*launcher, BINARY, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == code, done.stdout + done.stderr
    return done


def run(out, *flags, code=0, **changes):
    """Runs the test config, with these changes, into the folder `out`."""
    return jointeig("run", write_config(out.parent, **changes), "--out", out, *flags, code=code)


def start(config, out):
    command = [BINARY, "run", config, "--out", out]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wait_for_trials(process, out, count):
    """Returns once trials.csv has more than `count` rows, or the process has ended."""
    file = out / "trials.csv"
    deadline = time.monotonic() + 120
    while process.poll() is None and not (
        file.exists() and file.read_bytes().count(b"\n") > count + 1
    ):
        assert time.monotonic() < deadline
        time.sleep(0.002)


def rows(file):
    with open(file, newline="", encoding="utf-8") as text:
        return list(csv.DictReader(text))


def rows_of(file, **wanted):
    return [row for row in rows(file) if wanted.items() <= row.items()]


def write_rows(file, table):
    with open(file, "w", newline="", encoding="utf-8") as text:
        writer = csv.DictWriter(text, table[0].keys())
        writer.writeheader()
        writer.writerows(table)
    return file


def untimed(folder):
    """All the results of a run that do not depend on the clock."""
    trials = [row | {"seconds": ""} for row in rows(folder / "trials.csv")]
    summary = [row for row in rows(folder / "summary.csv") if row["metric"] != "seconds"]
    return trials, sorted(summary, key=lambda row: row["solver"])


def snapshot(folder):
    return {file.name: (file.read_bytes(), file.stat().st_mtime_ns) for file in folder.iterdir()}
