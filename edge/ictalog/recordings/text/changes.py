"""Refuses a table whose header, columns, rate or unit change part of the way through, as in files that were joined."""

import re
from collections.abc import Sequence
from itertools import islice

from ictalog.recordings.channels import Kind, kinds_of, words
from ictalog.recordings.limits import UnreadableError
from ictalog.recordings.text.layout import Layout
from ictalog.recordings.text.likeness import FEWEST_ROWS, Column, Look, describe_columns
from ictalog.recordings.text.numbers import is_number
from ictalog.recordings.text.table import Table, split
from ictalog.recordings.text.titles import stated_rates_hz, stated_units
from ictalog.recordings.text.vetting import is_railed, numbers_in
from ictalog.recordings.units import uv_per

_SPLIT_IT = "Split the file there, and give each part its own header."
_MOST_WIDTHS = 16
_SAMPLED_ROWS = 2 * FEWEST_ROWS
_SIGNAL = (Look.EEG, Look.NOISE)


class LayoutChanges:
    def __init__(self, table: Table, layout: Layout, columns: Sequence[int]) -> None:
        self._table = table
        self._layout = layout
        self._columns = columns
        self._lines_by_width: dict[int, list[str]] = {}
        self._first_width: int | None = None

    def check_text(self, line: str) -> None:
        """A title or a header among the samples may only repeat what the first said."""
        if not re.match(r"\W*[^\W\d]", line) or line in self._table.preamble:
            return
        first_hz = self._layout.stated_rates_hz
        later_hz = stated_rates_hz(line)
        if first_hz and later_hz and later_hz[0] not in first_hz:
            raise UnreadableError(
                f"states a rate of {first_hz[0]:g} Hz at the top, and {later_hz[0]:g} Hz further down. {_SPLIT_IT}"
            )
        first, later = stated_units(self._table.preamble), stated_units(line)
        if first and later and uv_per(later[0]) not in map(uv_per, first):
            raise UnreadableError(f"states the unit {first[0]} at the top, and {later[0]} further down. {_SPLIT_IT}")
        if self._is_another_header(line):
            raise UnreadableError(f"has a second header further down, which names other columns. {_SPLIT_IT}")

    def check_widths(self, lines: Sequence[str], widths: Sequence[int]) -> None:
        """A column may come or go after the EEG. One before it or within it moves the channels."""
        for width in dict.fromkeys(widths):
            if width not in self._lines_by_width and len(self._lines_by_width) == _MOST_WIDTHS:
                continue
            sample = self._lines_by_width.setdefault(width, [])
            if len(sample) == _SAMPLED_ROWS:
                continue
            found = (line for line, its_width in zip(lines, widths, strict=True) if its_width == width)
            sample += islice(found, _SAMPLED_ROWS - len(sample))
            if len(sample) < _SAMPLED_ROWS:
                continue
            if self._first_width is None:
                self._first_width = width
            elif self._have_moved(self._first_width, width):
                raise UnreadableError(
                    f"has rows of {self._first_width} values and rows of {width}, with the EEG in different columns. "
                    f"Find where they change. {_SPLIT_IT}"
                )

    def _is_another_header(self, line: str) -> bool:
        cells = split(line, self._table.delimiter)
        header = self._table.header
        if not header or any(is_number(cell) and not cell.isdecimal() for cell in cells):
            return False
        kinds = kinds_of([cell.lstrip("%#/ ") for cell in cells[:512]])
        named = kinds.count(Kind.ELECTRODE) + kinds.count(Kind.SAYS_EEG)
        # As words, so that it does not matter where the spaces in a heading cut it.
        first = [word for name in header[: max(self._columns) + 1] for word in words(name.lower()).split()]
        later = [word for cell in cells for word in words(cell.lower()).split()]
        return named * 2 > max(len(self._columns), len(cells) / 4) and later[: len(first)] != first

    def _have_moved(self, first_width: int, width: int) -> bool:
        added = width - first_width
        last = max(self._columns)
        before = self._describe(first_width, self._columns)
        after = self._describe(width, [*self._columns, last + max(added, 0)])
        if not before or not after:
            return False
        *after, new_last = after
        pairs = zip(before, after, strict=True)
        ousted = [old.look in _SIGNAL and new.look not in _SIGNAL and not is_railed(new) for old, new in pairs]
        if added > 0:
            return 0 < sum(ousted) <= added and new_last.look in _SIGNAL
        return ousted[-1] and sum(ousted) <= min(-added, len(ousted) - 1) and width > last

    def _describe(self, width: int, columns: Sequence[int]) -> list[Column]:
        values = numbers_in(self._table, self._lines_by_width[width], columns)
        return describe_columns([values]) if len(values) >= FEWEST_ROWS else []
