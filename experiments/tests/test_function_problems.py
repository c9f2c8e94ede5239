"""The problem kind `function`."""

import json
import shutil
import statistics

import pytest
from bench import ROOT, Bench

MAKERS = {
    "python": (
        "mine.py",
        "import numpy as np\ndef make(n, K, snr_db, seed, gap=1):\n"
        "    Z = np.eye(n) + np.triu(np.ones((n, n)), 1) * 1j\n"
        "    L = gap * np.arange(1, K * n + 1).reshape(K, n) ** 2 + seed % 7\n"
        "    A = Z * L[:, None, :] @ np.linalg.inv(Z)\n    {}\n    return A, L, Z\n",
    ),
    "octave": (
        "mine.m",
        "function [A, L, Z] = mine(n, K, snr_db, seed, options)\n"
        "  Z = eye(n) + triu(ones(n), 1) * 1i;\n"
        "  L = options.gap * reshape(1:K * n, n, K).'.^2 + mod(seed, 7);\n"
        "  for k = 1:K, A(:, :, k) = Z * diag(L(k, :)) / Z; end\n  {}\nend\n",
    ),
}


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def write(bench, language, line="", **keys):
    name, code = MAKERS[language]
    (bench.folder / name).write_text(code.format(line))
    problem = {
        "kind": "function",
        language: name,
        "sizes": [{"n": 3, "K": 2}],
        "options": {"gap": 2},
    }
    bench.configure(problem=problem | keys)


@pytest.mark.parametrize(
    ("language", "forget"),
    [("python", "assert snr_db is None; Z = None"), ("octave", "Z = snr_db;")],
)
def test_the_truth_is_scored_where_it_is_known(bench, language, forget):
    write(bench, language, snr_db=["inf"])
    bench.run(threads=2)
    for metric in ("cost", "eigenvalue_error", "eigenvector_error"):
        assert max(bench.numbers(metric, "eig-sum")) < 1e-20
    write(bench, language, forget)
    bench.run()
    assert bench.column("eigenvector_error", "eig-sum") == [""] * 4
    assert max(bench.numbers("eigenvalue_error", "eig-sum")) < 1e-20


def test_a_problem_depends_on_its_seed_and_code_and_not_on_the_threads(bench):
    write(bench, "python", "A = A + np.random.rand(K, n, n)")
    bench.run()
    bench.run("--out", "other", threads=2)
    costs = bench.column("cost", "eig-sum")
    assert len(set(costs)) == 4 and costs == bench.column("cost", "eig-sum", out="other")
    assert "Identical" in bench.command("replay", "results/x", "--realization", "3")
    write(bench, "python", "A = A + 2 * np.random.rand(K, n, n)")
    bench.run()
    assert set(costs).isdisjoint(bench.column("cost", "eig-sum"))


@pytest.mark.parametrize(
    ("language", "line", "message"),
    [
        ("python", "1 / 0", "ZeroDivisionError: division by zero (mine.py, line 6)"),
        ("python", "return A", "in place of (A, true_eigenvalues, true_eigenvectors)"),
        ("python", "A = A.T", "A is (3, 3, 2), but must be (2, 3, 3)"),
        ("python", "A[1, 0, 0] = np.nan", "matrix 1 has NaN"),
        ("python", "L = L * np.inf", "not finite"),
        ("octave", "L = L.';", "eigenvalues is [3 2], but must be [2 3]"),
    ],
)
def test_a_bad_function_is_refused_before_any_work(bench, language, line, message):
    write(bench, language, line)
    bench.run(code=2)
    assert "problem: the function failed at n=3, K=2" in bench.stderr and message in bench.stderr
    assert not (bench.root / "results").exists()


def test_the_tensor_example_has_the_right_truth_and_gets_harder(bench):
    shutil.copy(ROOT / "examples/tensor_slices.py", bench.folder)
    problem = json.loads((ROOT / "examples/tensor.json").read_text())["problem"]
    bench.configure("jd-pcg", problem=problem | {"snr_db": [40, "inf"]})
    bench.run()
    for metric in ("eigenvalue_error", "eigenvector_error"):
        assert max(bench.numbers(metric, "jd-pcg")[4::8]) < 1e-18
    errors = bench.numbers("eigenvalue_error", "jd-pcg")
    assert statistics.median(errors[16:20]) > 10 * statistics.median(errors[:4]) > 0
