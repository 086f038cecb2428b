"""SzCORE's tab-separated annotation files."""

import csv
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.textfiles import read_text

_COLUMNS = ("onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration")
_NEEDED = (
    ("onset", "onsets", "start"),
    ("duration", "durations"),
    ("eventtype", "event", "trialtype", "type", "label"),
)
_SEIZURE = re.compile(r"sz|seiz", re.IGNORECASE)
_BACKGROUND = re.compile(r"bckg|background", re.IGNORECASE)


@dataclass(frozen=True)
class Annotation:
    onset_s: float
    duration_s: float
    confidence: float | None = None
    channels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Labels:
    seizures: tuple[Annotation, ...]
    notes: tuple[str, ...]


def annotations_name(recording: Path) -> str:
    """The name that SzCORE pairs with a recording's."""
    stem = recording.stem
    return f"{stem.removesuffix('_eeg')}_events.tsv" if stem.endswith("_eeg") else f"{stem}.tsv"


def read_labels(path: Path) -> Labels:
    """A label file however it was saved. A seizure that cannot be placed in time is an error, never skipped."""
    # Imported here, so that writing labels does not wait for them.
    from ictalog.recordings.text.numbers import decimal_mark, parse_number
    from ictalog.recordings.text.table import TOTAL_ROW, is_comment

    text = read_text(path)
    rows = _named_cells(path, text.text.split("\n"))
    rows = {line: row for line, row in rows.items() if not any(is_comment(c) or TOTAL_ROW.match(c) for c in row[:1])}
    decimal = decimal_mark([cell] for row in rows.values() for cell in row[1:3])
    seizures, others = [], set()
    for line, (_, onset, duration, kind) in rows.items():
        times = [parse_number(cell.removesuffix("s"), decimal) for cell in (onset, duration)]
        if _SEIZURE.match(kind):
            onset_s, duration_s = (math.nan if time is None else time for time in times)
            if not (0 <= onset_s < math.inf and 0 <= duration_s < math.inf):
                raise IctalogError(
                    f"{path}, line {line}: the onset '{onset[:20]}' and duration '{duration[:20]}' of a seizure "
                    "must both be numbers of seconds, 0 or more. Correct that line."
                )
            seizures.append(Annotation(onset_s, duration_s))
        elif times[0] is not None and not _BACKGROUND.match(kind):
            if not kind or kind.startswith("#") or parse_number(kind) is not None:
                raise IctalogError(f"{path}, line {line}: the event has no type. Write sz or bckg as its eventType.")
            others.add(kind[:20])
    notes = [f"{path}: events of type {', '.join(sorted(others)[:8])} are not counted as seizures; only sz is."]
    return Labels(tuple(sorted(seizures, key=lambda seizure: seizure.onset_s)), (*text.notes, *notes * bool(others)))


def _named_cells(path: Path, lines: Sequence[str]) -> dict[int, list[str]]:
    """By line number: the first cell, the onset, the duration and the type of each row below the header."""
    from ictalog.recordings.text.table import split

    for (at, header), delimiter in product(enumerate(lines[:200]), "\t;,| "):
        names = [re.sub(r"[(\[].*|[\W_]", "", cell.lower()) for cell in split(header, delimiter)]
        columns = [next((names.index(name) for name in known if name in names), -1) for known in _NEEDED]
        if -1 in columns:
            continue
        rows = {line: split(text, delimiter) for line, text in enumerate(lines[at + 1 :], at + 2)}
        for line, cells in rows.items():
            # A list of channels has commas of its own, but comes after the columns that are read.
            if delimiter == "," and any(cells[len(names) :]) and "".join(cells[columns[2] :][:1]).isdigit():
                raise IctalogError(
                    f"{path}, line {line}: commas are both the separator and the decimal mark. Save it with tabs."
                )
        return {line: ["".join(cells[n : n + 1]) for n in (0, *columns)] for line, cells in rows.items()}
    raise IctalogError(f"{path} is not a SzCORE label file. It needs the columns onset, duration and eventType.")


def write_seizures(path: Path, seizures: Sequence[Annotation], duration_s: float, start: datetime | None) -> None:
    tail = [start.strftime("%Y-%m-%d %H:%M:%S") if start else "n/a", f"{duration_s:.2f}"]
    rows = [
        [
            f"{seizure.onset_s:.2f}",
            f"{seizure.duration_s:.2f}",
            "sz",
            "n/a" if seizure.confidence is None else f"{seizure.confidence:.2f}",
            ",".join(seizure.channels) or "n/a",
            *tail,
        ]
        for seizure in seizures
    ]
    with path.open("w", newline="", encoding="utf-8") as file:
        background = ["0.00", f"{duration_s:.2f}", "bckg", "n/a", "n/a", *tail]
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows([_COLUMNS, *(rows or [background])])
