"""The part of a results folder that is small enough to keep under version control."""

from pathlib import Path

from .files import ResultError, write_atomically
from .runs import find_runs

MOST_BYTES = 5_000_000
PATTERNS = ("run.json", "*.csv", "*.md", "figures/*.pdf", "figures/*.svg")
PAPER_TABLE = "table1/table.tex"
BULKY = ("trials.csv", "failures.csv")


def copy_reference(results: Path, destination: Path) -> Path:
    """Copy each run without its trials, and the report. Other files in `destination` stay."""
    runs = find_runs([results])
    report = results / "report.html"
    if not report.is_file():
        raise ResultError(f"{report}: the file is missing; `jointeig report` writes it")
    sources = [report, *results.glob(PAPER_TABLE)]
    for run in runs:
        if run.folder.resolve() != destination.resolve():
            found = (path for pattern in PATTERNS for path in run.folder.glob(pattern))
            sources += [path for path in found if path.name not in BULKY]
    copies = {destination / source.relative_to(results): source for source in sources}

    kept = [path for path in destination.rglob("*") if path.is_file() and path not in copies]
    size = sum(path.stat().st_size for path in (*sources, *kept))
    if size > MOST_BYTES:
        raise ResultError(f"{destination}: would hold {size} bytes; at most {MOST_BYTES} may")
    for copy, source in copies.items():
        write_atomically(copy, source.read_bytes())
    return destination
