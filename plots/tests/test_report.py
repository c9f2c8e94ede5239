import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from plot_support import LABEL, SMALL_CONFIG, Page, rows_of, run_config

from plots.cli import main
from plots.figures import compose
from plots.runs import Run
from plots.specs import figure_specs
from plots.style import SOLVER_STYLES


def test_labels_come_out_as_typed(labelled_run, capsys):
    assert main(["report", str(labelled_run)]) == 0
    assert capsys.readouterr().out == f"{labelled_run / 'report.html'}\n"
    figure = labelled_run / "figures/trace"
    svg_texts = set(ElementTree.parse(figure.with_suffix(".svg")).getroot().itertext())
    pdf_text = subprocess.check_output(["pdftotext", figure.with_suffix(".pdf"), "-"], text=True)
    page = Page(labelled_run / "report.html")
    for label in (LABEL, "_$y$"):
        assert rows_of(labelled_run / "trace.csv", solver=label)
        assert label in svg_texts
        assert label in pdf_text
        assert label in page.texts
    assert "c" not in page.tags
    assert any("/my run' --realizations 7" in text for text in page.texts)


def test_a_curve_shows_the_files_medians_with_a_band_in_its_solvers_colour(labelled_run):
    run = Run(labelled_run)
    cost, error = compose(run, figure_specs(run)[0]).axes
    rows = rows_of(labelled_run / "summary.csv", solver=LABEL, metric="cost")
    (line,) = (line for line in cost.lines if line.get_color() == SOLVER_STYLES["jd-mcg"].colour)
    assert list(line.get_xdata()) == [20, 30]
    assert list(line.get_ydata()) == [float(row["median"]) for row in rows]
    band = cost.collections[cost.lines.index(line)].get_paths()[0].vertices[:, 1]
    assert set(band) == {float(row[end]) for row in rows for end in ("ci_low", "ci_high")}
    assert len(error.lines) == len(cost.lines) + 1  # the bound


def test_verdicts_are_shown_as_they_fall(tmp_path):
    claim = {"metric": "cost", "solvers": ["jd-mcg"], "measure": "ratio", "against": "eig-sum"}
    claims = [
        claim | {"text": "Descent <b>helps</b>.", "at_most": 1, "realizations": 7},
        claim | {"text": "Descent hurts.", "at_least": 1, "realizations": 7},
    ]
    folder = run_config(SMALL_CONFIG | {"claims": claims}, tmp_path / "run")
    assert main(["report", str(folder)]) == 0
    texts = Page(folder / "report.html").texts
    order = ["Descent <b>helps</b>.", "holds", "Descent hurts.", "does not hold"]
    assert [text for text in texts if text in order] == order
    assert "A quick run." not in texts


@pytest.mark.parametrize(
    "problem",
    [
        {"kind": "random", "sizes": [{"n": 1, "K": 1}, {"n": 2, "K": 1}], "snr_db": ["inf"]},
        {"kind": "harmonic", "grid": [12], "order": 2, "snr_db": [10, "inf"]},
        {"kind": "harmonic", "grid": [5, 6], "order": 2, "snr_db": [10]},
        {"kind": "harmonic", "grid": [3, 4, 3, 3], "order": 2, "snr_db": [10]},
    ],
)
def test_unusual_problems_get_a_report(problem, tmp_path):
    kinds = ["samples"] if problem["kind"] == "harmonic" else ["slices", "normalized_cost"]
    record = [{"kind": kind} for kind in kinds]
    folder = run_config(SMALL_CONFIG | {"problem": problem, "record": record}, tmp_path / "run")
    assert main(["report", str(folder)]) == 0
    assert (folder / "figures" / f"{kinds[0]}.pdf").exists()


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("run.json", None, "run.json: the file is missing"),
        ("run.json", lambda text: text[:50], "run.json: damaged"),
        ("run.json", lambda text: b"[]", "run.json: damaged"),
        (
            "run.json",
            lambda text: text.replace(b'"complete": true', b'"complete": 0'),
            "unfinished",
        ),
        ("summary.csv", None, "summary.csv: the file is missing"),
        ("summary.csv", lambda text: text[:-9], "summary.csv: the file is cut short"),
        ("summary.csv", lambda text: text.splitlines(True)[0], "summary.csv: rows of"),
        ("summary.csv", lambda text: text.replace(b"median", b"m"), "'median' is missing"),
        ("summary.csv", lambda text: b"\xff" + text, "summary.csv: byte 0 is not UTF-8"),
        ("trace.csv", lambda text: b"".join(text.splitlines(True)[:-3]), "rows are lost"),
        ("trace.csv", None, "trace.csv: the file is missing"),
        ("trace.csv", lambda text: text.replace(b",4,", b",x,", 1), "line 2: n is 'x'"),
        ("trace.csv", lambda text: text.replace(b",4,", b",", 1), "line 2: 8 fields"),
    ],
)
def test_a_damaged_folder_gets_a_clear_error(labelled_run, tmp_path, capsys, name, damage, message):
    folder = shutil.copytree(labelled_run, tmp_path / "run")
    if damage:
        (folder / name).write_bytes(damage((folder / name).read_bytes()))
    else:
        (folder / name).unlink()
    assert main(["report", str(folder), "--out", str(tmp_path / "new.html")]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "new.html").exists()


def test_a_folder_without_runs_is_refused(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "no run.json" in capsys.readouterr().err
