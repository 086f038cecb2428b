"""Tells a row that has a marker or motion added from one that is damaged."""

from collections import Counter
from collections.abc import Iterable, Sequence

from ictalog.recordings.text.numbers import parse_number
from ictalog.recordings.text.table import Table

# Damage gives rows of any width. A width that comes this often, or in this share of rows, is meant.
_OFTEN = 3
_OFTEN_SHARE = 0.01


class RowWidths:
    def __init__(self, table: Table, label_count: int, columns: Sequence[int]) -> None:
        self._table = table
        self._columns = columns
        self._eeg_width = max(columns) + 1
        self._widest = max(table.width, label_count)
        self._seen: Counter[int] = Counter()

    def count(self, widths: Iterable[int]) -> None:
        self._seen.update(widths)

    def is_usual(self, width: int) -> bool:
        """Whether the width alone shows a row to be sound."""
        if width > self._widest:
            return self._seen[width] >= _OFTEN
        # A row that stops at its last EEG value, where others go on, may stop in the middle of it.
        if width == self._eeg_width < self._table.width:
            return self._seen[width] >= max(_OFTEN, _OFTEN_SHARE * self._seen.total())
        return width >= min(self._eeg_width, self._table.width)

    def is_sound(self, cells: Sequence[str]) -> bool:
        if len(cells) <= self._widest:
            return self.is_usual(len(cells))
        # Where two rows run together, one cell holds the end of the first and the start of the second.
        added = cells[self._table.width :]
        if any(self._number(cell) is not None for cell in added) and any(
            cells[at] and self._number(cells[at]) is None for at in self._columns
        ):
            return False
        return self.is_usual(len(cells)) or not self._ends_like_a_row(added)

    def _ends_like_a_row(self, added: Sequence[str]) -> bool:
        if len(added) == 1 and added[0].isdecimal():
            return False
        ends = zip(reversed(added), range(self._table.width - 1, 0, -1), strict=False)
        return all(self._fits(cell, self._table.column(at)[:100]) for cell, at in ends)

    def _fits(self, cell: str, column: Sequence[str]) -> bool:
        decimals = {len(other.partition(self._table.decimal)[2]) for other in column}
        return self._number(cell) is not None and len(cell.partition(self._table.decimal)[2]) in decimals

    def _number(self, cell: str) -> float | None:
        return parse_number(cell, self._table.decimal)
