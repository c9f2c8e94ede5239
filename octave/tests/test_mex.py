"""The MEX file, in Octave. The .tst files beside this one hold the cases, for Octave's `test`."""

import os
import select
import signal
import subprocess
import time
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("JOINTEIG", HERE.parents[1] / "build/bin/jointeig")).parents[1]
OCTAVE = ["octave-cli", "--norc", "--quiet", "--no-history", "--path", BUILD / "octave", "--eval"]


@pytest.mark.parametrize("cases", sorted(path.name for path in HERE.glob("*.tst")))
def test_in_octave(cases):
    script = f"[passed, total] = test('{cases}', 'quiet', stdout); exit(passed < max(total, 1))"
    done = subprocess.run([*OCTAVE, script], cwd=HERE, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_hosts_blas_is_out_of_reach():
    listed = subprocess.check_output(["nm", "-D", BUILD / "octave/jointeig.mex"], text=True)
    symbols = {line.split()[-1] for line in listed.splitlines()}
    assert "mexFunction" in symbols
    assert not symbols & {"dgemm_", "zgemm_", "zgees_", "xerbla_", "openblas_set_num_threads"}


def test_ctrl_c_ends_a_long_solve():
    script = """
        unwind_protect
          jointeig(1); disp("started"); fflush(stdout);
          jointeig(randn(60, 60, 9), "solver", "jd-g", "tolerance", 0, "max_iterations", 1e9);
          disp("finished");
        unwind_protect_cleanup
          disp(abs(jointeig(7)));
        end_unwind_protect
    """
    with subprocess.Popen([*OCTAVE, script], stdout=subprocess.PIPE, text=True) as octave:
        try:
            assert select.select([octave.stdout], [], [], 60)[0]
            assert octave.stdout.readline() == "started\n"
            time.sleep(0.5)
            octave.send_signal(signal.SIGINT)
            assert octave.communicate(timeout=60)[0].split() == ["1"]
        finally:
            octave.kill()
