"""Tables that people type or save from a spreadsheet."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.recordings.text.table import split
from ictalog.textfiles import read_text
from ictalog_training.feedback import note

_LONGEST_TITLE_LINES = 200


def read_records(path: Path, needed: Sequence[str], remedy: str) -> dict[int, dict[str, str]]:
    """Each row's cells under their columns' `plain` names, by row number. Blank rows and comments are left out."""
    lines = _lines(path)
    # A spreadsheet may put a title, or 'sep=;', above the header.
    heads = [_names(line) for line in lines[:_LONGEST_TITLE_LINES]]
    at = max(range(len(heads)), key=lambda at: sum(name in heads[at] for name in needed))
    if missing := [name for name in needed if name not in heads[at]]:
        raise IctalogError(f"{path} has no column '{missing[0]}'. {remedy}")
    cells = _cells(path, lines[at + 1 :], _delimiter(lines[at]))
    kept = ((number, row) for number, row in enumerate(cells, at + 2) if any(row) and not row[0].startswith("#"))
    return {number: dict(zip(heads[at], row, strict=False)) for number, row in kept}


def read_rows(path: Path) -> Iterator[list[str]]:
    """Every row's cells, for a table that may have no header."""
    lines = _lines(path)
    return _cells(path, lines, _delimiter(max(lines[:_LONGEST_TITLE_LINES], key=len)))


def _lines(path: Path) -> list[str]:
    decoded = read_text(path)
    for text in decoded.notes:
        note(f"{path}: {text}")
    return decoded.text.split("\n")


def _cells(path: Path, lines: Sequence[str], delimiter: str) -> Iterator[list[str]]:
    try:
        for row in csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter, skipinitialspace=True):
            yield [cell.strip() for cell in row]
    except csv.Error as error:
        raise IctalogError(f"{path} is not a readable table ({error}). Save it as CSV.") from error


def plain(text: str) -> str:
    """Without the case, spacing and stray punctuation that differ from one typist to the next."""
    return re.sub(r"[\s_()]+", " ", unicodedata.normalize("NFKC", text).casefold()).strip(" .")


def _delimiter(header: str) -> str:
    return max(",;\t|", key=header.count)


def _names(line: str) -> list[str]:
    return [plain(cell) for cell in split(line, _delimiter(line))]
