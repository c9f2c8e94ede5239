"""Structured sets whose answers are known by construction, and a judge of results.

With a count, it judges that many sets of each kind: python structured_sets.py 1000
"""

import sys
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import reduce

import numpy as np
import scipy.linalg
from scipy.optimize import linear_sum_assignment

import jointeig


@dataclass
class Case:
    A: np.ndarray
    values: np.ndarray  # (K, n)
    tolerance: np.ndarray | float  # of each eigenvalue
    structure: str | None = None
    defective: bool = False
    has_multiplicities: bool = True
    residual: float = 1e-9
    condition: float = np.inf

    def rescaled(self, scales):
        scales = np.asarray(scales)[:, None]
        self.A = self.A * scales[:, :, None]
        self.values, self.tolerance = self.values * scales, self.tolerance * scales
        return self


def companion(roots):
    return scipy.linalg.companion(np.poly(roots))


def gaussian(rng, real, *shape):
    return rng.normal(size=shape) if real else rng.normal(size=(*shape, 2)) @ [1, 1j]


def unitary(rng, real, n):
    return np.linalg.qr(gaussian(rng, real, n, n))[0]


def basis(rng, real, n, condition=30):
    spread = condition ** (rng.random() * rng.random(n))
    return unitary(rng, real, n) * spread @ unitary(rng, real, n)


def in_basis(Z, D):
    return Z @ np.asarray(D) @ np.linalg.inv(Z)


def diagonal(values):
    return values[:, None, :] * np.eye(values.shape[1])


def shape(rng, least_K=1):
    n = rng.integers(2, 13) if rng.random() < 0.85 else rng.integers(13, 41)
    return int(rng.integers(least_K, 5)), int(n), bool(rng.integers(2))


def distinct_values(rng, real, K, count):
    """Columns that differ by 1/count or more in the first row."""
    values = gaussian(rng, real, K, count)
    values[0] += (rng.permutation(count) + rng.random(count) / 2) * 4 / count - 2 - values[0].real
    return values


def repeated_values(rng, real, K, n):
    count = n if rng.random() < 0.4 else int(rng.integers(1, n + 1))
    columns = np.concatenate([np.arange(count), rng.integers(count, size=n - count)])
    return distinct_values(rng, real, K, count)[:, columns]


def any_scales(rng, case):
    """One scale for the set, and often one for each matrix, up to 1e16 apart."""
    own = 10 ** rng.uniform(-8, 8, len(case.A)) if rng.random() < 0.4 else np.ones(len(case.A))
    return case.rescaled(own * 10 ** rng.choice([0, 0, rng.uniform(-100, 100)]))


def diagonalisable(rng):
    K, n, real = shape(rng)
    values = repeated_values(rng, real, K, n)
    Z = basis(rng, real, n)
    case = Case(in_basis(Z, diagonal(values)), values, 1e-11, condition=10 * np.linalg.cond(Z))
    return any_scales(rng, case)


def badly_balanced(rng):
    K, n, real = shape(rng)
    values = repeated_values(rng, real, K, n)
    values[:, 0] = 3  # the set is no multiple of I
    A = in_basis(basis(rng, real, n), diagonal(values))
    if rng.random() < 0.3:
        A, values = np.array([np.eye(n), *A]), np.array([np.ones(n), *values])
    rows = 10 ** rng.uniform(-8, 8, n)
    return any_scales(rng, Case(A * rows[:, None] / rows, values, 1e-10, residual=1e-8))


def companion_as_lapack(rng, roots):
    C = companion(roots)
    roots = np.asarray(roots)
    values, U = np.linalg.eig(C)
    tolerance = np.maximum(10 * abs(values[:, None] - roots).min(axis=0), 1e-12 * abs(roots))
    residual = max(10 * np.linalg.norm(C @ U - U * values) / np.linalg.norm(C), 1e-9)
    case = Case(C[None], roots[None], tolerance[None], "real", residual=residual)
    return case.rescaled([2.0 ** rng.integers(-9, 9)])


def graded(rng):
    n = rng.integers(2, 8)
    exponents = np.sort(rng.choice(np.arange(-8, 9), n, replace=False)) + rng.random(n) / 2
    return companion_as_lapack(rng, rng.choice([-1, 1], n) * 10**exponents)


def simple_but_ill_conditioned(rng):
    roots = np.arange(1.0, rng.integers(3, 14)) * 10 ** rng.uniform(-3, 3)
    if rng.random() < 0.5:
        return companion_as_lapack(rng, roots)
    C = companion(roots[:8])
    values = np.array([roots[:8], roots[:8] ** 2])
    return Case(np.array([C, C @ C]), values, 1e-7 * abs(values), "real")


def multiplication_matrices(rng):
    """Of the system p₁(x₁) = … = p_K(x_K) = 0, with multiple roots."""
    K = int(rng.integers(1, 4))
    roots = [rng.choice([-2, -1, 0, 1, 2, 3], rng.integers(2, 8 - K - K // 2)) for _ in range(K)]
    roots[0][1] = roots[0][0]
    sizes = [len(r) for r in roots]
    A = [
        reduce(np.kron, [companion(roots[k]) if d == k else np.eye(sizes[d]) for d in range(K)])
        for k in range(K)
    ]
    values = np.array(np.meshgrid(*roots, indexing="ij"), float).reshape(K, -1)
    case = Case(np.array(A), values, 1e-9, "real", defective=True)
    return case.rescaled(10 ** rng.uniform(-3, 3) * 10 ** rng.uniform(-1, 1, K))


def jordan_blocks(rng):
    """Blocks of up to 6, several of which may share an eigenvalue, in a random basis."""
    K, _, real = shape(rng)
    sizes = [rng.integers(2, 7), *rng.choice([1, 1, 1, 2, 3, 4], rng.integers(0, 6))]
    values = repeated_values(rng, real, K, len(sizes))

    def block(k, b):
        shift = np.eye(sizes[b], k=1)
        steep = rng.uniform(0.3, 1) if k == 0 else rng.choice([0, rng.normal()])
        return values[k, b] * np.eye(sizes[b]) + steep * shift + rng.normal() / 3 * shift @ shift

    J = [scipy.linalg.block_diag(*(block(k, b) for b in range(len(sizes)))) for k in range(K)]
    A = in_basis(basis(rng, real, sum(sizes), 10), J)
    case = Case(A, np.repeat(values, sizes, axis=1), 1e-9, defective=True)
    return case.rescaled(10 ** rng.uniform(-50, 50) * 10 ** rng.uniform(-3, 3, K))


def zero_up_to_rounding(rng):
    K, n, real = shape(rng)
    values = repeated_values(rng, real, K, n)
    Z = basis(rng, real, n) if rng.random() < 0.5 else np.eye(n)
    A = in_basis(Z, diagonal(values))
    dust = np.triu(gaussian(rng, real, n, n), rng.choice([-n, 1])) * abs(A).max() * 1e-16 / n
    case = Case(
        np.array([*A, dust]),
        np.array([*values, np.zeros(n)]),
        1e-11,
        has_multiplicities=False,
        condition=100 * n * np.linalg.cond(Z),
    )
    return case.rescaled(np.full(K + 1, 10 ** rng.uniform(-50, 50)))


def triangular_with_noise(rng):
    K, n, real = shape(rng, least_K=2)
    n = min(n, 12)
    noise = 10 ** rng.uniform(-6, -2) / n
    values = distinct_values(rng, real, K, n)
    Z = np.eye(n) + np.triu(gaussian(rng, real, n, n), 1) / n
    A = in_basis(Z, diagonal(values)) + noise * np.triu(gaussian(rng, real, K, n, n))
    Q = unitary(rng, real, n) if rng.random() < 0.5 else np.eye(n)
    case = Case(in_basis(Q, A), values, 30 * noise, residual=30 * n * noise, condition=1e3)
    return case.rescaled(np.full(K, 10 ** rng.uniform(-50, 50)))


def hermitian(rng):
    K, n, real = shape(rng)
    values = repeated_values(rng, True, K, n)
    errors = gaussian(rng, real, K, n, n) * rng.choice([0, 1e-13]) / 2
    if rng.random() < 0.5:
        errors = (errors + errors.conj().swapaxes(1, 2)) / 2
    A = in_basis(unitary(rng, real, n), diagonal(values))
    A = (A + A.conj().swapaxes(1, 2)) / 2 + errors * abs(values).max(axis=1)[:, None, None]
    return any_scales(
        rng, Case(A, values, 1e-11, "hermitian" if A.imag.any() else "real-symmetric")
    )


def noisy_hermitian(rng):
    K, n, real = shape(rng, least_K=2)
    noise = 10 ** rng.uniform(-10, -2) / n
    values = repeated_values(rng, True, K, n)
    A = in_basis(unitary(rng, real, n), diagonal(values)) + noise * gaussian(rng, real, K, n, n)
    case = Case(
        (A + A.conj().swapaxes(1, 2)) / 2,
        values,
        6 * np.sqrt(n) * noise,
        "real-symmetric" if real else "hermitian",
        has_multiplicities=False,
        residual=1e3 * noise,
    )
    return case.rescaled(np.full(K, 10 ** rng.uniform(-50, 50)))


def normal(rng):
    K, n, _ = shape(rng)
    values = repeated_values(rng, False, K, n)
    errors = gaussian(rng, False, K, n, n) * rng.choice([0, 1e-13]) / 2
    A = in_basis(unitary(rng, False, n), diagonal(values))
    A += errors * abs(values).max(axis=1)[:, None, None]
    return any_scales(rng, Case(A, values, 1e-11, "normal"))


def real_with_pairs(rng):
    K, n, is_normal = shape(rng)
    pairs = repeated_values(rng, True, K, int(rng.integers(1, n // 2 + 1)))
    pairs = pairs + 1j * (1 + pairs**2)
    rest = n - 2 * pairs.shape[1]
    singles = repeated_values(rng, True, K, rest) if rest else np.empty((K, 0))
    D = [
        scipy.linalg.block_diag(*([[z.real, z.imag], [-z.imag, z.real]] for z in zs), *xs)
        for zs, xs in zip(pairs, singles, strict=True)
    ]
    Z = unitary(rng, True, n) if is_normal else basis(rng, True, n) @ np.diag(rng.uniform(1, 2, n))
    values = np.hstack([pairs, pairs.conj(), singles])
    return any_scales(
        rng, Case(in_basis(Z, D), values, 1e-10, "real-normal" if is_normal else "real")
    )


KINDS = [
    diagonalisable,
    badly_balanced,
    graded,
    simple_but_ill_conditioned,
    multiplication_matrices,
    jordan_blocks,
    zero_up_to_rounding,
    triangular_with_noise,
    hermitian,
    noisy_hermitian,
    normal,
    real_with_pairs,
]


def structure_faults(A, result):
    """What the result's own status and structure promise, and it does not keep."""
    U, values, n = result.eigenvectors, result.eigenvalues, len(result.eigenvectors)
    is_unitary = result.structure not in ("general", "real") or result.status == "defective"
    if is_unitary and np.linalg.norm(U.conj().T @ U - np.eye(n), 2) > 2e-15 * (n + 2):
        yield "not unitary"
    if result.structure in ("hermitian", "real-symmetric") and values.imag.any():
        yield "eigenvalues not real"
    if result.structure.startswith("real"):
        columns = values if result.status == "defective" else np.vstack([values, U])
        if Counter(map(tuple, columns.T)) != Counter(map(tuple, columns.T.conj())):
            yield "not in conjugate pairs"
        if not values.imag.any() and U.imag.any():
            yield "U not real"
    if result.status == "defective":
        A = A / abs(A).max()
        if np.linalg.norm(np.tril(U.conj().T @ A @ U, -1)) > 1e-7 * np.linalg.norm(A):
            yield "not triangular"


def faults(case, result):
    if result.status != ("defective" if case.defective else "converged"):
        yield result.status
    if not np.isfinite(result.eigenvalues).all():
        return
    tolerance = np.broadcast_to(case.tolerance, case.values.shape)
    errors = abs(result.eigenvalues[:, None, :] - case.values[:, :, None]) / tolerance[:, :, None]
    rows, found = linear_sum_assignment((np.minimum(errors, 1e30) ** 2).sum(axis=0))
    if errors[:, rows, found].max() > 1:
        yield "eigenvalues"
    counts = (case.values[:, :, None] == case.values[:, None, :]).all(axis=0).sum(axis=0)
    if case.has_multiplicities and (result.multiplicities[found] != counts).any():
        yield "multiplicities"
    if case.structure and result.structure != case.structure:
        yield "structure"
    if not case.A.imag.any() and case.residual <= 1e-8 and case.has_multiplicities:
        yield from () if result.structure.startswith("real") else ["not found real"]
    if not case.defective:
        if not result.residual <= case.residual:
            yield "residual"
        if not result.condition <= case.condition:
            yield "condition"
    yield from structure_faults(case.A, result)


def judge(kind, seed):
    """The faults of the result, and whether it came with a warning."""
    case = kind(np.random.default_rng([seed, *kind.__name__.encode()]))
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        result = jointeig.solve(case.A, threads=1)
    return list(faults(case, result)), bool(raised)


def main(count):
    print(f"{'kind':<28}{'right':>8}{'+ warning':>11}{'wrong, warned':>15}{'wrong, silent':>15}")
    silent = 0
    for kind in KINDS:
        verdicts = [judge(kind, seed) for seed in range(count)]
        tally = Counter((bool(found), warned) for found, warned in verdicts)
        right = tally[False, False] + tally[False, True]
        print(
            f"{kind.__name__:<28}{right:>8}{tally[False, True]:>11}"
            f"{tally[True, True]:>15}{tally[True, False]:>15}"
        )
        wrong = [(warned, seed, found) for seed, (found, warned) in enumerate(verdicts) if found]
        for warned, seed, found in sorted(wrong)[:5]:
            print(f"    seed {seed}: {', '.join(found)}{'' if warned else ' (silent)'}")
        silent += tally[True, False]
    return silent > 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
