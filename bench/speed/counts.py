"""Writes generated single-cell counts as an .h5ad file, for the sections on large sparse data."""

import argparse

import h5py
import numpy as np
from numpy.typing import NDArray

BATCH_ROWS = 2000


def draw_programs(rng: np.random.Generator, rank: int, genes: int) -> NDArray[np.float64]:
    """Returns the cumulative distribution of each program. Genes differ in level, and each program raises some."""
    programs = rng.lognormal(0, 1, genes) * rng.gamma(0.5, 1, (rank, genes))
    return np.asarray(np.cumsum(programs, axis=1) / programs.sum(axis=1, keepdims=True))


def draw_cells(rng: np.random.Generator, programs: NDArray[np.float64], rows: int, depth: float) -> NDArray[np.int64]:
    """Returns row * genes + gene for each molecule. A cell mixes a few programs, and cells differ in their depth."""
    rank, genes = programs.shape
    molecules = rng.poisson(depth * rng.lognormal(-0.08, 0.4, (rows, 1)) * rng.dirichlet(np.full(rank, 0.1), rows))
    places = []
    for program, counts in zip(programs, molecules.T, strict=True):
        drawn = np.searchsorted(program[:-1], rng.random(counts.sum()))
        places.append(np.repeat(np.arange(rows), counts) * genes + drawn)
    return np.concatenate(places)


def write_names(file: h5py.File, group: str, prefix: str, count: int) -> None:
    frame = file.create_group(group)
    frame.attrs.update({"encoding-type": "dataframe", "encoding-version": "0.2.0", "_index": "_index"})
    frame.attrs.create("column-order", [], dtype=h5py.string_dtype())
    frame.create_dataset("_index", data=[f"{prefix}{i}" for i in range(count)], dtype=h5py.string_dtype())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path")
    for name in ("cells", "genes", "rank", "depth"):
        parser.add_argument(name, type=int)
    args = parser.parse_args()
    rng = np.random.default_rng(1)
    programs = draw_programs(rng, args.rank, args.genes)
    with h5py.File(args.path, "w") as file:
        file.attrs.update({"encoding-type": "anndata", "encoding-version": "0.1.0"})
        write_names(file, "obs", "cell", args.cells)
        write_names(file, "var", "gene", args.genes)
        x = file.create_group("X")
        x.attrs.update({"encoding-type": "csr_matrix", "encoding-version": "0.1.0", "shape": (args.cells, args.genes)})
        data = x.create_dataset("data", (0,), np.float32, maxshape=(None,), chunks=(1 << 18,))
        indices = x.create_dataset("indices", (0,), np.int32, maxshape=(None,), chunks=(1 << 18,))
        lengths = [np.zeros(1, np.int64)]
        for first in range(0, args.cells, BATCH_ROWS):
            rows = min(BATCH_ROWS, args.cells - first)
            places, counts = np.unique(draw_cells(rng, programs, rows, args.depth), return_counts=True)
            for array, values in ((data, counts), (indices, places % args.genes)):
                array.resize((len(array) + len(values),))
                array[-len(values) :] = values
            lengths.append(np.bincount(places // args.genes, minlength=rows))
        x["indptr"] = np.cumsum(np.concatenate(lengths))


if __name__ == "__main__":
    main()
