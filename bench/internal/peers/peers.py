"""The other libraries' side of the benchmarks of accuracy. The Go package beside it calls this."""

import argparse
import logging
import time
import warnings

import numpy as np
from numpy.typing import NDArray
from pymcr.constraints import Constraint, ConstraintNonneg, ConstraintNorm
from pymcr.mcr import McrAR
from scipy.optimize import isotonic_regression

Matrix = NDArray[np.float64]


def by_scikit_learn(x: Matrix, rank: int) -> Matrix:
    """Its defaults, with ten times the iterations. It takes no negative cells."""
    from sklearn.decomposition import NMF  # Only one of the benchmarks installs it.

    return np.asarray(NMF(rank, max_iter=2000, random_state=0).fit(np.maximum(x, 0)).components_)


def unimodal(values: Matrix) -> Matrix:
    """The nearest sequence that rises to the largest value, and falls after it."""
    peak = int(np.argmax(values))
    rising = isotonic_regression(values[: peak + 1]).x
    falling = isotonic_regression(values[peak:], increasing=False).x
    return np.concatenate([rising, falling[1:]])


class Unimodal(Constraint):  # type: ignore[misc]
    """pyMCR has no such constraint, but takes those of its users."""

    def transform(self, amounts: Matrix) -> Matrix:
        return np.apply_along_axis(unimodal, 0, amounts)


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


def by_pymcr(x: Matrix, rank: int, one_peak: bool, sum_to_one: bool, patient: bool) -> Matrix:
    """By default it stops at the first rise of the error, which a constraint often causes. A patient run goes on."""
    constraints = [ConstraintNonneg()] + [Unimodal()] * one_peak + [ConstraintNorm()] * sum_to_one
    limits = {"max_iter": 200, "tol_increase": None, "tol_n_increase": 200, "tol_n_above_min": 200} if patient else {}
    solver = McrAR(
        c_regr="NNLS", st_regr="NNLS", c_constraints=constraints, st_constraints=[ConstraintNonneg()], **limits
    )
    solver.fit(x, ST=purest_samples(x, rank))
    return np.asarray(solver.ST_opt_)


def by_esat(x: Matrix, deviations: Matrix, rank: int, runs: int) -> tuple[Matrix, Matrix]:
    """Its default method and limits, on one thread. Returns Q and the seconds of each run."""
    from esat.model.sa import SA  # Only one of the benchmarks installs it.

    # Its compiled solver reads these column by column, as pandas stores them, whatever their order is.
    x, deviations = np.asfortranarray(x), np.asfortranarray(deviations)
    qs, seconds = [], []
    for seed in range(runs):
        began = time.process_time()
        model = SA(x, deviations, rank, seed=seed, parallel=False)
        model.initialize()
        model.train()
        seconds.append(time.process_time() - began)
        qs.append((((x - model.W @ model.H) / deviations) ** 2).sum())
    return np.array(qs), np.array(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=["scikit-learn", "pyMCR", "patient pyMCR", "esat"])
    parser.add_argument("problems", help=".npz file with the arrays that the peer needs")
    parser.add_argument("answers", help=".npz file to write")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.CRITICAL)
    problems = np.load(args.problems)
    answers = {}
    if args.peer == "esat":
        rank, runs = problems["settings"]
        answers["q"], answers["seconds"] = by_esat(problems["x"], problems["deviations"], int(rank), int(runs))
    else:
        for i, (rank, one_peak, sum_to_one) in enumerate(problems["settings"]):
            x = problems[f"x{i}"]
            if args.peer == "scikit-learn":
                found = by_scikit_learn(x, int(rank))
            else:
                found = by_pymcr(x, int(rank), bool(one_peak), bool(sum_to_one), args.peer == "patient pyMCR")
            answers[f"h{i}"] = np.ascontiguousarray(found)
    np.savez(args.answers, allow_pickle=False, **answers)


if __name__ == "__main__":
    main()
