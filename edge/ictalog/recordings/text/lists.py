"""A list in a cell is read as one channel's samples. This refuses the lists that are something else."""

import re
from collections.abc import Sequence

import numpy as np

from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.text.table import SAMPLE_LIST, Table

_MOST_CHANNELS = 128


def numbers_in_list(text: str) -> list[str]:
    return re.findall(r"-?\d+(?:\.\d+)?", text)


def check_lists(table: Table, columns: Sequence[int], lines: Sequence[str]) -> None:
    """`lines` are the first lines of samples."""
    with_lists = sorted({at for row in table.rows for at, cell in enumerate(row) if cell == "[]"})
    if not set(columns) & set(with_lists):
        return
    if len(with_lists) > 1 and list(columns) != with_lists[:1]:
        raise UnreadableError(
            "has several lists in brackets in each row. Export it with a channel to a column and a sample to a row."
        )
    lists = [numbers_in_list(found[0]) for line in lines if (found := SAMPLE_LIST.search(line)) and "]" in found[0]]
    if len(columns) > 1 or _are_channels(lists):
        raise UnreadableError(
            "has a list in brackets in each row, which seems to hold a value for each channel. Delete the brackets "
            "and their quotes, and give each channel's column a name in the header."
        )


def _are_channels(lists: Sequence[Sequence[str]]) -> bool:
    length = int(np.median([len(one) for one in lists] or [0]))
    values = np.array([one for one in lists if len(one) == length], float)
    if not 1 < length <= _MOST_CHANNELS or len(values) < max(0.9 * len(lists), 8):
        return False
    along, down = (np.mean(np.abs(np.diff(values, axis=axis))) for axis in (1, 0))
    joins = np.mean(np.abs(values[1:, 0] - values[:-1, -1]))
    # Samples in time are nearest to their neighbours in the list, and run on from one list into the next.
    return not (along < 0.9 * down and joins < 2 * along)
