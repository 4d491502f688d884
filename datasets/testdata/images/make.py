"""Writes the image fixtures: python make.py, in this folder. It needs tifffile, imagecodecs and Pillow."""

from pathlib import Path

import numpy as np
import tifffile  # type: ignore[import-not-found, unused-ignore]
from PIL import Image  # type: ignore[import-not-found, unused-ignore]

# Height × width × bands. The cell at row-major place p is 7p % 101.
CUBE = (7 * np.arange(18 * 20 * 5) % 101).reshape(18, 20, 5)
PAGES = CUBE.transpose(2, 0, 1)
# Bright in three corners, and differently so, which shows any turn.
CORNERS = np.kron(np.array([[255, 0, 170], [85, 0, 0]], np.uint8), np.ones((8, 8), np.uint8))
ORIENTATION, NO_DATA, STACK_PLANES = 274, 42113, 33629


def path(name: str) -> Path:
    Path(name).parent.mkdir(exist_ok=True)
    return Path(name)


def write_cubes() -> None:
    """Stores one cube in many ways."""
    variants: dict[str, tuple[str, str | None, dict[str, object]]] = {
        "pages": ("u1", None, {"rowsperstrip": 4}),
        "imagej-truncated": (">u1", None, {"imagej": True, "truncate": True, "metadata": {"axes": "TYX"}}),
        "tifffile-truncated": ("u1", None, {"truncate": True}),
        "lzma": ("u1", "contig", {"compression": "lzma"}),
        "packbits": ("i1", "separate", {"compression": "packbits"}),
        "lzw-predictor": (">u2", "contig", {"compression": "lzw", "predictor": True, "rowsperstrip": 5}),
        "deflate-tiles": ("<i4", "separate", {"compression": "zlib", "predictor": True, "tile": (16, 16)}),
        "float-predictor": ("<f4", "contig", {"compression": "zlib", "predictor": True, "tile": (16, 16)}),
        "big-zstd": (">f8", "contig", {"compression": "zstd", "bigtiff": True, "predictor": True}),
        "half": ("<f2", None, {"compression": "zlib"}),
        "7-bit": ("u1", None, {"bitspersample": 7}),
    }
    for name, (dtype, planar, options) in variants.items():
        cells = (CUBE if planar == "contig" else PAGES).astype(dtype)
        tifffile.imwrite(path(f"cubes/{name}.tif"), cells, photometric="minisblack", planarconfig=planar, **options)
    # MetaMorph's stack has one directory, in which one tag has an item for each plane.
    planes = [(STACK_PLANES, tifffile.DATATYPE.RATIONAL, len(PAGES), (1, 1) * len(PAGES), True)]
    tifffile.imwrite("cubes/metamorph.tif", PAGES[0].astype("u1"), metadata=None, extratags=planes)
    with Path("cubes/metamorph.tif").open("ab") as stack:
        stack.write(PAGES[1:].astype("u1").tobytes())
    with tifffile.TiffWriter("overview.tif") as file:
        bands = np.array([[[1, -9]], [[3, 4]]], np.float32)
        file.write(bands, photometric="minisblack", planarconfig="separate", extratags=[(NO_DATA, "s", 0, "-9")])
        file.write(bands[0, :, :1], subfiletype=1)
    with tifffile.TiffWriter("sizes.tif") as file:
        file.write(np.ones((2, 1, 2), np.uint8))
        file.write(np.ones((1, 1), np.uint8))
    tifffile.imwrite("volume.tif", np.zeros((2, 8, 8), np.uint8), volumetric=True)
    tifffile.imwrite("jpeg.tif", np.zeros((2, 8, 8), np.uint8), compression="jpeg")


def write_turned() -> None:
    """Stores one picture in each orientation, so that all are shown alike."""
    turns = Image.Transpose
    undoing = {
        2: turns.FLIP_LEFT_RIGHT,
        3: turns.ROTATE_180,
        4: turns.FLIP_TOP_BOTTOM,
        5: turns.TRANSPOSE,
        6: turns.ROTATE_90,
        7: turns.TRANSVERSE,
        8: turns.ROTATE_270,
    }
    Image.fromarray(CORNERS).save(path("turned/1.png"))
    for orientation, suffix in zip(undoing, ("png", "jpg", "png", "webp", "jpg", "png", "tif"), strict=True):
        exif = Image.Exif()
        exif[ORIENTATION] = orientation
        stored = Image.fromarray(CORNERS).transpose(undoing[orientation])
        options = {"compression": "tiff_lzw"} if suffix == "tif" else {"quality": 100}
        stored.save(f"turned/{orientation}.{suffix}", exif=exif, **options)


def write_kinds() -> None:
    """Stores the black and white pixels 0 1 1 0 in each kind of image."""
    grey = Image.fromarray(np.array([[0, 255], [255, 0]], np.uint8))
    grey.convert("1").save(path("kinds/fax4.tif"), compression="group4")
    grey.convert("1").save("kinds/fax3.tif", compression="group3")
    grey.convert("RGB").save("kinds/rgb.tif", compression="tiff_lzw")
    grey.convert("RGB").quantize(2).save("kinds/palette.tif")
    tifffile.imwrite("kinds/white-is-zero.tif", np.array(grey) == 0, photometric="miniswhite")
    grey.save("kinds/animated.gif", save_all=True, append_images=[grey.rotate(90)])
    ink = Image.merge("LA", [Image.new("L", (2, 2)), grey.point(lambda v: 255 - v)])
    ink.save("kinds/ink.png")
    ink.convert("RGBA").save("kinds/ink.tif")
    Image.merge("LA", [Image.new("L", (2, 2), 255), grey]).save(path("chalk/chalk.png"))


write_cubes()
write_turned()
write_kinds()
