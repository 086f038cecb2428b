"""The diary as JSON and as CSV."""

import csv
import io
import re
from collections.abc import Iterable
from datetime import datetime

from ictalog.diary.entries import Entry
from ictalog.diary.medicines import Dose, Medicine
from ictalog.diary.store import Diary

KEYS = (
    *("id", "kind", "start", "duration_s", "verdict", "note", "clip"),
    *("seizure_type", "triggers", "medicine", "detector_saw", "clock_doubtful", "interrupted", "signal_lost"),
    *("alarm_at", "answered_at", "escalation", "confidence", "channels", "model", "sensitivity", "device"),
    *("clip_onset_s", "at_least"),
)
# A terminal obeys these. Tabs and line breaks are text, and CSV quotes them.
_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def _local(time: datetime | None) -> str | None:
    return time.astimezone().isoformat(timespec="seconds") if time else None


def as_json(diary: Diary, entry: Entry) -> dict[str, object]:
    """One entry, with times in local ISO 8601."""
    shaped = {
        "start": _local(entry.start),
        "clip": str(entry.clip) if entry.clip else None,
        "detector_saw": diary.detector_saw(entry),
        "alarm_at": _local(entry.alarm_at),
        "answered_at": _local(entry.answered_at),
    }
    return {key: shaped[key] if key in shaped else getattr(entry, key) for key in KEYS}


def medicine_as_json(medicine: Medicine) -> dict[str, object]:
    return {
        "id": medicine.id,
        "name": medicine.name,
        "dose": medicine.dose,
        "start": medicine.start.isoformat(),
        "stop": medicine.stop.isoformat() if medicine.stop else None,
        "note": medicine.note,
        "first_dose": medicine.first_dose,
        "changes": [{"day": change.day.isoformat(), "dose": change.dose} for change in medicine.changes],
    }


def dose_as_json(dose: Dose) -> dict[str, object]:
    texts = {"dose": dose.dose, "note": dose.note}
    return {"id": dose.id, "kind": dose.kind, "name": dose.name, "at": _local(dose.at), **texts}


def as_csv(diary: Diary, entries: Iterable[Entry]) -> str:
    """Encode it as utf-8-sig for a download, or Excel will misread accents."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(KEYS)
    writer.writerows(map(_cell, as_json(diary, entry).values()) for entry in entries)
    return text.getvalue()


def _cell(value: object) -> object:
    """A spreadsheet runs a cell that looks like a formula, unless an apostrophe comes first."""
    if isinstance(value, tuple):
        value = " ".join(value)
    if isinstance(value, str):
        value = _CONTROL_CODES.sub(" ", value)
    if isinstance(value, str) and (value.lstrip().startswith(tuple("=+-@＝＋－＠")) or value[:1] in ("\t", "\r", "\n")):  # noqa: RUF001
        return f"'{value}"
    return value
