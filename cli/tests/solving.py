"""What the tests of solve, compare and replay share."""

import json
import subprocess

import numpy as np
from running import jointeig


def refusal(*arguments, **options):
    done = jointeig(*arguments, code=2, **options)
    assert done.stdout == ""
    return done.stderr


def complex_array(parts):
    return np.array(parts["real"]) + 1j * np.array(parts["imag"])


def strict_json(text):
    def refuse(constant):
        raise ValueError(f"{constant} is not JSON")

    return json.loads(text, parse_constant=refuse)


def solve(*arguments, code=0):
    return strict_json(jointeig("solve", *arguments, "--json", code=code).stdout)


def commuting_set(K, n, noise=0.0):
    real, imag = np.random.default_rng(1).standard_normal((2, K + 2, max(n, K), n))
    draws = real + 1j * imag
    Z, eigenvalues = draws[0, :n], draws[1, :K]
    return Z * eigenvalues[:, None, :] @ np.linalg.inv(Z) + noise * draws[2:, :n]


def rebuilt(result):
    """U Λ_k U⁻¹, which equals the input where that commutes."""
    U = complex_array(result["eigenvectors"])
    return U * complex_array(result["eigenvalues"])[:, None, :] @ np.linalg.inv(U)


def octave(script, folder):
    command = ["octave-cli", "--norc", "--quiet", "--no-history", "--eval", script]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
