"""The command `harmonics`: files in, and a table, files and a picture out."""

import json

import numpy as np
import pytest
from running import jointeig
from scipy.io import loadmat, savemat
from solving import complex_array, refusal, strict_json

T = 0.002 * np.arange(60)
LINE = 2 * np.exp((2j * np.pi * 50 - 10) * T) + 1e-3 * np.random.default_rng(0).normal(size=60)
PLANE = np.exp(1j * np.tensordot([0.5, -2], np.indices((6, 9)), 1))


def fit(*arguments):
    return strict_json(jointeig("harmonics", *arguments, "--json").stdout)


def write_rows(path, header, *columns):
    rows = [",".join(str(value) for value in row) for row in zip(*columns, strict=True)]
    path.write_text("\n".join([header, *rows]) + "\n")
    return path


def test_the_table_is_in_cycles_with_a_spacing(tmp_path):
    np.save(tmp_path / "x.npy", LINE)
    lines = jointeig("harmonics", tmp_path / "x.npy", "--spacing", "0.002").stdout.splitlines()
    assert "order       1" in lines and "frequency/2pi" in lines[-2]
    values = [float(cell) for cell in lines[-1].split() if not cell.startswith("(")]
    assert values == pytest.approx([1, 50, 10, 2, 0], abs=0.02)


@pytest.mark.parametrize("name", ["c.npy", "f.npy", "x.npz", "x.mat", "x.json", "x.csv"])
def test_every_format_keeps_the_axes(tmp_path, name):
    path = tmp_path / name
    {
        "c.npy": lambda: np.save(path, PLANE),
        "f.npy": lambda: np.save(path, np.asfortranarray(PLANE)),
        "x.npz": lambda: np.savez(path, x=PLANE, rate=5000),
        "x.mat": lambda: savemat(path, {"x": PLANE, "title": "a plane wave"}),
        "x.json": lambda: path.write_text(
            json.dumps({"re": PLANE.real.tolist(), "im": PLANE.imag.tolist()})
        ),
        "x.csv": lambda: np.savetxt(path, PLANE, delimiter=","),
    }[name]()
    np.testing.assert_allclose(fit(path)["frequencies"], [[0.5], [-2]], atol=1e-9)


@pytest.mark.parametrize(
    ("header", "columns", "options", "spacing"),
    [
        ("", [LINE], [], 1),
        ("signal", [LINE], [], 1),
        ("", [[value] for value in LINE], [], 1),
        (",signal", [range(60), LINE], [], 1),
        ("time (s),signal", [T, LINE], [], 0.002),
        ("t,Imag,Real", [T, LINE.imag, LINE.real], [], 0.002),
        ("re,im", [LINE.real, LINE.imag], [], 1),
        ("", [LINE.real, T, T, LINE.imag], ["--columns", "re,skip,t,im"], 0.002),
        ("", [T, LINE], ["--spacing", "4"], 4),
    ],
)
def test_columns_of_text(tmp_path, header, columns, options, spacing):
    result = fit(write_rows(tmp_path / "x.csv", header, *columns), *options)
    assert result["frequencies"] == [[pytest.approx(0.2 * np.pi / spacing, rel=1e-3)]]
    assert complex_array(result["amplitudes"]) == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1\n2\nmissing\n4\n5\n", [], "line 4"),
        ("1\n2\n\n4\n5\n", [], "line 4: a blank line"),
        ("1\n2\nNaN\n4\n", [], "line 3"),
        ("1 2\n4 3\n2 9\n0 1\n", [], "more than one way"),
        ("0 2\n1 3\n2 9\n3 1\n5 1\n6 1\n", ["--columns", "t,x"], "row 5: the times must rise"),
        ("1 2\n4 3\n", ["--columns", "re,x"], "names each column"),
        ("1 2\n4 3\n", ["--columns", "x"], "the array is 2x2"),
        ("7\n", [], "must hold from 2"),
        ("1\n2\n3\n4\n", ["--order", "3"], "resolves 1 to 2"),
        ("1\n2\n3\n4\n", ["--spacing", "-1"], "positive"),
        ('{"a": [1, 2], "b": [3, 4]}', [], "Choose with --variable"),
    ],
)
def test_what_could_be_misread_is_refused(tmp_path, text, options, message):
    (tmp_path / "x.txt").write_text(text)
    error = refusal("harmonics", tmp_path / "x.txt", *options)
    assert "x.txt" in error and message in error


@pytest.mark.parametrize("order", [0, 1])
def test_out_holds_what_json_prints(tmp_path, order):
    np.savez(tmp_path / "x.npz", t=T, x=LINE)
    for name, load in (("fit.npz", np.load), ("fit.mat", loadmat)):
        printed = fit(
            tmp_path / "x.npz", "--variable", "x", "--order", order, "--out", tmp_path / name
        )
        for key in ("frequencies", "dampings", "frequency_errors", "amplitude_errors"):
            assert load(tmp_path / name)[key].tolist() == printed[key]
    assert "will not overwrite" in refusal(
        "harmonics", tmp_path / "x.npz", "--out", tmp_path / "x.npz"
    )


@pytest.mark.parametrize("samples", [LINE, PLANE])
def test_plot(tmp_path, samples):
    np.save(tmp_path / "$x$.npy", samples)
    assert fit(tmp_path / "$x$.npy", "--plot", tmp_path / "x.svg")["order"] == 1
    picture = (tmp_path / "x.svg").read_text()
    assert all(text in picture for text in ("$x$.npy: 1 mode,", ">data<", ">fit<", ">residual<"))
    assert "must end in" in refusal("harmonics", tmp_path / "$x$.npy", "--plot", tmp_path / "x.gif")
