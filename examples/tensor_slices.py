"""A problem of the kind `function`: the slices of a noisy low-rank tensor."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def make(
    n: int, K: int, snr_db: float, seed: int, rows: int = 12, correlation: float = 0
) -> tuple[Array, Array, Array]:
    """The tensor has K + 1 slices T_k = X diag(c_k) Yᵀ + noise, each rows×rows and of rank n."""
    random = np.random.default_rng(seed)
    shared = random.standard_normal((2, rows, 1))
    own = random.standard_normal((2, rows, n))
    X, Y = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own
    c = np.vstack([np.ones(n), random.uniform(-1, 1, (K, n))])
    T = np.einsum("ir,kr,jr->kij", X, c, Y)
    noise = random.standard_normal(T.shape)
    T += 10 ** (-snr_db / 20) * np.linalg.norm(T) / np.linalg.norm(noise) * noise

    # Compress to n×n, on the leading singular vectors of the columns and of the rows.
    P = np.linalg.svd(np.hstack(list(T)))[0][:, :n]
    Q = np.linalg.svd(np.vstack(list(T)))[2][:n].T
    S = P.T @ T @ Q
    # Without noise, S_k S_0⁻¹ = (PᵀX) diag(c_k) (PᵀX)⁻¹.
    return S[1:] @ np.linalg.inv(S[0]), c[1:], P.T @ X
