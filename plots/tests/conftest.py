import pytest
from plot_support import LABEL, SMALL_CONFIG, jointeig, run_config


@pytest.fixture(scope="session")
def labelled_run(tmp_path_factory):
    """A compared run with awkward labels, and without figures of its own."""
    config = SMALL_CONFIG | {
        "solvers": [
            "eig-sum",
            {"name": "jd-mcg", "label": LABEL},
            {"name": "wjdte", "label": "_$y$"},
        ],
        "bound": True,
        "record": [{"kind": "trace", "iterations": 20}],
    }
    folder = run_config(config, tmp_path_factory.mktemp("labelled") / "my run")
    jointeig("compare", folder, "--baseline", LABEL)
    return folder
