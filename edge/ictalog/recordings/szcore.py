"""SzCORE's tab-separated annotation files."""

import csv
import json
import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from ictalog.errors import IctalogError
from ictalog.recordings.label_times import seconds_per, split_cell, split_heading, unexplained_unit, units_in_remarks
from ictalog.recordings.limits import MOST_TITLE_LINES
from ictalog.textfiles import read_text

_COLUMNS = ("onset", "duration", "eventType", "confidence", "channels", "dateTime", "recordingDuration")
_NEEDED = (
    ("onset", "onsets", "start"),
    ("duration", "durations"),
    ("eventtype", "event", "trialtype", "type", "label"),
)
_OPTIONAL = (("recordingduration",), ("onsetunit", "unit", "units"), ("durationunit", "unit", "units"))
_SEIZURE = re.compile(r"sz|seiz", re.IGNORECASE)
_NO_SEIZURE = re.compile(
    r"free|less$|like|mimic|ruled|exclu|negative|[\W_](no|not|none|absent|false|end|offset|stop)\W*$|[=:]\s*0$|"
    r"not[\W_]+(seen|found|observed|detected|present)",
    re.IGNORECASE,
)
# Longer than this, the number is far more likely to be milliseconds.
_LONGEST_SEIZURE_S = 4 * 3600
_NEEDS = "It needs the columns onset, duration and eventType."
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


class _Row(NamedTuple):
    first_cell: str
    onset: str
    duration: str
    kind: str
    recording_duration: str
    onset_unit: str
    duration_unit: str

    @property
    def units(self) -> list[str]:
        return ["" if unit.lower() == "n/a" else unit for unit in (self.onset_unit, self.duration_unit)]


def read_labels(path: Path, span_s: float | None = None) -> Labels:
    """A label file however it was saved. A seizure that cannot be placed in time is an error, never skipped.

    `span_s` is the length of the recording that the labels belong to.
    """
    # Imported here, so that writing labels does not wait for them.
    from ictalog.recordings.text.numbers import decimal_mark, parse_number
    from ictalog.recordings.text.table import TOTAL_ROW, is_comment

    text = read_text(path)
    rows, units = _named_cells(path, unicodedata.normalize("NFKC", text.text).split("\n"))
    rows = {
        line: row for line, row in rows.items() if not (is_comment(row.first_cell) or TOTAL_ROW.match(row.first_cell))
    }
    decimal = decimal_mark([split_cell(cell)[0]] for row in rows.values() for cell in (row.onset, row.duration))
    has_row_units = any(seconds_per(unit) not in (None, 1) for row in rows.values() for unit in row.units)
    seizures = []
    others = set()
    for line, row in rows.items():
        if _SEIZURE.match(row.kind) and not _NO_SEIZURE.search(row.kind):
            where = f"{path}, line {line}"
            seizures.append(_seizure(where, row, _row_units(where, row, units, has_row_units), decimal, span_s))
        elif parse_number(split_cell(row.onset)[0], decimal) is not None and not _BACKGROUND.match(row.kind):
            if not row.kind or row.kind.startswith("#") or parse_number(row.kind) is not None:
                raise IctalogError(f"{path}, line {line}: the event has no type. Write sz or bckg as its eventType.")
            others.add(row.kind[:20])
    notes = list(text.notes)
    if others:
        notes.append(f"Events of type {', '.join(sorted(others)[:8])} are not counted as seizures; only sz is.")
    if span_s is not None and (late := [s for s in seizures if s.onset_s + s.duration_s > span_s + 1]):
        notes.append(
            f"The seizure at {late[0].onset_s:,.0f} s lasts beyond the recording's end at {span_s:,.0f} s. "
            "Check that its duration is in seconds, and is not its end."
        )
    if converted := sorted({unit for unit in units if unit and seconds_per(unit) != 1}):
        notes.append(f"Times in {' and '.join(converted)} were converted to seconds.")
    return Labels(tuple(sorted(seizures, key=lambda seizure: seizure.onset_s)), tuple(notes))


def _row_units(where: str, row: _Row, units: Sequence[str], others_have_units: bool) -> list[str]:
    chosen = [own or usual for own, usual in zip(row.units, units, strict=True)]
    if any(seconds_per(unit) is None for unit in chosen if unit or others_have_units):
        raise IctalogError(f"{where}: the unit of the times is missing or unknown. Write seconds, ms, min or h.")
    return chosen


def _seizure(where: str, row: _Row, units: Sequence[str], decimal: str, span_s: float | None) -> Annotation:
    from ictalog.recordings.text.numbers import parse_number

    def seconds(cell: str, unit: str) -> float:
        digits, own_unit = split_cell(cell)
        number = parse_number(digits, decimal)
        scale = seconds_per(own_unit or unit or "s")
        return math.nan if number is None or scale is None else number * scale

    onset_s, duration_s = seconds(row.onset, units[0]), seconds(row.duration, units[1])
    if not (0 <= onset_s < math.inf and 0 <= duration_s < math.inf):
        raise IctalogError(
            f"{where}: the onset '{row.onset[:20]}' and duration '{row.duration[:20]}' of a seizure "
            "must both be numbers of seconds, 0 or more. Correct that line."
        )
    is_after_end = onset_s > seconds(row.recording_duration, "") > 0 or (span_s is not None and onset_s > span_s)
    if is_after_end or duration_s > _LONGEST_SEIZURE_S:
        raise IctalogError(
            f"{where}: a seizure of {duration_s:,.0f} s at {onset_s:,.0f} s is too long, or after the recording's end. "
            "Times must be in seconds, unless the headings give another unit, as in 'onset (ms)'."
        )
    return Annotation(onset_s, duration_s)


def _named_cells(path: Path, lines: Sequence[str]) -> tuple[dict[int, _Row], list[str]]:
    """The rows below the header by line number, and the units of their onsets and durations."""
    from ictalog.recordings.text.table import split

    for (at, header), delimiter in product(enumerate(lines[: MOST_TITLE_LINES + 1]), "\t;,| "):
        headings = [split_heading(cell) for cell in split(re.sub(r" +(?=[(\[])", "", header), delimiter)]
        names = [name for name, _ in headings]
        columns = [next((names.index(name) for name in known if name in names), -1) for known in _NEEDED]
        if -1 in columns:
            continue
        cells = {line: split(text, delimiter) for line, text in enumerate(lines[at + 1 :], at + 2)}
        for line, row in cells.items():
            # A list of channels has commas of its own, but comes after the columns that are read.
            if delimiter == "," and any(row[len(names) :]) and "".join(row[columns[2] :][:1]).isdigit():
                raise IctalogError(
                    f"{path}, line {line}: commas are both the separator and the decimal mark. Save it with tabs."
                )
        columns += [next((names.index(name) for name in known if name in names), len(header)) for known in _OPTIONAL]
        rows = {line: _Row(*("".join(row[n : n + 1]) for n in (0, *columns))) for line, row in cells.items()}
        below = [cell if seconds_per(cell) else "" for cell in rows.get(at + 2, [""] * 3)[1:3]]
        units = [
            headings[n][1] or under or _sidecar_unit(path, names[n]) for n, under in zip(columns, below, strict=False)
        ]
        if not all(units):
            others = [lines[line - 1] for line, row in rows.items() if not re.match(r"[-+]?[.,]?\d", row.onset)]
            remarked = _remarked_unit(path, "\n".join([*lines[:at], *others]))
            units = [unit or remarked for unit in units]
        return rows, _checked_units(path, units)
    if len(lines) > MOST_TITLE_LINES:
        raise IctalogError(
            f"{path} has no header in its first {MOST_TITLE_LINES:,} lines, which is the limit. {_NEEDS}"
        )
    raise IctalogError(f"{path} is not a SzCORE label file. {_NEEDS}")


def _remarked_unit(path: Path, remarks: str) -> str:
    """From the lines above, below and among the rows."""
    units = units_in_remarks(remarks)
    if len(units) != 1 and (doubt := " and ".join(units) or unexplained_unit(remarks)):
        raise IctalogError(
            f"{path} speaks of {doubt[:40]}, and the unit of its times is unclear. "
            "Give it in both headings, as in 'onset (min)' and 'duration (seconds)'."
        )
    return "".join(units)


def _sidecar_unit(path: Path, column: str) -> str:
    """BIDS describes a table's columns in a JSON file of the same name."""
    with suppress(IctalogError, ValueError, LookupError, TypeError):
        return str(json.loads(read_text(path.with_suffix(".json")).text)[column]["Units"])
    return ""


def _checked_units(path: Path, units: list[str]) -> list[str]:
    if unknown := [unit for unit in units if unit and seconds_per(unit) is None]:
        raise IctalogError(f"{path} gives its times in '{unknown[0][:20]}'. Times must be in seconds, ms, min or h.")
    if "" in units and any(seconds_per(unit) not in (None, 1) for unit in units):
        raise IctalogError(f"{path} gives a unit for only one of onset and duration. Give it for both, or use seconds.")
    return units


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
