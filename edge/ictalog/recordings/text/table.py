"""Finds the shape of a text file from its first lines: separator, decimal mark, title, header and first row."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from ictalog.arrays import Floats
from ictalog.recordings.channels import Kind, kinds_of
from ictalog.recordings.limits import UnreadableError, check_columns
from ictalog.recordings.text.headings import join_headings
from ictalog.recordings.text.numbers import decimal_mark, is_number, parse_number
from ictalog.recordings.text.stamps import parse_stamp
from ictalog.recordings.units import uv_per

SPACES = " "
# The OpenBCI GUI on a computer set to decimal commas writes '0, 61379,36, 49492,89'.
COMMA_AND_SPACE = ", "
SAMPLE_LIST = re.compile(r"\[\s*-?\d[-\d.,;\s]*(?:\]|$)")
TOTAL_ROW = re.compile(r"\W*(grand )?(totals?|sum|mean|average)\b", re.IGNORECASE)
_DELIMITERS = ("\t", ";", "|", ",", SPACES)
_COMMENT = re.compile(r"\W{0,2}(%|#(?![A-Z/0]+[!?]|N/A|##)|//|```|title\s*:|sep=)", re.IGNORECASE)
_DECIMAL_COMMAS = re.compile(r"-?\d+(,\d+)?(, -?\d+,\d+){2,}(, [^,]+(,\d+)?)*")
_DATE_THEN_TIME = re.compile(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:)")
_SNIFFED_LINES = 24
_FEW_MARKERS = 6
_TWO_ROLES = "as when commas are both the separator and the decimal mark. Save it with semicolons or decimal points."


@dataclass(frozen=True, kw_only=True)
class Table:
    delimiter: str
    decimal: str
    preamble: str
    """All above the first row but the header. It can hold a person's name, so it is never shown."""
    header: tuple[str, ...]
    """Empty if the file has none."""
    units: tuple[str, ...]
    """A row of units below the header, if there is one."""
    first_line: int
    rows: Sequence[Sequence[str]]
    """The first rows of data. A list of samples in a cell stands as '[]'."""
    width: int
    lists_have_fractions: bool

    def column(self, at: int) -> list[str]:
        return [row[at] for row in self.rows if at < len(row) and row[at]]

    def numbers(self, at: int) -> Floats:
        """One for each row, with NaN where it has none."""
        numbers = np.array([parse_number("".join(row[at : at + 1]), self.decimal) for row in self.rows], float)
        return np.where(np.abs(numbers) < 1e19, numbers, np.nan)


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        line = " ".join(_DATE_THEN_TIME.sub("T", line).split())
        delimiter = " "
    if '"' in line and len(delimiter) == 1:
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
        except csv.Error:
            pass
    return [cell.strip() for cell in line.split(delimiter)]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def find_table(lines: Sequence[str]) -> Table:
    lists_have_fractions = any(
        re.search(r"\.0*[1-9]", found[0]) for line in lines if (found := SAMPLE_LIST.search(line))
    )
    lines = [SAMPLE_LIST.sub("[]", line) for line in lines]
    filled = [line for line in lines if re.search(r"\w", line)]
    delimiter = _delimiter([line for line in filled if not is_comment(line)][-_SNIFFED_LINES:] or filled)
    check_columns(max((len(split(line, delimiter)) for line in filled[-3:]), default=0))
    cells = [split(line, delimiter) if re.search(r"\w", line) else [] for line in lines]
    is_data = [not is_comment(line) and _is_data(row, delimiter) for line, row in zip(lines, cells, strict=True)]
    widths = Counter(_used_width(row) for row, data in zip(cells, is_data, strict=True) if data)
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    header_at = _header_line(cells, is_data, width)
    after = 0 if header_at is None else header_at + 1
    starts = (at for at in range(after, len(lines)) if is_data[at] and (after or _used_width(cells[at]) * 2 > width))
    first_line = next(starts, len(lines))
    rows = [cells[at] for at in range(first_line, len(lines)) if is_data[at] and not TOTAL_ROW.match(lines[at])]
    if len(rows) * 4 < sum(map(bool, cells[first_line:])):
        rows = []  # Prose with a number here and there.
    header = () if header_at is None else tuple(cell.lstrip("%#/ ") for cell in cells[header_at])
    header = tuple(filter(None, header)) if delimiter == SPACES else header
    check_columns(len(header))
    if delimiter == SPACES and header_at is not None and rows and all(len(row) != len(header) for row in rows):
        header = join_headings(lines[header_at], header, width)
    if len(header) == 1 and delimiter == "," and width == 2:
        delimiter = "\t"
        width = 1
        rows = [[",".join(row)] for row in rows]
    return Table(
        delimiter=delimiter,
        decimal=decimal_mark(zip_longest(*rows[:: 1 + len(rows) * width // 4000], fillvalue=""), delimiter),
        preamble="\n".join(line for at, line in enumerate(lines[:first_line]) if at != header_at),
        header=_aligned(header, rows, width, delimiter == ","),
        units=tuple(next((row for row in cells[after:first_line] if any(map(uv_per, row))), ())),
        first_line=after or first_line,
        rows=rows,
        width=width,
        lists_have_fractions=lists_have_fractions,
    )


def _is_value(cell: str) -> bool:
    return cell == "[]" or is_number(cell) or parse_stamp(cell) is not None


def _is_data(cells: Sequence[str], delimiter: str) -> bool:
    filled = [cell for cell in cells[:64] if cell]
    values = sum(map(_is_value, filled))
    # Cut at its spaces, a line of names such as 'Channel 1' shows numbers too.
    least_share = 1 / 2 if delimiter == SPACES else 1 / 8
    return values > 0 and values >= least_share * len(filled) and not _numbers_the_columns(filled)


def _numbers_the_columns(cells: Sequence[str]) -> bool:
    """A header such as pandas writes for unnamed columns, or 'EEG 1 EEG 2' cut at its spaces."""
    if len(cells) > 3 and len(set(cells[::2])) == 1 and cells[0].isalpha():
        return any(list(cells[1::2]) == [str(first + n) for n in range(len(cells) // 2)] for first in (0, 1))
    return len(cells) > 3 and any(list(cells) == [str(first + n) for n in range(len(cells))] for first in (0, 1))


def _used_width(cells: Sequence[str]) -> int:
    return max((at + 1 for at, cell in enumerate(cells) if cell), default=0)


def _delimiter(lines: Sequence[str]) -> str:
    """The one that lays bare the most values. Those first in the list cannot be part of a number, and win ties."""
    if sum(bool(_DECIMAL_COMMAS.fullmatch(line.strip())) for line in lines) * 2 > len(lines):
        return COMMA_AND_SPACE

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [split(line[:4000], delimiter) for line in lines]
        values = sum(_is_value(cell) for row in rows if len(row) > 1 for cell in row)
        # A stamp with a space in it is one value, not two, and so are the thousands in '1 234,5'.
        return values // 2 if delimiter == SPACES else values, 0 if values else sum(map(len, rows))

    return max(_DELIMITERS, key=merit)


def _header_line(cells: Sequence[Sequence[str]], is_data: Sequence[bool], width: int) -> int | None:
    """The line of text that names the most channels, wherever a title or a second header puts it."""
    best, best_merit, rows_seen = None, 0.0, 0
    for at, row in enumerate(cells):
        names = [cell.lstrip("%#/ ") for cell in row if cell]
        rows_seen += is_data[at] and _used_width(row) >= width
        if rows_seen > _SNIFFED_LINES:
            break
        if is_data[at] or not names or len(names) * 2 < width or re.search(r"=|title\s*:", names[0], re.IGNORECASE):
            continue
        kinds = kinds_of(names[:512])
        known = len(kinds) - kinds.count(Kind.UNKNOWN) + kinds.count(Kind.ELECTRODE)
        is_title = len(names) < width - 1 or is_comment(row[0]) or rows_seen > 0
        if (merit := known + 0.5 - is_title * 1.5) > best_merit:
            best = at
            best_merit = merit
    return best


def _aligned(header: tuple[str, ...], rows: Sequence[Sequence[str]], width: int, commas: bool) -> tuple[str, ...]:
    cells = [(at % 2, cell) for row in rows[:100] for at, cell in enumerate(row)]
    is_whole = all(re.fullmatch(r"-?\d*", cell) for _, cell in cells)
    # With no header to count against, split decimals show as every second column having no sign.
    if not header and is_whole and width % 2 == 0 and {odd for odd, cell in cells if "-" in cell} == {0} and commas:
        raise UnreadableError(f"seems to have numbers split in two, {_TWO_ROLES}")
    # A column with no name may begin late.
    if not header or width <= len(header) or all(len(row) == len(header) for row in rows[:8]):
        return header
    # R numbers its rows in a first column that has no name.
    if width == len(header) + 1 and [row[0] for row in rows[:5]] == [str(n + 1) for n in range(len(rows[:5]))]:
        return ("", *header)
    is_marker = width == len(header) + 1 > 4 and len({tuple(row[len(header) :]) for row in rows}) <= _FEW_MARKERS
    if not is_marker and all(re.fullmatch(r"-?\d*", cell) for row in rows[:_SNIFFED_LINES] for cell in row[1:]):
        raise UnreadableError(f"has {width} values in a row under {len(header)} column names, {_TWO_ROLES}")
    return header
