"""scikit-learn's side of the speed benchmark. The Go program beside it calls this, and judges the factors."""

import argparse
import json
import platform
import statistics
import time
import timeit
import warnings
from typing import Any

import numpy as np
import scipy
import sklearn
from numpy.lib.npyio import NpzFile
from scipy.sparse import csr_array
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning
from threadpoolctl import threadpool_info, threadpool_limits

# Coordinate descent is the faster solver, but only multiplicative updates take KL.
SOLVERS = {"frobenius": "cd", "kullback-leibler": "mu"}


def describe() -> str:
    """Names the versions, and the kernel that each BLAS library picked."""
    libraries = sorted(
        f"{lib['internal_api']} {lib['version']} on its {lib.get('architecture', 'own')} kernel"
        for lib in threadpool_info()
        if lib["user_api"] == "blas"
    )
    return (
        f"scikit-learn {sklearn.__version__}, NumPy {np.__version__}, SciPy {scipy.__version__}, "
        f"Python {platform.python_version()}; {' and '.join(libraries)}"
    )


def sparse_of(arrays: NpzFile) -> csr_array:
    """Gives the matrix the faster 32-bit indices, as SciPy's own readers do."""
    indices, indptr = (arrays[name].astype(np.int32) for name in ("indices", "indptr"))
    return csr_array((arrays["x"], indices, indptr), shape=tuple(arrays["shape"]))


def time_products(arrays: NpzFile) -> float:
    """Returns the median time of the two products that an iteration needs, with factors laid out as suits SciPy."""
    x, w, h = sparse_of(arrays), arrays["w0"], np.ascontiguousarray(arrays["h0"].T)
    return statistics.median(timeit.repeat(lambda: (x @ h, x.T @ w), number=1, repeat=7))


def fit(args: argparse.Namespace) -> dict[str, float]:
    """Times one fit at each rank, and saves the factors of the last."""
    arrays = np.load(args.problem)
    x = sparse_of(arrays) if "indptr" in arrays else arrays["x"]
    settings: dict[str, Any] = {"beta_loss": args.loss, "solver": SOLVERS[args.loss], "random_state": 0}
    NMF(2, init="random", max_iter=2, **settings).fit(x[:200])  # Load the code, and start the threads.
    start = {}
    if args.start is not None:
        settings |= {"init": "custom", "max_iter": args.iterations, "tol": 0}
        start = {"W": arrays[f"w{args.start}"], "H": arrays[f"h{args.start}"]}

    began = time.perf_counter()
    for rank in args.ranks:
        model = NMF(rank, **settings)
        w = model.fit_transform(x, **start)
    seconds = time.perf_counter() - began
    np.savez(args.factors, w=np.ascontiguousarray(w), h=np.ascontiguousarray(model.components_))
    return {"seconds": seconds, "iterations": model.n_iter_}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problem", help=".npz file with the data and the starts; without it, print the versions")
    parser.add_argument("--factors", help=".npz file to write")
    parser.add_argument("--loss", choices=SOLVERS)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--ranks", type=int, nargs="+")
    parser.add_argument("--start", type=int, help="which start to use; without it, every setting is the default")
    parser.add_argument("--iterations", type=int)
    parser.add_argument("--products", action="store_true", help="time the two sparse products, and fit nothing")
    args = parser.parse_args()
    if args.problem is None:
        print(describe())
        return
    if args.products:
        print(time_products(np.load(args.problem)))
        return
    warnings.simplefilter("ignore", ConvergenceWarning)
    with threadpool_limits(args.threads):
        print(json.dumps(fit(args)))


if __name__ == "__main__":
    main()
