"""Short names for the array types that signatures use, and small helpers for arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def stretches(series: Floats, length: int, step: int, start: int = 0) -> Floats:
    """Contiguous (rows, samples) seen as (stretches, rows, length), at a tenth of the cost of `sliding_window_view`."""
    shape = ((series.shape[1] - start - length) // step + 1, len(series), length)
    size = series.itemsize
    return np.ndarray(shape, series.dtype, series, start * size, (step * size, series.shape[1] * size, size))


def median(values: Floats) -> Floats:
    """Along the first axis, of finite values. `np.median` would load numpy.ma, which costs a megabyte and 10 ms."""
    ordered = np.sort(values, axis=0)
    return np.asarray((ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2)
