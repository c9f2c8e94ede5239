"""What users stored with release 0.1.0, in copies that it wrote itself."""

import json
import shutil
from pathlib import Path

import pytest
from running import ROOT, jointeig, rows, rows_of

STORED = Path(__file__).with_name("release_0_1")
RECORDED = ("trace.csv", "line_search.csv", "histograms.csv")


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(STORED, tmp_path / "old")


def assert_same_values(file, stored_file):
    """In the released columns, which come first, up to rounding."""
    found, stored = rows(file), rows(stored_file)
    assert list(found[0])[: len(stored[0])] == list(stored[0])
    assert len(found) == len(stored)
    for row, expected in zip(found, stored, strict=True):
        assert row["solver"].removeprefix("'") == expected["solver"]
        for column in expected.keys() - {"solver", "seconds"}:
            if row[column] != expected[column]:
                assert float(row[column]) == pytest.approx(float(expected[column]), rel=1e-5)


def seconds(folder):
    return [row["seconds"] for row in rows(folder / "trials.csv")]


@pytest.mark.parametrize(
    "config", sorted(STORED.glob("configs/*.json")), ids=lambda file: file.stem
)
def test_every_shipped_config_is_accepted(config, tmp_path):
    jointeig("run", config, "--realizations", 1, "--shard", "99/100", "--out", tmp_path)


def test_the_regression_medians_still_hold(tmp_path):
    jointeig("run", STORED / "configs/regression.json", "--out", tmp_path)
    jointeig("check", tmp_path, "--against", STORED / "configs/regression_summary.csv")


def test_a_copy_of_the_published_table_keeps_its_known_deviations(tmp_path):
    table = ROOT / "results/reference/table1"
    jointeig("check", table, "--against", STORED / "configs/table1_published.csv")


def test_finished_folders_are_checked_compared_replayed_and_drawn(old):
    folder = old / "finished"
    jointeig("check", folder, "--against", folder / "summary.csv")
    assert "=2*3: cost" in jointeig("compare", folder, "--baseline", "jd-mg").stdout
    assert "the stored trial" in jointeig("replay", folder, "--solver", "=2*3", "--n", 4).stdout
    jointeig("plot", old / "external")
    assert (folder / "trials.journal").read_bytes() == (
        STORED / "finished/trials.journal"
    ).read_bytes()


def test_a_finished_folder_keeps_its_trials_and_can_grow(old):
    done = jointeig("run", old / "recorded.json", "--out", old / "finished")
    assert "0 trials computed, 48 reused" in done.stderr and "no residual" in done.stderr
    assert seconds(old / "finished") == seconds(STORED / "finished")
    for name in ("trials.csv", *RECORDED):
        assert_same_values(old / "finished" / name, STORED / "finished" / name)

    config = json.loads((old / "recorded.json").read_text())
    config["problem"]["snr_db"] = [20, 30]
    for folder in ("finished", "shard0"):
        flags = ["--out", old / folder] + ["--shard", "0/2"] * (folder == "shard0")
        done = jointeig("run", "-", *flags, input=json.dumps(config))
        count = 48 if folder == "finished" else 24
        assert f"{count} trials computed, {count} reused" in done.stderr
    jointeig("compare", old / "finished", "--baseline", "jd-mg")


def test_an_unfinished_folder_goes_on_where_it_was(old):
    assert (
        "not finished" in jointeig("compare", old / "unfinished", "--baseline", "x", code=2).stderr
    )
    done = jointeig("run", old / "recorded.json", "--out", old / "unfinished", "--json")
    report = json.loads(done.stdout)
    assert report["reused"] > 24 and report["computed"] == 48 - report["reused"] > 0
    for name in ("trials.csv", *RECORDED):
        assert_same_values(old / "unfinished" / name, STORED / "finished" / name)


@pytest.mark.parametrize("second", ["shard1", "shard1_unfinished"])
def test_shards_merge_whichever_release_finished_them(old, second):
    merge = ["merge", old / "shard0", old / second, "--out", old / "whole"]
    if second == "shard1_unfinished":
        assert "unfinished" in jointeig(*merge, code=2).stderr
        done = jointeig("run", old / "recorded.json", "--shard", "1/2", "--out", old / second)
        assert ", 0 reused" not in done.stderr
    jointeig(*merge)
    for name in ("trials.csv", *RECORDED):
        assert_same_values(old / "whole" / name, STORED / "finished" / name)
    assert (
        "0 trials computed" in jointeig("run", old / "recorded.json", "--out", old / "whole").stderr
    )


def test_reuse_takes_its_trials_and_leaves_it_alone(old):
    done = jointeig("run", old / "recorded.json", "--out", old / "new", "--reuse", old / "shard0")
    assert "24 trials computed, 24 reused" in done.stderr
    assert (old / "shard0/trials.journal").read_bytes() == (
        STORED / "shard0/trials.journal"
    ).read_bytes()


def test_external_solvers_give_what_they_gave_and_an_edited_one_runs_again(old):
    jointeig("run", old / "external.json", "--out", old / "new")
    assert_same_values(old / "new/trials.csv", STORED / "external/trials.csv")
    with (old / "taylor.py").open("a") as file:
        file.write("# edited\n")
    done = jointeig("run", old / "external.json", "--out", old / "external")
    assert "3 trials computed, 6 reused" in done.stderr


def test_traces_of_ml_fit_which_held_its_misfit_are_made_anew(old):
    done = jointeig("run", old / "modes.json", "--out", old / "modes")
    assert "2 trials computed, 2 reused" in done.stderr
    assert_same_values(old / "modes/trials.csv", STORED / "modes/trials.csv")
    last = [row for row in rows(old / "modes/trace.csv") if row["solver"] == "ml-fit"][-1]
    (cost,) = rows_of(old / "modes/summary.csv", solver="ml-fit", metric="cost")
    assert float(last["median"]) == pytest.approx(float(cost["median"]), rel=1e-3)
