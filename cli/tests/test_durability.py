import json
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from running import (
    BINARY,
    PROBLEM,
    RJD,
    ROOT,
    jointeig,
    rows,
    run,
    snapshot,
    start,
    untimed,
    wait_for_trials,
    write_config,
)

SLOW = {"name": "jd-mg", "tolerance": 0, "max_iterations": 400}
ENDLESS = {"solvers": ["eig-sum", SLOW], "realizations": 100_000}


def whole_rows(out):
    file = out / "trials.csv"
    return set(file.read_text().split("\n")[:-1]) if file.exists() else set()


def test_a_run_killed_again_and_again_equals_an_unbroken_one(tmp_path):
    config = write_config(tmp_path, solvers=["eig-sum", RJD, SLOW], realizations=300)
    jointeig("run", config, "--out", tmp_path / "unbroken")
    out = tmp_path / "killed"
    seen = set()
    unfinished = 0
    # First at moments during the start, then each time that new trials have appeared.
    for delay in [0.003 * step for step in range(12)] + [None] * 12:
        with start(config, out) as process:
            if delay is None:
                wait_for_trials(process, out, len(seen))
            else:
                with pytest.raises(subprocess.TimeoutExpired):
                    process.wait(delay)
            process.kill()
        seen |= whole_rows(out)
        unfinished += len(seen) > 1 and not (out / "summary.csv").exists()
    assert unfinished >= 2
    jointeig("run", config, "--out", out)
    assert untimed(out) == untimed(tmp_path / "unbroken")
    assert seen <= whole_rows(out), "a trial that was on the disk got another time"
    assert snapshot(out).keys() == snapshot(tmp_path / "unbroken").keys()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_and_ends_the_run(tmp_path, number):
    out = tmp_path / "out"
    with start(write_config(tmp_path, **ENDLESS), out) as process:
        wait_for_trials(process, out, 16)
        process.send_signal(number)
        assert "the same command goes on" in process.communicate()[1]
    assert process.returncode == -number
    assert "not finished" in jointeig("check", out, "--against", "x", code=2).stderr
    assert "0 trials computed" not in run(tmp_path / "fresh", solvers=ENDLESS["solvers"]).stderr
    assert ", 0 reused" not in run(out, solvers=ENDLESS["solvers"]).stderr
    assert untimed(out) == untimed(tmp_path / "fresh")


@pytest.mark.parametrize(
    ("cut", "junk"), [(1, b""), (40, b""), (3000, b"\0" * 500), (10**6, b"join"), (0, b"\xff" * 9)]
)
def test_torn_ends_are_made_good(tmp_path, cut, junk):
    out = tmp_path / "out"
    run(out)
    expected = untimed(out)
    for name in ("trials.csv", "trials.journal"):
        content = (out / name).read_bytes()
        (out / name).write_bytes(content[: max(0, len(content) - cut)] + junk)
    run(out)
    assert untimed(out) == expected
    assert "0 trials computed, 84" in run(out).stderr


@pytest.mark.parametrize("room", [5, 500, 4000, 8000])
def test_a_full_disk_is_reported_and_survived(tmp_path, room):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    out = tmp_path / "out"
    done = jointeig("run", write_config(tmp_path), "--out", out, code=2, preexec_fn=limit_files)
    assert "cannot write" in done.stderr
    run(out)
    run(tmp_path / "unbroken")
    assert untimed(out) == untimed(tmp_path / "unbroken")


def test_only_what_is_new_is_computed_and_nothing_is_lost(tmp_path):
    out = tmp_path / "out"
    other_rjd = ["eig-sum", RJD | {"trials": 6}, "jd-mcg"]
    for step, (flags, changes, computed) in enumerate(
        [
            (["--solvers", "eig-sum,rjd"], {}, 56),
            ([], {}, 28),
            (["--realizations", 9], {}, 24),
            (["--realizations", 2, "--solvers", "rjd"], {}, 0),
            ([], {"solvers": other_rjd}, 28),
            (["--realizations", 9], {"description": "plays no part"}, 0),
            ([], {"bound": True}, 28),
        ]
    ):
        assert f"\n{computed} trials computed" in "\n" + run(out, *flags, **changes).stderr
        run(tmp_path / str(step), *flags, **changes)
        assert untimed(out) == untimed(tmp_path / str(step))


def test_results_of_other_commands_go_when_they_are_out_of_date(tmp_path):
    out = tmp_path / "out"
    run(out)
    jointeig("check", out, "--against", out / "summary.csv", "--out", out / "check.csv")
    (out / "notes.txt").write_text("mine")
    run(out)
    assert (out / "check.csv").exists()
    run(out, realizations=6)
    assert not (out / "check.csv").exists()
    assert (out / "notes.txt").exists()


def test_reuse_takes_only_matching_trials(tmp_path):
    first = tmp_path / "first"
    run(first)
    done = run(tmp_path / "more", "--reuse", first, name="more", solvers=[RJD, "jd-pcg"])
    assert "28 trials computed, 28 reused" in done.stderr
    assert rows(tmp_path / "more/trials.csv")[28:] == rows(first / "trials.csv")[56:]
    assert ", 0 reused" in run(tmp_path / "seed", "--reuse", first, seed=2).stderr


@pytest.mark.parametrize(
    ("flags", "changes", "message"),
    [
        (["--seed", 2], {}, "its seed is 1, not 2"),
        ([], {"name": "other"}, 'its name is "test"'),
        ([], {"problem": PROBLEM | {"snr_convention": "power"}}, "its problem"),
        (["--shard", "0/2"], {}, "a whole run, not shard 0/2"),
    ],
)
def test_another_experiment_is_refused_untouched(tmp_path, flags, changes, message):
    out = tmp_path / "out"
    run(out)
    before = snapshot(out)
    assert message in run(out, *flags, code=2, **changes).stderr
    assert snapshot(out) == before


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("summary.csv", "mine"),
        ("run.json", "{"),
        ("run.json", '{"format_version": 3}'),
        ("trials.journal", "a diary"),
    ],
)
def test_foreign_files_are_never_overwritten(tmp_path, name, content):
    out = tmp_path / "out"
    out.mkdir()
    (out / name).write_text(content)
    before = snapshot(out)
    assert name in run(out, code=2).stderr
    assert snapshot(out) == before


def test_a_folder_in_use_is_refused_untouched(tmp_path):
    out = tmp_path / "out"
    with start(write_config(tmp_path, **ENDLESS), out) as process:
        try:
            wait_for_trials(process, out, 0)
            assert "another process" in run(out, code=2).stderr
            assert json.loads((out / "run.json").read_text())["config"]["realizations"] == 100_000
        finally:
            process.kill()


def test_the_code_hash_covers_all_that_makes_a_stored_value():
    hashed = (Path(BINARY).parents[1] / "experiments/hashed_sources.cmake").read_text()
    makers = (
        "model",
        "problems",
        "external",
        "solvers",
        "metrics",
        "scoring",
        "recorders",
        "trial",
    )
    files = [file for name in makers for file in (ROOT / "experiments/src" / name).iterdir()]
    files += [*ROOT.glob("experiments/adapters/*.*"), *ROOT.glob("baselines/include/*/*.h")]
    assert [file for file in files if str(file.relative_to(ROOT)) not in hashed] == []


def test_each_source_file_changes_only_its_own_hash(tmp_path):
    def build_info():
        output = tmp_path / "build_info.cpp"
        script = ROOT / "experiments/BuildInfo.cmake"
        cmake = [shutil.which("cmake"), f"-Droot={tmp_path}", f"-Doutput={output}", "-P", script]
        subprocess.run(cmake, check=True)
        return output.read_text().splitlines()

    (tmp_path / "hashed_sources.cmake").write_text(
        f"set(shared_code [[{tmp_path}/core.cpp]])\n"
        f"set(solver_code [[{tmp_path}/a.cpp;{tmp_path}/b.cpp]])\n"
    )
    for name in ("core.cpp", "a.cpp", "b.cpp"):
        (tmp_path / name).write_text("old")
    for name, line in (("a.cpp", "(a.cpp)"), ("core.cpp", "BuildInfo info")):
        before = build_info()
        (tmp_path / name).write_text("new")
        (changed,) = set(build_info()) - set(before)
        assert line in changed
