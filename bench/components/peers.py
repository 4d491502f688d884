"""The other libraries' side of the components benchmark. The Go program beside it calls this, and scores the answers."""

import argparse
import logging
import warnings

import numpy as np
from numpy.typing import NDArray
from pymcr.constraints import ConstraintNonneg
from pymcr.mcr import McrAR
from sklearn.decomposition import NMF
from sklearn.exceptions import ConvergenceWarning

Matrix = NDArray[np.float64]


def by_scikit_learn(x: Matrix, rank: int) -> Matrix:
    """Its defaults, with ten times the iterations. It takes no negative cells."""
    return np.asarray(NMF(rank, max_iter=2000, random_state=0).fit(np.maximum(x, 0)).components_)


def purest_samples(x: Matrix, rank: int) -> Matrix:
    """Picks rows by the successive projection algorithm. As in SIMPLISMA, an offset keeps faint ones out."""
    sums = np.abs(x).sum(axis=1, keepdims=True)
    rest = x / (sums + 0.05 * sums.mean())
    picked = []
    for _ in range(rank):
        picked.append(int(np.argmax((rest**2).sum(axis=1))))
        direction = rest[picked[-1]] / np.linalg.norm(rest[picked[-1]])
        rest = rest - np.outer(rest @ direction, direction)
    return np.maximum(x[picked], 0)


def by_pymcr(x: Matrix, rank: int) -> Matrix:
    """Non-negative least squares on both sides. It has no start of its own, and gets the usual one."""
    solver = McrAR(c_regr="NNLS", st_regr="NNLS", c_constraints=[ConstraintNonneg()], st_constraints=[ConstraintNonneg()])
    solver.fit(x, ST=purest_samples(x, rank))
    return np.asarray(solver.ST_opt_)


def main() -> None:
    peers = {"scikit-learn": by_scikit_learn, "pyMCR": by_pymcr}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=peers)
    parser.add_argument("problems", help=".npz file with x0, x1 and so on, and their ranks")
    parser.add_argument("answers", help=".npz file to write, with h0, h1 and so on")
    args = parser.parse_args()
    warnings.simplefilter("ignore", ConvergenceWarning)
    logging.disable(logging.INFO)
    problems = np.load(args.problems)
    fit = peers[args.peer]
    answers = {f"h{i}": np.ascontiguousarray(fit(problems[f"x{i}"], int(k))) for i, k in enumerate(problems["ranks"])}
    np.savez(args.answers, allow_pickle=False, **answers)


if __name__ == "__main__":
    main()
