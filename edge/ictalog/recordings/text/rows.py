"""Lines of text to numbers: numpy for sound lines, and cell by cell for the rest."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ictalog.arrays import Floats
from ictalog.recordings.contents import counted
from ictalog.recordings.text.changes import LayoutChanges
from ictalog.recordings.text.layout import Layout
from ictalog.recordings.text.lists import numbers_in_list
from ictalog.recordings.text.numbers import parse_number
from ictalog.recordings.text.stamps import stamps_to_seconds
from ictalog.recordings.text.table import COMMA_AND_SPACE, SAMPLE_LIST, SPACES, TOTAL_ROW, Table, is_comment, split
from ictalog.recordings.text.widths import RowWidths

_BATCH_CELLS = 500_000
_FEW_LINES = 8
_SPACER_ROWS = 20
# A point among decimal commas may group thousands, so it is made to fail in numpy.
_SWAP_MARKS = str.maketrans(",.", ".,")


class Rows(NamedTuple):
    """NaN stands for whatever is missing."""

    values: Floats  # (rows, channels)
    times: Floats
    counters: Floats


@dataclass
class Flaws:
    cells: int = 0
    flagged_rows: int = 0
    text_rows: int = 0
    untimed_empty_rows: int = 0
    cut: bool = False
    pauses_s: dict[int, float] = field(default_factory=dict)
    """Those that the file itself states, by the row that follows."""

    @property
    def notes(self) -> list[str]:
        said = {
            f"{counted(self.cells, 'EEG value')} could not be read, and counted as missing.": self.cells,
            f"Marked as lost by the recorder, and so missing: {counted(self.flagged_rows, 'row')}.": self.flagged_rows,
            f"Left out: {counted(self.text_rows, 'row')} of text among the samples.": self.text_rows,
            f"Left out: {self.untimed_empty_rows:,} empty rows. If they are lost samples, later times are early.": (
                self.untimed_empty_rows > _SPACER_ROWS
            ),
            "The file is cut off in its last row. All before the cut was read.": self.cut,
        }
        return [note for note, applies in said.items() if applies]


@dataclass
class RowParser:
    table: Table
    layout: Layout
    columns: Sequence[int]
    flaws: Flaws = field(default_factory=Flaws)

    def __post_init__(self) -> None:
        clock = self.layout.clock
        self._stamp = clock.first_stamp if clock else None
        self._has_lists = "[]" in self.table.column(self.columns[0])
        # An absent clock, counter or flag reads the first EEG column again, which keeps every row the same shape.
        self._time_at = clock.column if clock else self.columns[0]
        self._counter_at = self.columns[0] if self.layout.counter is None else self.layout.counter
        self._flag_at, self._lost_flag = self.layout.lost_flag or (self.columns[0], math.nan)
        self._changes = LayoutChanges(self.table, self.layout, self.columns)
        self._widths = RowWidths(self.table, len(self.layout.labels), self.columns)
        self._dtype = np.dtype(
            [
                ("values", float, (len(self.columns),)),
                ("time", object if self._stamp else float),
                ("counter", float),
                ("flag", float),
            ]
        )

    def parse(self, lines: list[str], unfinished: bool) -> Iterator[Rows]:
        """`unfinished` says that the last line has no line end, so it may be cut off."""
        if unfinished and not self._has_lists and self._is_cut(lines[-1]):
            self.flaws.cut = True
            lines = lines[:-1]
        if totals := {line for line in lines[-4:] if TOTAL_ROW.match(line)}:
            self.flaws.text_rows += len(totals)
            lines = [line for line in lines if line not in totals]
        lines = list(filter(None, lines))
        size = _BATCH_CELLS // (len(self.columns) + 8)
        for start in range(0, len(lines), size):
            batch = lines[start : start + size]
            rows = self._lists(batch) if self._has_lists else self._batch(batch)
            if len(rows):
                yield self._finish(rows)

    def _finish(self, rows: NDArray[Any]) -> Rows:
        values, times = rows["values"], rows["time"]
        unreadable = ~(np.abs(values) < 1e15)
        values[unreadable] = np.nan
        self.flaws.cells += 0 if self.layout.has_rows_without_eeg else int(np.count_nonzero(unreadable))
        flagged = rows["flag"] == self._lost_flag
        values[flagged] = np.nan
        self.flaws.flagged_rows += int(np.count_nonzero(flagged))
        if self._stamp:
            times = stamps_to_seconds(times, self._stamp.day_is_sure)
        absent = np.full(len(rows), np.nan)
        return Rows(
            values, times if self.layout.clock else absent, absent if self.layout.counter is None else rows["counter"]
        )

    def _is_cut(self, line: str) -> bool:
        cells = split(line, self.table.delimiter)
        last = max(self.columns)
        if len(cells) > last + 1 or not re.search(r"\d", line):
            return False
        if len(cells) <= last or len(cells) < min(map(len, self.table.rows[:-1] or self.table.rows)):
            return True
        decimals = {len(cell.partition(self.table.decimal)[2]) for cell in self.table.column(last)}
        return len(decimals) == 1 and len(cells[last].partition(self.table.decimal)[2]) < min(decimals)

    def _batch(self, lines: list[str]) -> NDArray[Any]:
        rows = np.zeros(len(lines), self._dtype)
        kept = np.ones(len(lines), bool)
        plain, delimiter = self._for_numpy(lines)
        widths = self._row_widths(plain, delimiter)
        self._widths.count(widths)
        self._changes.check_widths(lines, widths)
        is_usual = np.isin(widths, list(filter(self._widths.is_usual, set(widths)))) & (delimiter != "")
        pending = [np.flatnonzero(is_usual)]
        slow = np.flatnonzero(~is_usual).tolist()
        while pending:
            some = pending.pop()
            if len(some) < _FEW_LINES:
                slow += some.tolist()
            elif (parsed := self._load([plain[at] for at in some.tolist()], delimiter)) is not None:
                rows[some] = parsed
            else:
                pending += np.array_split(some, _FEW_LINES)
        for at in slow:
            row = self._row(lines[at])
            kept[at] = row is not None
            if row:
                rows[at] = row
        return rows if kept.all() else rows[kept]

    def _row_widths(self, lines: list[str], delimiter: str) -> list[int]:
        if delimiter:
            return [len(split(line, delimiter)) if '"' in line else line.count(delimiter) + 1 for line in lines]
        return [len(split(line, self.table.delimiter)) for line in lines]

    def _for_numpy(self, lines: list[str]) -> tuple[list[str], str]:
        """The lines with decimal points and a one-character delimiter, which is empty if that cannot be had."""
        delimiter = self.table.delimiter
        commas = self.table.decimal == ","
        if delimiter in (SPACES, COMMA_AND_SPACE):
            lines = ["\t".join(split(line, delimiter)) for line in lines]
            delimiter = "\t"
        if commas and delimiter != ",":
            return "\n".join(lines).translate(_SWAP_MARKS).split("\n"), delimiter
        return lines, "" if commas else delimiter

    def _load(self, lines: list[str], delimiter: str) -> NDArray[Any] | None:
        wanted = [*self.columns, self._time_at, self._counter_at, self._flag_at]
        try:
            rows = np.loadtxt(lines, self._dtype, None, delimiter, usecols=wanted, ndmin=1, quotechar='"')
        except ValueError:
            return None
        if self._stamp and self.table.decimal == ",":
            rows["time"] = [cell.translate(_SWAP_MARKS) for cell in rows["time"]]
        return rows if len(rows) == len(lines) else None

    def _row(self, line: str) -> tuple[list[float], object, float, float] | None:
        self._changes.check_text(line)
        cells = split(line, self.table.delimiter)
        eeg = [cells[at] for at in self.columns if at < len(cells)]
        numbers = [parse_number(cell, self.table.decimal) if cell else None for cell in eeg]
        if is_comment(line) or all(number is None for number in numbers):
            # A row of errors under a sound time is a lost sample; an event's row has no EEG cells at all.
            if not (any(eeg) and self._number(cells, self._time_at) >= 0):
                self.flaws.text_rows += any(re.search(r"[^\W\d]", cell) for cell in eeg)
                self.flaws.untimed_empty_rows += len(cells) > 1 and not any(cells) and not self.layout.clock
                return None
        elif not self._widths.is_sound(cells):
            return [math.nan] * len(self.columns), "" if self._stamp else math.nan, math.nan, math.nan
        values = [math.nan if number is None else number for number in numbers]
        values += [math.nan] * (len(self.columns) - len(values))
        return values, self._time(cells), self._number(cells, self._counter_at), self._number(cells, self._flag_at)

    def _lists(self, lines: list[str]) -> NDArray[Any]:
        """Rows that each hold a list of one channel's samples."""
        parts = [np.zeros(0, self._dtype)]
        for line in lines:
            if not (found := SAMPLE_LIST.search(line)):
                continue
            numbers = numbers_in_list(found[0])
            if not found[0].endswith("]"):
                self.flaws.cut = True
                numbers = numbers[:-1]
            rows = np.zeros(len(numbers), self._dtype)
            rows["values"] = np.array(numbers, float)[:, None]
            rows["time"] = self._time(split(SAMPLE_LIST.sub("[]", line), self.table.delimiter))
            parts.append(rows)
        return np.concatenate(parts)

    def _time(self, cells: Sequence[str]) -> object:
        return "".join(cells[self._time_at : self._time_at + 1]) if self._stamp else self._number(cells, self._time_at)

    def _number(self, cells: Sequence[str], at: int) -> float:
        number = parse_number(cells[at], self.table.decimal) if at < len(cells) else None
        return math.nan if number is None else number
