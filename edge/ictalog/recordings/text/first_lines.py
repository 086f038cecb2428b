"""The first lines of a text file: its titles, and enough rows to tell its layout."""

import re

from ictalog.recordings.edf.header import is_edf
from ictalog.recordings.edf.layout import BLOCK_BYTES
from ictalog.recordings.limits import MOST_TITLE_CHARACTERS, MOST_TITLE_LINES, UnreadableError
from ictalog.recordings.text.table import is_comment
from ictalog.textfiles import TextStream

UNKNOWN_FORMAT = "is not an EEG file that ictalog knows. Export the recording as EDF, or as CSV with electrode names."
_HEAD_ROWS = 400
_HEAD_CHARACTERS = 400_000
_TOO_MANY_TITLES = (
    f"has too many lines above the first sample: the limit is {MOST_TITLE_LINES:,} lines or "
    f"{MOST_TITLE_CHARACTERS:,} characters. If it holds EEG below them, delete some."
)


def read_head(stream: TextStream) -> list[str]:
    _check_is_text(next(stream.unpacked(), b""))
    lines: list[str] = []
    rows = titles = row_characters = title_characters = 0
    for piece in stream.pieces():
        for line in piece.removesuffix("\n").split("\n"):
            lines.append(line)
            if rows > _HEAD_ROWS // 10 or _is_mostly_numbers(line):
                rows = rows + bool(line.strip())
                row_characters = row_characters + len(line) + 1
            else:
                titles = titles + 1
                title_characters = title_characters + len(line)
            is_past_limit = titles > MOST_TITLE_LINES or title_characters > MOST_TITLE_CHARACTERS
            if is_past_limit and not _is_row(line):
                raise UnreadableError(_TOO_MANY_TITLES)
            if is_past_limit or rows >= _HEAD_ROWS or row_characters > _HEAD_CHARACTERS:
                return lines
    return lines


def _check_is_text(raw: bytes) -> None:
    if not raw:
        raise UnreadableError("is empty. Record again, or copy it again.")
    if is_edf(raw[:BLOCK_BYTES]):
        raise UnreadableError("is a compressed EDF or BDF file. Unpack it first.")
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", raw[:1000])) > 40:
        raise UnreadableError(UNKNOWN_FORMAT)


def _is_mostly_numbers(line: str) -> bool:
    start = line[:200]
    return not is_comment(start) and len(re.findall(r"\d", start)) > len(re.findall(r"[^\W\d]", start))


def _is_row(line: str) -> bool:
    """Some rows of samples have more words than digits."""
    return not is_comment(line) and bool(re.search(r"[,;|\t]\s*-?\d[\d.]*\s*([,;|\t]|$)", line[:1000]))
