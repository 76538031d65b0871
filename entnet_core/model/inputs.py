"""Checks of the arrays that a network is made from. An error names the row at fault."""

import copy
from typing import Any

import numpy as np

from entnet_core.support.arrays import Floats, Integers, first_true
from entnet_core.support.checks import shown


def table(name: str, values: Any, row: str, shape: tuple[int, ...] | None = None, flags: bool = False) -> Any:
    """A read-only copy of finite numbers or of flags."""
    try:
        array = np.array(values)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name}: {_odd_row(values, row)}")
    if shape is not None and array.shape != shape:
        raise ValueError(f"{name}: the shape is {array.shape}, but it must be {shape}, with one entry per {row}.")
    bad = (array != 0) & (array != 1) if flags else ~np.isfinite(array)
    if array.ndim and bad.any():
        k = np.argwhere(bad)[0, 0]
        raise ValueError(f"{name}: {row} {k} has {array[k].tolist()}, not {'true or false' if flags else 'finite'}.")
    return read_only(np.asarray(array, dtype=bool if flags else float, order="C"))


def sizes(name: str, values: Any, row: str, count: int, may_be_zero: bool = False) -> Floats:
    """A positive number for each row. One number stands for all."""
    array = table(name, np.full(count, values) if np.isscalar(values) else values, row, (count,))
    if (k := first_true(array < 0 if may_be_zero else array <= 0)) is not None:
        raise ValueError(f"{name}: {row} {k} has {array[k]:g}, but it must be positive.")
    return array


def box_matrix(values: Any, dimensions: int) -> Floats:
    box = table("box", values, "side")
    if box.shape not in ((dimensions,), (dimensions, dimensions)):
        raise ValueError(f"box: the shape is {box.shape}, not {dimensions} side lengths or a matrix of as many rows.")
    if box.ndim == 1:
        box = np.diag(sizes("box", box, "side", dimensions))
    if abs(np.linalg.det(box / (np.abs(box).max() or 1))) < 1e-12:
        raise ValueError(f"box: {shown(box.tolist())} has no volume.")
    return read_only(box)


def weak_forces(values: Any, chains: int) -> Floats:
    if values is None:
        return np.broadcast_to(0.0, chains)
    return sizes("weak_force", values, "chain", chains, may_be_zero=True)


def components(values: Any, chains: int) -> Integers:
    if values is None:
        return np.broadcast_to(np.int64(0), chains)
    numbers = sizes("component", values, "chain", chains, may_be_zero=True)
    if (k := first_true((numbers % 1 != 0) | (numbers > 1000))) is not None:
        raise ValueError(f"component: chain {k} has {numbers[k]:g}, not a whole number from 0 to 1000.")
    return read_only(numbers.astype(np.int64))


def whole_images(values: Any, shape: tuple[int, int]) -> Integers:
    images = table("images", values, "segment", shape)
    if (s := first_true(((images != np.rint(images)) | (np.abs(images) > 1e6)).any(axis=1))) is not None:
        raise ValueError(f"images: segment {s} has {images[s].tolist()}, not whole numbers of boxes.")
    return images.astype(np.int64)


def read_only(array: Any) -> Any:
    array.flags.writeable = False
    return array


def _odd_row(values: Any, row: str) -> str:
    """Which row keeps `values` from being a table of numbers."""
    if isinstance(values, list | tuple):
        widths = [len(entry) if isinstance(entry, list | tuple) else 0 for entry in values]
        usual = np.bincount(widths).argmax()
        for k, entry in enumerate(values):
            if widths[k] != usual or not all(isinstance(x, int | float) for x in (entry if usual else [entry])):
                return f"{row} {k} has {shown(entry)}, not {f'{usual} plain values' if usual else 'a plain value'}."
    return f"{shown(values)} is not an array of numbers."


def mapping(name: str, given: Any) -> dict[str, Any] | None:
    """A copy of a mapping, if one is given."""
    if given is not None and not isinstance(given, dict):
        raise ValueError(f"{name}: {shown(given)} is not a mapping.")
    return copy.deepcopy(given)
