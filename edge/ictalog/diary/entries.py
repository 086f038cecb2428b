"""One episode in the diary, and what a person may write in it."""

import math
from datetime import date, datetime, timedelta
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from ictalog.clock import utc
from ictalog.errors import IctalogError
from ictalog.language import phrase

LONGEST_TEXT = 10_000
LONGEST_ENTRY_S = 86_400
_YEARS = range(1971, 2200)
SIMULATED_DEVICE = "simulated"
# A phone's clock may run a little ahead, and its owner may round up.
FUTURE_MARGIN = timedelta(minutes=10)


class Kind(StrEnum):
    DETECTED = "detected"
    MARKED = "marked"
    """By a person, at the time or afterwards."""
    TEST = "test"
    """A test alarm. Left out of every list and total unless asked for."""


class Verdict(StrEnum):
    UNREVIEWED = "unreviewed"
    SEIZURE = "seizure"
    FALSE_ALARM = "false_alarm"
    UNSURE = "unsure"


class Entry(NamedTuple):
    """Times are in UTC; show them with `astimezone()`. A tuple, as ten years of them must load quickly."""

    id: int
    kind: Kind
    start: datetime
    duration_s: float
    clock_doubtful: bool
    verdict: Verdict
    seizure_type: str
    triggers: str
    medicine: str
    note: str
    is_open: bool
    """Still going on, as far as the diary knows."""
    interrupted: bool
    """The monitor stopped during it, so it may have lasted longer."""
    alarm_at: datetime | None
    answered_at: datetime | None
    escalation: str | None
    signal_lost: bool
    confidence: float | None
    channels: tuple[str, ...]
    model: str | None
    sensitivity: str | None
    device: str | None
    clip_pruned: bool
    clip: Path | None
    clip_onset_s: float | None
    """Where in the clip it starts. It ends `duration_s` later. After an edit, either may lie outside the clip."""
    at_least: bool = False
    """Nobody saw it end, so `duration_s` is the least that it lasted."""

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=self.duration_s)


SELECT = """
SELECT e.id, kind, e.start_unix_s, e.duration_s, e.doubtful_boot, verdict, seizure_type, triggers, medicine, note,
    e.is_open, interrupted, alarm_unix_s, answered_unix_s, escalation, signal_lost, confidence, channels, model,
    sensitivity, device, clip_pruned, c.file, round(e.start_unix_s - c.start_unix_s, 3),
    (e.is_open AND kind = 'detected' OR interrupted OR signal_lost OR end_unseen) AND NOT length_typed
FROM entries e LEFT JOIN clips c ON c.id = (SELECT min(id) FROM clips WHERE entry_id = e.id)
"""


def entry_from(row: Any, clips_dir: Path) -> Entry:
    number, kind, start_s, duration_s, doubtful, verdict, seizure_type, triggers, medicine, note = row[:10]
    is_open, interrupted, alarm_s, answered_s, escalation, signal_lost, confidence, channels = row[10:18]
    model, sensitivity, device, pruned, file, onset_s, at_least = row[18:]
    return Entry(
        number,
        Kind(kind),
        utc(start_s),
        duration_s,
        doubtful is not None,
        Verdict(verdict),
        seizure_type,
        triggers,
        medicine,
        note,
        bool(is_open),
        bool(interrupted),
        None if alarm_s is None else utc(alarm_s),
        None if answered_s is None else utc(answered_s),
        escalation,
        bool(signal_lost),
        confidence,
        tuple(channels.splitlines()),
        model,
        sensitivity,
        device,
        bool(pruned),
        clips_dir / file if file else None,
        onset_s,
        bool(at_least),
    )


def is_id(number: int) -> bool:
    return 0 < number < 2**63


def period_s(start: datetime | None, end: datetime | None) -> tuple[float, float]:
    return start.timestamp() if start else -math.inf, end.timestamp() if end else math.inf


def check_year(day: date) -> None:
    if day.year not in _YEARS:
        raise IctalogError(phrase("The year {year} cannot be right. Check the date.", year=str(day.year)))


def checked_text(text: str, longest: int = LONGEST_TEXT) -> str:
    if len(text) > longest:
        raise IctalogError(phrase("That text is too long. Shorten it to {longest} characters.", longest=longest))
    return text.encode(errors="replace").decode().replace("\0", "")


def checked_columns(
    start: datetime | None, duration_s: float | None, verdict: str | None, **texts: str | None
) -> dict[str, object]:
    """What a person gave, as columns. None stands for what they left alone."""
    columns: dict[str, object] = {name: checked_text(text) for name, text in texts.items() if text is not None}
    if start is not None:
        check_year(start)
        columns["start_unix_s"] = start.timestamp()
    if duration_s is not None:
        if not (math.isfinite(duration_s) and 0 <= duration_s <= LONGEST_ENTRY_S):
            raise IctalogError(phrase("Give a length from 0 seconds to 24 hours."))
        columns["duration_s"] = duration_s
    if verdict is not None:
        if verdict not in tuple(Verdict):
            raise IctalogError(f"'{verdict}' is not a verdict. Use one of: {', '.join(Verdict)}.")
        columns["verdict"] = str(verdict)
    return columns
