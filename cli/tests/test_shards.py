import json
import os
import shutil

import pytest
from running import RJD, config_with, jointeig, rows, run, untimed, write_config

# Shared memory only: the ranks open no network connection to each other.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo", "-n", "2"]
TRACED = {"record": [{"kind": "trace"}]}


def run_shards(tmp_path, count, **changes):
    folders = [tmp_path / f"shard{index}" for index in range(count)]
    for index, folder in enumerate(folders):
        run(folder, "--shard", f"{index}/{count}", **changes)
    return folders


def assert_equals_one_process(out, **changes):
    whole = out.with_name("whole")
    run(whole, **changes)
    assert untimed(out) == untimed(whole)
    for name in json.loads((whole / "run.json").read_text())["files"]:
        assert name == "summary.csv" or (out / name).read_text() == (whole / name).read_text()


@pytest.mark.parametrize("count", [1, 3, 10])
def test_merged_shards_equal_one_process(tmp_path, count):
    shards = run_shards(tmp_path, count, **TRACED)
    assert sum(len(rows(shard / "trials.csv")) for shard in shards) == 84
    out = tmp_path / "merged"
    jointeig("merge", *reversed(shards), "--out", out)
    assert_equals_one_process(out, **TRACED)
    assert "12 trials computed, 84 reused" in run(out, realizations=8, **TRACED).stderr


def test_merge_refuses_missing_doubled_mismatched_and_damaged_shards(tmp_path):
    def refusal(*shards):
        message = jointeig("merge", *shards, "--out", tmp_path / "merged", code=2).stderr
        assert not (tmp_path / "merged").exists()
        return message

    a, b = run_shards(tmp_path, 2)
    assert "missing, among them: 1/2" in refusal(a)
    assert "given twice" in refusal(a, b, a)
    assert "no such folder" in refusal(a, tmp_path / "nowhere")
    assert "jointeig merge" in jointeig("check", a, "--against", "x", code=2).stderr
    assert "holds shard 0/2" in jointeig("merge", a, b, "--out", a, code=2).stderr
    other = tmp_path / "other"
    for shard, changes, message in [
        ("1/2", {"seed": 2}, "its seed"),
        ("1/2", {"realizations": 8}, "8 realizations, not 7"),
        ("1/2", {"solvers": ["eig-sum", RJD | {"trials": 6}, "jd-mcg"]}, "their options"),
        ("1/3", {}, "one of 3 shards"),
    ]:
        run(other, "--shard", shard, **changes)
        assert message in refusal(a, other)
        shutil.rmtree(other)
    for name in ("trials.csv", "trials.journal"):
        (b / name).write_bytes((b / name).read_bytes()[:-5])
        assert "unfinished or damaged" in refusal(a, b)
        run(b, "--shard", "1/2")
    jointeig("merge", a, b, "--out", tmp_path / "merged")


def test_mpi_ranks_go_on_with_a_run_and_equal_one_process(tmp_path):
    out = tmp_path / "out"
    run(out, realizations=3, **TRACED)
    config = write_config(tmp_path, realizations=40, **TRACED)
    done = jointeig("run", config, "--out", out, "--threads", 2, launcher=MPIRUN)
    assert done.stderr.count("444 trials computed, 36 reused") == 1
    assert json.loads((out / "run.json").read_text())["ranks"] == 2
    assert_equals_one_process(out, realizations=40, **TRACED)


def test_mpi_ranks_share_a_config_on_standard_input_and_one_shard(tmp_path):
    flags = ["--out", tmp_path / "shard", "--shard", "0/2"]
    done = jointeig("run", "-", *flags, launcher=MPIRUN, input=json.dumps(config_with()))
    assert done.stderr.count("42 trials computed") == 1
    assert json.loads((tmp_path / "shard/run.json").read_text())["ranks"] == 2


def test_each_process_of_a_launcher_can_take_its_own_shard(tmp_path):
    launcher = [*MPIRUN, "sh", "-c", 'exec "$@" --shard $OMPI_COMM_WORLD_RANK/2', "sh"]
    jointeig("run", write_config(tmp_path), launcher=launcher, cwd=tmp_path)
    jointeig("merge", *tmp_path.glob("results/*-of-2"), "--out", tmp_path / "merged")
    assert_equals_one_process(tmp_path / "merged")


def test_the_launcher_of_another_mpi_is_refused_but_can_run_shards(tmp_path):
    command = ["run", write_config(tmp_path), "--out", tmp_path / "out"]
    foreign = os.environ | {"PMI_SIZE": "2", "PMI_RANK": "1"}
    foreign |= {
        "OMPI_MCA_ess_singleton_isolated": "1",
        "OMPI_MCA_btl": "self",
        "OMPI_MCA_pml": "ob1",
    }
    assert "another MPI" in jointeig(*command, env=foreign, code=2).stderr
    assert not (tmp_path / "out").exists()
    jointeig(*command, "--shard", "1/2", env=foreign)


def test_a_refusal_ends_all_mpi_ranks(tmp_path):
    out = tmp_path / "out"
    run(out)
    done = jointeig("run", write_config(tmp_path, seed=2), "--out", out, launcher=MPIRUN, code=2)
    assert "another experiment" in done.stderr
