"""Puts rows of samples in their places in time."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from ictalog.arrays import Floats, Ints
from ictalog.errors import IctalogError
from ictalog_bridge.stream import Block

_SHORT_GAP_SAMPLES = 16


def blocks_around_gaps(
    path: Path, pieces: Iterable[Floats], row_count: int, gap_rows: Ints, lost: Ints, scale: Floats
) -> Iterator[Block]:
    """`pieces` are shaped (rows, channels). `lost` counts the samples that are missing before each of `gap_rows`."""
    lost_so_far = np.append(0, np.cumsum(lost))
    done = 0
    for piece in pieces:
        values = piece[: row_count - done] * scale
        indices = np.arange(done, done + len(values))
        indices += lost_so_far[np.searchsorted(gap_rows, indices, side="right")]
        # Short gaps become NaN, so that a lossy link does not make thousands of tiny blocks.
        breaks = np.flatnonzero(np.diff(indices) > _SHORT_GAP_SAMPLES) + 1
        for start, stop in pairwise([0, *breaks.tolist(), len(values)]):
            uv = np.full((len(scale), indices[stop - 1] - indices[start] + 1), np.nan)
            uv[:, indices[start:stop] - indices[start]] = values[start:stop].T
            yield Block(int(indices[start]), uv)
        if (done := done + len(values)) == row_count:
            return
    raise IctalogError(f"{path} has been shortened since it was opened. Try again.")
