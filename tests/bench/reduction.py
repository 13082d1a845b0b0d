"""Prints scipy's time for 16 modes and the last one's Hz; its time for Craig-Bampton and a check sum."""
import sys
import time

import h5py
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, eigsh, splu

saved = h5py.File(sys.argv[1])
K, M = (sp.csc_matrix(tuple(saved[f"{name}/matrix/{part}"][()] for part in ("data", "indices", "indptr")))
        for name in "KM")
kept = saved["kept/matrix"][()].astype(int)


def best_of_three(job):
    timings = []
    for _ in range(3):
        began = time.perf_counter()
        result = job()
        timings.append(time.perf_counter() - began)
    return min(timings), result


def craig_bampton():
    inner = np.setdiff1d(np.arange(K.shape[0]), kept)
    Kii, Kib, Mii, Mib = (A[inner][:, part] for A in (K, M) for part in (inner, kept))
    factor = splu(Kii.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    psi = -factor.solve(Kib.toarray())
    _, phi = eigsh(Kii, 16, Mii, sigma=0, OPinv=LinearOperator(Kii.shape, factor.solve))
    momentum = Mii @ psi + Mib
    return K[kept][:, kept] + Kib.T @ psi, M[kept][:, kept] + Mib.T @ psi + psi.T @ momentum, phi.T @ momentum


seconds, values = best_of_three(lambda: eigsh(K, 16, M, sigma=-1e3)[0])
print(seconds, np.sqrt(values.max()) / (2 * np.pi))
seconds, (_, mass, _) = best_of_three(craig_bampton)
print(seconds, 16 + np.sum(np.square(np.diag(mass))))
