"""Writes the HDF5 fixtures: python make.py, in this folder.

They were written with h5py 3.16 (HDF5 2.0), hdf5plugin, hdf5storage and anndata 0.12.
Each is then packed with xz, since HDF5 files are mostly padding.
"""

import lzma
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import anndata  # type: ignore[import-not-found, unused-ignore]
import h5py
import hdf5plugin  # type: ignore[import-not-found, import-untyped, unused-ignore]
import hdf5storage  # type: ignore[import-not-found, import-untyped, unused-ignore]
import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

X = np.array([[1.0, 0, 3], [0, 5, 6]])
CELLS, GENES = ["a", "é"], ["x", "y", "z"]


def ramp(*shape: int) -> NDArray[np.float64]:
    """Returns the array whose cell at row-major place p is p % 101."""
    return (np.arange(np.prod(shape), dtype=np.float64) % 101).reshape(shape)


def pack(name: str) -> None:
    Path(name + ".xz").write_bytes(lzma.compress(Path(name).read_bytes(), preset=6))
    Path(name).unlink()


@contextmanager
def create(name: str, **options: object) -> Iterator[h5py.File]:
    with h5py.File(name, "w", **options) as file:
        yield file
    pack(name)


def create_with(group: h5py.Group, name: str, properties: h5py.h5p.PropDCID) -> None:
    """Writes a 7×5 ramp with properties that only h5py's low level offers."""
    space = h5py.h5s.create_simple((7, 5))
    h5py.Dataset(h5py.h5d.create(group.id, name.encode(), h5py.h5t.IEEE_F64LE, space, properties))[...] = ramp(7, 5)


def write_ramps(group: h5py.Group) -> None:
    """Stores ramps in each type, layout and filter, and with each index of chunks."""
    for dtype in ("i1", "u1", "<i2", ">u2", "<i4", ">i4", "<u4", "<i8", ">u8", "<f2", "<f4", ">f4", "<f8", ">f8"):
        group[dtype] = ramp(7, 5).astype(dtype)
    group.file["type"] = np.dtype("f4")
    group.create_dataset("named type", data=ramp(7, 5), dtype=group.file["type"])
    filters: dict[str, dict[str, object]] = {
        "plain": {},
        "gzip": {"compression": "gzip", "shuffle": True, "fletcher32": True},
        "lzf": {"compression": "lzf"},
        "zstd": dict(hdf5plugin.Zstd()),
    }
    indices: dict[str, dict[str, object]] = {
        "single": {"chunks": (7, 5, 30)},
        "fixed": {"chunks": (3, 2, 16)},
        "fixed with room": {"chunks": (3, 2, 16), "maxshape": (9, 11, 50)},
        "extensible": {"chunks": (3, 2, 16), "maxshape": (8, None, 40)},
        "tree": {"chunks": (3, 2, 16), "maxshape": (None, None, 30)},
    }
    for filter_name, filter_options in filters.items():
        for index_name, index_options in indices.items():
            name = f"{filter_name} {index_name}"
            group.create_dataset(name, data=ramp(7, 5, 30), dtype="i2", **filter_options, **index_options)
    group.create_dataset("odd checksum", data=ramp(7, 5), dtype="u1", chunks=(3, 3), fletcher32=True)
    group.create_dataset("many extensible", data=ramp(600), dtype="u1", chunks=(1,), maxshape=(None,))
    group.create_dataset("many in a tree", data=ramp(20, 15), dtype="u1", chunks=(1, 1), maxshape=(None, None))
    compact = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    compact.set_layout(h5py.h5d.COMPACT)
    create_with(group, "compact", compact)
    implicit = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    implicit.set_chunk((3, 2))
    implicit.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    create_with(group, "implicit", implicit)


def write_partial(group: h5py.Group) -> None:
    """Writes three cells of long vectors, which leaves most pages of their indices out."""
    for name, length, limit in (("fixed", 5000, 5000), ("extensible", 300_000, None)):
        vector = group.create_dataset(name, (length,), "u1", chunks=(1,), maxshape=(limit,), fillvalue=7)
        vector[1], vector[length // 2], vector[length - 1] = 1, 2, 3
    group.create_dataset("unwritten", (2, 2), "f4", fillvalue=7)


def write_refused(group: h5py.Group) -> None:
    group.create_dataset("scale-offset", data=ramp(7, 5), dtype="i4", scaleoffset=0)
    group.create_dataset("Blosc", data=ramp(70, 50), **hdf5plugin.Blosc())
    group.create_dataset("external files", (2, 2), "f8", external=[("cells.bin", 0, 32)])
    layout = h5py.VirtualLayout((7, 5), "f8")
    layout[:] = h5py.VirtualSource("other.h5", "x", (7, 5))
    group.create_virtual_dataset("virtual", layout)
    group["external link"] = h5py.ExternalLink("other.h5", "x")
    group["loop"] = h5py.SoftLink("/refused/loop")
    group["complex"] = X * 1j
    group["text"] = GENES
    group["records"] = np.zeros(2, [("a", "f4"), ("b", "i2")])
    group["not IEEE"] = X.astype(np.longdouble)


def write_storage(version: str) -> None:
    with create(f"storage-{version}.h5", libver=(version, "latest"), userblock_size=1024) as file:
        write_ramps(file.create_group("ramps"))
        write_partial(file.create_group("partial"))
        write_refused(file.create_group("refused"))
        file["soft"] = h5py.SoftLink("ramps/compact")
        many = file.create_group("many", track_order=version == "v110")
        for i in range(700):
            many[f"link {i}"] = file["ramps/compact"]
        many["root"] = file
        for i in range(40):
            many.attrs[f"number {i}"] = i
        many.attrs["long"] = ramp(1000)
        many.attrs["text"] = "é"


def annotated() -> anndata.AnnData:
    obs = pd.DataFrame(
        {
            "kind": pd.Categorical(["B", None], categories=["T", "B"]),
            "depth": [0.5, 2],
            "count": pd.array([None, 4], dtype="Int32"),
            "kept": pd.array([True, None], dtype="boolean"),
            "donor": pd.array([None, "d"], dtype="string"),
        },
        index=pd.Index(CELLS, name="barcode"),
    )
    data = anndata.AnnData(scipy.sparse.csr_matrix(X), obs, pd.DataFrame({"id": ["E1", "E2", "E3"]}, index=GENES))
    data.raw = anndata.AnnData(np.array([[1.0, 2, 3, 4], [5, 6, 7, 8]]), var=pd.DataFrame(index=[*GENES, "w"]))
    data.layers["counts"] = scipy.sparse.csc_matrix(2 * X, dtype=np.int32)
    data.layers["dense"] = (3 * X).astype(np.float32)
    data.obsm["X_pca"] = X[:, :2]
    data.obsm["protein"] = pd.DataFrame({"CD3": [1, 2], "CD4": [3.0, 4]}, index=obs.index)
    data.uns["settings"] = {"k": 15, "name": "text"}
    return data


def write_compressed(group: h5py.Group, matrix: scipy.sparse.csr_matrix) -> None:
    for name in ("data", "indices", "indptr"):
        group.create_dataset(name, data=getattr(matrix, name), compression="gzip", shuffle=True)


def write_older_anndata() -> None:
    """Lays the data out as anndata 0.6 and 0.7 did."""
    with create("anndata-0.6.h5ad") as file:
        for name in ("X", "raw.X"):
            write_compressed(file.create_group(name), scipy.sparse.csr_matrix(X))
            file[name].attrs.update(h5sparse_format="csr", h5sparse_shape=X.shape)
        file["obs"] = np.array([(b"a", 1), ("é".encode(), -1)], [("index", "S2"), ("kind", "i1")])
        file["var"] = file["raw.var"] = np.array([(gene,) for gene in GENES], [("index", "S1")])
        file["obsm"] = np.array([(row,) for row in X[:, :2]], [("X_pca", "f4", (2,))])
        file["uns/kind_categories"] = np.array([b"T", b"B"])
    with create("anndata-0.7.h5ad") as file:
        file["X"], file["obs/_index"], file["var/_index"] = X, CELLS, GENES
        file["obs/kind"], file["obs/__categories/kind"] = np.array([1, -1], "i1"), ["T", "B"]
        file["obs/kind"].attrs["categories"] = file["obs/__categories/kind"].ref
        file["obs"].attrs.update({"_index": "_index", "column-order": ["kind"]})
        file["var"].attrs.update({"_index": "_index", "column-order": []})


def write_others() -> None:
    barcodes, names, ids = np.array([b"a", b"b"]), np.array(GENES, "S"), np.array([b"E1", b"E2", b"E3"])
    for version, group_name in ((2, "GRCh38"), (3, "matrix")):
        with create(f"10x-v{version}.h5") as file:
            group = file.create_group(group_name)
            write_compressed(group, scipy.sparse.csr_matrix(X, dtype=np.int32))
            group["shape"], group["barcodes"] = X.T.shape, barcodes
            if version == 2:
                group["gene_names"], group["genes"] = names, ids
                continue
            group["features/name"], group["features/id"] = names, ids
            group["features/feature_type"] = np.array([b"Gene Expression", b"Antibody Capture", b"Gene Expression"])
    with create("cells.loom") as file:
        file["matrix"], file["row_attrs/Gene"], file["col_attrs/CellID"] = X.T, GENES, CELLS
        file["row_attrs/id"] = ids
    with create("scales.h5") as file:
        file["spectra"], file["wavelength"] = X, [400.0, 410, 420]
        file["wavelength"].make_scale("wavelength")
        file["wavelength"].attrs["units"] = "nm"
        file["spectra"].dims[1].attach_scale(file["wavelength"])
        file["spectra"].attrs.update(_FillValue=5.0, scale_factor=0.01)
    with create("scaled.h5ad") as file:
        anndata.io.write_elem(file, "/", anndata.AnnData(X - X.mean(axis=0), layers={"counts": X}))
    with create("four-dimensions.h5") as file:
        file["cube"] = ramp(1, 2, 3, 2)
    cells = np.empty(2, dtype=object)
    cells[:] = ["text", X]
    structs = np.array([(X,), (2 * X,)], [("x", object)])
    variables = {"run": {"x": X, "cells": cells}, "runs": structs, "cube": ramp(2, 3, 2), "z": X * 1j}
    hdf5storage.savemat("v7.3.mat", variables, store_python_metadata=False, truncate_existing=True)
    pack("v7.3.mat")


anndata.settings.allow_write_nullable_strings = True
for libver in ("earliest", "v108", "v110", "latest"):
    write_storage(libver)
for libver in ("earliest", "latest"):
    with create(f"{libver}.h5ad", libver=libver) as h5ad:
        anndata.io.write_elem(h5ad, "/", annotated(), dataset_kwargs={"compression": "gzip"})
write_older_anndata()
write_others()
