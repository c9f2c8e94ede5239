"""The recorders' files against NumPy."""

import numpy as np
import pytest
from plot_support import SMALL_CONFIG, rows_of, run_config


def column(path, name, **wanted):
    values = np.array([float(row[name]) for row in rows_of(path, **wanted)])
    assert values.size
    return values


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    config = SMALL_CONFIG | {
        "problem": SMALL_CONFIG["problem"] | {"snr_db": [20]},
        "solvers": [
            "eig-sum",
            "wjdte",
            {"name": "wjdte", "label": "far", "init": "identity"},
            {"name": "jd-mg", "max_iterations": 5},
        ],
        "record": [
            {
                "kind": "trace",
                "also": {"solvers": [{"name": "wjdte", "label": "guest"}], "beside": "far"},
            },
            {"kind": "line_search", "solver": "jd-mg"},
            {"kind": "ratio", "baseline": "wjdte"},
            {"kind": "start_ratio"},
            {"kind": "normalized_cost"},
            {"kind": "surface", "points": 5},
            {"kind": "slices"},
        ],
    }
    return run_config(config, tmp_path_factory.mktemp("data") / "run")


def costs(run, solver):
    return column(run / "trials.csv", "cost", solver=solver)


def test_traces_go_from_the_start_to_the_final_cost(run):
    trace = column(run / "trace.csv", "median", solver="wjdte")
    assert trace[0] == pytest.approx(np.median(costs(run, "eig-sum")))
    assert trace[-1] == pytest.approx(np.median(costs(run, "wjdte")))
    assert column(run / "trace.csv", "median", solver="guest") == pytest.approx(trace)


def test_the_line_search_follows_its_solver(run):
    probed = column(run / "line_search.csv", "median", metric="cost")
    assert probed == pytest.approx(column(run / "trace.csv", "median", solver="jd-mg")[1:6])
    shares = column(run / "histograms.csv", "share", metric="step_ratio")
    assert shares.sum() == pytest.approx(1, abs=1e-4)


def test_derived_medians(run):
    near, far = costs(run, "wjdte"), costs(run, "far")
    ratio = column(run / "ratio.csv", "median", solver="far", metric="cost")
    assert ratio == pytest.approx(np.median(far / near))
    decibels = column(run / "start_ratio.csv", "median", solver="far")
    assert decibels == pytest.approx(10 * np.log10(np.median(far) / np.median(near)))
    normalized = column(run / "normalized_cost.csv", "median", solver="wjdte")
    assert normalized == pytest.approx(np.median(near) / (3 * 4**2 * 3))


@pytest.mark.parametrize("update", ["additive", "multiplicative"])
def test_the_landscape_is_seen_from_the_first_problems_start(run, update):
    start = costs(run, "eig-sum")[0]
    centre = column(run / "surface.csv", "cost", update=update, x="0", y="0")
    assert centre == pytest.approx(start, rel=1e-3)
    near, model, step, ray = (
        column(run / "slices.csv", "cost", update=update, curve=curve)
        for curve in ("near", "model", "step", "ray")
    )
    assert near[0] == pytest.approx(start, rel=1e-5)
    assert model[:4] == pytest.approx(near[:4], rel=1e-3)
    assert step < start
    assert ray[-1] > 100 * ray[-2]


def test_the_papers_harmonic_problem_matches_a_dense_svd_at_low_snr(tmp_path):
    snr_db = -3
    config = {
        "name": "cube",
        "realizations": 1,
        "problem": {"kind": "harmonic", "grid": [17, 17, 17], "order": 27, "snr_db": [snr_db]},
        "solvers": ["eig-sum"],
        "record": [{"kind": "samples", "snr_db": snr_db}],
    }
    run = run_config(config, tmp_path / "run")
    cube = column(run / "samples.csv", "real") + 1j * column(run / "samples.csv", "imag")
    hankel = np.lib.stride_tricks.sliding_window_view(cube.reshape(17, 17, 17), (9, 9, 9))
    basis = np.linalg.svd(hankel.reshape(729, 729))[0][:, :27].reshape(9, 9, 9, 27)
    shifts = [
        np.linalg.lstsq(
            *(basis.take(range(i, i + 8), axis).reshape(-1, 27) for i in (0, 1)), rcond=None
        )[0]
        for axis in range(3)
    ]
    U = np.linalg.eig(sum(shifts))[1]
    off_diagonal = np.linalg.inv(U) @ shifts @ U * (1 - np.eye(27))
    assert costs(run, "eig-sum") == pytest.approx(np.sum(abs(off_diagonal) ** 2) / 2, rel=1e-3)
